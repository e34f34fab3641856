"""The fibres of a section: its sides, bars and small pieces of concrete, located in the mesh."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from chlorfem import geometry
from chlorfem.arrays import Floats, Ints
from chlorfem.errors import InputError
from chlorfem.geometry.mesh import Mesh
from chlorfem.structure.jit import entry

_BINS = 64  # across the section, each way, into which lost concrete is gathered
_STENCIL = np.array([[0, 0], [-1, 0], [1, 0], [0, -1], [0, 1]], float)


class Gauges(NamedTuple):
    """Points that read a flattened field of (regions, nodes)."""

    slots: Ints  # (..., 3)
    weights: Floats

    def read(self, field: Floats) -> Floats:
        return np.einsum("...c,...c->...", field[self.slots], self.weights)


class Pieces(NamedTuple):
    gauges: Gauges
    points: Floats  # (pieces, 3): x, y and area
    bins: Ints


@dataclass(frozen=True, eq=False)
class Fibres:
    """Coordinates count from `centre`, the centroid of the outline."""

    centre: Floats
    sides: Floats  # (sides, 4), as in a `Shape`
    bars: Floats  # (bars, 2)
    diameters: Floats
    twins: Ints  # the place of each bar among the mesh's probes
    displaces: Floats  # 1 for a bar that the sides do not already leave out, and else 0
    # (5, bars): at the centre, then a radius to the left, right, below and above
    around_bars: Gauges
    middles: Floats  # (2, cells) of the solved part
    _cells: tuple[Floats, Ints]  # corners and slots, over the whole section

    @cached_property
    def pieces(self) -> Pieces:
        corners, slots = self._cells
        low, size = corners.min(axis=(0, 1)), np.ptp(corners, axis=(0, 1))
        cell, shares, parts = _bisect((corners - low) / size * _BINS)
        points = np.einsum("pc,pcd->pd", shares, corners[cell])
        first, second = (corners[:, k] - corners[:, 0] for k in (1, 2))
        areas = np.abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2
        column, row = ((points - low) / size * _BINS).astype(int).clip(0, _BINS - 1).T
        with_area = np.column_stack([points, areas[cell] * parts])
        return Pieces(Gauges(slots[cell], shares), with_area, row * _BINS + column)


_known: WeakKeyDictionary[Mesh, Fibres] = WeakKeyDictionary()


def fibres_of(mesh: Mesh) -> Fibres:
    if mesh not in _known:
        _known[mesh] = _build(mesh)
    return _known[mesh]


def _build(mesh: Mesh) -> Fibres:
    if mesh.dimension != 2:
        problem = (
            f"needs a plane section, but the mesh has {mesh.dimension} dimensions. Remove "
            "[capacity]."
        )
        raise InputError(problem, "capacity")
    whole, nodes = geometry.whole(mesh), len(mesh.points)
    sides = _sides(mesh, whole)
    centre = _centroid(sides)
    bars = [each for each in mesh.monitoring_points if each.diameter]
    centres = np.array([bar.centre for bar in bars])
    diameters = np.array([bar.diameter for bar in bars])
    asked = centres + _STENCIL[:, None] * diameters[:, None] / 2
    cell, weights = geometry.locate(mesh, asked, strict=False)
    slots = mesh.cells[cell] + nodes * mesh.cell_region[cell, None]
    gauges = Gauges(slots.reshape(5, -1, 3), weights.reshape(5, -1, 3))
    whole_slots = whole.source_node[whole.cells] + nodes * whole.cell_region[:, None]
    return Fibres(
        centre,
        sides - np.tile(centre, 2),
        centres - centre,
        diameters,
        np.array([bar.twin for bar in bars]),
        np.ones(len(bars)) if mesh.boundary else _inside(sides, centres),
        gauges,
        (mesh.points[mesh.cells].mean(axis=1) - centre).T.copy(),
        (whole.points[whole.cells] - centre, whole_slots),
    )


def _sides(mesh: Mesh, whole: geometry.Whole) -> Floats:
    if mesh.boundary is not None:
        return np.hstack([mesh.boundary.start, mesh.boundary.end])
    first, second = (
        whole.points[whole.cells[:, k]] - whole.points[whole.cells[:, 0]] for k in (1, 2)
    )
    clockwise = first[:, 0] * second[:, 1] < first[:, 1] * second[:, 0]
    cells = np.where(clockwise[:, None], whole.cells[:, ::-1], whole.cells)
    edges = np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1).reshape(-1, 2)
    _, place, count = np.unique(np.sort(edges), axis=0, return_index=True, return_counts=True)
    return whole.points[edges[place[count == 1]]].reshape(-1, 4)


def _centroid(sides: Floats) -> Floats:
    start, end = sides[:, :2] - sides[0, :2], sides[:, 2:] - sides[0, :2]
    doubled = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
    return sides[0, :2] + doubled @ (start + end) / (3 * doubled.sum())


def _inside(sides: Floats, points: Floats) -> Floats:
    """The winding number of the sides round each point."""
    ends = sides[:, ::2] + 1j * sides[:, 1::2]
    turns = [np.angle((ends[:, 1] - at) / (ends[:, 0] - at)).sum() for at in points @ [1, 1j]]
    return np.round(np.array(turns) / (2 * np.pi))


def _bisect(corners: Floats) -> tuple[Ints, Floats, Floats]:
    """Halve triangles until no side is much over one: each piece's cell, middle and share of it."""
    cell, part = np.arange(len(corners)), 1.0
    shares = np.tile(np.eye(3), (len(corners), 1, 1))
    done = []
    while len(cell):
        at = shares @ corners[cell]
        lengths = np.square(np.roll(at, -1, axis=1) - at).sum(axis=2)
        long = lengths.max(axis=1) > 1.5**2
        done.append((cell[~long], shares[~long].mean(axis=1), np.full((~long).sum(), part)))
        order = (lengths[long].argmax(axis=1)[:, None] + np.arange(3)) % 3
        one = np.take_along_axis(shares[long], order[:, :, None], axis=1)
        other = one.copy()
        one[:, 0] = other[:, 1] = (one[:, 0] + one[:, 1]) / 2
        cell, shares, part = np.tile(cell[long], 2), np.concatenate([one, other]), part / 2
    cells, middles, parts = (np.concatenate(each) for each in zip(*done, strict=True))
    return cells, middles, parts


@entry
def lost_concrete(pieces: Pieces, dose: Floats, rate: float) -> Floats:
    """(3, points): the centroid and the area of what is lost in each bin."""
    sums = np.zeros((_BINS * _BINS, 3))
    slots, weights = pieces.gauges.slots, pieces.gauges.weights
    for piece in range(len(slots)):
        received = 0.0
        for corner in range(3):
            received += weights[piece, corner] * dose[slots[piece, corner]]
        if rate * received > 1e-5:
            area, at = min(rate * received, 1.0) * pieces.points[piece, 2], pieces.bins[piece]
            sums[at, 0] += area * pieces.points[piece, 0]
            sums[at, 1] += area * pieces.points[piece, 1]
            sums[at, 2] += area
    voids, count = np.empty((3, len(sums))), 0
    for at in range(len(sums)):
        area = sums[at, 2]
        if area > 0:
            voids[0, count], voids[1, count] = sums[at, 0] / area, sums[at, 1] / area
            voids[2, count] = area
            count += 1
    return voids[:, :count].copy()
