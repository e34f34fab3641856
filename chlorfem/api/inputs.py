"""The first steps of every command that reads a case."""

import os
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from chlorfem.case import Case, CaseLike, load_case
from chlorfem.errors import InputError
from chlorfem.physics import Field, Term
from chlorfem.report.files.provenance import RESOLVED

Overrides = Mapping[str, Any] | None
Folder = str | os.PathLike[str]
Physics = Term | Field | Sequence[Term | Field] | None


def prepare(
    source: CaseLike,
    overrides: Overrides = None,
    engine: str | None = None,
    physics: Physics = None,
    times: Iterable[Any] | None = None,
) -> Case:
    """The validated case, with its overrides, and with the other arguments as its keys."""
    if isinstance(source, Case):
        _refuse_copies(source)
    elif isinstance(source, str | os.PathLike):
        _refuse_other_files(Path(source))
    elif not isinstance(source, Mapping):
        raise InputError("needs the path of a case file, a dictionary or a loaded case.", "case")
    if not isinstance(overrides, Mapping | None):
        raise InputError('needs a dictionary, as in {"section.cover": "60 mm"}.', "overrides")
    given = {"engine": engine, "physics": physics, "output.times": times}
    chosen = {key: value for key, value in given.items() if value is not None}
    return load_case(source, {**(overrides or {}), **chosen})


def _refuse_other_files(path: Path) -> None:
    """Name the file or the command that was meant, where that is clear."""
    if os.path.isfile(path / RESOLVED):
        problem = f"is a folder of results. Its case is {path / RESOLVED}."
    elif os.path.isfile(path) and path.suffix.lower() in (".csv", ".xlsx", ".xls"):
        problem = "is a table, not a case. For chloride profiles, use `chlorfem fit`."
    elif not os.path.lexists(path) and (near := _cases_like(path)):
        problem = f"cannot be read: there is no such file. Did you mean {path.parent / near[0]}?"
    else:
        return
    raise InputError(problem, source=str(path))


def _cases_like(path: Path) -> list[str]:
    try:
        names = [name for name in os.listdir(path.parent) if name.endswith(".toml")]
    except (OSError, ValueError):
        return []
    return get_close_matches(f"{path.stem}.toml", names, n=1, cutoff=0.8)


def _refuse_copies(case: Case) -> None:
    """A case changed without `load_case` is not validated, and would be saved as it was before."""
    if not case.origin.written or dict(load_case(case, {"format": case.format})) != dict(case):
        raise InputError(
            "this case was built or changed without load_case. Change keys with "
            'load_case(case, {"section.cover": "60 mm"}).'
        )


def as_path(given: Folder) -> Path:
    """A path with ~ expanded, which a shell does not do in --out=~/results."""
    return Path(os.path.expanduser(given))
