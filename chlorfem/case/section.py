"""The [section] table: the shape of the member, its faces and its bars."""

from typing import Annotated, Literal

from pydantic import Field

from chlorfem import limits
from chlorfem.case.table import Table
from chlorfem.case.units import Coordinate, Length

Point = tuple[Coordinate, Coordinate]
Outline = Annotated[tuple[Point, ...], Field(min_length=3, max_length=2000)]


class Bar(Table):
    x: Coordinate = Field(description="Position of the centre.")
    y: Coordinate = Field(description="Position of the centre.")
    diameter: Length = Field(description="Diameter of the bar.")
    name: str | None = Field(None, description="Name in the results; else bar 1, bar 2 and so on.")


class _Section(Table):
    material: str = Field(description="Name of the concrete as built.")
    sealed: tuple[str, ...] = Field((), description="Faces that nothing crosses.")


class Slab(_Section):
    """One dimension, from the face "top" at x = 0 to the face "bottom"."""

    shape: Literal["slab"]
    thickness: Length = Field(description="Distance between the faces.")
    cover: Length = Field(description="Depth of the steel below each exposed face.")


class _Plane(_Section):
    cover: Length | None = Field(None, description="Depth watched when no bars are listed.")
    bars: tuple[Bar, ...] = Field((), max_length=limits.BARS, description="Bars to watch.")


class Rectangle(_Plane):
    """Faces "bottom", "right", "top" and "left"; the origin is the bottom left corner."""

    shape: Literal["rectangle"]
    width: Length = Field(description="Size along x.")
    height: Length = Field(description="Size along y.")


class Circle(_Plane):
    """One face, "outside"; the origin is the centre."""

    shape: Literal["circle"]
    diameter: Length = Field(description="Diameter of the member.")


class Hole(Table):
    outline: Outline = Field(description="Corners of the hole, in order.")
    name: str | None = Field(None, description="Name of its face; else hole1, hole2 and so on.")


class Polygon(_Plane):
    """Any straight-sided outline. Side i runs from corner i to the next."""

    shape: Literal["polygon"]
    outline: Outline = Field(description="Corners as [x, y], in order.")
    faces: tuple[str, ...] | None = Field(
        None, description="A face name for each side; else side1, side2 and so on."
    )
    holes: tuple[Hole, ...] = Field((), description="Voids inside the outline.")


Section = Annotated[Slab | Rectangle | Circle | Polygon, Field(discriminator="shape")]
