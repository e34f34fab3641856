"""The outline of an axisymmetric section, in which x is the radius and the axis is no face."""

from chlorfem.case.schema.section import Cylinder, Polygon
from chlorfem.errors import InputError
from chlorfem.geometry.rules import EXACT, THINNEST, mm

Corners = tuple[tuple[float, float], ...]


def cylinder_corners(section: Cylinder) -> Corners:
    """Anticlockwise, from the inner end of the bottom face."""
    inner, outer = (section.inner_diameter or 0.0) / 2, section.diameter / 2
    if outer - inner < THINNEST:
        raise InputError(
            f"is {mm(2 * inner)}, which leaves no wall in a diameter of {mm(2 * outer)}. Reduce "
            "it, or remove it for a solid cylinder.",
            "section.inner_diameter" if inner else "section.diameter",
        )
    return (inner, 0.0), (outer, 0.0), (outer, section.height), (inner, section.height)


def sides_on_axis(section: Polygon) -> list[bool]:
    """Whether each side of the outline lies on the axis. None does in a plane section."""
    corners = section.outline[: -1 if section.outline[0] == section.outline[-1] else None]
    on = [bool(section.axisymmetric) and abs(x) < EXACT for x, _ in corners]
    return [one and other for one, other in zip(on, on[1:] + on[:1], strict=True)]


def check_radii(section: Polygon) -> None:
    if section.axisymmetric and (least := min(x for x, _ in section.outline)) <= -EXACT:
        raise InputError(
            f"reaches x = {mm(least)}, but in an axisymmetric section x is the radius, which is "
            "never negative. Give only the half on the right of the axis x = 0.",
            "section.file" if section.shape != "polygon" else "section.outline",
        )
