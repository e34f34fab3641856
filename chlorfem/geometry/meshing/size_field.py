"""What a plane mesh must resolve: its layers in depth, and where it is fine along the faces."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely

from chlorfem.arrays import Floats
from chlorfem.geometry.meshing.constraints import pieces
from chlorfem.geometry.meshing.grading import Grading, density_for, spaced
from chlorfem.geometry.rules import EXACT, THINNEST
from chlorfem.geometry.sections.cover_depth import CORNER
from chlorfem.geometry.sections.layout import Layout
from chlorfem.geometry.sections.outline import Outline


@dataclass(frozen=True, eq=False)
class SizeField:
    """The solved part of a layout, with the depths of its layers of nodes."""

    layout: Layout
    part: shapely.Polygon
    joints: shapely.Geometry  # lines, inside the part
    pins: Floats  # points that are to be nodes: monitoring points, and the corners of a patch
    steel: Floats  # the critical points of bars, which are nodes where there is room
    grading: Grading
    refinement: float
    depths: Floats

    @cached_property
    def squeeze(self) -> Floats:
        """For each side, how much closer than the layers its columns may stand.

        The layers meet the bisector of a blunt corner at close intervals along the face, and a
        column for each cuts the error there from about 0.7 % to 0.1 %. Weather does not need that.
        """
        sides = self.layout.outline.sides
        corner = sides.exposed & sides.exposed[sides.previous] & (sides.turn > CORNER)
        corner &= self.grading.skin is None
        squeeze = np.where(corner, np.minimum(np.tan(sides.turn / 2), 1.0), 1.0)
        return np.minimum(squeeze, squeeze[sides.following])

    def gap(self, depth: Floats) -> Floats:
        """The distance from the layer at each depth to the nearer of its neighbours."""
        gaps = np.diff(self.depths)
        nearer = np.minimum(np.append(gaps, gaps[-1]), np.append(gaps[0], gaps))
        return np.interp(depth, self.depths, nearer)


def make_grading(layout: Layout, skin: float | None, sharpness: float) -> Grading:
    """Cells are fine down to the steel and to the joint, and grow behind them."""
    deep = _monitored_depths(layout) + _joint_depths(layout)
    wanted = ((depth, 0.02 * depth) for depth in sorted(deep, reverse=True))
    targets = spaced([layout.cover, np.inf], wanted)[:-1]
    density = density_for(2, skin)
    return Grading(replace(density, cells=density.cells * sharpness), tuple(targets), skin)


def make_size_field(
    layout: Layout, part: shapely.Polygon, probes: Floats, grading: Grading, refinement: float
) -> SizeField:
    outline, cut = layout.outline, layout.cut
    joints, pins = shapely.LineString(), np.empty((0, 2))
    if cut is not None:
        on_joint = shapely.multipoints(cut.on_joint(outline, probes))
        bent = shapely.snap(cut.shape.boundary, on_joint, max(4 * layout.sag, THINNEST / 2))
        joints = bent.intersection(part)
        if cut.depth is None:
            pins = pieces(joints).reshape(-1, 2)
    critical = np.vstack([location.critical for location in layout.locations])
    critical = critical[shapely.dwithin(part, shapely.points(critical), EXACT)]
    bars = layout.locations[0].diameter > 0
    pins, steel = (pins, critical) if bars else (np.vstack([critical, pins]), critical[:0])
    wanted = [(depth, 0.1) for depth in [*_joint_depths(layout), layout.cover]]
    wanted += [(depth, 0.4) for depth in np.unique(outline.depth(steel).round(9))]
    depths = grading.depths(grading.stops(deepest(outline), wanted), refinement)
    return SizeField(layout, part, joints, pins, steel, grading, refinement, depths)


@lru_cache(maxsize=1)
def deepest(outline: Outline) -> float:
    """About the greatest depth of concrete below an exposed face."""
    if outline.radius is not None:
        return outline.radius
    sides = outline.sides
    share = np.linspace(0.0, 1.0, 2 * (1 + 64 // len(sides.face)) + 1)[:, None, None]
    rim = sides.start + share * (sides.end - sides.start)
    origin = rim[1:-1, sides.exposed].reshape(-1, 2)
    normal = np.tile(sides.normal[sides.exposed], (len(share) - 2, 1))
    some = slice(None, None, 1 + len(origin) // 256)
    origin, normal = origin[some], normal[some]
    ridge = origin + reach(outline, origin, normal)[:, None] * normal
    ridge = ridge[shapely.intersects_xy(outline.polygon, *ridge.T)]
    return float(outline.depth(np.vstack([ridge, rim.reshape(-1, 2)])).max())


def reach(outline: Outline, origin: Floats, step: Floats, precision: float = EXACT) -> Floats:
    """The depth to which `origin + depth * step` has no exposed face nearer than that depth."""
    if outline.radius is not None:  # columns are thinned out before they cross
        return np.full(len(origin), outline.radius * np.cos(np.pi / len(outline.sides.face)))
    low = np.zeros(len(origin))
    span = float(np.hypot(*outline.widths))
    while span > precision:
        span /= 2
        trial = low + span
        clear = outline.surface.distance(origin + trial[:, None] * step) > trial - EXACT / 10
        low = np.where(clear, trial, low)
    return low


def _monitored_depths(layout: Layout) -> list[float]:
    nearest = np.array([location.critical[0] for location in layout.locations])
    return np.unique(layout.outline.depth(nearest).round(9)).tolist()


def _joint_depths(layout: Layout) -> list[float]:
    """The depths at which the joint runs parallel to a face."""
    cut, outline = layout.cut, layout.outline
    if cut is None:
        return []
    if cut.depth is not None:
        return [cut.depth]
    joint = pieces(cut.shape.boundary.intersection(outline.polygon))
    start, end = outline.depth(joint[:, 0]), outline.depth(joint[:, 1])
    return np.unique(start[np.abs(start - end) < EXACT].round(9)).tolist()
