"""The forms of the surface chloride: a value, a build-up, a yearly cycle or a time series."""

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
    zone: Zone | None = Field(
        None, description="Marine exposure zone of Life-365, which gives value and build_up."
    )
    value: Chloride = Field(
        description="Maximum surface chloride concentration C_s, reached after the build-up."
    )
    build_up: Annotated[float, Unit("s", "10 year", 0)] = Field(
        "0 year",
        description="Build-up time: from first exposure, C_s rises linearly from zero over this "
        "time.",
    )
    barrier: NamedBarrier | None = Field(
        None,
        description="A sealer or a membrane that slows the build-up, instead of a bare surface.",
    )

    @model_validator(mode="after")
    def _has_a_rise_to_slow(self) -> Self:
        if self.barrier and not self.build_up:
            problem = 'is needed, since a barrier slows the build-up. Give it as in "10 year".'
            raise InputError(problem, "build_up")
        return self


class HarmonicChloride(Harmonic):
    mean: Chloride = Field(description="Yearly mean of the surface chloride concentration C_s.")
    amplitudes: tuple[Chloride, ...] = Field(
        description="Amplitudes of the sine waves with one, two or more cycles a year."
    )

    @model_validator(mode="after")
    def _one_basis(self) -> Self:
        if any(amplitude.basis != self.mean.basis for amplitude in self.amplitudes):
            raise InputError(
                f"must have the same basis as the mean, {self.mean.basis.label}.", "amplitudes"
            )
        return self


class ListedChloride(Table):
    times: _Numbers = Field(description="Times since first exposure, in rising order.")
    time_unit: TimeUnit = Field(description='Unit of the times, such as "year".')
    values: _Numbers = Field(description="Surface chloride concentration C_s at each time.")
    unit: ChlorideUnit = Field(description='Unit and basis of the values, such as "% cement".')
    repeat: Period | None = Field(None, description="Period after which the series is repeated.")

    @model_validator(mode="after")
    def _a_value_each(self) -> Self:
        if len(self.values) != len(self.times):
            raise InputError(f"needs {len(self.times)} values, one for each time.", "values")
        if any(later <= earlier for earlier, later in pairwise(self.times)):
            raise InputError("must rise from each time to the next.", "times")
        parse_amount(f"{max(self.values)} {self.unit}")
        return self


class ChlorideFile(TableFile):
    file: File = Field(
        description="CSV or xlsx file with a column of times and a column of surface chloride."
    )
    unit: ChlorideUnit = Field(description='Unit and basis of the chloride, such as "% cement".')
    time: Name | None = Field(None, description="Name or number of the column of times.")
    column: Name | None = Field(
        None, description="Name or number of the column of surface chloride."
    )
    time_unit: TimeUnit | None = Field(
        None, description='Unit of the times since first exposure, such as "year".'
    )
    start: Annotated[date, PlainValidator(_date)] | None = Field(
        None, description="Date of first exposure, if the file has dates."
    )
    repeat: Period | None = Field(None, description="Period after which the series is repeated.")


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
