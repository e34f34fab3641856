"""The [materials] tables: each concrete and the laws it follows."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from chlorfem.case.table import Table
from chlorfem.case.units import (
    ActivationEnergy,
    Age,
    Density,
    Diffusivity,
    Duration,
    Fraction,
    Temperature,
    Unit,
)
from chlorfem.constants import DAY
from chlorfem.errors import InputError

_Alpha = Annotated[float, Unit("", "0.12", 0, 1e3)]
_CriticalHumidity = Annotated[float, Unit("", "0.75", 0, 0.99)]
_Curing = Annotated[float, Unit("s", "28 day", 5 * DAY)]


class NoBinding(Table):
    law: Literal["none"]


class LinearBinding(Table):
    law: Literal["linear"]
    alpha: _Alpha = Field(description="Cb = alpha C, in m³ of solution per m³ of concrete.")


class LangmuirBinding(Table):
    law: Literal["langmuir"]
    alpha: _Alpha = Field(description="Cb = alpha C / (1 + beta C).")
    beta: Annotated[float, Unit("m^3/kg", "0.09 m^3/kg", 0, 100)] = Field(
        description="Volume of solution per mass of chloride."
    )


class FreundlichBinding(Table):
    law: Literal["freundlich"]
    alpha: _Alpha = Field(description="Cb = alpha C^beta, with Cb and C in kg/m³.")
    beta: Annotated[float, Unit("", "0.36", 0.05, 1)] = Field(description="The exponent.")


Binding = Annotated[
    NoBinding | LinearBinding | LangmuirBinding | FreundlichBinding, Field(discriminator="law")
]


class ChlorideTransport(Table):
    diffusivity: Diffusivity = Field(description="At the reference temperature and age, saturated.")
    reference_temperature: Temperature = Field("296 K", description="Where it was measured.")
    reference_age: Duration = Field("28 day", description="When it was measured.")
    activation_energy: ActivationEnergy | None = Field(
        None, description="Effect of temperature on diffusion."
    )
    ageing_exponent: Fraction | None = Field(None, description="Fall of diffusivity with age.")
    ageing_ends: Duration | None = Field(None, description="Age at which ageing stops.")
    ageing_floor: Fraction | None = Field(
        None, description="Least share of the diffusivity that ageing leaves."
    )
    critical_humidity: _CriticalHumidity | None = Field(
        None, description="Humidity at which dryness halves diffusion."
    )
    binding: Binding | None = Field(None, description="Binding of chloride by the paste.")


class BsbIsotherm(Table):
    law: Literal["bsb"]
    water_cement: Annotated[float, Unit("", "0.5", 0.3, 0.7)] = Field(description="By mass.")
    cement_type: Literal["I", "II", "III", "IV"] = Field("I", description="ASTM type.")
    paste: Density = Field(description="Mass of cement paste in a volume of concrete.")


Isotherm = Annotated[BsbIsotherm, Field(discriminator="law")]


class AmbientMoisture(Table):
    law: Literal["ambient"]
    water_content: Annotated[float, Unit("", "0.13", 1e-3, 1)] | None = Field(
        None, description="Volume of pore water in a volume of concrete."
    )
    isotherm: Isotherm | None = Field(None, description="Water content from humidity, instead.")
    curing: _Curing = Field("28 day", description="Curing time, for the isotherm.")

    @model_validator(mode="after")
    def _one_water_content(self) -> Self:
        self.require_one_of("water_content", "isotherm")
        return self


class BazantNajjarMoisture(Table):
    law: Literal["bazant-najjar"]
    diffusivity: Diffusivity = Field(description="Water flux per humidity gradient, saturated.")
    dry_ratio: Annotated[float, Unit("", "0.05", 1e-4, 1)] = Field(
        0.05, description="Share of it left in dry concrete."
    )
    critical_humidity: _CriticalHumidity = Field(0.75, description="Middle of the drop.")
    exponent: Annotated[float, Unit("", "11", 1, 30)] = Field(11, description="Its steepness.")
    activation_energy: ActivationEnergy | None = Field(
        None, description="Effect of temperature on moisture flow."
    )
    reference_temperature: Temperature = Field("296 K", description="Where it was measured.")
    curing: _Curing = Field("28 day", description="Curing time.")
    isotherm: Isotherm = Field(description="Water content from humidity.")


Moisture = Annotated[AmbientMoisture | BazantNajjarMoisture, Field(discriminator="law")]


class Heat(Table):
    conductivity: Annotated[float, Unit("W/(m K)", "2.5 W/(m K)", 1e-3, 1e3)] = Field(
        description="Thermal conductivity."
    )
    specific_heat: Annotated[float, Unit("J/(kg K)", "1000 J/(kg K)", 10, 1e5)] = Field(
        description="Specific heat capacity."
    )


class Material(Table):
    like: str | None = Field(None, description="Material that gives every key not set here.")
    cement: Density | None = Field(None, description='Cement content, for "% cement".')
    density: Density | None = Field(None, description='Density, for heat and "% concrete".')
    age: Age = Field("28 day", description="Age at first exposure.")
    chloride: ChlorideTransport = Field(description="How chloride moves.")
    moisture: Moisture = Field(description="How water is held and moves.")
    heat: Heat | None = Field(None, description="Heat conduction; else the air's temperature.")

    @model_validator(mode="after")
    def _heat_needs_density(self) -> Self:
        if self.heat is not None and self.density is None:
            raise InputError('is needed for heat. Give it as in "2400 kg/m^3".', "density")
        return self
