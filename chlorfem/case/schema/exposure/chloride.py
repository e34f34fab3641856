"""The forms of the chloride at a surface."""

from datetime import date, datetime
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, Tag, model_validator

from chlorfem import limits
from chlorfem.case.chloride_content import Chloride, parse_amount, parse_basis
from chlorfem.case.schema.exposure.barrier import NamedBarrier
from chlorfem.case.schema.exposure.seasons import Harmonic
from chlorfem.case.schema.exposure.weather import Name, TableFile
from chlorfem.case.schema.table import File, Table
from chlorfem.case.schema.unions import by_keys
from chlorfem.case.units import Period, Unit, conversion
from chlorfem.errors import InputError
from chlorfem.laws.basis import Amount


def _chloride_unit(words: str) -> str:
    parse_basis(words)
    return words


def _time_unit(unit: str) -> str:
    if conversion(unit, "s") is None:
        raise InputError(f'"{unit}" is not a unit of time, such as "year" or "day".')
    return unit


def _date(given: object) -> date:
    try:
        return datetime.fromisoformat(str(given)).date()
    except ValueError:
        raise InputError("needs a date, as in 2005-06-30.") from None


ChlorideUnit = Annotated[str, AfterValidator(_chloride_unit)]
TimeUnit = Annotated[str, AfterValidator(_time_unit)]
_Numbers = Annotated[
    tuple[Annotated[float, Unit("", "1", 0)], ...],
    Field(min_length=1, max_length=limits.SERIES_POINTS),
]
Zone = Literal["tidal", "spray", "within-800-m", "within-1500-m"]


class BuildUp(Table):
    zone: Zone | None = Field(None, description="Marine zone of Life-365, for the next two keys.")
    value: Chloride = Field(description="Surface chloride once built up.")
    build_up: Annotated[float, Unit("s", "10 year", 0)] = Field(
        "0 year", description="Time from first exposure over which it rises from zero."
    )
    barrier: NamedBarrier | None = Field(
        None, description="A sealer or a membrane to slow that rise, instead."
    )

    @model_validator(mode="after")
    def _has_a_rise_to_slow(self) -> Self:
        if self.barrier and not self.build_up:
            problem = 'is needed, since a barrier slows the build-up. Give it as in "10 year".'
            raise InputError(problem, "build_up")
        return self


class HarmonicChloride(Harmonic):
    mean: Chloride = Field(description="Mean of the year.")
    amplitudes: tuple[Chloride, ...] = Field(
        description="Of the waves of one, two or more cycles a year."
    )

    @model_validator(mode="after")
    def _one_basis(self) -> Self:
        if any(amplitude.basis != self.mean.basis for amplitude in self.amplitudes):
            raise InputError(f"must have the mean's basis, {self.mean.basis.label}.", "amplitudes")
        return self


class ListedChloride(Table):
    times: _Numbers = Field(description="Times since first exposure, in order.")
    time_unit: TimeUnit = Field(description="Unit of those times.")
    values: _Numbers = Field(description="Surface chloride at each time.")
    unit: ChlorideUnit = Field(description="Unit and basis of those values.")
    repeat: Period | None = Field(None, description="Time after which the series starts again.")

    @model_validator(mode="after")
    def _a_value_each(self) -> Self:
        if len(self.values) != len(self.times):
            raise InputError(f"needs {len(self.times)} values, one for each time.", "values")
        if any(later <= earlier for earlier, later in pairwise(self.times)):
            raise InputError("must rise from each time to the next.", "times")
        parse_amount(f"{max(self.values)} {self.unit}")
        return self


class ChlorideFile(TableFile):
    file: File = Field(description="CSV or xlsx with a time and a chloride column.")
    unit: ChlorideUnit = Field(description="Unit and basis of the chloride.")
    time: Name | None = Field(None, description="Column of the time.")
    column: Name | None = Field(None, description="Column of the chloride.")
    time_unit: TimeUnit | None = Field(None, description="Unit of times since first exposure.")
    start: Annotated[date, PlainValidator(_date)] | None = Field(
        None, description="Date of first exposure, where the file has dates."
    )
    repeat: Period | None = Field(None, description="Time after which the series starts again.")


Salt = Amount | BuildUp | HarmonicChloride | ListedChloride | ChlorideFile
SurfaceChloride = Annotated[
    Annotated[Chloride, Tag("<value>")]
    | Annotated[BuildUp, Tag("<build_up>")]
    | Annotated[HarmonicChloride, Tag("<harmonic>")]
    | Annotated[ListedChloride, Tag("<listed>")]
    | Annotated[ChlorideFile, Tag("<file>")],
    by_keys(
        'a value such as "6 kg/m^3 solution", or a table with value and build_up, with times and '
        "values, with file, or with mean, amplitudes and phases",
        build_up=BuildUp,
        harmonic=HarmonicChloride,
        listed=ListedChloride,
        file=ChlorideFile,
    ),
]


def amount_of(salt: Salt) -> Amount:
    """The value, the final or the mean value, or for a series one of its units."""
    if isinstance(salt, ListedChloride | ChlorideFile):
        return Amount(*parse_basis(salt.unit))
    if isinstance(salt, HarmonicChloride):
        return salt.mean
    return salt.value if isinstance(salt, BuildUp) else salt
