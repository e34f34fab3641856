"""The [fatigue] table: traffic on a member whose bars are pitted."""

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
    """A rectangle with one layer of bars, which corrode as the steel of a slab does."""

    width: Length = Field(description="Width of the compressed side.")
    height: Length = Field(description="Overall depth.")
    bars: StrictInt = Field(ge=1, le=1000, description="Number of bars in tension.")
    concrete_strength: ConcreteStrength = Field(description="Compressive strength.")
    steel_strength: SteelStrength = Field(description="Yield strength.")
    steel_modulus: Annotated[float, Unit("Pa", "200 GPa", 2e10, 4e11)] = Field(
        "200 GPa", description="Elastic modulus of the bars."
    )


class Fatigue(Table):
    frequency: Frequencies = Field(description="Cycles of load in a time; or several, to compare.")
    cyclic_moment: Bending = Field(description="Sagging moment that each cycle adds.")
    permanent_moment: Bending = Field("0 kN*m", description="Sagging moment between cycles.")
    girder: Girder | None = Field(
        None, description="For a slab, the girder that bends; a section uses [capacity] instead."
    )
