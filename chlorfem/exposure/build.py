"""From the [exposure] table to the conditions at each face."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from chlorfem.case import Case
from chlorfem.case.exposure import BuildUp, Exposure
from chlorfem.exposure.boundary import Boundary, SaltAir
from chlorfem.exposure.climate import Climate, ConstantClimate, MonthlyClimate
from chlorfem.exposure.samples import read_sample


@dataclass(frozen=True)
class Surroundings:
    """The air round a member and what each exposed face meets.

    Faces that meet the same conditions share one `Boundary` object.
    """

    climate: Climate
    faces: Mapping[str, Boundary]
    warnings: tuple[str, ...] = ()


def build_surroundings(case: Case, faces: Sequence[str]) -> Surroundings:
    """The surroundings of a case whose exposed faces are `faces`."""
    exposure = case.exposure
    climate = _climate(exposure)
    salt = exposure.chloride
    boundary = SaltAir(
        climate,
        salt.value if isinstance(salt, BuildUp) else salt,
        exposure.heat_transfer,
        exposure.moisture_transfer,
        math.inf if exposure.chloride_transfer is None else exposure.chloride_transfer,
        salt.build_up if isinstance(salt, BuildUp) else 0.0,
    )
    return Surroundings(climate, dict.fromkeys(faces, boundary))


def _climate(exposure: Exposure) -> Climate:
    if exposure.weather is not None:
        return read_sample(str(exposure.weather))
    if isinstance(exposure.temperature, float) and isinstance(exposure.humidity, float):
        return ConstantClimate(exposure.temperature, exposure.humidity)
    temperature, humidity = (
        np.broadcast_to(getattr(given, "monthly", given), 12).astype(float)
        for given in (exposure.temperature, exposure.humidity)
    )
    return MonthlyClimate(temperature, humidity)
