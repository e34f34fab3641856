"""Scalar functions of time, which add up to modelled weather and surface chloride."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import YEAR
from chlorfem.exposure.climate import MonthlyClimate, multiples, ordinal

STEPS_A_WAVE = 48
_SHARE_LIMITS = (0.05, 0.95)  # neither season vanishes


class Signal(ABC):
    @abstractmethod
    def at(self, times: Floats) -> Floats:
        """The values. At a jump, those just before it."""

    @abstractmethod
    def bounds(self, end: float) -> tuple[float, float]:
        """Limits on the values from time zero to `end`."""

    @property
    def interval(self) -> float:
        """The longest time step that still follows it; infinite only if it needs none."""
        return math.inf

    @property
    def period(self) -> float | None:
        return None

    def breaks(self, start: float, end: float) -> Floats:
        return np.empty(0)


@dataclass(frozen=True)
class Steady(Signal):
    value: float

    def at(self, times: Floats) -> Floats:
        return np.full(len(times), self.value)

    def bounds(self, end: float) -> tuple[float, float]:
        return self.value, self.value


@dataclass(frozen=True)
class Yearly(Signal):
    """Follows the calendar of the weather, whose year may have 365 days."""

    year: float

    @property
    def period(self) -> float | None:
        return self.year


@dataclass(frozen=True)
class Months(Yearly):
    """Twelve values, each held for a twelfth of the year."""

    values: tuple[float, ...]

    def at(self, times: Floats) -> Floats:
        return np.array(self.values)[ordinal(times, self.year / 12) % 12]

    def bounds(self, end: float) -> tuple[float, float]:
        return min(self.values), max(self.values)

    @property
    def interval(self) -> float:
        return MonthlyClimate.interval

    def breaks(self, start: float, end: float) -> Floats:
        return multiples(self.year / 12, start, end)


@dataclass(frozen=True)
class HalfWaves(Yearly):
    """A high season, then a low one (Bastidas-Arteaga 2018, Eq. 16 to 18).

    Eq. 18 is printed with the phase of Eq. 17; here each half-wave spans its own season.
    """

    low: float
    high: float
    start: float = 0.0  # of the high season, as a share of the year
    low_share: float = 0.5
    low_share_growth: float = 0.0  # in a year

    def at(self, times: Floats) -> Floats:
        years, within = np.divmod(times / self.year - self.start, 1)
        low = np.clip(self.low_share + self.low_share_growth * years.clip(0), *_SHARE_LIMITS)
        angle = np.where(within < 1 - low, within / (1 - low), 1 + (within - (1 - low)) / low)
        return (self.high + self.low) / 2 + (self.high - self.low) / 2 * np.sin(np.pi * angle)

    def bounds(self, end: float) -> tuple[float, float]:
        return self.low, self.high

    @property
    def interval(self) -> float:
        return YEAR / STEPS_A_WAVE

    @property
    def period(self) -> float | None:
        return None if self.low_share_growth else self.year


@dataclass(frozen=True)
class Waves(Yearly):
    """mean + Σ a_k sin(2π k t / year + b_k), for k from 1 (Flint, Eq. 4)."""

    mean: float
    amplitudes: tuple[float, ...]
    phases: tuple[float, ...]

    def at(self, times: Floats) -> Floats:
        cycles = np.outer(times / self.year, np.arange(1, len(self.phases) + 1))
        return self.mean + np.sin(2 * np.pi * cycles + self.phases) @ np.array(self.amplitudes)

    def bounds(self, end: float) -> tuple[float, float]:
        reach = sum(map(abs, self.amplitudes))
        return self.mean - reach, self.mean + reach

    @property
    def interval(self) -> float:
        return YEAR / max(STEPS_A_WAVE, 12 * len(self.phases))


@dataclass(frozen=True)
class Trend(Signal):
    """scale × (years + head_start)^power."""

    scale: float
    power: float = 1.0
    head_start: float = 0.0

    def at(self, times: Floats) -> Floats:
        return self.scale * (times / YEAR + self.head_start) ** self.power

    def bounds(self, end: float) -> tuple[float, float]:
        ends = self.at(np.array([0.0, end]))
        return float(ends.min()), float(ends.max())

    @property
    def interval(self) -> float:
        return YEAR


def flint_warming(warming: float, start_year: float) -> Trend:
    """The rise since 1970, in K, of a climate that warms by `warming` to 2090 (Flint, Eq. 3)."""
    scale = 5.04e-3 * warming**2 - 3.57e-2 * warming + 6.49e-2
    return Trend(scale, 0.359 * warming + 0.333, start_year - 1970)


@dataclass(frozen=True, eq=False)
class Polyline(Signal):
    """Points joined by straight lines. The last value stays, unless they `repeat`."""

    times: Floats
    values: Floats
    repeat: float | None = None

    def at(self, times: Floats) -> Floats:
        if self.repeat:
            times = times - self.repeat * ordinal(times, self.repeat)
        return np.interp(times, self.times, self.values)

    def bounds(self, end: float) -> tuple[float, float]:
        return float(self.values.min()), float(self.values.max())

    @property
    def interval(self) -> float:
        return self.repeat / STEPS_A_WAVE if self.repeat else math.inf

    def breaks(self, start: float, end: float) -> Floats:
        times = self.times
        if self.repeat:
            times = np.add.outer(multiples(self.repeat, start - self.repeat, end), times).ravel()
        return np.unique(times[(times >= start) & (times <= end)])
