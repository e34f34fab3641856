"""Lines, triangles and tetrahedra: their sizes, their boundary (rim), and nearest-point search."""

import math
from itertools import chain, combinations
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from chlorfem.arrays import Bools, Floats, Ints

_AT_ONCE = 500  # points


class Near(NamedTuple):
    """Pairs of a point and a simplex, sorted by point and then by distance."""

    point: Ints
    simplex: Ints
    distance: Floats
    weights: Floats  # barycentric, of the nearest point in the simplex
    foot: Floats  # that point

    def take(self, rows: Ints | Bools) -> "Near":
        return Near(*map(itemgetter(rows), self))

    def firsts(self) -> "Near":
        return self.take(np.unique(self.point, return_index=True)[1])


class Simplices:
    """Simplices, indexed to find the nearest to a point, however their sizes differ."""

    def __init__(self, corners: Floats) -> None:
        self.corners = corners
        centres = corners.mean(axis=1)
        radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
        grade = np.floor(np.log2(radii + 1e-12))
        alike = [np.flatnonzero(grade == each) for each in np.unique(grade)]
        self._trees = [(some, KDTree(centres[some]), radii[some].max()) for some in alike]
        self._centres, self._radii = centres, radii

    def nearest(self, points: Floats) -> Near:
        return self.ties(points, 0.0).firsts()

    def ties(self, points: Floats, slack: float) -> Near:
        """For each point, the simplices within `slack` of being the nearest."""
        parts = []
        for first in range(0, len(points), _AT_ONCE):
            some = points[first : first + _AT_ONCE]
            guess = np.concatenate([own[tree.query(some)[1]] for own, tree, _ in self._trees])
            tried = self._measure(some, np.arange(len(guess)) % len(some), guess)
            near = self.within(some, tried.firsts().distance + slack + 1e-12)
            near = near.take(near.distance <= near.firsts().distance[near.point] + slack)
            parts.append(near._replace(point=near.point + first))
        return Near(*map(np.concatenate, zip(*parts, strict=True)))

    def within(self, points: Floats, reach: Floats) -> Near:
        """For each point, the simplices within its `reach`."""
        owners, found = [], []
        for own, tree, radius in self._trees:
            balls = tree.query_ball_point(points, reach + radius)
            owners.append(np.repeat(np.arange(len(points)), [len(ball) for ball in balls]))
            found.append(own[np.fromiter(chain.from_iterable(balls), np.int64)])
        point, simplex = np.concatenate(owners), np.concatenate(found)
        apart = np.linalg.norm(points[point] - self._centres[simplex], axis=1)
        possible = apart <= reach[point] + self._radii[simplex]
        near = self._measure(points, point[possible], simplex[possible])
        return near.take(near.distance <= reach[near.point])

    def _measure(self, points: Floats, point: Ints, simplex: Ints) -> Near:
        corners = self.corners[simplex]
        weights = _closest(corners - points[point, None])
        foot = np.einsum("pc,pcd->pd", weights, corners)
        distance = np.linalg.norm(foot - points[point], axis=1)
        return Near(point, simplex, distance, weights, foot).take(np.lexsort((distance, point)))


def _closest(corners: Floats) -> Floats:
    """The weights of the point nearest the origin: the best of the faces that it projects into."""
    count = corners.shape[1]
    squares = (corners**2).sum(axis=2)
    best, weights = squares.min(axis=1), np.eye(count)[squares.argmin(axis=1)]
    for size in range(2, count + 1):
        for first, *others in combinations(range(count), size):
            sides = corners[:, others] - corners[:, [first]]
            gram = sides @ sides.transpose(0, 2, 1)
            shares = np.linalg.solve(gram, -sides @ corners[:, first, :, None])[..., 0]
            trial = np.zeros(weights.shape)
            trial[:, first], trial[:, others] = 1 - shares.sum(axis=1), shares
            square = (np.einsum("pc,pcd->pd", trial, corners) ** 2).sum(axis=1)
            better = (trial >= 0).all(axis=1) & (square < best)
            best[better], weights[better] = square[better], trial[better]
    return weights


def signed_sizes(corners: Floats) -> Floats:
    return np.linalg.det(corners[:, 1:] - corners[:, :1]) / math.factorial(corners.shape[2])


def gradients(corners: Floats) -> Floats:
    """(cells, corners, dimension): square to the facet opposite each corner, and 1/height long."""
    others = np.linalg.inv(corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
    return np.concatenate([-others.sum(axis=1, keepdims=True), others], axis=1)


def distinct_rows(rows: np.ndarray) -> tuple[Ints, Ints]:
    """The first index of each distinct row, in sorted order, and which of them each row is."""
    order = np.lexsort(rows.T[::-1])
    new = np.append(True, (np.diff(rows[order], axis=0) != 0).any(axis=1))
    which = np.empty(len(rows), np.int64)
    which[order] = np.cumsum(new) - 1
    return order[new], which


class Facets(NamedTuple):
    """Each distinct facet of some cells, with one cell that has it."""

    nodes: Ints
    cell: Ints
    opposite: Ints  # the corner of that cell that is not on it
    sharing: Ints  # how many cells have it: one on the rim


def facets_of(cells: Ints) -> tuple[Facets, Ints]:
    """The facets, and which of them lies opposite each corner of each cell in turn."""
    size = cells.shape[1]
    sides = [[corner for corner in range(size) if corner != opposite] for opposite in range(size)]
    nodes = np.sort(cells[:, sides].reshape(-1, size - 1), axis=1)
    first, which = distinct_rows(nodes)
    return Facets(nodes[first], first // size, first % size, np.bincount(which)), which


def rim_of(cells: Ints) -> Facets:
    facets, _ = facets_of(cells)
    return Facets(*(column[facets.sharing == 1] for column in facets))
