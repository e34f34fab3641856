"""Finding the lines of symmetry (mirrors) of a section, and the sector between two of them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from chlorfem.arrays import Floats
from chlorfem.geometry.rules import EXACT
from chlorfem.geometry.sections.faces import FaceKinds
from chlorfem.geometry.sections.layout import Layout
from chlorfem.geometry.sections.outline import heading

_MIRRORS = np.radians([0.0, 45.0, 90.0, 135.0])
_KEPT = np.radians(269.0)  # the sector solved holds this heading: the left of the bottom face


@dataclass(frozen=True, eq=False)
class Sector:
    """The angle from `start` between two of `mirrors` evenly spaced lines through `centre`."""

    centre: Floats
    start: float = 0.0
    mirrors: int = 0

    @property
    def images(self) -> Floats:
        """The maps that carry the sector over the whole section, the identity first."""
        turns = [_turn(2 * np.pi * k / self.mirrors) for k in range(1, self.mirrors)]
        flips = [_flip(self.start + np.pi * k / self.mirrors) for k in range(self.mirrors)]
        linear = np.array([np.eye(2), *turns, *flips]).round(15)
        return np.dstack([linear, self.centre - linear @ self.centre])

    def clip(self, polygon: shapely.Polygon) -> shapely.Geometry:
        if not self.mirrors:
            return polygon
        rim = heading(self.start + np.linspace(0, np.pi / self.mirrors, 5)).round(15)
        wedge = shapely.Polygon([self.centre, *(self.centre + polygon.length * rim)])
        parts = shapely.get_parts(polygon.intersection(wedge))
        return parts[shapely.area(parts).argmax()]

    def fold(self, points: Floats) -> Floats:
        """The image of each point inside the sector."""
        if not self.mirrors:
            return points
        angle = np.pi / self.mirrors
        x, y = (points - self.centre).T
        past = np.abs((np.arctan2(y, x) - self.start + angle) % (2 * angle) - angle)
        return self.centre + np.hypot(x, y)[:, None] * heading(self.start + past)


def find_sector(layout: Layout, kinds: FaceKinds) -> Sector:
    """The least sector of the mirrors in x, y and the diagonals that the whole layout has."""
    centre = layout.outline.centre
    # The radius has no mirror, since the concrete further out has more volume.
    possible = _MIRRORS[:1] if layout.outline.axisymmetric else _MIRRORS
    found = [angle for angle in possible if _is_mirror(layout, kinds, centre, _flip(angle))]
    if len(found) == 3:  # only at the edge of the tolerance
        found = found[:1]
    if not found:
        return Sector(centre)
    angle = np.pi / len(found)
    return Sector(centre, found[0] + angle * np.floor((_KEPT - found[0]) / angle), len(found))


def _is_mirror(layout: Layout, kinds: FaceKinds, centre: Floats, flip: Floats) -> bool:
    def mirror(points: Floats) -> Floats:
        return centre + (points - centre) @ flip

    sides = layout.outline.sides
    exposure = [
        (True, kinds.get(face)) if exposed else False
        for face, exposed in zip(sides.face, sides.exposed, strict=True)
    ]
    ends = np.hstack([sides.start, sides.end])
    centres = np.array([location.centre for location in layout.locations])
    if not _same(ends, np.hstack([mirror(sides.end), mirror(sides.start)]), exposure):
        return False
    if not _same(
        centres, mirror(centres), [round(location.diameter, 8) for location in layout.locations]
    ):
        return False
    if layout.cut is None or layout.cut.depth is not None:
        return True
    patch = layout.outline.polygon.intersection(layout.cut.shape).buffer(0)
    return bool(patch.buffer(EXACT).covers(shapely.transform(patch, mirror)))


def _same(rows: Floats, mirrored: Floats, labels: Sequence[Hashable]) -> bool:
    """Whether every mirrored row falls on a row with the same label."""
    gap, match = KDTree(rows).query(mirrored)
    return gap.max() < EXACT / 4 and all(labels[i] == labels[j] for i, j in enumerate(match))


def _turn(angle: float) -> Floats:
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def _flip(angle: float) -> Floats:
    return _turn(2 * angle) * [1.0, -1.0]
