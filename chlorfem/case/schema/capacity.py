"""The [capacity] table: the strength of the section, and its deterioration by chloride."""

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
    """Loss of material at a rate proportional to the chloride (Biondini et al. 2006, Eq. 7, 8)."""

    concentration: Chloride = Field(
        description="Chloride concentration that destroys the material completely if it acts for "
        "`time`."
    )
    time: Duration = Field(
        description="Time until the material is completely lost at that concentration."
    )
    threshold: Chloride | None = Field(
        None, description="Chloride concentration below which there is no damage. Default: zero."
    )
    factor: Annotated[float, Unit("", "1", 0, 1e3)] = Field(
        1, description="Model uncertainty factor that multiplies the rate of damage."
    )

    @property
    def rate(self) -> float:
        """The fraction lost for each unit of concentration and each second."""
        return self.factor / (self.concentration.value * self.time)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.concentration.value <= 0:
            raise InputError("must be above zero.", "concentration")
        if self.threshold and self.threshold.basis != self.concentration.basis:
            label = self.concentration.basis.label
            raise InputError(f"must have the same basis as concentration, {label}.", "threshold")
        return self


class Cracked(Table):
    moment: Annotated[float, Unit("N*m", "100 kN*m", -1e13, 1e13)] = Field(
        description="Sagging moment in service, which decides where the concrete is cracked."
    )
    diffusivity_factor: Annotated[float, Unit("", "3", 1, 1e4)] = Field(
        description="Factor on the chloride diffusion coefficient in cracked concrete."
    )


class Workmanship(Table):
    """Random construction errors, each with a normal distribution."""

    outline: Shift = Field(
        "0 mm", description="Standard deviation of each coordinate of each corner of the section."
    )
    bar_position: Shift = Field(
        "0 mm", description="Standard deviation of each coordinate of each bar."
    )
    bar_diameter: Annotated[float, Unit("", "0.1", 0, 0.3)] = Field(
        0, description="Coefficient of variation (COV) of the diameter of each bar."
    )
    seed: StrictInt | None = Field(
        None,
        ge=0,
        description="Random seed of one as-built section. Default: the section as drawn, and a "
        "new seed for each sample.",
    )


class Capacity(Table):
    concrete_strength: ConcreteStrength = Field(
        description="Compressive strength f_c of the concrete."
    )
    steel_strength: SteelStrength = Field(description="Yield strength f_y of the bars.")
    axial_force: Annotated[float, Unit("N", "-500 kN", -1e12, 1e12)] = Field(
        "0 kN", description="Axial force N at the centroid of the outline, negative in compression."
    )
    steel_modulus: Annotated[float, Unit("Pa", "206 GPa", 2e10, 4e11)] = Field(
        "206 GPa", description="Elastic modulus E_s of the bars."
    )
    steel_strain_limit: Annotated[float, Unit("", "1 %", 1e-3, 0.3)] = Field(
        "1 %", description="Ultimate strain of the steel, at which a bar fails."
    )
    concrete_strain_limit: Annotated[float, Unit("", "0.35 %", 2e-3, 0.02)] = Field(
        "0.35 %", description="Ultimate compressive strain of the concrete."
    )
    concrete_damage: Damage | None = Field(None, description="Loss of concrete caused by chloride.")
    steel_damage: Damage | None = Field(
        None,
        description="Loss of steel caused by chloride; it replaces the loss from corrosion.rate.",
    )
    cracked: Cracked | None = Field(
        None, description="Faster chloride diffusion in concrete that is cracked by bending."
    )
    directions: tuple[Direction, ...] = Field(
        (),
        max_length=12,
        description="Further directions of the bending moment to analyse, in degrees from "
        "sagging. Sagging (0) and hogging (180) are always analysed.",
    )
    interval: Duration | None = Field(
        None,
        description="Time between analyses of the section. Default: 1/25 of the analysis period.",
    )
    scatter: Workmanship | None = Field(
        None, description="Construction errors: random deviations of every corner and bar."
    )


def analysis_times(capacity: Capacity, life: float) -> tuple[float, ...]:
    """The times at which the section is analysed, between the start and the end."""
    interval = capacity.interval or life / 25
    return tuple(interval * n for n in range(1, math.ceil(life / interval - 1e-6)))
