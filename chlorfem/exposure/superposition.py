"""Weather as a sum: a record or seasons, a trend, and noise."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case.units import HUMIDITY
from chlorfem.exposure.boundary import Boundary
from chlorfem.exposure.climate import Climate
from chlorfem.exposure.signals import Signal

_MOST_REPEATS = 4

Timed = Climate | Signal | Boundary


def common_period(parts: Iterable[Timed], cycle: float | None = None) -> float | None:
    """The time after which all of `parts` that vary, and a `cycle`, repeat together."""
    varying = [part.period for part in parts if part.interval < math.inf]
    periods = [period for period in (*varying, cycle) if period]
    if None in varying or not periods:
        return None
    for count in range(1, _MOST_REPEATS + 1):
        span = count * max(periods)
        if all(abs(span / period - round(span / period)) < 1e-9 for period in periods):
            return span
    return None


def all_breaks(parts: Iterable[Timed], start: float, end: float) -> Floats:
    return np.unique(np.concatenate([part.breaks(start, end) for part in parts]))


@dataclass(frozen=True)
class LayeredClimate:
    """Signals added to a `base`. Humidity stops at saturation."""

    base: Climate
    temperature: tuple[Signal, ...]
    humidity: tuple[Signal, ...]

    @property
    def _parts(self) -> tuple[Timed, ...]:
        return (self.base, *self.temperature, *self.humidity)

    @property
    def interval(self) -> float:
        return min(part.interval for part in self._parts)

    @property
    def period(self) -> float | None:
        return common_period(self._parts)

    def air(self, times: Floats) -> tuple[Floats, Floats]:
        temperature, humidity = self.base.air(times)
        for signal in self.temperature:
            temperature = temperature + signal.at(times)
        for signal in self.humidity:
            humidity = humidity + signal.at(times)
        return temperature, humidity.clip(HUMIDITY.lowest, 1)

    def breaks(self, start: float, end: float) -> Floats:
        return all_breaks(self._parts, start, end)

    def temperature_range(self, end: float) -> tuple[float, float]:
        ranges = [self.base.temperature_range(end), *(s.bounds(end) for s in self.temperature)]
        return sum(low for low, _ in ranges), sum(high for _, high in ranges)
