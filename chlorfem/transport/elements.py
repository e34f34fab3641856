"""Integrals over linear simplices, and over the rings that they sweep round an axis."""

import math
from functools import lru_cache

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


def corner_volumes(points: Floats, simplices: Ints) -> Floats:
    """(simplices, corners): the part of each simplex that each of its corners stands for.

    In a triangle that is the part nearest to the corner, or at an obtuse corner half of it. Equal
    thirds would depend on which diagonal splits a rectangle, and so give a column of nodes beside
    a sealed face too much concrete or too little, however thin the layers are.
    """
    sizes, corners = simplex_sizes(points, simplices)[:, None], simplices.shape[1]
    if corners != 3:
        return np.repeat(sizes / corners, corners, axis=1)
    return sizes * (1 - _circle_centres(points, simplices)) / 2


def _circle_centres(points: Floats, triangles: Ints) -> Floats:
    """The weights of each circumcentre, which is moved onto the longest side if it lies outside."""
    ends = points[triangles]
    squares = ((ends[:, [1, 2, 0]] - ends[:, [2, 0, 1]]) ** 2).sum(axis=2)  # of the opposite sides
    acute = squares.sum(axis=1, keepdims=True) - 2 * squares
    centre = np.where(acute.min(axis=1, keepdims=True) > 0, squares * acute, acute > 0)
    return centre / centre.sum(axis=1, keepdims=True)


def _ring_shares(points: Floats, simplices: Ints) -> Floats:
    """The same as `corner_volumes`, of what each simplex sweeps round the axis x = 0.

    The shares add up to the exact ring. In a rectangle, whichever diagonal splits it, a corner gets
    the radius a third of the way across, as the flux along the axis does. Chloride that enters
    the end of a cylinder then stays level, however wide the cells are.
    """
    sizes, radii = simplex_sizes(points, simplices)[:, None], points[simplices, 0]
    centroid, corners = radii.mean(axis=1, keepdims=True), simplices.shape[1]
    if corners < 3:
        return math.tau * sizes / corners * (radii + 2 * centroid) / 3
    weights = _circle_centres(points, simplices)
    centre = (weights * radii).sum(axis=1, keepdims=True)
    shares = (1 - weights) * (radii + 2 * centre) / 3 + weights * (centroid - centre)
    return math.tau * sizes * shares / 2


@lru_cache(maxsize=1)
def cell_shares(mesh: Mesh) -> Floats:
    """(cells, corners): the volume of each cell that each of its corners stands for."""
    return (_ring_shares if mesh.axisymmetric else corner_volumes)(mesh.points, mesh.cells)


def facet_shares(mesh: Mesh) -> Floats:
    """(facets, corners): the area of each exposed facet that each of its corners stands for."""
    if mesh.axisymmetric:
        return _ring_shares(mesh.points, mesh.facets)
    sizes = simplex_sizes(mesh.points, mesh.facets)[:, None]
    return np.repeat(sizes / mesh.dimension, mesh.dimension, axis=1)


def cell_thickness(mesh: Mesh) -> Floats:
    """(cells,): the factor on each cell's flux integrals, for the dimension that is left out."""
    if mesh.axisymmetric:
        return math.tau * mesh.points[mesh.cells, 0].mean(axis=1)
    return np.ones(len(mesh.cells))


def lumped_volumes(mesh: Mesh) -> Floats:
    """(regions, nodes): the volume of each region that each node stands for."""
    nodes, shares = len(mesh.points), cell_shares(mesh).ravel()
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
