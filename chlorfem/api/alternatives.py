"""The alternatives of a comparison: each case with each point of a grid, under a name."""

import math
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any

from chlorfem import limits
from chlorfem.api.inputs import Overrides
from chlorfem.api.plan import plannable
from chlorfem.case import Case, CaseLike
from chlorfem.case.python_values import as_written
from chlorfem.errors import InputError

Cases = CaseLike | Sequence[CaseLike] | Mapping[str, CaseLike]
Grid = Mapping[str, Sequence[Any]]


def alternatives(
    cases: Cases, vary: Grid | None, overrides: Overrides, engine: str | None
) -> dict[str, Case]:
    sources, grid = _named(cases), as_written(dict(vary or {}))
    for key, values in grid.items():
        if isinstance(values, str) or not isinstance(values, Sequence) or not values:
            raise InputError(f"needs a list of values for {key}.", "--vary")
        if any(value in values[:place] for place, value in enumerate(values)):
            raise InputError(f"lists a value of {key} twice. Remove one.", "--vary")
    count = len(sources) * math.prod(map(len, grid.values()))
    if count < 2:
        raise InputError(
            "there is nothing to compare. Give two cases or more, or vary a key, as in "
            '--vary "repair.behind_cover=0 mm,10 mm".'
        )
    if count > limits.ALTERNATIVES:
        raise InputError(
            f"there are {count:,} alternatives, and the limit is {limits.ALTERNATIVES}. Give fewer."
        )
    names, loaded = [], []
    for (label, source), point in product(sources, product(*grid.values())):
        changes = dict(zip(grid, point, strict=True))
        varied = [_words(key, value) for key, value in changes.items() if len(grid[key]) > 1]
        names.append(", ".join([label] * (len(sources) > 1) + varied))
        with naming(names[-1] if varied else ""):
            loaded.append(plannable(source, {**(overrides or {}), **changes}, engine))
    return dict(zip(_distinct(names), loaded, strict=True))


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Say which alternative an input error belongs to."""
    try:
        yield
    except InputError as error:
        if not name:
            raise
        problem = f'{error.problem}\n  This is in the alternative "{name}".'
        raise InputError(problem, error.key, error.source) from None


def _named(cases: Any) -> list[tuple[str, CaseLike]]:
    if isinstance(cases, Mapping) and "format" not in cases:
        return [(str(name), case) for name, case in cases.items()]
    single = isinstance(cases, Case | str | os.PathLike | Mapping)
    listed = [cases] if single else list(cases)
    return list(zip(_distinct([_label(each) for each in listed]), listed, strict=True))


def _label(source: CaseLike) -> str:
    if isinstance(source, Case):
        return Path(source.origin.name).stem or source.title.strip() or "case"
    if isinstance(source, Mapping):
        return str(source.get("title", "")).strip() or "case"
    path = Path(source)
    return path.parent.name if path.stem == "resolved" and path.parent.name else path.stem


def _words(key: str, value: object) -> str:
    """A name is clear alone, and a number needs its key."""
    is_name = isinstance(value, str) and value[:1].isalpha()
    return str(value) if is_name else f"{key.rpartition('.')[2]} {value}"


def _distinct(names: list[str]) -> list[str]:
    while repeated := {name for name, count in Counter(names).items() if count > 1}:
        names = [f"{name} ({n})" if name in repeated else name for n, name in enumerate(names, 1)]
    return names
