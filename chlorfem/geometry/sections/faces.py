"""The names of a section's faces."""

from collections.abc import Collection, Hashable, Mapping

from chlorfem.case.schema.section import (
    Circle,
    Cylinder,
    DrawnHole,
    Imported,
    Polygon,
    Rectangle,
    Slab,
)
from chlorfem.errors import InputError, suggest
from chlorfem.geometry.sections.axis import sides_on_axis

CYLINDER_SIDES = ("bottom", "side", "top", "inside")

Plane = Rectangle | Circle | Cylinder | Polygon
FaceKinds = Mapping[str, Hashable]


def face_names(section: Slab | Plane | Imported) -> tuple[str, ...]:
    """The name of every face of `case.section`, exposed or sealed, once each."""
    if isinstance(section, Imported):
        from chlorfem.geometry.imported import body, tags

        return tags.face_names(body.load_body(section))
    if isinstance(section, Slab):
        return ("top", "bottom")
    if isinstance(section, Rectangle):
        return ("bottom", "right", "top", "left")
    if isinstance(section, Circle):
        return ("outside",)
    if isinstance(section, Cylinder):
        return CYLINDER_SIDES[: 4 if section.inner_diameter else 3]
    sides = zip(side_names(section), sides_on_axis(section), strict=True)
    of_outline = (name for name, on_axis in sides if not on_axis)
    of_holes = (name for sides in hole_faces(section) for name in sides)
    return tuple(dict.fromkeys((*of_outline, *of_holes)))


def exposed_faces(section: Slab | Plane | Imported, own: Collection[str] = ()) -> tuple[str, ...]:
    """The names of the faces that are not sealed.

    Args:
        section: The section of a case, `case.section`.
        own: The faces that have their own exposure in `exposure.faces`. In an imported mesh they
            may be given by number, and they replace other groups on the same surface.
    """
    if isinstance(section, Imported):
        from chlorfem.geometry.imported import body, tags

        return tags.faces_of(body.load_body(section), section, own).names
    names = face_names(section)
    for name in side_names(section) if isinstance(section, Polygon) else ():
        if name in own and name not in names:
            problem = f'"{name}" lies on the axis, so it is not a face. Remove its exposure.'
            raise InputError(problem, f"exposure.faces.{name}")
    return tuple(name for name in names if name not in section.sealed)


def side_names(section: Polygon) -> tuple[str, ...]:
    """The face of each side of the outline."""
    sides = len(section.outline) - (section.outline[0] == section.outline[-1])
    if section.faces is None:
        return tuple(f"side{number}" for number in range(1, sides + 1))
    if len(section.faces) != sides:
        raise InputError(
            f"has {len(section.faces)} names, but the outline has {sides} sides. "
            "Give one name for each side; a name may be repeated.",
            "section.faces",
        )
    if not all(name.strip() for name in section.faces):
        raise InputError("has an empty name. Name every side.", "section.faces")
    return section.faces


def hole_names(section: Polygon) -> tuple[str, ...]:
    return tuple(hole.name or f"hole{number}" for number, hole in enumerate(section.holes, 1))


def hole_faces(section: Polygon) -> list[tuple[str, ...]]:
    """For each hole, the face of the side from each corner."""
    return [
        hole.faces if isinstance(hole, DrawnHole) else (name,) * len(hole.outline)
        for hole, name in zip(section.holes, hole_names(section), strict=True)
    ]


def check_faces(section: Slab | Plane) -> None:
    names = face_names(section)
    of_sides = side_names(section) if isinstance(section, Polygon) else ()  # the axis may be listed
    for name in section.sealed:
        if name not in (*names, *of_sides):
            raise InputError(f'"{name}" is not a face. {suggest(name, names)}', "section.sealed")
    if set(names) <= set(section.sealed):
        raise InputError(
            "lists every face, so no chloride can enter. Leave at least one face out.",
            "section.sealed",
        )
