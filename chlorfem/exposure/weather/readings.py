"""The values that the readers of weather return, and the weather made from them."""

from dataclasses import dataclass, field
from typing import Literal

from chlorfem.arrays import Floats
from chlorfem.constants import DAY, YEAR
from chlorfem.exposure.climate import Climate
from chlorfem.tables import Dates

Role = Literal["temperature", "humidity", "dew_point"]
COMMON_YEAR = 365 * DAY


@dataclass(frozen=True, eq=False)
class Reading:
    """One quantity as the file has it. `unit` is whatever text may name its unit."""

    name: str
    values: Floats
    unit: str = ""
    sources: tuple[Floats, ...] = ()  # the maxima and minima, if the values lie midway


@dataclass(frozen=True, eq=False)
class Readings:
    dates: Dates
    quantities: dict[Role, Reading]
    days_in_year: int = 365  # leap days apart
    place: str = ""


@dataclass
class Remarks:
    """What the user must know about an exposure, and plain facts about it."""

    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Weather:
    """A climate, with what is known about its source.

    Attributes:
        climate: Its `air(times)` gives the temperature (K) and the relative humidity (0 to 1) at
            times in s from 1 January.
        year: The length of its calendar year, in s.
        spacing: The time between the readings of a record, in s, or `None` for modelled weather.
        warnings: Warnings for the user, such as of gaps that were filled.
        notes: Plain facts, such as the period and the means of the record.
    """

    climate: Climate
    year: float = YEAR
    spacing: float | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
