"""The lines that a mesh must follow: the boundary of the solved part and the joints in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from chlorfem.arrays import Bools, Floats, Ints
from chlorfem.geometry.rules import EXACT
from chlorfem.geometry.sections.outline import Segments, project

_ROUNDS = 60  # of splitting; each can halve every segment


@dataclass(frozen=True, eq=False)
class Lines:
    """Straight segments that meet only at their ends."""

    points: Floats  # (points, 2)
    ends: Ints  # (segments, 2)

    @cached_property
    def segments(self) -> Segments:
        return Segments(self.points[self.ends[:, 0]], self.points[self.ends[:, 1]])

    def add(self, segment: Ints, points: Floats) -> "Lines":
        """These lines with new points, each splitting the given segment."""
        grown = Lines(np.vstack([self.points, points]), self.ends)
        return grown.split(segment, len(self.points) + np.arange(len(points)))

    def split(self, segment: Ints, point: Ints) -> "Lines":
        """These lines with each given segment led through the given point."""
        every = np.arange(len(self.ends))
        along = np.hypot(*(self.points[point] - self.points[self.ends[segment, 0]]).T)
        owner = np.concatenate([every, segment, every])
        rank = np.concatenate([np.full(len(every), -1.0), along, np.full(len(every), np.inf)])
        order = np.lexsort((rank, owner))
        chain = np.concatenate([self.ends[:, 0], point, self.ends[:, 1]])[order]
        ends = np.column_stack([chain[:-1], chain[1:]])[np.diff(owner[order]) == 0]
        return Lines(self.points, _distinct(ends))


def trace(part: shapely.Polygon, joints: shapely.Geometry, tolerance: float) -> Lines:
    """The boundary of `part` and the joints, which snap to it from within `tolerance`."""
    rim = _welded(pieces(part.boundary), 10 * EXACT)
    joint = pieces(joints)
    if not len(joint):
        return rim
    loose = joint.reshape(-1, 2)
    feet = rim.segments.nearest(loose)[1]
    touches = np.hypot(*(loose - feet).T) < tolerance
    fixed, on_rim = len(rim.points), len(rim.points) + touches.sum()
    points = np.vstack([rim.points, feet[touches], loose[~touches]])
    kept = np.flatnonzero(
        well_spaced(points, np.where(np.arange(len(points)) < fixed, 0.0, tolerance))
    )
    moved = np.where(touches[:, None], feet, loose)
    joint_ends = kept[KDTree(points[kept]).query(moved)[1]].reshape(-1, 2)
    landed = kept[(kept >= fixed) & (kept < on_rim)]
    rim_ends = Lines(points, rim.ends).split(rim.segments.nearest(points[landed])[0], landed).ends
    inner = _led_through(Lines(points, _distinct(joint_ends)), np.unique(rim_ends), tolerance)
    used, ends = np.unique(_distinct(np.vstack([rim_ends, inner.ends])), return_inverse=True)
    return Lines(points[used], ends.reshape(-1, 2))


def conform(lines: Lines, free: Floats) -> Lines:
    """Split segments until no point sees one under an obtuse angle.

    The Delaunay triangulation then follows the lines, and the stiffness of each region has no
    positive entry off its diagonal. A split at the foot of the point makes right angles.
    """
    for _ in range(_ROUNDS):
        points = np.vstack([lines.points, free])
        start, end = lines.points[lines.ends.T]
        gap, nearest = KDTree(points).query((start + end) / 2)
        encroached = np.flatnonzero(gap < (0.5 - 1e-9) * np.hypot(*(end - start).T) - 1e-11)
        if not len(encroached):
            break
        lines = lines.add(
            encroached, project(points[nearest[encroached]], start[encroached], end[encroached])
        )
    return lines


def well_spaced(points: Floats, room: Floats | float) -> Bools:
    """Keep each point in turn, unless one kept before it lies within its `room`."""
    kept = np.ones(len(points), dtype=bool)
    for later, near in enumerate(KDTree(points).query_ball_point(points, room)):
        if len(near) > 1 and any(kept[other] for other in near if other < later):
            kept[later] = False
    return kept


def pieces(geometry: shapely.Geometry) -> Floats:
    """The straight pieces of some lines, as (pieces, 2 ends, 2)."""
    points, line = shapely.get_coordinates(shapely.get_parts(geometry), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[np.diff(line) == 0]


def _welded(segments: Floats, tolerance: float) -> Lines:
    points = segments.reshape(-1, 2)
    unique = points[well_spaced(points, tolerance)]
    return Lines(unique, _distinct(KDTree(unique).query(points)[1].reshape(-1, 2)))


def _led_through(lines: Lines, candidates: Ints, tolerance: float) -> Lines:
    """The lines, bent through each candidate point that they pass within `tolerance`."""
    if not len(lines.ends):
        return lines
    near = shapely.points(lines.points[candidates])
    which, segment = lines.segments.tree.query(near, "dwithin", tolerance)
    point = candidates[which]
    start, end = lines.points[lines.ends[segment].T]
    between = ((lines.points[point] - start) * (lines.points[point] - end)).sum(axis=1) < 0
    return lines.split(segment[between], point[between])


def _distinct(ends: Ints) -> Ints:
    return np.unique(np.sort(ends[ends[:, 0] != ends[:, 1]], axis=1), axis=0)
