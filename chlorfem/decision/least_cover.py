"""The minimum cover that keeps the probability of corrosion under its limit without any repair."""

import math
from dataclasses import dataclass

import numpy as np

from chlorfem import geometry
from chlorfem.case import Case
from chlorfem.case.schema.initial import Profile
from chlorfem.case.schema.section import Imported
from chlorfem.case.values import with_values
from chlorfem.decision.schedule_search import Search
from chlorfem.decision.trials import Trial, allowed_count, first_excess
from chlorfem.errors import InputError
from chlorfem.life.repair_policy import Policy
from chlorfem.uncertainty.parallel.runner import run_samples
from chlorfem.uncertainty.samples import Models

_KEY = "section.cover"
_MM = 1e-3
_LEAST, _MOST = 5, 1000  # mm: the covers searched
_TAIL = 0.01  # of each other length of the section, for which the cover need not fit
_ROOM = 0.95  # the share of the deepest possible cover that a sample may take


@dataclass(frozen=True)
class LeastCover:
    cover: float | None  # None if not even `deepest` is enough
    deepest: float


def has_a_cover(case: Case) -> bool:
    """Whether the depth of the steel is one number, which a designer could still choose."""
    section = case.section
    if isinstance(section, Imported) or any(
        getattr(section, key, ()) for key in ("bars", "points")
    ):
        return False
    return section.cover is not None and not isinstance(case.initial.chloride, Profile)


def least_cover(search: Search, unrepaired: float | None) -> LeastCover:
    """The mean cover, in whole millimetres. `unrepaired` is how long the present one holds."""
    bare = search.models.case.model_copy(update={"repair": None})
    deepest = _deepest(bare, _usual_sections(search))
    attempts = _Attempts(search, bare, deepest * _MM)
    low, high = min(_LEAST, deepest) - 1, deepest + 1  # too thin, and enough
    tried: list[tuple[int, float]] = []
    # A first guess on the thin side rules out most samples, and depth goes at most as √t.
    guess = attempts.mean / _MM * (bare.life / (unrepaired or bare.life)) ** 0.3
    while high - low > 1:
        mm = min(max(round(guess), low + 1), high - 1)
        enough, excess = attempts(mm * _MM)
        low, high = (low, mm) if enough else (mm, high)
        tried.append((mm, excess))
        guess = _next_guess(tried, low, high)
    return LeastCover(high * _MM if high <= deepest else None, deepest * _MM)


class _Attempts:
    """The samples of a search under another mean cover. Its `cov` is kept, or else its `sd`."""

    def __init__(self, search: Search, bare: Case, deepest: float) -> None:
        keys, values = search.models.keys, search.values
        others = [place for place, key in enumerate(keys) if not key.startswith(("repair.", _KEY))]
        self.mean = bare.section.cover or 0.0
        self._search, self._deepest = search, deepest
        self._models = Models(bare, [*(keys[place] for place in others), _KEY])
        drawn = values[:, keys.index(_KEY)] if _KEY in keys else np.full(len(values), self.mean)
        self._rows = np.column_stack([values[:, others], drawn])
        self._relative = _KEY in bare.uncertain and bare.uncertain[_KEY].cov is not None
        self._safe = 0

    def __call__(self, cover: float) -> tuple[bool, float]:
        """Whether it is enough, and the logarithm of the C/C_crit that decides that.

        Samples that are safe under too thin a cover are safe in all later attempts, and left out.
        """
        rows, search = self._rows.copy(), self._search
        drawn = rows[:, -1]
        moved = drawn * (cover / self.mean) if self._relative else drawn + (cover - self.mean)
        rows[:, -1] = moved.clip(_MM, self._deepest)
        trial = Trial(self._models, rows, Policy(), search.life)
        outputs = run_samples(trial, len(rows), workers=search.workers)
        peaks = np.sort(outputs["peak"][outputs.solved])[::-1]
        allowed = allowed_count(search.limit, len(peaks) + self._safe)
        enough = first_excess(outputs, 0.0, allowed) is None
        if not enough:
            safe = outputs.solved & (outputs["peak"] < 1)
            self._rows, self._safe = self._rows[~safe], self._safe + int(safe.sum())
        return enough, math.log(max(peaks[min(allowed, len(peaks) - 1)], 1e-12))


def _next_guess(tried: list[tuple[int, float]], low: int, high: int) -> float:
    """By the secant, since the logarithm of C/C_crit falls smoothly with depth."""
    last, excess = tried[-1]
    if len(tried) == 1:
        return last * (1.2 if excess > 0 else 0.7)
    before, earlier = tried[-2]
    slope = (excess - earlier) / (last - before)
    if slope >= 0 or len(tried) > 8:
        return (low + high) / 2
    return min(last - excess / slope, 2.0 * last)


def _usual_sections(search: Search) -> list[dict[str, float]]:
    """Changes to the mean section: none, then each other sampled length at both of its ends."""
    return [{}] + [
        {key: end}
        for key, column in zip(search.models.keys, search.values.T, strict=True)
        if key.startswith("section.") and key != _KEY
        for end in np.quantile(column, [_TAIL, 1 - _TAIL]).tolist()
    ]


def _deepest(case: Case, sections: list[dict[str, float]]) -> int:
    """In millimetres. A sample that the cover does not fit would fail, and drop out unseen."""
    fits, too_deep = int((case.section.cover or 0.0) / _MM), _MOST + 1
    own = fits
    while too_deep - fits > 1:
        middle = (fits + too_deep) // 2
        try:
            for changes in sections:
                geometry.check_geometry(with_values(case, changes | {_KEY: middle * _MM}))
            fits = middle
        except InputError:
            too_deep = middle
    return max(int(_ROOM * fits), own, 1)
