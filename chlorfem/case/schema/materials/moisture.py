"""The moisture table of a material: its sorption isotherm and its law of moisture transport."""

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
    water_cement: Annotated[float, Unit("", "0.5", 0.3, 0.7)] = Field(
        description="Water-cement ratio w/c, by mass."
    )
    cement_type: Literal["I", "II", "III", "IV"] = Field(
        "I", description="ASTM type of the cement."
    )
    paste: Density = Field(description="Mass of cement paste per volume of concrete.")


class VanGenuchtenIsotherm(Table):
    law: Literal["van-genuchten"]
    porosity: Annotated[float, Unit("", "0.12", 1e-3, 1)] = Field(
        description="Porosity: the volume of water per volume of saturated concrete."
    )
    pressure: Annotated[float, Unit("Pa", "18.6 MPa", 1e5, 1e10)] = Field(
        "18.6237 MPa",
        description="Van Genuchten constant a in p_c = a (S^−b − 1)^(1 − 1/b), with capillary "
        "pressure p_c and saturation S. The default is for ordinary concrete.",
    )
    exponent: Annotated[float, Unit("", "2.27", 1.1, 10)] = Field(
        2.2748, description="Van Genuchten constant b. The default is for ordinary concrete."
    )


class PoreCurve(Table):
    weight: Fraction = Field(description="Fraction of the porosity that follows this curve.")
    a: Annotated[float, Unit("1/Pa", "2.4e-8 1/Pa", 1e-10, 1e-2)] = Field(
        description="Constant a of the saturation [1 + (a p_c)^n]^(1/n − 1) at the capillary "
        "pressure p_c."
    )
    n: Annotated[float, Unit("", "2.34", 1.1, 10)] = Field(description="Exponent n of this curve.")


class VanGenuchtenSum(Table):
    law: Literal["van-genuchten-sum"]
    porosity: Annotated[float, Unit("", "0.12", 1e-3, 1)] = Field(
        description="Porosity, by which the weighted sum of the curves is multiplied."
    )
    curves: tuple[PoreCurve, ...] = Field(
        min_length=1, max_length=8, description="The van Genuchten curves that are added up."
    )

    @model_validator(mode="after")
    def _weights_fill_the_pores(self) -> Self:
        total = sum(curve.weight for curve in self.curves)
        if abs(total - 1) > 0.05 + 1e-9:  # fitted weights seldom add up exactly
            raise InputError(
                f"has weights that add up to {total:g}. Make them add up to 1.", "curves"
            )
        return self


Isotherm = Annotated[
    BsbIsotherm | VanGenuchtenIsotherm | VanGenuchtenSum | OwnLaw,
    Field(discriminator="law"),
    OR_FUNCTION,
]


class AmbientMoisture(Table):
    """No moisture transport: the concrete has the temperature and humidity of the air."""

    law: Literal["ambient"]
    water_content: Annotated[float, Unit("", "0.13", 1e-3, 1)] | None = Field(
        None, description="Water content w: the volume of pore water per volume of concrete."
    )
    isotherm: Isotherm | None = Field(
        None,
        description="Sorption isotherm, which gives the water content from the relative humidity, "
        "instead of a constant water_content.",
    )
    curing: _Curing = Field("28 day", description='Curing time t_e, for the "bsb" isotherm.')

    @model_validator(mode="after")
    def _one_water_content(self) -> Self:
        self.require_one_of("water_content", "isotherm")
        return self


class BazantNajjarMoisture(Table):
    law: Literal["bazant-najjar"]
    diffusivity: Diffusivity = Field(
        description="Moisture diffusion coefficient D_h of saturated concrete: the water flux per "
        "gradient of relative humidity."
    )
    dry_ratio: Annotated[float, Unit("", "0.05", 1e-4, 1)] = Field(
        0.05, description="Ratio a0 of D_h in dry concrete to D_h in saturated concrete."
    )
    critical_humidity: CriticalHumidity = Field(
        0.75,
        description="Relative humidity h_c at which D_h is halfway between its dry and its "
        "saturated value.",
    )
    exponent: Annotated[float, Unit("", "11", 1, 30)] = Field(
        11, description="Exponent n, which sets how steeply D_h falls around h_c."
    )
    activation_energy: ActivationEnergy | None = Field(
        None,
        description="Activation energy of moisture transport, for the effect of temperature "
        "(Arrhenius law).",
    )
    reference_temperature: Temperature = Field(
        "296 K", description="Reference temperature, at which D_h applies."
    )
    curing: _Curing = Field(
        "28 day", description='Curing time t_e, for D_h and the "bsb" isotherm.'
    )
    isotherm: Isotherm = Field(
        description="Sorption isotherm, which gives the water content from the relative humidity."
    )


class DarcyMoisture(Table):
    law: Literal["darcy"]
    permeability: Annotated[float, Unit("m^2", "3.4e-21 m^2", 1e-26, 1e-14)] = Field(
        description="Intrinsic permeability K of the concrete to water."
    )
    viscosity: Annotated[float, Unit("Pa s", "1e-3 Pa s", 1e-4, 1e-1)] = Field(
        "1e-3 Pa s", description="Dynamic viscosity μ of the pore water."
    )
    activation_energy: ActivationEnergy | None = Field(
        None,
        description="Activation energy of moisture transport, for the effect of temperature "
        "(Arrhenius law).",
    )
    reference_temperature: Temperature = Field(
        "20 degC",
        description="Reference temperature, at which the permeability and the viscosity apply.",
    )
    saturation_exponent: Annotated[float, Unit("", "2.33", 0, 10)] = Field(
        7 / 3,
        description="The chloride diffusion coefficient is multiplied by the degree of saturation "
        "to this power.",
    )
    isotherm: VanGenuchtenIsotherm = Field(
        description="Sorption isotherm, which gives the water content from the relative humidity."
    )


class OwnMoisture(Table):
    law: Literal["python"]
    isotherm: Isotherm = Field(
        description="Sorption isotherm, which gives the water content from the relative humidity."
    )
    flux: Own = Field(
        description="Your function for K_h and K_T in the water flux −K_h grad h − K_T grad T, of "
        "humidity h and temperature T."
    )
    vapour: Own | None = Field(
        None,
        description="Your function for K_h and K_T of the vapour flux, the part that carries "
        "latent heat.",
    )
    latent_heat: Annotated[float, Unit("J/kg", "2.5e6 J/kg", 0, 1e7)] = Field(
        "2.5e6 J/kg", description="Latent heat of evaporation, carried by the vapour flux."
    )
    convection: Fraction = Field(
        1, description="Fraction κ of the water flux that carries chloride with it."
    )
    curing: _Curing = Field("28 day", description='Curing time t_e, for the "bsb" isotherm.')


Moisture = Annotated[
    AmbientMoisture | BazantNajjarMoisture | DarcyMoisture | OwnMoisture, Field(discriminator="law")
]
