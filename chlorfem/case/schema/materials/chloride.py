"""The chloride table of a material: the diffusion coefficient, its factors, and binding."""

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
    alpha: _Alpha = Field(
        description="Constant α of the linear isotherm Cb = α C (bound and free chloride), in m³ "
        "of solution per m³ of concrete."
    )


class LangmuirBinding(Table):
    law: Literal["langmuir"]
    alpha: _Alpha = Field(
        description="Constant α of the Langmuir isotherm Cb = α C / (1 + β C), in m³ of solution "
        "per m³ of concrete."
    )
    beta: Annotated[float, Unit("m^3/kg", "0.09 m^3/kg", 0, 100)] = Field(
        description="Constant β of the Langmuir isotherm, a volume of solution per mass of "
        "chloride."
    )


class FreundlichBinding(Table):
    law: Literal["freundlich"]
    alpha: _Alpha = Field(
        description="Constant α of the Freundlich isotherm Cb = α C^β, with Cb in kg per m³ of "
        "concrete and C in kg per m³ of solution."
    )
    beta: Annotated[float, Unit("", "0.36", 0.05, 1)] = Field(
        description="Exponent β of the Freundlich isotherm."
    )


Binding = Annotated[
    NoBinding | LinearBinding | LangmuirBinding | FreundlichBinding | OwnLaw,
    Field(discriminator="law"),
    OR_FUNCTION,
]


class IonicEffect(Table):
    law: Literal["ionic"]
    coefficient: Annotated[float, Unit("", "8.33", 0, 1e3)] = Field(
        8.33,
        description="Constant k in the factor 1 − k c^n on the diffusion coefficient, where c is "
        "the mass of free chloride per mass of concrete.",
    )
    exponent: Annotated[float, Unit("", "0.5", 0.1, 2)] = Field(
        0.5, description="Exponent n in the factor 1 − k c^n."
    )
    floor: Annotated[float, Unit("", "0.1", 1e-3, 1)] = Field(
        0.1, description="Lower limit of the factor 1 − k c^n."
    )


class Retardation(Table):
    law: Literal["retardation"]
    alpha: _Alpha = Field(
        description="Constant α of the retardation factor 1 + α / [w (1 + β c)²], which divides "
        "the diffusion coefficient; c is the free chloride in mol per m³ of concrete."
    )
    beta: Annotated[float, Unit("m^3/mol", "3.3 m^3/mol", 0, 100)] = Field(
        description="Constant β of the retardation factor, a volume of concrete per mole of "
        "chloride."
    )


ConcentrationEffect = Annotated[
    IonicEffect | Retardation | OwnLaw, Field(discriminator="law"), OR_FUNCTION
]


class ChlorideTransport(Table):
    diffusivity: Diffusivity = Field(
        description="Chloride diffusion coefficient D_ref of saturated concrete, at the reference "
        "age and temperature. It is the instantaneous value, unless apparent = true."
    )
    reference_temperature: Temperature = Field(
        "296 K", description="Reference temperature T_ref, at which D_ref applies."
    )
    reference_age: Duration = Field(
        "28 day", description="Reference age t_ref, at which D_ref applies."
    )
    activation_energy: ActivationEnergy | None = Field(
        None,
        description="Activation energy U of chloride diffusion, for the effect of temperature "
        "(Arrhenius law).",
    )
    ageing_exponent: Fraction | None = Field(
        None,
        description="Ageing exponent (m in Life-365, a in fib Bulletin 34): the diffusion "
        "coefficient is multiplied by (t_ref / age)^m.",
    )
    ageing_ends: Duration | None = Field(
        None, description="Age after which the diffusion coefficient stops decreasing."
    )
    ageing_floor: Fraction | None = Field(
        None, description="Lower limit of the ageing factor (t_ref / age)^m."
    )
    apparent: StrictBool = Field(
        False,
        description="If true, diffusivity and ageing_exponent describe the apparent diffusion "
        "coefficient D_app, the mean since first exposure, as in fib Bulletin 34.",
    )
    critical_humidity: CriticalHumidity | None = Field(
        None,
        description="Relative humidity h_c at which the diffusion coefficient is half that of "
        "saturated concrete.",
    )
    binding: Binding | None = Field(
        None,
        description="Chloride binding isotherm: bound chloride Cb as a function of free chloride "
        "C.",
    )
    binding_energy: Annotated[float, Unit("J/mol", "20 kJ/mol", -1e5, 1e5)] | None = Field(
        None,
        description="Heat E that binding releases, for the effect of temperature: bound chloride "
        "is multiplied by exp[E / R (1 / T − 1 / T_ref)]. It needs the dolfinx engine.",
    )
    concentration_effect: ConcentrationEffect | None = Field(
        None, description="Concentration dependence of the diffusion coefficient."
    )
    factor: Own | None = Field(
        None,
        description="Your function for a further factor on the diffusion coefficient, of humidity "
        "h, temperature T and water content w.",
    )

    @model_validator(mode="after")
    def _apparent_ages_for_ever(self) -> Self:
        for key in ("ageing_ends", "ageing_floor") if self.apparent else ():
            if getattr(self, key) is not None:
                raise InputError(
                    "cannot be used together with apparent = true. Remove one of them.", key
                )
        return self

    @model_validator(mode="after")
    def _bound_once(self) -> Self:
        binds = self.binding is not None and self.binding.law != "none"
        if self.binding_energy and not binds:
            raise InputError(
                "needs a binding isotherm to act on. Give `binding`.", "binding_energy"
            )
        if binds and isinstance(self.concentration_effect, Retardation):
            problem = (
                'would be counted twice, since the "retardation" law already represents binding. '
                "Remove one of them."
            )
            raise InputError(problem, "binding")
        return self
