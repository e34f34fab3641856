"""The [fatigue] table: traffic loads on a member whose bars are pitted."""

from typing import Annotated

from pydantic import AfterValidator, Field, StrictInt

from chlorfem.case.schema.capacity import Bending, ConcreteStrength, SteelStrength
from chlorfem.case.schema.table import Table
from chlorfem.case.schema.unions import OR_ONE
from chlorfem.case.units import Length, Unit

Frequency = Annotated[float, Unit("1/s", "500 /day", 0, 1e3)]


def _each_once(given: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(dict.fromkeys(given))


Frequencies = Annotated[
    tuple[Frequency, ...],
    Field(min_length=1, max_length=12),
    OR_ONE,
    AfterValidator(_each_once),
]


class Girder(Table):
    """A rectangular girder with one layer of bars, which corrode like the steel of the slab."""

    width: Length = Field(description="Width of the girder on its compressed side.")
    height: Length = Field(description="Overall depth of the girder.")
    bars: StrictInt = Field(ge=1, le=1000, description="Number of bars in tension.")
    concrete_strength: ConcreteStrength = Field(
        description="Compressive strength f_c of the concrete."
    )
    steel_strength: SteelStrength = Field(description="Yield strength f_y of the bars.")
    steel_modulus: Annotated[float, Unit("Pa", "200 GPa", 2e10, 4e11)] = Field(
        "200 GPa", description="Elastic modulus E_s of the bars."
    )


class Fatigue(Table):
    frequency: Frequencies = Field(
        description="Traffic frequency: load cycles per unit of time. Give a list to compare "
        "several."
    )
    cyclic_moment: Bending = Field(
        description="Sagging moment that each load cycle adds to the permanent moment."
    )
    permanent_moment: Bending = Field(
        "0 kN*m", description="Permanent sagging moment, which acts between load cycles too."
    )
    girder: Girder | None = Field(
        None,
        description="The girder that carries the moments when the section is a slab. Other "
        "sections use [capacity] instead.",
    )
