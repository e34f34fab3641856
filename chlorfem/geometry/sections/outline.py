"""The outline of a plane section, checked, and the depth of points below its exposed faces."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from chlorfem.arrays import Floats, Ints
from chlorfem.case.schema.section import Circle, Cylinder, Polygon, Rectangle
from chlorfem.errors import InputError
from chlorfem.geometry.mesh import Boundary
from chlorfem.geometry.rules import EXACT, THINNEST, coordinates
from chlorfem.geometry.sections.axis import check_radii, cylinder_corners
from chlorfem.geometry.sections.faces import (
    CYLINDER_SIDES,
    Plane,
    face_names,
    hole_faces,
    side_names,
)

SAG = 1e-3  # the greatest gap between an arc and its chords, as a share of the cover


class Segments:
    """Straight lines, indexed to find the nearest to a point."""

    def __init__(self, start: Floats, end: Floats) -> None:
        self.start, self.end = start, end
        self.lines = shapely.linestrings(np.stack([start, end], axis=1))
        self.tree = shapely.STRtree(self.lines)

    def nearest(self, points: Floats) -> tuple[Ints, Floats]:
        """For each point, the nearest line and the nearest point on it."""
        line = self.tree.nearest(shapely.points(points))
        return line, project(points, self.start[line], self.end[line])

    def distance(self, points: Floats) -> Floats:
        return np.hypot(*(points - self.nearest(points)[1]).T)


@dataclass(frozen=True, eq=False)
class Outline:
    """A whole section. A circle is a fine polygon whose true `radius` is kept beside it."""

    polygon: shapely.Polygon
    sides: Boundary
    radius: float | None = None
    axisymmetric: bool = False

    @cached_property
    def surface(self) -> Segments:
        """The exposed sides."""
        return Segments(self.sides.start[self.sides.exposed], self.sides.end[self.sides.exposed])

    @property
    def centre(self) -> Floats:
        return np.reshape(self.polygon.bounds, (2, 2)).mean(axis=0)

    @property
    def widths(self) -> Floats:
        return np.ptp(np.reshape(self.polygon.bounds, (2, 2)), axis=0)

    def foot(self, points: Floats) -> Floats:
        """The nearest exposed point to each point, on the true surface."""
        if self.radius is None:
            return self.surface.nearest(points)[1]
        return self.radius * heading(np.arctan2(points[:, 1], points[:, 0]))

    def depth(self, points: Floats) -> Floats:
        return np.hypot(*(points - self.foot(points)).T)


def project(points: Floats, start: Floats, end: Floats) -> Floats:
    """The nearest point on each segment."""
    along = end - start
    share = ((points - start) * along).sum(axis=-1) / (along * along).sum(axis=-1)
    return start + np.clip(share, 0.0, 1.0)[..., None] * along


def heading(angle: Floats) -> Floats:
    """Unit vectors at the given angles from the x axis."""
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)


def chords(radius: float, sag: float) -> int:
    """How many chords, a multiple of eight, keep within `sag` of a circle."""
    return 8 * max(3, math.ceil(math.pi * math.sqrt(radius / (2 * sag)) / 8))


def circle_points(radius: float, count: int) -> Floats:
    return radius * heading(2 * np.pi * np.arange(count) / count)


def make_outline(section: Plane, count: int = 64) -> Outline:
    """The checked outline. A circle is cut into `count` chords."""
    if isinstance(section, Circle):
        ring = circle_points(section.diameter / 2, count)
        return _assemble([(ring, ("outside",) * count)], (), section.diameter / 2)
    if isinstance(section, Rectangle):
        ring = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * [section.width, section.height]
        return _assemble([(ring, face_names(section))], section.sealed)
    if isinstance(section, Cylinder):
        ring = np.array(cylinder_corners(section))
        return _assemble([(ring, CYLINDER_SIDES)], section.sealed, axisymmetric=True)
    check_radii(section)
    return _assemble(
        _polygon_rings(section), section.sealed, axisymmetric=bool(section.axisymmetric)
    )


def simple_ring(corners: Sequence[tuple[float, float]], key: str) -> Floats:
    """The corners of a ring, open, after checking that it encloses an area and never crosses."""
    ring = np.array(corners[:-1] if corners[0] == corners[-1] else corners)
    gaps = np.hypot(*(np.roll(ring, -1, axis=0) - ring).T)
    if gaps.min() < 100 * EXACT:
        raise InputError(
            f"repeats the corner {coordinates(ring[gaps.argmin()])}. List it once.", key
        )
    if len(ring) < 3 or shapely.multipoints(ring).convex_hull.area < THINNEST**2:
        raise InputError("encloses no area. List three or more corners, not in a line.", key)
    reason = shapely.is_valid_reason(shapely.Polygon(ring))
    if crossing := re.search(r"\[(\S+) (\S+)\]", reason):
        where = coordinates(np.array(crossing.groups(), dtype=float))
        raise InputError(
            f"crosses or touches itself at {where}. List the corners in order around it.", key
        )
    return ring


def _polygon_rings(section: Polygon) -> list[tuple[Floats, tuple[str, ...]]]:
    ring = simple_ring(section.outline, "section.outline")
    rings = [(ring, side_names(section))]
    solid = shapely.Polygon(ring)
    for number, (hole, faces) in enumerate(zip(section.holes, hole_faces(section), strict=True)):
        key = f"section.holes.{number}.outline"
        ring = simple_ring(hole.outline, key)
        void = shapely.Polygon(ring)
        if not solid.contains(void) or solid.boundary.distance(void) < THINNEST:
            raise InputError(
                "is not wholly inside the concrete. "
                "Keep the hole clear of the outline and of other holes.",
                key,
            )
        solid = solid.difference(void)
        rings.append((ring, faces[: len(ring)]))
    return rings


def _assemble(
    rings: list[tuple[Floats, tuple[str, ...]]],
    sealed: Sequence[str],
    radius: float | None = None,
    axisymmetric: bool = False,
) -> Outline:
    """Join the outer ring and the holes, each turned to have the concrete on its left."""
    starts, ends, previous = [], [], []
    names: list[str] = []
    for number, (ring, faces) in enumerate(rings):
        forward = shapely.LinearRing(ring).is_ccw == (number == 0)
        ahead = np.roll(ring, -1, axis=0)
        starts.append(ring if forward else ahead)
        ends.append(ahead if forward else ring)
        previous.append(len(names) + np.roll(np.arange(len(ring)), 1 if forward else -1))
        names += faces
    start, end = np.vstack(starts), np.vstack(ends)
    exposed = np.array([name not in sealed for name in names])
    if axisymmetric:
        exposed &= np.maximum(start[:, 0], end[:, 0]) >= EXACT
    sides = Boundary(start, end, tuple(names), exposed, np.concatenate(previous))
    polygon = shapely.Polygon(rings[0][0], [ring for ring, _ in rings[1:]])
    return Outline(polygon, sides, radius, axisymmetric)
