"""The distribution of an impact given each history, and its mixtures over the histories."""

from abc import ABC, abstractmethod

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats.qmc import Sobol

from chlorfem.arrays import Floats
from chlorfem.decision.assessment.impact_sums import ImpactSum

_CELLS = 2**23  # numbers held at a time
_POINTS_POWER = (8, 16)  # of two: the fewest and most Sobol points
_PROBES, _ROUNDS = 128, 5  # of the search for a level


class Conditional(ABC):
    def __init__(self, means: Floats, deviations: Floats) -> None:
        self.means, self.deviations = means, deviations

    @abstractmethod
    def _above(self, histories: slice, levels: Floats) -> Floats:
        """(histories, levels): the probability of exceeding each level."""

    @abstractmethod
    def _extremes(self) -> tuple[float, float]: ...

    def exceedance(self, weights: Floats, levels: Floats) -> Floats:
        """Eq. 1 of Flint et al., for each row of probabilities of the histories."""
        total = np.zeros((*weights.shape[:-1], len(levels)))
        size = max(_CELLS // len(levels), 1)
        for first in range(0, len(self.means), size):
            part = slice(first, first + size)
            total += weights[..., part] @ self._above(part, levels)
        return total.clip(0.0, 1.0)

    def level(self, weights: Floats, probability: float) -> float:
        """The least level that is exceeded with a probability of at most `probability`."""
        low, high = self._extremes()
        margin = 1e-6 * max(abs(low), abs(high), 1e-300)
        low, high = low - margin, high + margin
        for _ in range(_ROUNDS):
            probes = np.linspace(low, high, _PROBES + 1)
            above = int((self.exceedance(weights, probes[1:-1]) > probability + 1e-12).sum())
            low, high = probes[above], probes[above + 1]
        certain = self.means[(self.deviations == 0) & (low <= self.means) & (self.means <= high)]
        return float(certain.max() if len(certain) else high)


class Normal(Conditional):
    """Exact, for a sum of normal and certain amounts."""

    def _above(self, histories: slice, levels: Floats) -> Floats:
        excess, spread = self.means[histories, None] - levels, self.deviations[histories, None]
        return np.where(spread > 0, ndtr(excess / np.where(spread > 0, spread, 1.0)), excess > 0)

    def _extremes(self) -> tuple[float, float]:
        reach = 8 * self.deviations
        return float((self.means - reach).min()), float((self.means + reach).max())


class Integrated(Conditional):
    """Any other sum, at the points of a scrambled Sobol sequence."""

    def __init__(self, impact: ImpactSum, random: np.random.Generator) -> None:
        super().__init__(impact.means, np.sqrt(impact.variances))
        power = int(np.clip(np.log2(_CELLS / max(impact.factors.shape)), *_POINTS_POWER))
        points = Sobol(len(impact.amounts) + 1, seed=random).random_base2(power)
        self._totals = impact.factors @ impact.draws(ndtri(points.clip(1e-12, 1 - 1e-12))).T
        self._totals.sort(axis=1)

    def _above(self, histories: slice, levels: Floats) -> Floats:
        rows = self._totals[histories]
        return 1 - np.array([row.searchsorted(levels, "right") for row in rows]) / rows.shape[1]

    def _extremes(self) -> tuple[float, float]:
        return float(self._totals[:, 0].min()), float(self._totals[:, -1].max())


def conditional_of(impact: ImpactSum, random: np.random.Generator) -> Conditional:
    if impact.is_normal:
        return Normal(impact.means, np.sqrt(impact.variances))
    return Integrated(impact, random)
