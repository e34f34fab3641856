"""The moisture table of a material: how water is held, and how it moves."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from chlorfem.case.schema.materials.own_law import OR_FUNCTION, Own, OwnLaw
from chlorfem.case.schema.table import Table
from chlorfem.case.units import (
    ActivationEnergy,
    CriticalHumidity,
    Density,
    Diffusivity,
    Fraction,
    Temperature,
    Unit,
)
from chlorfem.constants import DAY
from chlorfem.errors import InputError

_Curing = Annotated[float, Unit("s", "28 day", 5 * DAY)]


class BsbIsotherm(Table):
    law: Literal["bsb"]
    water_cement: Annotated[float, Unit("", "0.5", 0.3, 0.7)] = Field(description="By mass.")
    cement_type: Literal["I", "II", "III", "IV"] = Field("I", description="ASTM type.")
    paste: Density = Field(description="Mass of cement paste in a volume of concrete.")


class VanGenuchtenIsotherm(Table):
    law: Literal["van-genuchten"]
    porosity: Annotated[float, Unit("", "0.12", 1e-3, 1)] = Field(
        description="Water content at saturation."
    )
    pressure: Annotated[float, Unit("Pa", "18.6 MPa", 1e5, 1e10)] = Field(
        "18.6237 MPa", description="The constant a; by default that of ordinary concrete."
    )
    exponent: Annotated[float, Unit("", "2.27", 1.1, 10)] = Field(
        2.2748, description="The constant b; by default that of ordinary concrete."
    )


class PoreCurve(Table):
    weight: Fraction = Field(description="Share of the pores that follow this curve.")
    a: Annotated[float, Unit("1/Pa", "2.4e-8 1/Pa", 1e-10, 1e-2)] = Field(
        description="They hold weight × [1 + (a p)^n]^(1/n − 1) at the suction p."
    )
    n: Annotated[float, Unit("", "2.34", 1.1, 10)] = Field(description="The exponent.")


class VanGenuchtenSum(Table):
    law: Literal["van-genuchten-sum"]
    porosity: Annotated[float, Unit("", "0.12", 1e-3, 1)] = Field(
        description="Water content that the weights are shares of."
    )
    curves: tuple[PoreCurve, ...] = Field(min_length=1, max_length=8, description="The terms.")

    @model_validator(mode="after")
    def _weights_fill_the_pores(self) -> Self:
        total = sum(curve.weight for curve in self.curves)
        if abs(total - 1) > 0.05 + 1e-9:  # fitted weights seldom add up exactly
            raise InputError(f"has weights that add up to {total:g}. Make that 1.", "curves")
        return self


Isotherm = Annotated[
    BsbIsotherm | VanGenuchtenIsotherm | VanGenuchtenSum | OwnLaw,
    Field(discriminator="law"),
    OR_FUNCTION,
]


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
    critical_humidity: CriticalHumidity = Field(0.75, description="Middle of the drop.")
    exponent: Annotated[float, Unit("", "11", 1, 30)] = Field(11, description="Its steepness.")
    activation_energy: ActivationEnergy | None = Field(
        None, description="Effect of temperature on moisture flow."
    )
    reference_temperature: Temperature = Field("296 K", description="Where it was measured.")
    curing: _Curing = Field("28 day", description="Curing time.")
    isotherm: Isotherm = Field(description="Water content from humidity.")


class DarcyMoisture(Table):
    law: Literal["darcy"]
    permeability: Annotated[float, Unit("m^2", "3.4e-21 m^2", 1e-26, 1e-14)] = Field(
        description="Intrinsic permeability to water."
    )
    viscosity: Annotated[float, Unit("Pa s", "1e-3 Pa s", 1e-4, 1e-1)] = Field(
        "1e-3 Pa s", description="Viscosity of the pore water."
    )
    activation_energy: ActivationEnergy | None = Field(
        None, description="Effect of temperature on moisture flow."
    )
    reference_temperature: Temperature = Field("20 degC", description="Where it was measured.")
    saturation_exponent: Annotated[float, Unit("", "2.33", 0, 10)] = Field(
        7 / 3, description="Chloride diffusivity goes as the saturation to this power."
    )
    isotherm: VanGenuchtenIsotherm = Field(description="Water content from humidity.")


class OwnMoisture(Table):
    law: Literal["python"]
    isotherm: Isotherm = Field(description="Water content from humidity.")
    flux: Own = Field(description="K_h and K_T of the flux −K_h grad h − K_T grad T, of h and T.")
    vapour: Own | None = Field(None, description="The same for the part that carries latent heat.")
    latent_heat: Annotated[float, Unit("J/kg", "2.5e6 J/kg", 0, 1e7)] = Field(
        "2.5e6 J/kg", description="Heat carried by that part."
    )
    convection: Fraction = Field(1, description="Share of the flux that carries chloride.")
    curing: _Curing = Field("28 day", description="Curing time, for the isotherm.")


Moisture = Annotated[
    AmbientMoisture | BazantNajjarMoisture | DarcyMoisture | OwnMoisture, Field(discriminator="law")
]
