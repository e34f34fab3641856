"""Uniform refinement: Freudenthal's cut of each simplex, with every edge in equal parts."""

from functools import cache
from itertools import permutations, product

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.simplices import distinct_rows


def subdivide(points: Floats, cells: Ints, facets: Ints, parts: int) -> tuple[Floats, Ints, Ints]:
    """The points that cells have, the cells and the facets. Children stay in their parents' order.

    The nodes of each simplex must be sorted. A point that several share is then the same sum in
    each, to the last bit.
    """
    positions, children, count = [], [], 0
    for simplices in (cells, facets):
        weights, pieces = _pattern(simplices.shape[1] - 1, parts)
        at = np.zeros((len(simplices), len(weights), points.shape[1]))
        for corner, share in enumerate(weights.T):
            at += share[:, None] * points[simplices[:, corner], None]
        starts = count + len(weights) * np.arange(len(simplices))
        children.append((starts[:, None, None] + pieces).reshape(-1, simplices.shape[1]))
        positions.append(at.reshape(-1, points.shape[1]))
        count += len(positions[-1])
    every = np.vstack(positions)
    first, number = distinct_rows(every)
    return every[first], number[children[0]], number[children[1]]


@cache
def _pattern(order: int, parts: int) -> tuple[Floats, Ints]:
    """The barycentric weights of the points in one simplex, and the corners of its children.

    The simplex is parts ≥ x₁ ≥ x₂ ≥ … ≥ 0, and a child is a walk of one step along each axis.
    """
    grid = [x for x in product(range(parts + 1), repeat=order) if list(x) == sorted(x)[::-1]]
    number = {x: index for index, x in enumerate(grid)}
    pieces = []
    for start, axes in product(grid, permutations(range(order))):
        walk = [start]
        for axis in axes:
            walk.append(tuple(x + (each == axis) for each, x in enumerate(walk[-1])))
        if all(x in number for x in walk):
            pieces.append([number[x] for x in walk])
    return -np.diff([(parts, *x, 0) for x in grid], axis=1) / parts, np.array(pieces)
