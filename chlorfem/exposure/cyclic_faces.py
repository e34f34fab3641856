"""Faces whose chloride or water varies in time: tides, de-icing seasons and time series."""

from dataclasses import dataclass

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.exposure.boundary import CHLORIDE, CHLORIDE_TRANSFER, Boundary
from chlorfem.exposure.climate import multiples, ordinal
from chlorfem.exposure.signals import Signal
from chlorfem.exposure.superposition import all_breaks, common_period
from chlorfem.laws.basis import Basis

# Surface coefficients under water: so large that the surface follows the sea.
WET_HEAT_TRANSFER = 1e4  # W/(m² K)
WET_MOISTURE_TRANSFER = 1e-2  # m/s


@dataclass(frozen=True)
class Cycle:
    """On for `length` from `start`, then off until `period` has passed. All are whole seconds."""

    period: float
    length: float
    start: float = 0.0

    def is_on(self, times: Floats) -> Bools:
        """At a switch, the state just before it; at time zero, that just after."""
        since = np.maximum(times, 1e-3) + (self.period - self.start)
        return ordinal(since - self.period * ordinal(since, self.period), self.length) == 0

    def switches(self, start: float, end: float) -> Floats:
        cycles = multiples(self.period, start - 2 * self.period, end) + self.start
        times = np.add.outer(cycles, (0, self.length)).ravel()
        return times[(times >= start) & (times <= end)]


@dataclass(frozen=True)
class VaryingSalt:
    """A face whose chloride follows a signal."""

    face: Boundary
    chloride: Signal

    @property
    def basis(self) -> Basis:
        return self.face.basis

    @property
    def interval(self) -> float:
        return min(self.face.interval, self.chloride.interval)

    @property
    def period(self) -> float | None:
        return self.face.period

    def conditions(self, times: Floats) -> Floats:
        rows = self.face.conditions(times)
        rows[:, CHLORIDE] = self.chloride.at(times).clip(0)
        return rows

    def breaks(self, start: float, end: float) -> Floats:
        return np.union1d(self.face.breaks(start, end), self.chloride.breaks(start, end))

    def temperature_range(self, end: float) -> tuple[float, float]:
        return self.face.temperature_range(end)


@dataclass(frozen=True)
class Alternating:
    """A face that meets `salted` while a cycle is on, and else the air of `unsalted`.

    No chloride crosses the unsalted face, unless `washing` holds its surface at zero.
    """

    salted: Boundary
    unsalted: Boundary
    cycle: Cycle
    longest_step: float
    washing: bool = False
    wets: bool = False  # whether heat and moisture conditions switch too

    @property
    def basis(self) -> Basis:
        return self.salted.basis

    @property
    def interval(self) -> float:
        return min(self.salted.interval, self.unsalted.interval, self.longest_step)

    @property
    def period(self) -> float | None:
        if not self.wets:
            return self.unsalted.period
        return common_period((self.salted, self.unsalted), self.cycle.period)

    def conditions(self, times: Floats) -> Floats:
        salted, unsalted = self.salted.conditions(times), self.unsalted.conditions(times)
        unsalted[:, CHLORIDE] = 0
        unsalted[:, CHLORIDE_TRANSFER] = salted[:, CHLORIDE_TRANSFER] if self.washing else 0
        return np.where(self.cycle.is_on(times)[:, None], salted, unsalted)

    def breaks(self, start: float, end: float) -> Floats:
        own = all_breaks((self.salted, self.unsalted), start, end)
        return np.union1d(own, self.cycle.switches(start, end))

    def temperature_range(self, end: float) -> tuple[float, float]:
        lows, highs = zip(
            *(f.temperature_range(end) for f in (self.salted, self.unsalted)), strict=True
        )
        return min(lows), max(highs)
