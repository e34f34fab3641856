"""What every reader of weather returns, and what becomes of it."""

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
    """A climate, with what else is known of its source."""

    climate: Climate
    year: float = YEAR  # the length of its calendar year
    spacing: float | None = None  # between the readings of a record
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
