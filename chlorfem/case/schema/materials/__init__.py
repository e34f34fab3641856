"""The [materials] tables: each concrete and the laws it follows."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from chlorfem.case.schema.materials.chloride import ChlorideTransport, IonicEffect
from chlorfem.case.schema.materials.mix import Mix
from chlorfem.case.schema.materials.moisture import Moisture, OwnMoisture
from chlorfem.case.schema.materials.own_law import Own
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Age, Density, Unit
from chlorfem.errors import InputError


class Conduction(Table):
    law: Literal["constant", "moist"] = Field(
        "constant",
        description='With "moist", the thermal conductivity depends on saturation and temperature.',
    )
    conductivity: Annotated[float, Unit("W/(m K)", "2.5 W/(m K)", 1e-3, 1e3)] = Field(
        description='Thermal conductivity λ; for "moist", that of saturated concrete at 20 °C.'
    )
    specific_heat: Annotated[float, Unit("J/(kg K)", "1000 J/(kg K)", 10, 1e5)] = Field(
        description="Specific heat capacity c of the concrete."
    )


class OwnHeat(Table):
    law: Literal["python"]
    conductivity: Own = Field(
        description="Your function for the thermal conductivity λ in W/(m K), of water content w "
        "and temperature T."
    )
    capacity: Own = Field(
        description="Your function for the volumetric heat capacity ρc in J/(m³ K), of water "
        "content w and temperature T."
    )


def _constant_unless_named(given: object) -> object:
    return {"law": "constant", **given} if isinstance(given, dict) else given


Heat = Annotated[
    Conduction | OwnHeat, Field(discriminator="law"), BeforeValidator(_constant_unless_named)
]


class Material(Table):
    like: str | None = Field(
        None, description="Name of another material, from which every key not set here is taken."
    )
    mix: Mix | None = Field(
        None,
        description="Concrete mix as in Life-365 or fib Bulletin 34, instead of the chloride and "
        "moisture keys, which it fills.",
    )
    cement: Density | None = Field(
        None, description='Cement (binder) content, needed for chloride in "% cement".'
    )
    density: Density | None = Field(
        None,
        description='Density ρ of the concrete, needed for chloride in "% concrete", heat '
        "conduction and the ionic effect.",
    )
    age: Age = Field("28 day", description="Age of the concrete at first exposure.")
    chloride: ChlorideTransport = Field(
        description="Chloride transport: diffusion coefficient, ageing and binding."
    )
    moisture: Moisture = Field(description="Water content and moisture transport.")
    heat: Heat | None = Field(
        None,
        description="Heat conduction. Without it, the concrete has the temperature of the air.",
    )

    @model_validator(mode="after")
    def _laws_have_what_they_need(self) -> Self:
        ionic = isinstance(self.chloride.concentration_effect, IonicEffect)
        if self.density is None and (ionic or isinstance(self.heat, Conduction)):
            use = "the ionic effect" if ionic else "heat"
            raise InputError(f'is needed for {use}. Give it as in "2400 kg/m^3".', "density")
        if isinstance(self.moisture, OwnMoisture) and self.moisture.vapour and not self.heat:
            raise InputError("is needed for latent heat. Add it, or remove the vapour.", "heat")
        return self
