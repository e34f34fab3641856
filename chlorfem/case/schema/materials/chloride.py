"""The chloride table of a material: diffusivity, its factors, and binding."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from chlorfem.case.schema.materials.own_law import OR_FUNCTION, Own, OwnLaw
from chlorfem.case.schema.table import Table
from chlorfem.case.units import (
    ActivationEnergy,
    CriticalHumidity,
    Diffusivity,
    Duration,
    Fraction,
    Temperature,
    Unit,
)
from chlorfem.errors import InputError

_Alpha = Annotated[float, Unit("", "0.12", 0, 1e3)]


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
    NoBinding | LinearBinding | LangmuirBinding | FreundlichBinding | OwnLaw,
    Field(discriminator="law"),
    OR_FUNCTION,
]


class IonicEffect(Table):
    law: Literal["ionic"]
    coefficient: Annotated[float, Unit("", "8.33", 0, 1e3)] = Field(
        8.33, description="D falls by this times (free chloride per mass of concrete)^exponent."
    )
    exponent: Annotated[float, Unit("", "0.5", 0.1, 2)] = Field(0.5, description="The exponent.")
    floor: Annotated[float, Unit("", "0.1", 1e-3, 1)] = Field(
        0.1, description="Least share of the diffusivity left."
    )


class Retardation(Table):
    law: Literal["retardation"]
    alpha: _Alpha = Field(
        description="D falls by 1 + alpha / [w (1 + beta c)²], with c in mol/m³ of concrete."
    )
    beta: Annotated[float, Unit("m^3/mol", "3.3 m^3/mol", 0, 100)] = Field(
        description="Volume of concrete per amount of chloride."
    )


ConcentrationEffect = Annotated[
    IonicEffect | Retardation | OwnLaw, Field(discriminator="law"), OR_FUNCTION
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
    apparent: StrictBool = Field(
        False, description="Diffusivity and ageing give the mean since first exposure, as in fib."
    )
    critical_humidity: CriticalHumidity | None = Field(
        None, description="Humidity at which dryness halves diffusion."
    )
    binding: Binding | None = Field(None, description="Binding of chloride by the paste.")
    concentration_effect: ConcentrationEffect | None = Field(
        None, description="Effect of the concentration itself on diffusion."
    )
    factor: Own | None = Field(None, description="A further factor on diffusivity, of h, T and w.")

    @model_validator(mode="after")
    def _apparent_ages_for_ever(self) -> Self:
        for key in ("ageing_ends", "ageing_floor") if self.apparent else ():
            if getattr(self, key) is not None:
                raise InputError("cannot go with apparent = true. Remove one of them.", key)
        return self

    @model_validator(mode="after")
    def _bound_once(self) -> Self:
        binds = self.binding is not None and self.binding.law != "none"
        if binds and isinstance(self.concentration_effect, Retardation):
            problem = 'would count twice, since "retardation" stands for binding. Remove one.'
            raise InputError(problem, "binding")
        return self
