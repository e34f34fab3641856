"""The [section] table: the shape of the member, its faces and its bars."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    PrivateAttr,
    StrictBool,
    ValidationInfo,
    model_validator,
)

from chlorfem import limits
from chlorfem.case.length_unit import METRES as METRES
from chlorfem.case.schema.table import File, Table, existing_file
from chlorfem.case.units import Coordinate, Length
from chlorfem.errors import InputError

Point = tuple[Coordinate, Coordinate]
Outline = Annotated[tuple[Point, ...], Field(min_length=3, max_length=limits.CORNERS)]


def _as_names(given: object) -> object:
    """Groups of a mesh may be given by their numbers, and a single one needs no list."""
    items = [given] if isinstance(given, str | int) else given
    if not isinstance(items, list | tuple):
        return given
    return [str(item) if type(item) is int else item for item in items]


Groups = Annotated[tuple[str, ...], BeforeValidator(_as_names)]


class Bar(Table):
    x: Coordinate = Field(description="x coordinate of the centre of the bar.")
    y: Coordinate = Field(description="y coordinate of the centre of the bar.")
    diameter: Length = Field(description="Diameter of the bar.")
    name: str | None = Field(
        None, description="Name of the bar in the results. Default: bar 1, bar 2 and so on."
    )


class ListedPoint(Table):
    x: Coordinate = Field(description="x coordinate of the monitoring point.")
    y: Coordinate | None = Field(None, description="y coordinate, in two or three dimensions.")
    z: Coordinate | None = Field(None, description="z coordinate, in three dimensions.")
    name: str | None = Field(
        None, description="Name of the point in the results. Default: point 1 and so on."
    )


def check_plane_points(points: tuple[ListedPoint, ...], impermeable_bars: bool | None) -> None:
    if points and impermeable_bars:
        raise InputError(
            "cannot be used together with impermeable_bars. Remove one of them.", "points"
        )
    for number, point in enumerate(points):
        if point.y is None or point.z is not None:
            raise InputError("needs x and y, and no z.", f"points.{number}")


def points_as_bars(points: tuple[ListedPoint, ...]) -> tuple[Bar, ...]:
    """A built-in section monitors a point as a bar of zero diameter."""
    return tuple(
        Bar.model_construct(x=at.x, y=at.y, diameter=0.0, name=at.name or f"point {number}")
        for number, at in enumerate(points, 1)
    )


class _Section(Table):
    material: str = Field(description="Name of the original concrete, one of [materials].")
    sealed: tuple[str, ...] = Field(
        (), description="Sealed faces, which no chloride, water or heat crosses."
    )


class Slab(_Section):
    """One dimension, from the face "top" at x = 0 to the face "bottom"."""

    shape: Literal["slab"]
    thickness: Length = Field(description="Thickness of the slab or wall.")
    cover: Length = Field(
        description="Concrete cover: the depth of the steel below each exposed face."
    )


class _Plane(_Section):
    cover: Length | None = Field(
        None,
        description="Concrete cover: the depth of the monitoring points when no bars are listed.",
    )
    bars: tuple[Bar, ...] = Field(
        (),
        max_length=limits.BARS,
        description="Reinforcing bars, at whose surface the chloride is monitored.",
    )
    impermeable_bars: StrictBool = Field(
        False,
        description="Model each bar as an obstacle to transport: a hole with a sealed surface.",
    )


class Rectangle(_Plane):
    """Faces "bottom", "right", "top" and "left"; the origin is the bottom left corner."""

    shape: Literal["rectangle"]
    width: Length = Field(description="Width of the section, along x.")
    height: Length = Field(description="Height of the section, along y.")


class Circle(_Plane):
    """One face, "outside"; the origin is the centre."""

    shape: Literal["circle"]
    diameter: Length = Field(description="Diameter of the member.")


class Cylinder(_Plane):
    """Axisymmetric: x is the radius and y the height. Faces "bottom", "side", "top", "inside"."""

    shape: Literal["cylinder"]
    diameter: Length = Field(description="Outer diameter of the pile or disc.")
    height: Length = Field(description="Height of the cylinder, along its axis.")
    inner_diameter: Length | None = Field(
        None, description='Inner diameter of a hollow cylinder, which has the face "inside".'
    )
    points: tuple[ListedPoint, ...] = Field(
        (),
        max_length=limits.BARS,
        description="Monitoring points, with the radius as x and the height as y.",
    )

    @model_validator(mode="after")
    def _points_fit(self) -> Self:
        check_plane_points(self.points, self.impermeable_bars)
        return self


class Hole(Table):
    outline: Outline = Field(description="Corners of the hole as [x, y], in order.")
    name: str | None = Field(
        None, description="Name of the hole's face. Default: hole1, hole2 and so on."
    )


class Polygon(_Plane):
    """Any straight-sided outline. Side i runs from corner i to the next."""

    shape: Literal["polygon"]
    outline: Outline = Field(description="Corners of the section as [x, y], in order.")
    faces: tuple[str, ...] | None = Field(
        None, description="Name of the face of each side. Default: side1, side2 and so on."
    )
    holes: tuple[Hole, ...] = Field(
        (), max_length=limits.HOLES, description="Voids inside the outline."
    )
    axisymmetric: StrictBool | None = Field(
        None,
        description="Turn the section round the axis x = 0: x is then the radius and y the height. "
        "Default: false.",
    )


@dataclass(frozen=True)
class HeldFile:
    """A file that the case holds in memory. It goes with the case to workers and into results."""

    name: str  # in messages
    suffix: str
    data: bytes

    def __str__(self) -> str:
        return f"{self.name} (from Python)"

    def __repr__(self) -> str:
        """The fingerprint of a case reads this."""
        return f"<{self.name}, SHA-256 {hashlib.sha256(self.data).hexdigest()}>"

    def save(self, path: Path) -> None:
        path.write_bytes(self.data)


def _mesh_file(given: object, info: ValidationInfo) -> Path | HeldFile:
    return given if isinstance(given, HeldFile) else existing_file(given, info)


class Imported(Table):
    """Your own mesh or DXF drawing. Groups are given by their names or their numbers."""

    shape: Literal["mesh"]
    file: Annotated[Path | HeldFile, PlainValidator(_mesh_file)] = Field(
        description="Mesh or drawing: .msh, .geo, .inp, .med, .dxf, or another format that meshio "
        "reads."
    )
    unit: Literal["m", "mm", "cm", "in", "ft"] = Field(
        "m",
        description="Length unit of the coordinates in the file. A drawing that states its unit "
        "has that one by default.",
    )
    material: str = Field(
        "", description="Concrete of every region that is not listed in `materials`."
    )
    materials: dict[str, str] = Field(
        {}, description="Concrete of each region, by the name of its group."
    )
    sealed: Groups = Field(
        (), description="Sealed faces, which no chloride, water or heat crosses."
    )
    cover: Length | None = Field(
        None,
        description="Concrete cover: the depth of the monitoring points when no bars, points or "
        "`watch` groups are listed.",
    )
    bars: tuple[Bar, ...] = Field(
        (),
        max_length=limits.BARS,
        description="Reinforcing bars, at whose surface the chloride is monitored.",
    )
    points: tuple[ListedPoint, ...] = Field(
        (),
        max_length=limits.BARS,
        description="Monitoring points, at which the chloride is compared with the chloride "
        "threshold.",
    )
    watch: Groups = Field(
        (),
        description="Groups of the mesh that mark the steel to monitor, or the layers of a "
        "drawing that hold the bars.",
    )
    layers: Annotated[Groups, Field(min_length=1)] | None = Field(
        None, description="Layers of a drawing to read; all others are ignored."
    )
    impermeable_bars: StrictBool | None = Field(
        None,
        description="Model each bar of a drawing as an obstacle to transport: a hole with a "
        "sealed surface.",
    )
    axisymmetric: StrictBool | None = Field(
        None,
        description="Turn the section round the axis x = 0: x is then the radius and y the height. "
        "Default: only if the file has axisymmetric Abaqus elements.",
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
    points: tuple[ListedPoint, ...] = Field(
        (),
        description="Monitoring points, at which the chloride is compared with the chloride "
        "threshold.",
    )

    _reading: Reading = PrivateAttr()

    @property
    def reading(self) -> Reading:
        return self._reading

    def with_points_among_bars(self) -> Self:
        points = points_as_bars(self.points)
        object.__setattr__(self, "bars", (*(bar for bar in self.bars if bar.diameter), *points))
        return self

    @model_validator(mode="after")
    def _bars_follow_points(self) -> Self:
        return self.with_points_among_bars()


def is_axisymmetric(section: Table) -> bool:
    """As far as the case says. A mesh file may say so too, which `Mesh.axisymmetric` includes."""
    return isinstance(section, Cylinder) or bool(getattr(section, "axisymmetric", False))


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
    Slab | Rectangle | Circle | Cylinder | Polygon | Imported,
    Field(discriminator="shape"),
    AfterValidator(_read_drawing),
]
