"""The first steps of every command that reads a case."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from chlorfem.case import Case, CaseLike, load_case
from chlorfem.errors import InputError

Overrides = Mapping[str, Any] | None
Folder = str | os.PathLike[str]


def prepare(source: CaseLike, overrides: Overrides = None, engine: str | None = None) -> Case:
    """The validated case, with its overrides and the engine asked for."""
    if isinstance(source, Case):
        _refuse_copies(source)
    chosen = {} if engine is None else {"engine": engine}
    return load_case(source, {**(overrides or {}), **chosen})


def _refuse_copies(case: Case) -> None:
    """A case changed behind `load_case` is not validated, and would be saved as it was before."""
    if not case.origin.written or dict(load_case(case, {"format": case.format})) != dict(case):
        raise InputError(
            "this case was built or changed without load_case. Change keys with "
            'load_case(case, {"section.cover": "60 mm"}).'
        )


def as_path(given: Folder) -> Path:
    """A path with ~ expanded, which a shell does not do in --out=~/results."""
    return Path(os.path.expanduser(given))
