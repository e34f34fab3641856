"""The cells of a text file, or of each sheet of a workbook."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from chlorfem import limits
from chlorfem.errors import InputError
from chlorfem.tables.text import decode, legacy_encoding, read_bytes
from chlorfem.tables.workbook import sheets_of, unsaved_among

_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMA = re.compile(r"(?<![\d.,:])\d+,\d+(?![\d.,:])")
_WIDE_GAP = re.compile(r" {2,}")
_SAMPLE_LINES = 200
_REMARK = re.compile(r"\s*#|\s*\w+\s*[=:] +[^\W\d]")
_HEAD_LINES = 300


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells of a text file or of one sheet, as text, without the blank rows.

    Attributes:
        rows: The text of the cells, row by row.
        lines: The line or row number of each row in the file, counted from 1.
        sheet: The name of the sheet, or empty for a text file.
        open_ended: Whether the last row has no line end, and so may be incomplete.
        spaced: Whether spaces separate the cells, so that an empty cell cannot be seen.
        encoding: The encoding that was detected, or empty for Unicode or a given encoding.
    """

    rows: list[list[str]]
    lines: list[int]
    sheet: str = ""
    open_ended: bool = False
    spaced: bool = False
    encoding: str = ""


def read_grids(
    path: Path,
    most: int,
    sheet: str | None = None,
    encoding: str | None = None,
    *,
    percents: bool = False,
) -> list[Grid]:
    """Read the cells of a text file, such as CSV, or of an xlsx workbook.

    Args:
        path: The file.
        most: The largest size of file to accept, in bytes.
        sheet: The name of the only sheet to read. By default all are read.
        encoding: The encoding of a text file. By default it is detected.
        percents: Read a cell that a workbook shows as 45 % as "45 %", and not as "0.45".

    Returns:
        One grid for a text file, or one for each sheet that holds data.
    """
    raw = read_bytes(path, most)
    if raw.startswith(b"PK\x03\x04"):
        pages = sheets_of(raw, most, sheet, percents, limits.TABLE_CELLS)
        grids = [_gather(enumerate(rows, 1), name) for name, rows in pages]
    elif sheet is not None:
        raise InputError("is not a workbook, so it has no sheets. Remove this key.", "sheet")
    else:
        grid = _split(decode(raw, encoding))
        grids = [grid if encoding else replace(grid, encoding=legacy_encoding(raw))]
    grids = [_unpack(grid) for grid in grids if grid.rows]
    if not grids:
        raise InputError("is empty.")
    return grids


@contextmanager
def reporting(grids: Sequence[Grid], warnings: list[str]) -> Iterator[None]:
    """Report cells that may not be as their author saw them, in an error or else a warning."""
    unsaved = unsaved_among(chain.from_iterable(row for g in grids if g.sheet for row in g.rows))
    try:
        yield
    except InputError as error:
        problem, encoding = error.problem, grids[0].encoding
        if unsaved and "no saved value" not in problem:
            problem += f" It also has formulas with no saved value, in {unsaved}: open the "
            problem += "workbook in a spreadsheet program and save it again."
        if encoding and not problem.isascii():
            problem += f" It was read as {encoding}: if the names look wrong, give its encoding."
        raise InputError(problem, error.key) from None
    if unsaved:
        warnings.append(f"Formulas with no saved value count as empty cells: {unsaved}.")


def _split(text: str) -> Grid:
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?\W*', lines[0])
    separator = declared[1] if declared else _separator(lines)
    if declared:
        lines[0] = ""
    open_ended, spaced = bool(lines[-1].strip()), separator == " "
    if spaced:
        for at in range(1, min(len(lines), _HEAD_LINES)):
            lines[at] = _under(lines[at - 1], lines[at])
        lines, separator = _aligned([line.replace("\t", " ").strip() for line in lines])
    return replace(_gather(_records(lines, separator)), open_ended=open_ended, spaced=spaced)


def _under(names: str, units: str) -> str:
    """A line of units, with an empty cell in quotes under each name that has none."""
    above, own = ([*re.finditer(r"\S+", line[:2000])] for line in (names, units))
    if not own or len(own) >= len(above) or re.search(r"(^|\s)[-+]?\d", f"{names} {units}"):
        return units
    cells = [[u[0] for u in own if u.start() < n.end() and n.start() < u.end()] for n in above]
    if cells[0] or sum(map(len, cells)) != len(own) or max(map(len, cells)) > 1:
        return units
    return "  ".join(f'"{"".join(cell)}"' for cell in cells)


def _aligned(lines: list[str]) -> tuple[list[str], str]:
    """Lines and their separator. Where wide gaps divide the columns, one space stays in a cell."""
    wide = [_WIDE_GAP.sub("\t", line) for line in lines]
    counts = Counter(line.count("\t") for line in wide if line)
    usual, times = counts.most_common(1)[0] if counts else (0, 0)
    headed = any(line.count("\t") == usual and line[:1].isalpha() for line in wide[:_HEAD_LINES])
    if usual and headed and times >= 0.8 * counts.total():
        return wide, "\t"
    return [re.sub(r" +(?=[(\[])", "\xa0", line) for line in lines], " "


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if reader.line_num - start > 20:
                raise csv.Error
            yield start, row
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {start} is too long, or has a quote that never closes.") from None


def _separator(lines: list[str]) -> str:
    """The mark that divides most lines, judged on lines from all through the file."""
    sample = [lines[0], *lines[1 :: len(lines) // _SAMPLE_LINES + 1]]
    sample = [line for line in sample if not _REMARK.match(line[:100])] or sample
    sample = [_QUOTED.sub("q", line[:10_000]) for line in sample if line.strip()]
    commas = sum("," in _DECIMAL_COMMA.sub("", line) for line in sample)
    counts = {mark: sum(mark in line for line in sample) for mark in ";\t|"}
    if all(",\t" in line for line in sample if "\t" in line):
        counts["\t"] = 0
    best = max(counts, key=counts.__getitem__)
    if counts[best] >= max(commas, len(sample) / 3):
        return best
    spaces = sum(" " in line.strip() for line in sample)
    return " " if commas < len(sample) / 2 < spaces else ","


def _gather(records: Iterable[tuple[int, list[str]]], sheet: str = "") -> Grid:
    rows, lines, cells = [], [], 0
    for line, row in records:
        cells += len(row) + 1
        if cells > limits.TABLE_CELLS:
            raise InputError(f"has over {limits.TABLE_CELLS:,} cells. Keep only what is needed.")
        if "".join(row).strip():
            rows.append(row)
            lines.append(line)
    return Grid(rows, lines, sheet)


def _unpack(grid: Grid) -> Grid:
    """Split again a table that a spreadsheet took as one column."""
    if any("".join(row[1:]).strip() for row in grid.rows):
        return grid
    inner = _split("\n".join(row[0].replace("\n", " ") for row in grid.rows))
    lines = [grid.lines[line - 1] for line in inner.lines]
    return replace(grid, rows=inner.rows, lines=lines, spaced=inner.spaced)
