"""Triangles over the solved part of a plane section, with their regions and exposed facets."""

import numpy as np
import shapely

from chlorfem.arrays import Floats, Ints
from chlorfem.errors import SolverError
from chlorfem.geometry.meshing.constraints import Lines, conform, trace
from chlorfem.geometry.meshing.holes import with_rings
from chlorfem.geometry.meshing.layers import fit, layer_points, make_rays
from chlorfem.geometry.meshing.size_field import SizeField
from chlorfem.geometry.meshing.triangulate import signed_areas, triangulate
from chlorfem.geometry.rules import EXACT, THINNEST


def layered_cells(sizing: SizeField) -> tuple[Floats, Ints, Ints, Ints]:
    """Points, cells, the region of each cell, and the exposed facets."""
    snap = min(sizing.grading.cell / 20, 0.48 * THINNEST) / max(sizing.refinement, 1.0)
    snap = max(snap, THINNEST / 20)
    traced = trace(sizing.part, sizing.joints, snap)
    layers = layer_points(sizing, make_rays(sizing))
    lines, free = fit(
        sizing, traced, *(with_rings(sizing, *layers) if sizing.layout.holes else layers)
    )
    lines = conform(lines, free)
    points = np.vstack([lines.points, free])
    cells = triangulate(points, lines.ends)
    inside = shapely.contains_xy(sizing.part.buffer(-EXACT / 10), *points[cells].mean(axis=1).T)
    cells = cells[inside]
    _check_complete(sizing, points, cells)
    replaced = shapely.contains_xy(_replaced(sizing, traced), *points[cells].mean(axis=1).T)
    return points, cells, replaced.astype(int), _exposed(sizing, points, cells)


def _replaced(sizing: SizeField, lines: Lines) -> shapely.Geometry:
    """Those areas between the snapped lines that lie mostly in the cut."""
    if sizing.layout.cut is None:
        return shapely.Polygon()
    areas = shapely.get_parts(shapely.polygonize(lines.segments.lines))
    cut = shapely.area(shapely.intersection(areas, sizing.layout.cut.shape))
    return shapely.union_all(areas[cut > shapely.area(areas) / 2])


def _exposed(sizing: SizeField, points: Floats, cells: Ints) -> Ints:
    edges = np.sort(cells[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    keys, count = np.unique(edges @ [len(points), 1], return_counts=True)
    rim = np.column_stack(np.divmod(keys[count == 1], len(points)))
    return rim[sizing.layout.outline.surface.distance(points[rim].mean(axis=1)) < 10 * EXACT]


def _check_complete(sizing: SizeField, points: Floats, cells: Ints) -> None:
    """Refuse a mesh that leaves out a node or any of the concrete."""
    missing = abs(signed_areas(points, cells).sum() - sizing.part.area)
    if missing > 10 * EXACT * sizing.part.length or len(np.unique(cells)) < len(points):
        raise SolverError(
            "The section could not be meshed. Look for sides or joints that almost coincide."
        )
