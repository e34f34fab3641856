"""Integrals over linear simplices."""

import math

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.mesh import Mesh


def simplex_sizes(points: Floats, simplices: Ints) -> Floats:
    """The length, area or volume of each simplex. A point counts as one."""
    order = simplices.shape[1] - 1
    if order == 0:
        return np.ones(len(simplices))
    if points.shape[1] == 1:
        return np.abs(points[simplices[:, 1], 0] - points[simplices[:, 0], 0])
    sides = points[simplices[:, 1:]] - points[simplices[:, :1]]
    if order == 1:
        return np.sqrt((sides[:, 0] ** 2).sum(axis=1))
    if order == points.shape[1] == 2:
        return np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2
    return np.sqrt(np.linalg.det(sides @ sides.transpose(0, 2, 1))) / math.factorial(order)


def lumped_volumes(mesh: Mesh) -> Floats:
    """(regions, nodes): the volume of each region that each node stands for."""
    nodes, corners = len(mesh.points), mesh.cells.shape[1]
    shares = np.repeat(simplex_sizes(mesh.points, mesh.cells) / corners, corners)
    place = mesh.cells + nodes * mesh.cell_region[:, None].astype(np.int64)
    return np.bincount(place.ravel(), shares, nodes * len(mesh.regions)).reshape(-1, nodes)


# The pairs of corners that are joined by an edge, by dimension.
EDGES = {1: [(0, 1)], 2: [(1, 2), (2, 0), (0, 1)]}


def edge_conductances(points: Floats, cells: Ints) -> Floats:
    """(cells, edges): −∫ grad φ_a · grad φ_b over each cell, for the pairs in `EDGES`."""
    sizes = simplex_sizes(points, cells)[:, None]
    if points.shape[1] == 1:
        return 1 / sizes
    corners = points[cells]
    ahead, behind = corners[:, [1, 2, 0]] - corners, corners[:, [2, 0, 1]] - corners
    return (ahead * behind).sum(axis=2) / (4 * sizes)
