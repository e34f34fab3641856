"""The [section] table: the shape of the member, its faces and its bars."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from chlorfem import limits
from chlorfem.case.table import File, Table
from chlorfem.case.units import Coordinate, Length
from chlorfem.errors import InputError

Point = tuple[Coordinate, Coordinate]
Outline = Annotated[tuple[Point, ...], Field(min_length=3, max_length=2000)]
_MOST_HOLES = 200
METRES = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "in": 0.0254, "ft": 0.3048}


def _as_names(given: object) -> object:
    """Groups of a mesh may go by their numbers, and a single one needs no list."""
    items = [given] if isinstance(given, str | int) else given
    if not isinstance(items, list | tuple):
        return given
    return [str(item) if type(item) is int else item for item in items]


Groups = Annotated[tuple[str, ...], BeforeValidator(_as_names)]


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
    impermeable_bars: StrictBool = Field(False, description="Make each bar a sealed hole.")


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
    holes: tuple[Hole, ...] = Field(
        (), max_length=_MOST_HOLES, description="Voids inside the outline."
    )


class WatchedPoint(Table):
    x: Coordinate = Field(description="Position.")
    y: Coordinate | None = Field(None, description="Position, in two or three dimensions.")
    z: Coordinate | None = Field(None, description="Position, in three dimensions.")
    name: str | None = Field(None, description="Name in the results; else point 1 and so on.")


class Imported(Table):
    """The user's own mesh. Its physical groups go by their names or their numbers."""

    shape: Literal["mesh"]
    file: File = Field(description="A .msh, a .geo, or any mesh that meshio reads.")
    unit: Literal["m", "mm", "cm", "in", "ft"] = Field("m", description="Unit of its coordinates.")
    material: str = Field("", description="Concrete of every region not listed in materials.")
    materials: dict[str, str] = Field({}, description="Concrete of each region, by its group.")
    sealed: Groups = Field((), description="Faces that nothing crosses.")
    cover: Length | None = Field(None, description="Depth watched when no steel is listed.")
    bars: tuple[Bar, ...] = Field((), max_length=limits.BARS, description="Bars to watch.")
    points: tuple[WatchedPoint, ...] = Field(
        (), max_length=limits.BARS, description="Points to watch."
    )
    watch: Groups = Field((), description="Groups that mark the surface of the steel.")

    @model_validator(mode="after")
    def _has_a_material(self) -> Self:
        if not self.material:
            if not self.materials:
                raise InputError("is missing. Give material, or materials by region.", "material")
            object.__setattr__(self, "material", next(iter(self.materials.values())))
        return self


Section = Annotated[Slab | Rectangle | Circle | Polygon | Imported, Field(discriminator="shape")]
