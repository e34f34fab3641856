"""The [exposure] table: the climate, and the chloride and water at each exposed face."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool, StrictInt, model_validator

from chlorfem.case.schema.exposure.chloride import SurfaceChloride, amount_of
from chlorfem.case.schema.exposure.climate_change import ClimateChange, Noise
from chlorfem.case.schema.exposure.seasons import Month, YearlyHumidity, YearlyTemperature
from chlorfem.case.schema.exposure.weather import WeatherFile, WeatherSource
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Humidity, Unit, Velocity
from chlorfem.constants import HOUR, YEAR
from chlorfem.errors import InputError
from chlorfem.laws.basis import Amount

Kind = Literal["spray", "tidal", "immersed", "de-icing", "air"]
HeatTransfer = Annotated[float, Unit("W/(m^2 K)", "7.75 W/(m^2 K)", 0, 1e9)]
Spell = Annotated[float, Unit("s", "6 hour", HOUR / 10, 10 * YEAR)]

_IN_AIR = ("heat_transfer", "moisture_transfer")
_SALTED = ("chloride", "chloride_transfer")
# The keys that each kind of face reads.
KEYS: dict[Kind, tuple[str, ...]] = {
    "spray": (*_SALTED, *_IN_AIR),
    "tidal": (*_SALTED, *_IN_AIR, "sea_temperature", "wet", "dry", "washing"),
    "immersed": (*_SALTED, "sea_temperature"),
    "de-icing": (*_SALTED, *_IN_AIR, "season", "washing"),
    "air": _IN_AIR,
}
# The keys that have no default, with an example.
NEEDED = {
    "chloride": '"6 kg/m^3 solution"',
    "sea_temperature": '"15 degC"',
    "wet": '"6 hour"',
    "dry": '"18 hour"',
    "season": '["October", "February"]',
}


class Face(Table):
    """The exposure of one face. A key that is left out takes its value from [exposure]."""

    kind: Kind | None = Field(
        None, description="Type of exposure of this face, which sets how chloride reaches it."
    )
    chloride: SurfaceChloride | None = Field(
        None,
        description="Surface chloride concentration C_s of this face, instead of "
        "exposure.chloride.",
    )
    humidity: Humidity | None = Field(
        None,
        description="Constant relative humidity at this face, as in a room. It replaces that of "
        "the outside air.",
    )
    sea_temperature: YearlyTemperature | None = Field(
        None,
        description="Temperature of the sea water, which a tidal or immersed face has instead of "
        "the air temperature while it is wet.",
    )
    wet: Spell | None = Field(None, description="Time under water in each tidal cycle.")
    dry: Spell | None = Field(None, description="Time in the air in each tidal cycle.")
    season: tuple[Month, Month] | None = Field(
        None, description="First and last month in which de-icing salt is used."
    )
    washing: StrictBool | None = Field(
        None,
        description="Wash-out: hold the surface chloride at zero between tides or de-icing "
        "seasons. Without it, no chloride crosses the face at those times.",
    )
    heat_transfer: HeatTransfer | None = Field(
        None, description="Surface heat transfer coefficient."
    )
    moisture_transfer: Velocity | None = Field(
        None, description="Surface moisture transfer coefficient B_h."
    )
    chloride_transfer: Velocity | None = Field(
        None, description="Surface chloride transfer coefficient B_c."
    )


class Exposure(Face):
    kind: Kind = Field(
        "spray",
        description="Type of exposure, which sets how chloride reaches the faces: always "
        '("spray", "immersed"), at high tide, in the de-icing season, or never ("air").',
    )
    chloride: SurfaceChloride | None = Field(
        None,
        description="Surface chloride concentration C_s: a constant, a build-up, a yearly cycle "
        "or a time series.",
    )
    heat_transfer: HeatTransfer = Field(
        "7.75 W/(m^2 K)", description="Surface heat transfer coefficient."
    )
    moisture_transfer: Velocity = Field(
        "3e-7 m/s", description="Surface moisture transfer coefficient B_h."
    )
    chloride_transfer: Velocity | None = Field(
        None,
        description="Surface chloride transfer coefficient B_c. Default: the surface is held at "
        "C_s.",
    )
    convection: Annotated[float, Unit("m", "8.9 mm", 0, 0.1)] | None = Field(
        None,
        description="Depth Δx of the convection zone, at which the surface chloride concentration "
        'applies; "splash" gives the value of fib Bulletin 34.',
    )
    weather: WeatherSource | None = Field(
        None,
        description='Weather file, or a built-in one such as "sample:miami". The record is '
        "repeated through the analysis period.",
    )
    temperature: YearlyTemperature | None = Field(
        None, description="Air temperature, instead of a weather file."
    )
    humidity: YearlyHumidity | None = Field(
        None, description="Relative humidity (RH) of the air, instead of that of a weather file."
    )
    climate_change: ClimateChange | None = Field(
        None, description="Climate change: a trend that is added to the weather."
    )
    noise: Noise | None = Field(None, description="Random variation that is added to the weather.")
    seed: StrictInt | None = Field(
        None, ge=0, description="Seed of the random variation of the weather; 0 if it is left out."
    )
    faces: dict[str, Face] = Field(
        {}, description="Exposure of single faces, by name, where it differs from the rest."
    )

    def settings(self, face: str | None = None) -> dict[str, Any]:
        """The kind of a face and the keys that it reads, from its own table or from [exposure]."""
        own = self.faces.get(face, self) if face is not None else self
        kind = own.kind or self.kind
        settings: dict[str, Any] = {"kind": kind}
        for key in KEYS[kind]:
            value = getattr(own, key)
            settings[key] = getattr(self, key) if value is None else value
            if settings[key] is None and key in NEEDED:
                where = "" if own is self else f"faces.{face}."
                who = f'the face "{face}"' if own is self and face else f'kind = "{kind}"'
                raise InputError(
                    f"is missing, and {who} needs it. Give it as in {key} = {NEEDED[key]}.",
                    where + key,
                )
        if own is not self and own.humidity is not None:
            if kind == "immersed":
                raise InputError("has no effect under water. Remove it.", f"faces.{face}.humidity")
            settings["humidity"] = own.humidity
        return settings

    def amounts(self) -> Iterator[tuple[str, Amount]]:
        """An amount on the basis of each surface chloride, with its dotted key."""
        tables = {"exposure": self} | {f"exposure.faces.{n}": f for n, f in self.faces.items()}
        for key, table in tables.items():
            if table.chloride is not None:
                yield f"{key}.chloride", amount_of(table.chloride)

    @model_validator(mode="after")
    def _one_source_of_weather(self) -> Self:
        kinds = {self.kind} | {face.kind for face in self.faces.values() if face.kind}
        if kinds == {"immersed"} and not (self.weather or self.temperature or self.humidity):
            return self
        self.require_one_of("temperature", "weather")
        if self.weather is None:
            self.require_one_of("humidity", "weather")
        elif self.humidity is not None and isinstance(self.weather, WeatherFile):
            for key in ("humidity", "dew_point", "humidity_file"):
                if getattr(self.weather, key) is not None:
                    raise InputError(
                        f"cannot be used together with weather.{key}. Remove one.", "humidity"
                    )
        return self

    @model_validator(mode="after")
    def _keys_fit_the_kinds(self) -> Self:
        kinds = [self.kind]
        for name, face in self.faces.items():
            kinds.append(face.kind or self.kind)
            _refuse_unread(face, kinds[-1:], f"faces.{name}.")
            self.settings(name)
        _refuse_unread(self, kinds, "")
        if not self.faces:
            self.settings()
        return self


def _refuse_unread(face: Face, kinds: list[Kind], where: str) -> None:
    """A key that no face reads hints at a forgotten kind, which would change the answer."""
    for key in (*NEEDED, "washing"):
        if getattr(face, key) is not None and not any(key in KEYS[kind] for kind in kinds):
            fitting = " or ".join(f'"{kind}"' for kind, keys in KEYS.items() if key in keys)
            raise InputError(
                f'has no effect where kind is "{kinds[0]}". Remove it, or set kind to {fitting}.',
                where + key,
            )
