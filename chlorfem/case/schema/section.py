"""The [section] table: the shape of the member, its faces and its bars."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PrivateAttr,
    StrictBool,
    model_validator,
)

from chlorfem import limits
from chlorfem.case.length_unit import METRES as METRES
from chlorfem.case.schema.table import File, Table
from chlorfem.case.units import Coordinate, Length
from chlorfem.errors import InputError

Point = tuple[Coordinate, Coordinate]
Outline = Annotated[tuple[Point, ...], Field(min_length=3, max_length=limits.CORNERS)]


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
        (), max_length=limits.HOLES, description="Voids inside the outline."
    )


class WatchedPoint(Table):
    x: Coordinate = Field(description="Position.")
    y: Coordinate | None = Field(None, description="Position, in two or three dimensions.")
    z: Coordinate | None = Field(None, description="Position, in three dimensions.")
    name: str | None = Field(None, description="Name in the results; else point 1 and so on.")


class Imported(Table):
    """The user's own mesh or DXF drawing. Groups go by their names or their numbers."""

    shape: Literal["mesh"]
    file: File = Field(description="A .msh, .geo, .inp, .med or .dxf, or a mesh that meshio reads.")
    unit: Literal["m", "mm", "cm", "in", "ft"] = Field(
        "m", description="Unit of its coordinates. A drawing's own unit is its default."
    )
    material: str = Field("", description="Concrete of every region not listed in materials.")
    materials: dict[str, str] = Field({}, description="Concrete of each region, by its group.")
    sealed: Groups = Field((), description="Faces that nothing crosses.")
    cover: Length | None = Field(None, description="Depth watched when no steel is listed.")
    bars: tuple[Bar, ...] = Field((), max_length=limits.BARS, description="Bars to watch.")
    points: tuple[WatchedPoint, ...] = Field(
        (), max_length=limits.BARS, description="Points to watch."
    )
    watch: Groups = Field(
        (), description="Groups that mark the steel, or a drawing's layers of bars."
    )
    layers: Annotated[Groups, Field(min_length=1)] | None = Field(
        None, description="The only layers of a drawing to read."
    )
    impermeable_bars: StrictBool | None = Field(
        None, description="Make each bar of a drawing a sealed hole."
    )

    @model_validator(mode="after")
    def _has_a_material(self) -> Self:
        if not self.material:
            if not self.materials:
                raise InputError("is missing. Give material, or materials by region.", "material")
            object.__setattr__(self, "material", next(iter(self.materials.values())))
        return self


class Reading(NamedTuple):
    """How a drawing was read."""

    written: Imported  # the section as the case gives it
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


class DrawnHole(Hole):
    faces: tuple[str, ...] = Field(description="The face of each side.")


class Drawn(Polygon):
    """The polygon that a drawing shows. It takes the place of the `Imported` that names it."""

    shape: Literal["mesh"]
    file: File = Field(description="The drawing.")
    points: tuple[WatchedPoint, ...] = Field((), description="Points to watch.")

    _reading: Reading = PrivateAttr()

    @property
    def reading(self) -> Reading:
        return self._reading

    def with_points_among_bars(self) -> Self:
        """A polygon watches a point as a bar of no size."""
        points = (
            Bar.model_construct(x=at.x, y=at.y, diameter=0.0, name=at.name or f"point {number}")
            for number, at in enumerate(self.points, 1)
        )
        object.__setattr__(self, "bars", (*(bar for bar in self.bars if bar.diameter), *points))
        return self

    @model_validator(mode="after")
    def _bars_follow_points(self) -> Self:
        return self.with_points_among_bars()


def _read_drawing(section: Table) -> Table:
    if not isinstance(section, Imported):
        return section
    if section.file.suffix.lower() == ".dxf":
        from chlorfem.case.drawing.polygon import drawn_section

        return drawn_section(section)
    for key in ("layers", "impermeable_bars"):
        if getattr(section, key) is not None:
            raise InputError("is for a DXF drawing, and not for a mesh. Remove it.", key)
    return section


Section = Annotated[
    Slab | Rectangle | Circle | Polygon | Imported,
    Field(discriminator="shape"),
    AfterValidator(_read_drawing),
]
