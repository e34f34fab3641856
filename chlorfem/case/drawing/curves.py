"""The entities of a drawing as chains of points in metres, with curves cut into chords."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from ezdxf import bbox, path

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case.drawing.entities import CHOOSE, FILLS, Item
from chlorfem.errors import InputError

SAG = 5e-5  # m: the greatest gap between a curve and its chords
SAME = 1e-4  # m: points closer than this are one point
_TURN = 15.0  # degrees: the most that a chord spans, so that its ends are not taken for corners
_SPLINE_FRAME = 16  # the flag of a vertex that only steers a fitted polyline


class Curve(NamedTuple):
    kind: str
    layer: str
    chains: tuple[Floats, ...]  # each is (points, 2)
    width: float  # of a polyline's stroke

    @property
    def points(self) -> Floats:
        return np.vstack(self.chains)


class Disc(NamedTuple):
    x: float
    y: float
    diameter: float


def span_of(items: Sequence[Item]) -> float:
    """About the greatest width of the drawing, in its own unit."""
    box = bbox.extents((item.entity for item in items), fast=True)
    return float(max(box.size.vec2)) if box.has_data else 0.0


def curves_of(items: Sequence[Item], metres: float) -> list[Curve]:
    """`metres` is the length of the drawing's unit."""
    curves, count = [], 0
    for entity, layer in items:
        chains = [np.array(list(chain), float) * metres for chain in _chains(entity, SAG / metres)]
        if chains := [chain for chain in chains if len(chain) > 1]:
            curves.append(Curve(entity.dxftype(), layer, (*chains,), _width(entity) * metres))
        count += sum(map(len, chains))
        if count > limits.DRAWING_POINTS:
            raise InputError(
                f"has more than the limit of {limits.DRAWING_POINTS:,} points on its curves. List "
                "only the layers of the section and its bars.",
                "section.layers",
            )
    axes = _plane(curves)
    return [curve._replace(chains=tuple(c[:, axes] for c in curve.chains)) for curve in curves]


def _chains(entity: Any, sag: float) -> Iterator[Any]:
    """Points in the drawing's own axes, whichever way the entity's plane faces."""
    kind = entity.dxftype()
    if kind == "LINE":
        yield [entity.dxf.start, entity.dxf.end]
    elif kind in ("ARC", "CIRCLE"):
        start, end = (entity.dxf.start_angle, entity.dxf.end_angle) if kind == "ARC" else (0, 360)
        sweep = (end - start) % 360 or 360 * (end != start)
        radius = max(abs(entity.dxf.radius), sag)
        step = min(_TURN, 2 * math.degrees(math.acos(1 - sag / radius)))
        chords = math.ceil(sweep / 45 * math.ceil(45 / step) - 1e-6)  # whole ones to every 45°
        yield entity.vertices(np.linspace(start, start + sweep, chords + 1))
    elif kind in ("ELLIPSE", "SPLINE"):
        yield entity.flattening(sag, segments=round(360 / _TURN) if kind == "ELLIPSE" else 4)
    elif kind in FILLS:
        yield from (each.flattening(sag) for each in path.from_hatch(entity))
    else:
        if kind == "POLYLINE":
            entity = entity.copy()
            entity.vertices[:] = [v for v in entity.vertices if not v.dxf.flags & _SPLINE_FRAME]
        for part in entity.virtual_entities():
            yield from _chains(part, sag)


def _width(entity: Any) -> float:
    if entity.dxftype() == "LWPOLYLINE":
        return float(max([entity.dxf.const_width, *(w for (w,) in entity.get_points("s"))]))
    if entity.dxftype() == "POLYLINE":
        widths = (vertex.dxf.start_width for vertex in entity.vertices)
        return float(max([entity.dxf.default_start_width, *widths]))
    return 0.0


def _plane(curves: list[Curve]) -> list[int]:
    """The two axes of the section. Flat curves may lie at different heights, as seen from above."""
    if not all(np.isfinite(curve.points).all() for curve in curves):
        raise InputError("has a coordinate that is not a number. Save it again.")
    tilted = [curve for curve in curves if np.ptp(curve.points[:, 2]) > SAME]
    if not tilted:
        return [0, 1]
    axes = np.flatnonzero(np.ptp(np.vstack([curve.points for curve in curves]), axis=0) > SAME)
    if len(axes) != 2:
        raise InputError(
            f'is not flat: a {tilted[0].kind} on the layer "{tilted[0].layer}" leaves the plane '
            f"of x and y. If it is part of the section, flatten it. If not, {CHOOSE}"
        )
    return axes.tolist()


def disc_of(points: Floats, width: float = 0.0) -> Disc | None:
    """The circle that some points go all the way round, if they do."""
    if len(points) < 360 / _TURN:
        return None
    origin = points.mean(axis=0)
    near = points - origin
    terms = np.column_stack([2 * near, np.ones(len(near))])
    centre = np.linalg.lstsq(terms, (near**2).sum(axis=1))[0][:2]
    radii, angles = np.hypot(*(near - centre).T), np.sort(np.arctan2(*(near - centre).T))
    gap = np.diff(angles, append=angles[0] + 2 * np.pi).max()
    if np.ptp(radii) > SAME or math.degrees(gap) > 1.3 * _TURN:
        return None
    return Disc(*np.round([*(origin + centre), 2 * radii.mean() + width], 9).tolist())


def at(point: Sequence[float] | Floats, metres: float) -> str:
    """A position as the drawing gives it."""
    return "({:.10g}, {:.10g})".format(*(round(each, 5) / metres + 0.0 for each in point[:2]))
