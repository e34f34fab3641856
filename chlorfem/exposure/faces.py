"""From the settings of one face to its boundary conditions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from chlorfem.case import Case
from chlorfem.case.schema.exposure.chloride import (
    BuildUp,
    ChlorideFile,
    HarmonicChloride,
    ListedChloride,
    amount_of,
)
from chlorfem.exposure.air import build_sea
from chlorfem.exposure.barrier import sheltered_build_up
from chlorfem.exposure.boundary import Boundary, SaltAir
from chlorfem.exposure.chloride_series import chloride_series
from chlorfem.exposure.climate import Climate, SteadyHumidity
from chlorfem.exposure.cyclic_faces import (
    WET_HEAT_TRANSFER,
    WET_MOISTURE_TRANSFER,
    Alternating,
    Cycle,
    VaryingSalt,
)
from chlorfem.exposure.signals import Waves
from chlorfem.exposure.weather.readings import Remarks, Weather
from chlorfem.laws.basis import NO_CHLORIDE

Settings = Mapping[str, Any]

# Steps in the shorter part of a cycle.
STEPS_A_TIDE = 6
STEPS_A_WINTER = 20


@dataclass(frozen=True)
class FaceBuilder:
    case: Case
    air: Weather
    remarks: Remarks

    def build(self, settings: Settings, key: str) -> Boundary:
        """The boundary for `Exposure.settings`. `key` leads to its chloride, for messages."""
        kind = settings["kind"]
        if kind == "air":
            return self._unsalted(settings)
        if kind in ("immersed", "tidal"):
            sea = build_sea(
                settings["sea_temperature"], self.case.exposure.climate_change, self.air.year
            )
            salted = self._salted(settings, key, sea, WET_HEAT_TRANSFER, WET_MOISTURE_TRANSFER)
        else:
            transfers = settings["heat_transfer"], settings["moisture_transfer"]
            salted = self._salted(settings, key, self._air(settings), *transfers)
        if kind == "tidal":
            wet, dry = round(settings["wet"]), round(settings["dry"])
            return self._alternating(salted, settings, Cycle(wet + dry, wet), STEPS_A_TIDE)
        if kind == "de-icing" and (winter := self._winter(*settings["season"])):
            return self._alternating(salted, settings, winter, STEPS_A_WINTER)
        return salted

    def _air(self, settings: Settings) -> Climate:
        own = settings.get("humidity")
        return self.air.climate if own is None else SteadyHumidity(self.air.climate, own)

    def _unsalted(self, settings: Settings) -> Boundary:
        transfers = settings["heat_transfer"], settings["moisture_transfer"]
        return SaltAir(self._air(settings), NO_CHLORIDE, *transfers, chloride_transfer=0.0)

    def _salted(
        self, settings: Settings, key: str, climate: Climate, heat: float, moisture: float
    ) -> Boundary:
        salt, transfer = settings["chloride"], settings["chloride_transfer"]
        face = SaltAir(
            climate,
            amount_of(salt),
            heat,
            moisture,
            math.inf if transfer is None else transfer,
            salt.build_up if isinstance(salt, BuildUp) else 0.0,
        )
        if isinstance(salt, BuildUp) and salt.barrier:
            rise = sheltered_build_up(salt.value.value, salt.build_up, salt.barrier, self.case.life)
            return VaryingSalt(face, rise)
        if isinstance(salt, ListedChloride | ChlorideFile):
            return VaryingSalt(face, chloride_series(salt, self.case.life, key, self.remarks))
        if isinstance(salt, HarmonicChloride):
            amplitudes = tuple(amplitude.value for amplitude in salt.amplitudes)
            return VaryingSalt(face, Waves(self.air.year, salt.mean.value, amplitudes, salt.phases))
        return face

    def _alternating(
        self, salted: Boundary, settings: Settings, cycle: Cycle, steps: int
    ) -> Boundary:
        step = min(cycle.length, cycle.period - cycle.length) / steps
        washing, wets = bool(settings["washing"]), settings["kind"] == "tidal"
        return Alternating(salted, self._unsalted(settings), cycle, step, washing, wets)

    def _winter(self, first: int, last: int) -> Cycle | None:
        """The months of de-icing, or None if they are the whole year."""
        month, count = self.air.year / 12, (last - first) % 12 + 1
        if count == 12:
            return None
        winter = Cycle(self.air.year, count * month, (first - 1) * month)
        times = np.arange(1.0, 366) * (self.air.year / 365)
        temperature, salting = self.air.climate.air(times)[0], winter.is_on(times)
        if temperature[salting].mean() > temperature[~salting].mean() + 1:
            self.remarks.warnings.append(
                "The months of de-icing are warmer than the others. Time starts on 1 January: "
                "check the season, and high_from if the temperature has a min and a max."
            )
        return winter
