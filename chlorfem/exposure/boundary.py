"""The boundary conditions of an exposed face over time."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.exposure.climate import Climate
from chlorfem.laws.basis import Amount, Basis

# The columns of `Boundary.conditions`. A chloride transfer of zero closes the face to chloride,
# and an infinite one holds the surface at its value.
TEMPERATURE, HUMIDITY, CHLORIDE, HEAT_TRANSFER, MOISTURE_TRANSFER, CHLORIDE_TRANSFER = range(6)
COLUMNS = 6


class Boundary(Protocol):
    @property
    def basis(self) -> Basis:
        """The basis of the CHLORIDE column."""

    @property
    def interval(self) -> float:
        """The longest time step that still follows the conditions."""

    @property
    def period(self) -> float | None:
        """The time after which heat and moisture conditions repeat exactly, if they do."""

    def conditions(self, times: Floats) -> Floats:
        """A row of COLUMNS for each time. At a jump, the values just before it."""

    def breaks(self, start: float, end: float) -> Floats:
        """The times between `start` and `end` on which steps must land."""

    def temperature_range(self, end: float) -> tuple[float, float]:
        """Bounds on the temperature from time zero to `end`."""


@dataclass(frozen=True)
class SaltAir:
    """A face in the open air that is always exposed to chloride."""

    climate: Climate
    chloride: Amount
    heat_transfer: float
    moisture_transfer: float
    chloride_transfer: float = math.inf
    build_up: float = 0.0

    @property
    def basis(self) -> Basis:
        return self.chloride.basis

    @property
    def interval(self) -> float:
        return self.climate.interval

    @property
    def period(self) -> float | None:
        return self.climate.period

    def conditions(self, times: Floats) -> Floats:
        if self.build_up or self.climate.interval < math.inf:
            return self._conditions(times)
        return self._steady.repeat(len(times), axis=0)

    @cached_property
    def _steady(self) -> Floats:
        return self._conditions(np.zeros(1))

    def _conditions(self, times: Floats) -> Floats:
        rows = np.empty((len(times), COLUMNS))
        rows[:, TEMPERATURE], rows[:, HUMIDITY] = self.climate.air(times)
        built = np.minimum(times / self.build_up, 1) if self.build_up else 1.0
        rows[:, CHLORIDE] = self.chloride.value * built
        rows[:, HEAT_TRANSFER:] = self.heat_transfer, self.moisture_transfer, self.chloride_transfer
        return rows

    def breaks(self, start: float, end: float) -> Floats:
        breaks = self.climate.breaks(start, end)
        return np.append(breaks, self.build_up) if start < self.build_up < end else breaks

    def temperature_range(self, end: float) -> tuple[float, float]:
        return self.climate.temperature_range(end)
