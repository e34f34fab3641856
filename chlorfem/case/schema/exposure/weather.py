"""The `weather` key: built-in weather, or a file with the keys that say how to read it."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, StrictBool, Tag, ValidationInfo, model_validator

from chlorfem.case.schema.table import File, Table, by_form, existing_file
from chlorfem.case.units import Angle, Unit
from chlorfem.constants import DAY
from chlorfem.errors import InputError, suggest

SAMPLES = ("sample:miami", "sample:sand-point")
LONGEST_GAP = 31 * DAY


def _name_or_number(given: object) -> str | int:
    if isinstance(given, bool) or not isinstance(given, str | int):
        raise InputError("needs a name in quotes, or a whole number.")
    return given


def _time_columns(given: object) -> str | int | tuple[str | int, ...]:
    if isinstance(given, list | tuple) and not 1 <= len(given) <= 5:
        raise InputError("needs [date, time of day], or [year, month, day, hour, minute].")
    return _names(given)


def _names(given: object) -> str | int | tuple[str | int, ...]:
    if isinstance(given, list | tuple):
        return tuple(map(_name_or_number, given))
    return _name_or_number(given)


def _one_or_two(given: object) -> str | int | tuple[str | int, ...]:
    if isinstance(given, list | tuple) and len(given) != 2:
        raise InputError("needs one column, or [maximum, minimum].")
    return _names(given)


Names = Annotated[str | int | tuple[str | int, ...], PlainValidator(_names)]
_MeanOrExtremes = Annotated[str | int | tuple[str | int, ...], PlainValidator(_one_or_two)]
Name = Annotated[str | int, PlainValidator(_name_or_number)]
Sheet = Annotated[str, PlainValidator(lambda given: str(_name_or_number(given)))]


class TableFile(Table):
    """The keys of any table that is read from a file."""

    sheet: Sheet | None = Field(None, description="Sheet to read from an xlsx workbook.")
    encoding: str | None = Field(
        None, description="Character encoding of a text file. Default: detected from the file."
    )
    day_first: StrictBool | None = Field(
        None, description="Whether dates have the day first, so that 01/02 is 1 February."
    )


class WeatherFile(TableFile):
    file: File = Field(description="Weather file: EPW, TMY2, TMY3, CSV, xlsx or NetCDF.")
    humidity_file: File | None = Field(
        None, description="Second weather file, which holds the humidity."
    )
    time: Annotated[str | int | tuple[str | int, ...], PlainValidator(_time_columns)] | None = (
        Field(None, description="Column or columns of the date and time.")
    )
    temperature: _MeanOrExtremes | None = Field(
        None, description="Column of the air temperature, or [maximum, minimum]."
    )
    humidity: _MeanOrExtremes | None = Field(
        None, description="Column of the relative humidity, or [maximum, minimum]."
    )
    dew_point: Name | None = Field(
        None, description="Column of the dew point, instead of the relative humidity."
    )
    temperature_unit: Literal["degC", "degF", "K", "0.1 degC", "0.1 degF", "0.1 K"] | None = Field(
        None, description="Unit of the temperature and dew point."
    )
    missing: tuple[float, ...] = Field((), description="Further codes that mark a missing value.")
    place: Name | None = Field(
        None, description="Weather station to read from a file that has several."
    )
    latitude: Annotated[float, Angle("", "48.4", -90, 90)] | None = Field(
        None, description="Latitude of the point to read from a NetCDF grid, in degrees north."
    )
    longitude: Annotated[float, Angle("", "-4.5", -180, 360)] | None = Field(
        None, description="Longitude of the point to read from a NetCDF grid, in degrees east."
    )
    longest_gap: Annotated[float, Unit("s", "31 day", 0)] = Field(
        f"{LONGEST_GAP / DAY:g} day", description="Longest gap in the record that may be filled."
    )
    allow_short: StrictBool = Field(
        False, description="Accept a record shorter than a year, and repeat it."
    )

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        if self.humidity is not None and self.dew_point is not None:
            self.require_one_of("humidity", "dew_point")
        if (self.latitude is None) != (self.longitude is None):
            absent = "latitude" if self.latitude is None else "longitude"
            raise InputError("is missing. Give both latitude and longitude.", absent)
        if isinstance(self.humidity, str) and self.humidity.rstrip(" %").replace(".", "").isdigit():
            raise InputError(
                "must be the name of a column. To give a value, use exposure.humidity.", "humidity"
            )
        return self


def _sample_or_file(given: object, info: ValidationInfo) -> str | Path:
    if isinstance(given, str) and given.startswith("sample:"):
        if given not in SAMPLES:
            raise InputError(f'"{given}" is not a built-in weather file. {suggest(given, SAMPLES)}')
        return given
    return existing_file(given, info)


WeatherSource = Annotated[
    Annotated[str | Path, PlainValidator(_sample_or_file), Tag("<value>")]
    | Annotated[WeatherFile, Tag("<table>")],
    by_form('a path in quotes, "sample:miami", or { file = ... }'),
]
