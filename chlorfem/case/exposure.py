"""The [exposure] table: the weather and the salt at the exposed faces."""

from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, PlainValidator, Tag, ValidationInfo, model_validator

from chlorfem.case.amount import Chloride
from chlorfem.case.table import Table, by_form, existing_file
from chlorfem.case.units import (
    HUMIDITY,
    TEMPERATURE,
    Humidity,
    Temperature,
    Unit,
    Velocity,
)
from chlorfem.errors import InputError, suggest

SAMPLES = ("sample:miami", "sample:sand-point")


class _Monthly(Table):
    quantity: ClassVar[Unit]
    monthly: tuple[float, ...] = Field(description="Twelve means, January first.")
    unit: str = Field("", description="Unit of those numbers.")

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


class MonthlyTemperature(_Monthly):
    quantity = TEMPERATURE


class MonthlyHumidity(_Monthly):
    quantity = HUMIDITY


class BuildUp(Table):
    value: Chloride = Field(description="Surface chloride once built up.")
    build_up: Annotated[float, Unit("s", "10 year", 0)] = Field(
        "0 year", description="Time from first exposure over which it rises from zero."
    )


def _weather(given: object, info: ValidationInfo) -> str | Path:
    if isinstance(given, str) and given.startswith("sample:"):
        if given not in SAMPLES:
            raise InputError(f'"{given}" is not a sample. {suggest(given, SAMPLES)}')
        return given
    return existing_file(given, info)


AirTemperature = Annotated[
    Annotated[Temperature, Tag("<value>")] | Annotated[MonthlyTemperature, Tag("<table>")],
    by_form('a value such as "15 degC", or { monthly = [...], unit = "degC" }'),
]
AirHumidity = Annotated[
    Annotated[Humidity, Tag("<value>")] | Annotated[MonthlyHumidity, Tag("<table>")],
    by_form("a value such as 0.7, or { monthly = [...] }"),
]
SurfaceChloride = Annotated[
    Annotated[Chloride, Tag("<value>")] | Annotated[BuildUp, Tag("<table>")],
    by_form('a value such as "6 kg/m^3 solution", or { value = ..., build_up = ... }'),
]


class Exposure(Table):
    weather: Annotated[str | Path, PlainValidator(_weather)] | None = Field(
        None, description="An hourly weather file or sample, repeated."
    )
    temperature: AirTemperature | None = Field(None, description="Air temperature, instead.")
    humidity: AirHumidity | None = Field(None, description="Relative humidity of the air, instead.")
    chloride: SurfaceChloride = Field(description="Chloride at the surface.")
    heat_transfer: Annotated[float, Unit("W/(m^2 K)", "7.75 W/(m^2 K)", 0, 1e9)] = Field(
        "7.75 W/(m^2 K)", description="Surface coefficient for heat."
    )
    moisture_transfer: Velocity = Field("3e-7 m/s", description="Surface coefficient for water.")
    chloride_transfer: Velocity | None = Field(
        None, description="Surface coefficient for chloride; else the surface is held at its value."
    )

    @model_validator(mode="after")
    def _one_source_of_weather(self) -> Self:
        self.require_one_of("temperature", "weather")
        self.require_one_of("humidity", "weather")
        return self
