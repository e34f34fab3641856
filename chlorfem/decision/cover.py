"""The least cover with which the risk stays under its limit without any repair."""

import math
from dataclasses import dataclass

import numpy as np

from chlorfem import geometry
from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.initial import Profile
from chlorfem.case.section import Imported, Slab
from chlorfem.case.values import with_values
from chlorfem.decision.trials import Trial, allowed_count, first_excess
from chlorfem.errors import InputError
from chlorfem.life.policy import Policy
from chlorfem.uncertainty.lives import Models
from chlorfem.uncertainty.runner import run_samples

_KEY = "section.cover"
_MM = 1e-3
_LEAST, _MOST = 5, 1000  # mm: the covers searched
_ROOM = 0.95  # the share of the deepest possible cover that a sample may take


@dataclass(frozen=True)
class LeastCover:
    cover: float | None  # None if not even `deepest` is enough
    deepest: float


def has_a_cover(case: Case) -> bool:
    """Whether the depth of the steel is one number, which a designer could still choose."""
    section = case.section
    if isinstance(section, Imported) or (not isinstance(section, Slab) and section.bars):
        return False
    return section.cover is not None and not isinstance(case.initial.chloride, Profile)


def least_cover(
    case: Case, keys: tuple[str, ...], values: Floats, limit: float, workers: int | None = None
) -> LeastCover:
    """The mean cover, in whole millimetres. Its scatter keeps its `cov`, or else its `sd`."""
    bare = case.model_copy(update={"repair": None})
    others = [place for place, key in enumerate(keys) if not key.startswith(("repair.", _KEY))]
    models = Models(bare, [*(keys[place] for place in others), _KEY])
    mean, deepest = case.section.cover or 0.0, _deepest(bare)
    drawn = values[:, keys.index(_KEY)] if _KEY in keys else np.full(len(values), mean)
    relative = _KEY in case.uncertain and case.uncertain[_KEY].cov is not None

    def attempt(mm: int) -> tuple[bool, float]:
        covers = drawn * (mm * _MM / mean) if relative else drawn + (mm * _MM - mean)
        rows = np.column_stack([values[:, others], covers.clip(_MM, deepest * _MM)])
        outputs = run_samples(Trial(models, rows, Policy(), case.life), len(rows), workers=workers)
        peaks = np.sort(outputs["peak"][outputs.solved])[::-1]
        allowed = allowed_count(limit, len(peaks))
        return first_excess(outputs, 0.0, allowed) is None, math.log(max(peaks[allowed], 1e-12))

    low, high = min(_LEAST, deepest) - 1, deepest + 1  # too thin, and enough
    tried: list[tuple[int, float]] = []
    guess = mean / _MM
    while high - low > 1:
        mm = min(max(round(guess), low + 1), high - 1)
        enough, excess = attempt(mm)
        low, high = (low, mm) if enough else (mm, high)
        tried.append((mm, excess))
        guess = _next_guess(tried, low, high)
    return LeastCover(high * _MM if high <= deepest else None, deepest * _MM)


def _next_guess(tried: list[tuple[int, float]], low: int, high: int) -> float:
    """By the secant, since the logarithm of the level falls smoothly with depth."""
    last, excess = tried[-1]
    if len(tried) == 1:
        return last * (1.6 if excess > 0 else 0.7)
    before, earlier = tried[-2]
    slope = (excess - earlier) / (last - before)
    if slope >= 0 or len(tried) > 8:
        return (low + high) / 2
    return min(last - excess / slope, 2.0 * last)


def _deepest(case: Case) -> int:
    """In millimetres."""
    fits, too_deep = int((case.section.cover or 0.0) / _MM), _MOST + 1
    own = fits
    while too_deep - fits > 1:
        middle = (fits + too_deep) // 2
        try:
            geometry.check_geometry(with_values(case, {_KEY: middle * _MM}))
            fits = middle
        except InputError:
            too_deep = middle
    return max(int(_ROOM * fits), own, 1)
