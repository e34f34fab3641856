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
    depth: float | None = None  # a patch has none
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
    if repair.shape == "circular" or outline.radius is not None:
        cut = _disc(outline, depth, sag, depth_key(repair))
    else:
        faces = shapely.line_merge(shapely.multilinestrings(outline.surface.lines))
        cut = Cut(faces.buffer(depth, quad_segs=chords(depth, sag) // 4), depth)
    if _vanishes(outline.polygon.difference(cut.shape)):
        raise InputError(
            f"makes the repair {mm(depth)} deep, which leaves none of the old concrete. "
            "Make it shallower.",
            depth_key(repair),
        )
    return cut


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
