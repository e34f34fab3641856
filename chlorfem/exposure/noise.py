"""Seeded Gaussian noise. A path depends on its seed alone, whatever times are asked of it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import HOUR
from chlorfem.exposure.climate import multiples, ordinal
from chlorfem.exposure.signals import Signal

_POINTS_A_CORRELATION = 12
_FEWEST_DRAWS = 256


@dataclass(frozen=True)
class _Noise(Signal):
    deviation: float
    seed: int
    stream: int  # keeps the noise of temperature and of humidity independent
    year: float

    def _draws(self, count: int, memory: float) -> Floats:
        size = max(_FEWEST_DRAWS, 1 << (count - 1).bit_length())
        return _path(self.seed, self.stream, memory, size)[:count]


@dataclass(frozen=True)
class YearlyNoise(_Noise):
    """An independent value for each calendar year (Flint, Eq. 4)."""

    def at(self, times: Floats) -> Floats:
        years = ordinal(times, self.year)
        return self.deviation * self._draws(int(years.max(initial=0)) + 1, 0.0)[years]

    def bounds(self, end: float) -> tuple[float, float]:
        values = self.at(multiples(self.year, 0, end + self.year))
        return float(values.min()), float(values.max())

    @property
    def interval(self) -> float:
        return self.year / 2

    def breaks(self, start: float, end: float) -> Floats:
        return multiples(self.year, start, end)


@dataclass(frozen=True)
class CorrelatedNoise(_Noise):
    """The process of covariance exp(−|t − s| / `correlation`) (Bastidas-Arteaga 2018, Eq. 20).

    The paper truncates its Karhunen–Loève series, which needs thousands of terms for a century.
    The process is Markov, so a recursion gives the whole series' law exactly at evenly spaced
    times. Straight lines join those.
    """

    correlation: float
    hourly: bool = False  # whether the weather under it has steps on the hour

    @property
    def interval(self) -> float:
        """A whole number of hours or a whole share of a month, so that it adds few steps."""
        wanted, month = self.correlation / _POINTS_A_CORRELATION, self.year / 12
        if self.hourly:
            days = math.floor(wanted / (24 * HOUR))
            return HOUR * (24 * days or max(1, math.floor(wanted / HOUR)))
        return month / math.ceil(month / wanted - 1e-9)

    def at(self, times: Floats) -> Floats:
        position = times / self.interval
        before = position.astype(int)
        path = self._points(int(before.max(initial=0)) + 2)
        return self.deviation * (
            path[before] + (position - before) * (path[before + 1] - path[before])
        )

    def bounds(self, end: float) -> tuple[float, float]:
        path = self._points(int(end / self.interval) + 2)
        return self.deviation * float(path.min()), self.deviation * float(path.max())

    def breaks(self, start: float, end: float) -> Floats:
        return multiples(self.interval, start, end).round(3)

    def _points(self, count: int) -> Floats:
        return self._draws(count, math.exp(-self.interval / self.correlation))


@lru_cache(maxsize=8)
def _path(seed: int, stream: int, memory: float, count: int) -> Floats:
    """x[i] = memory × x[i − 1] + √(1 − memory²) ε[i], of unit variance from the start."""
    draws = np.random.Generator(np.random.PCG64([seed, stream])).standard_normal(count)
    if not memory:
        return draws
    from scipy.signal import lfilter

    draws[1:] *= math.sqrt(1 - memory**2)
    return np.asarray(lfilter([1.0], [1.0, -memory], draws))
