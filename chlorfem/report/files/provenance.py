"""What it takes to run a case again from anywhere: its keys, its input files and the versions."""

import os
import platform
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import BaseModel

from chlorfem.case import Case
from chlorfem.case.describe import function_name, is_code
from chlorfem.case.schema.section import HeldFile, Imported
from chlorfem.errors import InputError
from chlorfem.report.files.folder import Writer
from chlorfem.version import __version__

RESOLVED = "resolved.toml"

Key = tuple[str | int, ...]

# The libraries that affect the numbers.
_LIBRARIES = (
    "numpy",
    "scipy",
    "numba",
    "gmsh",
    "pvlib",
    "openturns",
    "dolfinx-solver-real",
    "fenics-dolfinx",
    "fenics-ufl",
    "mpi4py",
)
_PACKED = (".gz", ".bz2", ".xz", ".zip")


@cache
def _versions() -> dict[str, str]:
    found = {"chlorfem": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def versions() -> dict[str, str]:
    return dict(_versions())


def input_files(value: object, key: Key = ()) -> Iterator[tuple[Key, Path]]:
    """Every file that a case names, with its key."""
    if isinstance(value, Path):
        yield key, value
    elif isinstance(value, BaseModel | Mapping):
        for name, item in dict(value).items():
            yield from input_files(item, (*key, name))
    elif isinstance(value, tuple | list):
        for place, item in enumerate(value):
            yield from input_files(item, (*key, place))


def case_files(case: Case, name: str = RESOLVED, note: str = "") -> dict[str, Writer]:
    """The case with its overrides, as the file `name`, and copies of the files that it names.

    Several cases can share a folder under different names.
    """
    prefix = "input" if name == RESOLVED else Path(name).stem
    copies: dict[Path, str] = {}
    renamed = {}
    for key, path in input_files(case):
        suffix = "".join(path.suffixes[-2:] if path.suffix in _PACKED else path.suffixes[-1:])
        copy = re.sub(r"[^\w.-]", "_", f"{prefix}-{len(copies) + 1}{suffix}", flags=re.ASCII)
        renamed[key] = copies.setdefault(path, copy)
    held: dict[str, Writer] = {}
    if isinstance(case.section, Imported) and isinstance(case.section.file, HeldFile):
        copy = re.sub(r"[^\w.-]", "_", f"{prefix}-mesh{case.section.file.suffix}", flags=re.ASCII)
        renamed["section", "file"], held[copy] = copy, case.section.file.save
    heading = "# The case as it was run, overrides included. Versions:\n"
    heading += "".join(f"#   {library} {version}\n" for library, version in versions().items())
    heading += "".join(f"# {copy} is a copy of {path.name!a}.\n" for path, copy in copies.items())
    heading += f"# {note}\n" if note else ""

    def write(path: Path) -> None:
        keys = tomli_w.dumps(_as_toml(case.origin.written, (), renamed))
        path.write_text(f"{heading}\n{keys}", "utf-8", "replace")

    if isinstance(case.section, Imported) and isinstance(case.section.file, Path):
        from chlorfem.geometry.imported.files import companion_copies

        beside = companion_copies(case.section.file, copies[case.section.file])
        copies |= {path: copy for path, copy in beside.items() if copy != "fields.h5"}
    return {name: write} | held | {copy: partial(_copy, path) for path, copy in copies.items()}


def _copy(source: Path, target: Path) -> None:
    if not os.access(source, os.R_OK):
        raise InputError("can no longer be read. Put it back, and try again.", source=str(source))
    shutil.copyfile(source, target)


def _as_toml(value: Any, key: Key, renamed: Mapping[Key, str]) -> Any:
    """Keys given from Python may hold None, paths and functions, which TOML lacks."""
    if key in renamed:
        return renamed[key]
    if is_code(value):  # loading this asks for the file that defines the function
        name = function_name(value)
        return name if key[-1] == "function" else {"function": name}
    if isinstance(value, Mapping):
        return {
            str(name): _as_toml(item, (*key, name), renamed)
            for name, item in value.items()
            if item is not None
        }
    if isinstance(value, tuple | list):
        return [_as_toml(item, (*key, place), renamed) for place, item in enumerate(value)]
    return value if isinstance(value, str | int | float) else str(value)
