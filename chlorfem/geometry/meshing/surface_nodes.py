"""The nodes on exposed faces, under which the columns of nodes stand."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from chlorfem.arrays import Floats
from chlorfem.geometry.meshing.constraints import pieces, well_spaced
from chlorfem.geometry.meshing.grading import graded, spaced
from chlorfem.geometry.meshing.size_field import SizeField, reach
from chlorfem.geometry.rules import EXACT

GROWTH = 0.3  # of the spacing per unit distance from a feature
STRETCH = 3.0  # the greatest length of the deepest cell of a column, over its thickness


class Features(NamedTuple):
    """Surface points near which the field varies along the face, and the spacing at each."""

    points: Floats
    size: Floats


def surface_nodes(sizing: SizeField) -> Iterator[tuple[int, Floats]]:
    """Each exposed side in the solved part, with its nodes as distances from its start."""
    outline = sizing.layout.outline
    sides = outline.sides
    kinds = zip(_corners(sizing), _slopes(sizing), _holes(sizing), _axis(sizing), strict=True)
    features = Features(*map(np.concatenate, kinds))
    spans = list(_spans(sizing))
    side = np.array([side for side, _, _ in spans])
    coarse = np.array([np.linspace(low, high, 3 + 300 // len(spans)) for _, low, high in spans])
    origin = sides.start[side, None] + coarse[..., None] * sides.tangent[side, None]
    normal = np.repeat(sides.normal[side], coarse.shape[1], axis=0)
    deep = reach(outline, origin.reshape(-1, 2), normal, sizing.grading.cell / 10)
    deep = np.minimum(deep, sizing.depths[-1])
    limit = STRETCH * np.maximum(sizing.grading.size(deep), sizing.grading.cell).reshape(
        coarse.shape
    )
    corner_reach = reach(outline, sides.start, sides.bisector)
    for (index, low, high), at, most in zip(spans, coarse, limit, strict=True):
        fine = np.linspace(low, high, 2 + min(4000, int(2 * (high - low) / sizing.grading.cell)))
        size = _spacing(features, sides.start[index] + fine[:, None] * sides.tangent[index])
        size = np.minimum(size, np.interp(fine, at, most)) / sizing.refinement
        wanted = [
            *_feet(sizing, index, sizing.pins, 0.1),
            *_corner_feet(sizing, index, corner_reach),
            *_feet(sizing, index, sizing.steel, 0.6),
        ]
        yield index, graded(spaced([low, high], wanted), fine, size)


def _spans(sizing: SizeField) -> Iterator[tuple[int, float, float]]:
    """The stretch of each exposed side that bounds the solved part."""
    sides = sizing.layout.outline.sides
    exposed = np.flatnonzero(sides.exposed)
    rim = pieces(sizing.part.boundary)
    middle = rim.mean(axis=1)
    line, foot = sizing.layout.outline.surface.nearest(middle)
    on = np.hypot(*(middle - foot).T) < EXACT
    for ends, side in zip(rim[on], exposed[line[on]], strict=True):
        low, high = np.sort((ends - sides.start[side]) @ sides.tangent[side])
        if high - low > 10 * EXACT:
            yield int(side), float(low), float(high)


def _spacing(features: Features, points: Floats) -> Floats:
    size = np.full(len(points), np.inf)
    for first in range(0, len(features.size), 256):
        some = slice(first, first + 256)
        distance = cdist(points, features.points[some])
        size = np.minimum(size, (features.size[some] + GROWTH * distance).min(axis=1))
    return size


def _corners(sizing: SizeField) -> Features:
    """Corners of exposed faces. The flux is singular at re-entrant ones, so they are finest."""
    sides = sizing.layout.outline.sides
    before = sides.exposed[sides.previous]
    # A sealed side acts as a mirror, so a corner with one is half of a corner twice as wide.
    turn = np.where(sides.exposed & before, sides.turn, 2 * sides.turn - np.pi)
    changes = np.array(sides.face) != np.array(sides.face)[sides.previous]
    turn = np.where(changes & sides.exposed & before & (np.abs(turn) < 1e-3), 1.0, turn)
    corner = (sides.exposed | before) & (np.abs(turn) > 1e-3)
    turn = turn[corner]
    cells = np.where(turn > 0, np.maximum(1.5, 0.5 / turn), 0.8 / np.maximum(-turn, 1e-3) ** 1.5)
    return Features(sides.start[corner], sizing.grading.cell * cells)


def _slopes(sizing: SizeField) -> Features:
    """The surface above joints that do not follow it, and above sealed sides that slant."""
    outline, cut = sizing.layout.outline, sizing.layout.cut
    sides = outline.sides
    sealed = shapely.multilinestrings(np.stack([sides.start, sides.end], axis=1)[~sides.exposed])
    follows = cut is None or (cut.depth is not None and cut.core is None)
    found = []
    for lines, steepest in (
        (sealed, 0.999),
        (shapely.LineString() if follows else sizing.joints, 2),
    ):
        ends = pieces(lines.segmentize(max(sizing.grading.cell, lines.length / 2000)))
        start, end = outline.depth(ends[:, 0]), outline.depth(ends[:, 1])
        slope = np.abs(end - start) / np.maximum(np.hypot(*(ends[:, 1] - ends[:, 0]).T), EXACT)
        found.append(ends[(slope > 0.02) & (slope < steepest)].reshape(-1, 2))
    points = np.vstack(found)
    size = np.maximum(sizing.grading.size(outline.depth(points)), 0.4 * sizing.grading.cell)
    finest_first = np.argsort(size, kind="stable")
    feet, size = outline.foot(points)[finest_first], 2 * size[finest_first]
    kept = well_spaced(feet, size / 4)
    return Features(feet[kept], size[kept])


def _holes(sizing: SizeField) -> Features:
    """The surface above bars that chloride must go round."""
    steel = sizing.steel if sizing.layout.holes else sizing.steel[:0]
    outline = sizing.layout.outline
    return Features(outline.foot(steel), outline.depth(steel) / sizing.grading.density.cells)


def _axis(sizing: SizeField) -> Features:
    """Where an exposed face meets the axis. A wide cell has its largest error there."""
    outline = sizing.layout.outline
    ends = np.vstack([outline.surface.start, outline.surface.end])
    ends = ends[(ends[:, 0] < EXACT) & outline.axisymmetric]
    return Features(ends, np.full(len(ends), sizing.grading.cell))


def _feet(sizing: SizeField, side: int, points: Floats, room: float) -> list[tuple[float, float]]:
    """Surface nodes above those points whose nearest face is this side, each with its room."""
    sides = sizing.layout.outline.sides
    offset = points - sides.start[side]
    along, below = offset @ sides.tangent[side], offset @ sides.normal[side]
    near = (along > 0) & (along < sides.length[side]) & (below > -EXACT)
    along, below = along[near], below[near]
    own = below < sizing.layout.outline.surface.distance(points[near]) + EXACT
    gaps = sizing.gap(np.maximum(below[own], sizing.layout.cover))
    return list(zip(along[own], room * gaps, strict=True))


def _corner_feet(
    sizing: SizeField, side: int, corner_reach: Floats
) -> Iterator[tuple[float, float]]:
    """Surface nodes above the points where the layers meet the bisectors of convex corners."""
    sides = sizing.layout.outline.sides
    ahead = sides.following[side]
    for corner, other, base, sign in (
        (side, sides.previous[side], 0.0, 1),
        (ahead, ahead, sides.length[side], -1),
    ):
        if sides.exposed[other] and sides.turn[corner] > 0:
            depths = sizing.depths[sizing.depths < corner_reach[corner] + 10 * EXACT]
            along = base + sign * depths * np.tan(sides.turn[corner] / 2)
            yield from zip(along, 0.7 * sizing.squeeze[side] * sizing.gap(depths), strict=True)
