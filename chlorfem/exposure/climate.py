"""The temperature and humidity of the air over time, counted from 1 January."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.constants import YEAR

MONTH = YEAR / 12
_INSTANT = 1e-4  # s: rounding must not carry a time past a jump


class Climate(Protocol):
    @property
    def interval(self) -> float:
        """The longest time step that still follows the weather; infinite if that is constant."""

    @property
    def period(self) -> float | None:
        """The time after which the weather repeats exactly, if it varies and does repeat."""

    def air(self, times: Floats) -> tuple[Floats, Floats]:
        """Temperature and humidity. At a jump, the values just before it."""

    def breaks(self, start: float, end: float) -> Floats:
        """The times between `start` and `end`, in order, on which steps must land."""

    def temperature_range(self, end: float) -> tuple[float, float]:
        """Bounds on the temperature from time zero to `end`."""


def multiples(interval: float, start: float, end: float) -> Floats:
    """Every whole multiple of `interval` from `start` to `end`."""
    return np.arange(math.ceil(start / interval), math.floor(end / interval) + 1.0) * interval


def ordinal(times: Floats, length: float) -> Ints:
    """Which span of `length` each time ends or lies in, counted from 0."""
    return np.maximum(np.ceil((times - _INSTANT) / length).astype(int) - 1, 0)


def first_year_mean(climate: Climate) -> tuple[float, float]:
    """Mean temperature and humidity of the first year."""
    span = climate.period if climate.period and abs(climate.period / YEAR - 1) < 0.01 else YEAR
    count = max(1, round(span / climate.interval))
    temperature, humidity = climate.air(np.arange(1.0, count + 1) * (span / count))
    return float(temperature.sum()) / count, float(humidity.sum()) / count


@dataclass(frozen=True)
class ConstantClimate:
    temperature: float
    humidity: float
    interval = math.inf
    period = None

    def air(self, times: Floats) -> tuple[Floats, Floats]:
        temperature, humidity = np.empty(len(times)), np.empty(len(times))
        temperature.fill(self.temperature)  # np.full takes twice as long
        humidity.fill(self.humidity)
        return temperature, humidity

    def breaks(self, start: float, end: float) -> Floats:
        return np.empty(0)

    def temperature_range(self, end: float) -> tuple[float, float]:
        return self.temperature, self.temperature


@dataclass(frozen=True, eq=False)
class MonthlyClimate:
    """The means of the months of whole years, each held for a twelfth of a year."""

    temperature: Floats
    humidity: Floats
    interval: float = MONTH / 2

    @property
    def period(self) -> float:
        return MONTH * len(self.temperature)

    def air(self, times: Floats) -> tuple[Floats, Floats]:
        month = ordinal(times, MONTH) % len(self.temperature)
        return self.temperature[month], self.humidity[month]

    def breaks(self, start: float, end: float) -> Floats:
        return multiples(MONTH, start, end)

    def temperature_range(self, end: float) -> tuple[float, float]:
        return float(self.temperature.min()), float(self.temperature.max())


@dataclass(frozen=True, eq=False)
class RecordedClimate:
    """Evenly spaced readings, joined by straight lines and repeated.

    Reading i is taken at the time (i + 1) × `interval`, as typical-year files have it.
    """

    temperature: Floats
    humidity: Floats
    interval: float

    @property
    def period(self) -> float:
        return self.interval * len(self.temperature)

    def air(self, times: Floats) -> tuple[Floats, Floats]:
        position = times / self.interval
        after = np.floor(position).astype(int)
        share = position - after
        after %= len(self.temperature)
        temperature, humidity = (
            values[after - 1] + share * (values[after] - values[after - 1])
            for values in (self.temperature, self.humidity)
        )
        return temperature, humidity

    def breaks(self, start: float, end: float) -> Floats:
        return multiples(self.interval, start, end)

    def temperature_range(self, end: float) -> tuple[float, float]:
        return float(self.temperature.min()), float(self.temperature.max())


@dataclass(frozen=True)
class SteadyHumidity:
    """The temperature of another climate, at one humidity."""

    outside: Climate
    humidity: float

    @property
    def interval(self) -> float:
        return self.outside.interval

    @property
    def period(self) -> float | None:
        return self.outside.period

    def air(self, times: Floats) -> tuple[Floats, Floats]:
        return self.outside.air(times)[0], np.full(len(times), self.humidity)

    def breaks(self, start: float, end: float) -> Floats:
        return self.outside.breaks(start, end)

    def temperature_range(self, end: float) -> tuple[float, float]:
        return self.outside.temperature_range(end)
