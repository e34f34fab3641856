"""Finding points of the whole section in the mesh of its solved part."""

import numpy as np
from numpy.typing import ArrayLike

from chlorfem.arrays import Floats, Ints
from chlorfem.errors import InputError, suggest
from chlorfem.geometry.mesh import Boundary, Mesh
from chlorfem.geometry.meshing.slab import line_cells
from chlorfem.geometry.rules import EXACT, mm


def locate(mesh: Mesh, points: ArrayLike, *, strict: bool = True) -> tuple[Ints, Floats]:
    """Find the cell that holds each point, and the weights that interpolate a field there.

    A point on the joint between old and new concrete is taken to be in the repair.

    Args:
        mesh: A mesh from `build_mesh`.
        points: Coordinates in m, one row for each point, anywhere in the whole section.
        strict: If true, a point outside the concrete raises `InputError`. If false, the nearest
            point of the concrete is used.

    Returns:
        The index `cell` and the barycentric `weights` of each point. A nodal field has the values
            `(field[mesh.cells[cell]] * weights).sum(axis=1)` there.
    """
    asked = np.asarray(points, dtype=float).reshape(-1, mesh.dimension)
    if not np.isfinite(asked).all():
        raise InputError("A point is not finite. Give its coordinates in metres.")
    folded = _fold(mesh, asked)
    replaced = np.array([int(region.replaced) for region in mesh.regions])[mesh.cell_region]
    if mesh.dimension == 1:
        cell, weights = line_cells(mesh.points[:, 0], replaced, folded[:, 0])
    else:
        find = simplex_cells if mesh.boundary is None else triangle_cells
        cell, weights = find(mesh.points, mesh.cells, replaced, folded)
    found = np.einsum("pc,pcd->pd", weights, mesh.points[mesh.cells[cell]])
    chord_gap = max(0.02 * mesh.cover, 3e-4 * np.ptp(mesh.points, axis=0).max())
    outside = np.linalg.norm(found - folded, axis=1) > chord_gap
    if strict and outside.any():
        where = ", ".join(map(mm, asked[outside][0]))
        raise InputError(f"The point ({where}) lies outside the concrete.")
    return cell, weights


def depth_line(mesh: Mesh, name: str) -> tuple[Floats, Floats, float]:
    """The line of the chloride profile through the bar or monitoring point called `name`.

    The line ends at a sealed face, at the bar if that is a hole, or halfway to an exposed face.

    Returns:
        The point on the surface where it starts (m), its unit direction, and its length (m).
    """
    known = {point.name: point for point in mesh.monitoring_points}
    if name not in known:
        raise InputError(f'"{name}" is not a bar or a monitoring point. {suggest(name, known)}')
    point = known[name]
    surface = np.array(point.surface)
    offset = np.array(point.centre) - surface
    depth = float(np.linalg.norm(offset))
    direction = offset / depth
    if mesh.dimension == 1:
        return surface, direction, max(float(np.ptp(mesh.points)) / len(mesh.facets), depth)
    if point.diameter and _is_hole(mesh, np.array([point.centre]), point.diameter):
        return surface, direction, depth - point.diameter / 2
    if mesh.boundary is None:
        return surface, direction, _march(mesh, surface, direction, depth)
    length = _run(mesh.boundary, surface, direction, depth)
    return surface, direction, max(length, depth + point.diameter / 2)


def triangle_cells(points: Floats, cells: Ints, replaced: Ints, at: Floats) -> tuple[Ints, Floats]:
    """The nearest triangle to each point, a replaced one if there is a tie, and its weights."""
    import shapely

    triangles = shapely.polygons(points[cells])
    tree, asked = shapely.STRtree(triangles), shapely.points(at)
    cell = tree.nearest(asked)
    which, touched = tree.query(asked, "dwithin", EXACT)
    new = replaced[touched] > 0
    cell[which[new]] = touched[new]
    nearest = shapely.get_coordinates(shapely.shortest_line(triangles[cell], asked))[::2]
    corners = points[cells[cell]] - nearest[:, None]
    ahead, behind = np.roll(corners, -1, axis=1), np.roll(corners, 1, axis=1)
    areas = ahead[..., 0] * behind[..., 1] - ahead[..., 1] * behind[..., 0]
    weights = areas / areas.sum(axis=1, keepdims=True)
    weights[weights < 1e-9] = 0.0
    return cell, weights / weights.sum(axis=1, keepdims=True)


def simplex_cells(points: Floats, cells: Ints, replaced: Ints, at: Floats) -> tuple[Ints, Floats]:
    """The same as `triangle_cells`, in any dimension."""
    from chlorfem.geometry.simplices import Simplices

    ties = Simplices(points[cells]).ties(at, EXACT)
    found = ties.take(np.lexsort((-replaced[ties.simplex], ties.point))).firsts()
    weights = np.where(found.weights < 1e-9, 0.0, found.weights)
    return found.simplex, weights / weights.sum(axis=1, keepdims=True)


def _is_hole(mesh: Mesh, centre: Floats, diameter: float) -> bool:
    cell, weights = locate(mesh, centre, strict=False)
    found = weights[0] @ mesh.points[mesh.cells[cell[0]]]
    return bool(np.linalg.norm(found - _fold(mesh, centre)[0]) > diameter / 4)


def _march(mesh: Mesh, origin: Floats, direction: Floats, past: float) -> float:
    """How far a profile runs in an imported mesh, by stepping along it from `past`."""
    from chlorfem.geometry.simplices import Simplices

    concrete = Simplices(mesh.points[mesh.cells])
    inside, outside = past, past + float(np.linalg.norm(np.ptp(mesh.points, axis=0)))
    for _ in range(4):
        along = np.linspace(inside, outside, 200)
        held = concrete.within(origin + along[:, None] * direction, np.full(200, EXACT)).point
        first = np.setdiff1d(np.arange(1, 201), held).min().clip(max=199)
        inside, outside = along[first - 1], along[first]
    end = (origin + inside * direction)[None]
    exposed = Simplices(mesh.points[mesh.facets]).nearest(end).distance[0] < 1e-6
    return max(float(inside) / (2 if exposed else 1), past)


def _fold(mesh: Mesh, points: Floats) -> Floats:
    """Undo the image that holds each point: the one whose middle is nearest, as all are mirrors."""
    linear, shift = mesh.images[:, :, :-1], mesh.images[:, :, -1]
    middles = linear @ mesh.points.mean(axis=0) + shift
    centre = middles.mean(axis=0)
    image = ((points - centre) @ (middles - centre).T).argmax(axis=1)
    return np.einsum("pd,pde->pe", points - shift[image], linear[image])


def _run(sides: Boundary, origin: Floats, direction: Floats, past: float) -> float:
    """How far a profile runs, given the first side that it leaves by beyond `past`."""
    leaving = np.flatnonzero(sides.normal @ direction < -1e-12)
    offset, normal = sides.start[leaving] - origin, sides.normal[leaving]
    distance = (offset * normal).sum(axis=1) / (normal @ direction)
    along = ((distance[:, None] * direction - offset) * sides.tangent[leaving]).sum(axis=1)
    hit = (distance > past) & (along > -EXACT) & (along < sides.length[leaving] + EXACT)
    first = np.where(hit, distance, np.inf).argmin()
    return float(distance[first]) / (2 if sides.exposed[leaving[first]] else 1)
