"""The shape that a repair cuts out of a plane section."""

from dataclasses import dataclass

import numpy as np
import shapely

from chlorfem.arrays import Floats
from chlorfem.case.schema.repair import Repair
from chlorfem.errors import InputError
from chlorfem.geometry.rules import EXACT, THINNEST, depth_key, mm, repair_depth
from chlorfem.geometry.sections.outline import Outline, chords, circle_points, simple_ring


@dataclass(frozen=True, eq=False)
class Cut:
    """Whatever concrete lies inside `shape`, which may overhang the section, is replaced."""

    shape: shapely.Geometry
    depth: float | None = None  # a patch or a band has none
    core: float | None = None  # the radius of the disc kept, if it is one

    def on_joint(self, outline: Outline, points: Floats) -> Floats:
        """Those of the points that lie on the true joint, of which `shape` has only chords."""
        if self.core is not None:
            gap = np.hypot(*(points - outline.centre).T) - self.core
        elif self.depth is not None:
            gap = outline.depth(points) - self.depth
        else:
            gap = shapely.distance(self.shape.boundary, shapely.points(points))
        return points[np.abs(gap) < EXACT]


def make_cut(outline: Outline, repair: Repair, cover: float, sag: float) -> Cut:
    """The checked cut, with chords within `sag` of its arcs."""
    if repair.outline is not None:
        return _patch(outline, shapely.Polygon(simple_ring(repair.outline, "repair.outline")))
    depth = repair_depth(repair, cover)
    if depth < THINNEST:
        raise InputError(f"is too shallow. Use at least {mm(THINNEST)}.", depth_key(repair))
    if repair.heights is not None:
        cut = _band(outline, repair.heights, depth, sag)
    elif repair.shape == "circular" or outline.radius is not None:
        cut = _disc(outline, depth, sag, depth_key(repair))
    else:
        cut = Cut(_layer(outline.surface.lines, depth, sag), depth)
    if _vanishes(outline.polygon.difference(cut.shape)):
        raise InputError(
            f"makes the repair {mm(depth)} deep, which leaves none of the old concrete. "
            "Make it shallower.",
            depth_key(repair),
        )
    return cut


def _layer(faces: np.ndarray, depth: float, sag: float) -> shapely.Geometry:
    joined = shapely.line_merge(shapely.multilinestrings(faces))
    return joined.buffer(depth, quad_segs=chords(depth, sag) // 4)


def _band(outline: Outline, heights: tuple[float, float], depth: float, sag: float) -> Cut:
    """The layer under those parts of the faces that lie between two heights, cut off level."""
    left, bottom, right, top = outline.polygon.bounds
    low, high = heights
    reach = shapely.box(left - 2 * depth, low - EXACT / 10, right + 2 * depth, high + EXACT / 10)
    faces = shapely.intersection(outline.surface.lines, reach)
    faces = faces[shapely.length(faces) > 10 * EXACT]
    between = shapely.box(left - 2 * depth, low, right + 2 * depth, high)
    band = _layer(faces, depth, sag).intersection(between) if len(faces) else shapely.Polygon()
    if _vanishes(outline.polygon.intersection(band)):
        raise InputError(
            f"reaches no exposed face between {mm(low)} and {mm(high)}. The section spans y from "
            f"{mm(bottom)} to {mm(top)}.",
            "repair.heights",
        )
    return Cut(band)


def _disc(outline: Outline, depth: float, sag: float, key: str) -> Cut:
    half = float(outline.widths.min()) / 2
    core = half - depth
    if core < THINNEST:
        raise InputError(
            f"makes the repair {mm(depth)} deep, but the section is only {mm(2 * half)} wide. "
            f"Keep it under {mm(half)}.",
            key,
        )
    count = chords(core, sag) if outline.radius is None else len(outline.sides.face)
    disc = shapely.Polygon(outline.centre + circle_points(core, count))
    return Cut(outline.polygon.envelope.buffer(half, join_style="mitre") - disc, depth, core)


def _patch(outline: Outline, patch: shapely.Polygon) -> Cut:
    key = "repair.outline"
    if _vanishes(outline.polygon.intersection(patch)):
        raise InputError("lies outside the section. Use the section's own x and y.", key)
    reached = shapely.intersection(outline.surface.lines, patch.buffer(2e-5))
    if shapely.length(reached).sum() < THINNEST:
        raise InputError("reaches no exposed face. Extend the patch to one, or past it.", key)
    if _vanishes(outline.polygon.difference(patch)):
        raise InputError("covers the whole section. Leave some of the old concrete.", key)
    return Cut(patch)


def _vanishes(concrete: shapely.Geometry) -> bool:
    return bool(concrete.buffer(-0.49 * THINNEST).is_empty)
