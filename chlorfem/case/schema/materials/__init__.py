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
        "constant", description='"moist" lets conductivity follow saturation and temperature.'
    )
    conductivity: Annotated[float, Unit("W/(m K)", "2.5 W/(m K)", 1e-3, 1e3)] = Field(
        description='Thermal conductivity; for "moist", when saturated at 20 °C.'
    )
    specific_heat: Annotated[float, Unit("J/(kg K)", "1000 J/(kg K)", 10, 1e5)] = Field(
        description="Specific heat capacity."
    )


class OwnHeat(Table):
    law: Literal["python"]
    conductivity: Own = Field(description="λ in W/(m K), of w and T.")
    capacity: Own = Field(description="ρc in J/(m³ K), of w and T.")


def _constant_unless_named(given: object) -> object:
    return {"law": "constant", **given} if isinstance(given, dict) else given


Heat = Annotated[
    Conduction | OwnHeat, Field(discriminator="law"), BeforeValidator(_constant_unless_named)
]


class Material(Table):
    like: str | None = Field(None, description="Material that gives every key not set here.")
    mix: Mix | None = Field(None, description="A mix that gives the keys below, instead.")
    cement: Density | None = Field(None, description='Cement content, for "% cement".')
    density: Density | None = Field(None, description='Density, for heat and "% concrete".')
    age: Age = Field("28 day", description="Age at first exposure.")
    chloride: ChlorideTransport = Field(description="How chloride moves.")
    moisture: Moisture = Field(description="How water is held and moves.")
    heat: Heat | None = Field(None, description="Heat conduction; else the air's temperature.")

    @model_validator(mode="after")
    def _laws_have_what_they_need(self) -> Self:
        ionic = isinstance(self.chloride.concentration_effect, IonicEffect)
        if self.density is None and (ionic or isinstance(self.heat, Conduction)):
            use = "the ionic effect" if ionic else "heat"
            raise InputError(f'is needed for {use}. Give it as in "2400 kg/m^3".', "density")
        if isinstance(self.moisture, OwnMoisture) and self.moisture.vapour and not self.heat:
            raise InputError("is needed for latent heat. Add it, or remove the vapour.", "heat")
        return self
