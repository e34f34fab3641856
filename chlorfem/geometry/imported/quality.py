"""Warnings about a mesh that can be solved, but on which the result may be wrong."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from chlorfem.arrays import Ints
from chlorfem.geometry.imported.body import Body
from chlorfem.geometry.rules import mm
from chlorfem.geometry.sections.steel import SteelLocation
from chlorfem.geometry.simplices import Simplices, gradients

CELLS_ACROSS = 7  # the fewest through the cover that pass without a warning
_SKIN_SLACK = 2.0  # times the first cell of the built shapes
# Degrees between two facets of a cell, and the share of cells that may have more. Gmsh's usual
# tetrahedra have about an eighth over 120°.
_OBTUSE = {2: (100.0, 0.1), 3: (120.0, 0.25)}
_ALONG = (np.arange(13) + 0.5) / 13
_MOST_LINES = 200


def cells_across(
    body: Body, locations: Sequence[SteelLocation], surface: Simplices
) -> tuple[float, str]:
    """The fewest cells between monitored steel and its nearest face, and that steel's name."""
    some = [
        location.points[:: 1 + len(location.points) * len(locations) // _MOST_LINES]
        for location in locations
    ]
    lines = [
        np.vstack([location.critical[:1], more])
        for location, more in zip(locations, some, strict=True)
    ]
    steel = np.vstack(lines)
    near = surface.nearest(steel)
    inward = steel - near.foot
    samples = near.foot[:, None] + _ALONG[:, None] * inward[:, None]
    cell = body.concrete.nearest(samples.reshape(-1, body.dimension)).simplex
    corners = body.points[body.cells[cell]].reshape(len(steel), len(_ALONG), -1, body.dimension)
    thickness = np.ptp(np.einsum("lscd,ld->lsc", corners, inward), axis=2) / near.distance[:, None]
    # The error goes with the square of the size, so a few thin cells make up for nothing.
    across = near.distance / np.sqrt((thickness**2).mean(axis=1))
    owner = np.repeat(np.arange(len(locations)), [len(points) for points in lines])
    return float(across.min()), locations[owner[across.argmin()]].name


def is_fine(across: float, sharpness: float) -> bool:
    return across >= math.ceil(CELLS_ACROSS * sharpness) - 0.05


def coarse(across: float, name: str, parts: int, most: int, sharpness: float) -> Iterator[str]:
    """`across` is before the edges are cut into `parts`, of which `most` are within the limits."""
    needed, has = math.ceil(CELLS_ACROSS * sharpness), across * parts
    if is_fine(has, sharpness):
        return
    harm = "may be wrong by several percent"
    if has < needed / 2:
        harm = "are meaningless" if has < 1.5 else "may be very inaccurate"
    enough = math.ceil((needed - 0.05) / across)
    advice = "Check section.unit, or mesh the cover more finely."
    if enough <= most:
        advice = (
            "Error control refines it as far as the size limits allow. Beyond that, set "
            f"refinement = {enough}, or mesh the cover more finely."
        )
    yield (
        f"The mesh is too coarse for the cover, so the times {harm}. It has about {has:.2g} cells "
        f'between the surface and "{name}", and needs {needed}. {advice}'
    )


def thick_skin(body: Body, exposed: Ints, parts: int, skin: float | None) -> Iterator[str]:
    if skin is None:
        return
    thickness, sizes = body.first_cells[exposed] / parts, body.rim_sizes[exposed]
    thick = thickness > _SKIN_SLACK * skin
    if sizes[thick].sum() > 0.1 * sizes.sum():
        yield (
            "The first cell under the exposed faces is about "
            f"{mm(float(f'{np.median(thickness[thick]):.2g}'))} thick, and {mm(skin)} is needed "
            "to resolve the rapid changes of chloride there. The times may be very inaccurate, "
            "and --verify may not show by how much. Grade the mesh towards those faces, as Gmsh's "
            "BoundaryLayer field does."
        )


def obtuse(body: Body) -> Iterator[str]:
    if body.dimension == 1:
        return
    normals = gradients(body.points[body.cells])
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    cosines = (normals @ normals.transpose(0, 2, 1))[:, *np.triu_indices(body.dimension + 1, 1)]
    angle, allowed = _OBTUSE[body.dimension]
    share = (cosines.max(axis=1) > -math.cos(math.radians(angle))).mean()
    if share > allowed:
        yield (
            f"{share:.0%} of the cells have an angle over {angle:g}°. Chloride can overshoot on "
            "such cells, and refinement keeps their shape. Mesh it again with better cells, such "
            "as those of Gmsh's Frontal-Delaunay algorithm."
        )
