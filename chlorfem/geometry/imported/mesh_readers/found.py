"""What every reader gives back."""

from typing import Any, NamedTuple

Entry = tuple[str, int, str, Any]  # a shape, the number and name of a group, and rows of nodes

_SHAPES = {
    "vertex": ("vertex", "point"),
    "line": ("line", "vtk_lagrange_curve"),
    "triangle": ("triangle", "vtk_lagrange_triangle"),
    "quad": ("quad", "vtk_lagrange_quad"),
    "tetra": ("tetra", "vtk_lagrange_tetra"),
    "hexahedron": ("hexa", "vtk_lagrange_hexa"),
    "wedge": ("wedge", "prism", "vtk_lagrange_wedge"),
    "pyramid": ("pyramid", "vtk_lagrange_pyramid"),
}


class Found(NamedTuple):
    points: Any
    entries: list[Entry]
    warnings: list[str]  # each follows the name of the file
    scaling: float = 1.0


class Refusal(Exception):
    """A message for the user, as it stands."""


def shape_of(name: str) -> str:
    for shape, starts in _SHAPES.items():
        if name.lower().startswith(starts):
            return shape
    raise Refusal(f'has cells of the kind "{name}". Mesh it with triangles or tetrahedra.')


def check_count(what: str, held: int, read: int) -> None:
    if held != read:
        raise Refusal(
            f"holds {held:,} {what}, but its reader finds {read:,}. Export it again as one mesh "
            "of triangles, quadrilaterals or solids, as a Gmsh .msh if you can."
        )
