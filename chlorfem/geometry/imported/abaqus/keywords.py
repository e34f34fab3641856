"""An Abaqus input file, and those that it includes, as a list of keywords with their data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from chlorfem import limits
from chlorfem.errors import InputError
from chlorfem.geometry.imported.companions import check_bytes, size_of
from chlorfem.tables.text import decode, read_bytes

# A line that starts with a star, and the lines of further parameters after a last comma.
_STARRED = re.compile(
    r"^[^\S\n]*\*(?:\*.*|(?:.*,[^\S\n]*\n(?=[^*\n]*=|\s*(?:generate|internal|unsorted)\b))*.*)",
    re.MULTILINE | re.IGNORECASE,
)
_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')
_MESH_DATA = ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE")
_SHORTENED = (*_MESH_DATA, "INCLUDE", "INSTANCE", "ASSEMBLY", "SYSTEM")
_DEEPEST = 20  # files within files
_MOST_FILES = 10_000


class Place(NamedTuple):
    file: str  # empty for the main file
    line: int

    def fault(self, problem: str) -> InputError:
        return InputError(f"line {self.line}{f' of {self.file}' * bool(self.file)} {problem}")


@dataclass(frozen=True)
class Keyword:
    name: str  # in capitals and without spaces, as are the names of its parameters
    parameters: dict[str, str]
    place: Place
    data: list[tuple[Place, str]] = field(default_factory=list)

    def needed(self, parameter: str) -> str:
        if not self.parameters.get(parameter):
            raise self.place.fault(f"has *{self.name} with no {parameter}=. Add it.")
        return self.parameters[parameter]

    def rows(self) -> Iterator[tuple[Place, list[str]]]:
        """The fields of each line of data, without any empty ones at its end."""
        for start, text in self.data:
            for number, line in enumerate(text.split("\n"), start.line):
                if line := line.strip().rstrip(", \t"):
                    fields = _FIELD.findall(line) if '"' in line else line.split(",")
                    yield Place(start.file, number), fields


def label(text: str) -> str:
    return text.replace('"', "").strip()


def reals(place: Place, fields: list[str]) -> list[float]:
    """Numbers as Fortran reads them: an empty field is zero, and D may stand for E."""
    try:
        return [float(each.upper().replace("D", "E").strip() or 0) for each in fields]
    except ValueError:
        raise not_numbers(place, fields) from None


def not_numbers(place: Place, fields: list[str]) -> InputError:
    return place.fault(
        f'has "{",".join(fields)[:60]}" where it needs plain numbers with commas between them.'
    )


class Deck:
    """The keywords of a file in order, with each included file in the place of its *INCLUDE."""

    def __init__(self, path: Path) -> None:
        self.keywords: list[Keyword] = []
        self.included: list[Path] = []
        self._folder, self._bytes = path.parent, path.stat().st_size
        self._read(path, 0)

    def _read(self, path: Path, depth: int) -> None:
        name = path.name if depth else ""
        try:
            text = decode(read_bytes(path, limits.MESH_BYTES))
        except InputError:
            problem = "is not an Abaqus input file, or is compressed. Export it again."
            raise InputError(f"includes {name}, which " * bool(depth) + problem) from None
        line, start = 1, 0
        for starred in _STARRED.finditer(text):
            self._add_data(Place(name, line), text[start : starred.start()])
            line += text.count("\n", start, starred.start())
            if not starred[0].lstrip().startswith("**"):
                self._add_keyword(_keyword(starred[0], Place(name, line)), path, depth)
            line, start = line + starred[0].count("\n"), starred.end()
        self._add_data(Place(name, line), text[start:])

    def _add_data(self, place: Place, text: str) -> None:
        if self.keywords and text.strip():
            self.keywords[-1].data.append((place, text))

    def _add_keyword(self, keyword: Keyword, path: Path, depth: int) -> None:
        if keyword.name != "INCLUDE":
            self.keywords.append(keyword)
            if keyword.name not in _MESH_DATA or "INPUT" not in keyword.parameters:
                return
        if depth >= _DEEPEST or len(self.included) >= _MOST_FILES:
            raise keyword.place.fault(
                "includes too many files, or files nested too deeply. Check whether one includes "
                "itself."
            )
        file = self._find(keyword, path)
        self._bytes += size_of(file)
        check_bytes(self._bytes, file.name)
        self.included.append(file)
        self._read(file, depth + 1)

    def _find(self, keyword: Keyword, path: Path) -> Path:
        """The file where it is said to be, or else beside the main file, as after a move."""
        written = keyword.needed("INPUT")
        spelt = written.replace("\\", "/")
        beside = self._folder / PureWindowsPath(written).name
        for file in (self._folder / spelt, path.parent / spelt, beside):
            if file.is_file():
                return file
        raise keyword.place.fault(
            f'includes "{written}", which is not there. Put that file beside this one.'
        )


def _keyword(text: str, place: Place) -> Keyword:
    name, *given = _FIELD.findall(text.strip()[1:].replace("\n", "")) or [""]
    pairs = (each.partition("=") for each in given)
    return Keyword(
        _in_full(_word(name)), {_word(key): label(value) for key, _, value in pairs}, place
    )


def _in_full(name: str) -> str:
    """A keyword may be cut short, as in *ELEM."""
    return next((full for full in _SHORTENED if len(name) > 3 and full.startswith(name)), name)


def _word(text: str) -> str:
    return "".join(text.split()).upper()
