"""The [capacity] table: the strength of the section, and the damage that chloride does to it."""

import math
from typing import Annotated, Self

from pydantic import Field, StrictInt, model_validator

from chlorfem.case.chloride_content import Chloride
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Angle, Duration, Unit
from chlorfem.errors import InputError

ConcreteStrength = Annotated[float, Unit("Pa", "32 MPa", 1e6, 2.5e8)]
SteelStrength = Annotated[float, Unit("Pa", "500 MPa", 5e7, 2.5e9)]
Bending = Annotated[float, Unit("N*m", "100 kN*m", 0, 1e13)]
Direction = Annotated[float, Angle("", "90", -360, 360)]
Shift = Annotated[float, Unit("m", "5 mm", 0, 0.05)]


class Damage(Table):
    """Biondini et al. (2006), Eq. 7 and 8."""

    concentration: Chloride = Field(description="Held for `time`, it destroys the material.")
    time: Duration = Field(description="Time to total loss at that concentration.")
    threshold: Chloride | None = Field(
        None, description="Chloride under which there is no damage; else zero."
    )
    factor: Annotated[float, Unit("", "1", 0, 1e3)] = Field(
        1, description="Multiplies the rate of damage, for its scatter."
    )

    @property
    def rate(self) -> float:
        """The share lost for each unit of concentration and each second."""
        return self.factor / (self.concentration.value * self.time)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.concentration.value <= 0:
            raise InputError("must be above zero.", "concentration")
        if self.threshold and self.threshold.basis != self.concentration.basis:
            label = self.concentration.basis.label
            raise InputError(f"needs the basis of concentration, {label}.", "threshold")
        return self


class Cracked(Table):
    moment: Annotated[float, Unit("N*m", "100 kN*m", -1e13, 1e13)] = Field(
        description="Sagging moment in service, which decides where concrete is cracked."
    )
    diffusivity_factor: Annotated[float, Unit("", "3", 1, 1e4)] = Field(
        description="Multiplies the chloride diffusivity there."
    )


class Workmanship(Table):
    outline: Shift = Field("0 mm", description="Deviation of each coordinate of each corner.")
    bar_position: Shift = Field("0 mm", description="Deviation of each coordinate of each bar.")
    bar_diameter: Annotated[float, Unit("", "0.1", 0, 0.3)] = Field(
        0, description="Deviation of each bar's diameter, over that diameter."
    )
    seed: StrictInt | None = Field(
        None, ge=0, description="Seed of one section as built; else as drawn, but for samples."
    )


class Capacity(Table):
    concrete_strength: ConcreteStrength = Field(description="Compressive strength.")
    steel_strength: SteelStrength = Field(description="Yield strength.")
    axial_force: Annotated[float, Unit("N", "-500 kN", -1e12, 1e12)] = Field(
        "0 kN", description="Negative in compression, at the centroid of the outline."
    )
    steel_modulus: Annotated[float, Unit("Pa", "206 GPa", 2e10, 4e11)] = Field(
        "206 GPa", description="Elastic modulus of the bars."
    )
    steel_strain_limit: Annotated[float, Unit("", "1 %", 1e-3, 0.3)] = Field(
        "1 %", description="Strain at which a bar fails."
    )
    concrete_strain_limit: Annotated[float, Unit("", "0.35 %", 2e-3, 0.02)] = Field(
        "0.35 %", description="Shortening at which concrete fails."
    )
    concrete_damage: Damage | None = Field(None, description="Loss of concrete to chloride.")
    steel_damage: Damage | None = Field(
        None, description="Loss of steel to chloride, in place of that by corrosion.rate."
    )
    cracked: Cracked | None = Field(None, description="Faster diffusion in cracked concrete.")
    directions: tuple[Direction, ...] = Field(
        (), max_length=12, description="Degrees from sagging of further moments to follow."
    )
    interval: Duration | None = Field(
        None, description="Time between analyses of the section; else a 25th of the life."
    )
    scatter: Workmanship | None = Field(None, description="Scatter of every corner and bar.")


def analysis_times(capacity: Capacity, life: float) -> tuple[float, ...]:
    """The times at which the section is analysed, between the start and the end."""
    interval = capacity.interval or life / 25
    return tuple(interval * n for n in range(1, math.ceil(life / interval - 1e-6)))
