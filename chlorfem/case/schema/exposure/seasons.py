"""The forms of a temperature or humidity that varies through the year."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import Discriminator, Field, PlainValidator, Tag, model_validator

from chlorfem.case.schema.table import Table
from chlorfem.case.schema.unions import by_keys
from chlorfem.case.units import (
    HUMIDITY,
    TEMPERATURE,
    Angle,
    Difference,
    Humidity,
    Temperature,
    Unit,
)
from chlorfem.errors import InputError
from chlorfem.tables.dates import month_number

MOST_WAVES = 12


def _month(given: object) -> int:
    number = month_number(given) if isinstance(given, str) else given
    if type(number) is not int or not 1 <= number <= 12:
        raise InputError(f'is {given}, but needs a month, such as "October" or 10.')
    return number


Month = Annotated[int, PlainValidator(_month)]
Phase = Annotated[float, Angle("", "1.24", -1e3, 1e3, bare="rad")]


class Monthly(Table):
    quantity: ClassVar[Unit]
    monthly: tuple[float, ...] = Field(description="Twelve monthly means, January first.")
    unit: str = Field("", description='Unit of the monthly means, such as "degC".')

    @model_validator(mode="before")
    @classmethod
    def _to_si(cls, data: Any) -> Any:
        if not isinstance(data, dict) or "monthly" not in data:
            return data
        values, unit = data["monthly"], data.get("unit", "")
        if not isinstance(values, list | tuple) or len(values) != 12:
            raise InputError("needs a list of twelve values, January first.", "monthly")
        if cls.quantity.si and not unit and not all(isinstance(v, str) for v in values):
            raise InputError('is missing. Add unit = "degC" beside the list.', "unit")
        try:
            converted = [cls.quantity.parse(f"{value} {unit}".strip()) for value in values]
        except InputError as error:
            raise InputError(f"one value {error.problem}", "monthly") from None
        return {**data, "monthly": converted, "unit": cls.quantity.si}


class MonthlyTemperature(Monthly):
    quantity = TEMPERATURE


class MonthlyHumidity(Monthly):
    quantity = HUMIDITY


class Seasonal(Table):
    """A high and a low half-wave each year (Bastidas-Arteaga 2018, Eq. 17 and 18)."""

    min: float
    max: float
    high_from: Month = Field(1, description="Month in which the high season begins.")
    low_share: Annotated[float, Unit("", "0.5", 0.05, 0.95)] = Field(
        0.5, description="Fraction of the first year that the low season takes."
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min > self.max:
            raise InputError("is above max. Swap them.", "min")
        return self


class SeasonalTemperature(Seasonal):
    min: Temperature = Field(description="Lowest temperature of the yearly cycle.")
    max: Temperature = Field(description="Highest temperature of the yearly cycle.")


class SeasonalHumidity(Seasonal):
    min: Humidity = Field(description="Lowest relative humidity of the yearly cycle.")
    max: Humidity = Field(description="Highest relative humidity of the yearly cycle.")


class Harmonic(Table):
    """A mean and sine waves of one, two or more cycles a year (Flint, Eq. 4)."""

    mean: Any
    amplitudes: tuple[Any, ...]
    phases: tuple[Phase, ...] = Field(
        description="Phase of each sine wave on 1 January, in radians."
    )

    @model_validator(mode="after")
    def _a_phase_each(self) -> Self:
        if not 1 <= len(self.amplitudes) <= MOST_WAVES:
            raise InputError(f"needs from 1 to {MOST_WAVES} values.", "amplitudes")
        if len(self.phases) != len(self.amplitudes):
            raise InputError(
                f"needs {len(self.amplitudes)} values, one for each amplitude.", "phases"
            )
        return self


class HarmonicTemperature(Harmonic):
    mean: Temperature = Field(description="Yearly mean temperature.")
    amplitudes: tuple[Annotated[float, Difference("K", "1.5 K", -40, 40)], ...] = Field(
        description="Amplitudes of the sine waves with one, two or more cycles a year."
    )


class HarmonicHumidity(Harmonic):
    mean: Humidity = Field(description="Yearly mean relative humidity.")
    amplitudes: tuple[Annotated[float, Unit("", "0.05", -0.5, 0.5)], ...] = Field(
        description="Amplitudes of the sine waves with one, two or more cycles a year."
    )


def _by_season(example: str) -> Discriminator:
    return by_keys(
        f"a value such as {example}, or a table with monthly, with min and max, or with mean, "
        "amplitudes and phases",
        monthly=Monthly,
        seasonal=Seasonal,
        harmonic=Harmonic,
    )


YearlyTemperature = Annotated[
    Annotated[Temperature, Tag("<value>")]
    | Annotated[MonthlyTemperature, Tag("<monthly>")]
    | Annotated[SeasonalTemperature, Tag("<seasonal>")]
    | Annotated[HarmonicTemperature, Tag("<harmonic>")],
    _by_season('"15 degC"'),
]
YearlyHumidity = Annotated[
    Annotated[Humidity, Tag("<value>")]
    | Annotated[MonthlyHumidity, Tag("<monthly>")]
    | Annotated[SeasonalHumidity, Tag("<seasonal>")]
    | Annotated[HarmonicHumidity, Tag("<harmonic>")],
    _by_season("0.7"),
]
