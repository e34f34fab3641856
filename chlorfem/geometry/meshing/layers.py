"""Nodes in layers under the exposed faces, standing in columns so that cells are right-angled."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from chlorfem.arrays import Bools, Floats
from chlorfem.geometry.meshing.constraints import Lines, well_spaced
from chlorfem.geometry.meshing.size_field import SizeField, reach
from chlorfem.geometry.meshing.surface_nodes import surface_nodes
from chlorfem.geometry.rules import EXACT
from chlorfem.geometry.sections.outline import heading

_FAN = np.radians(10.0)  # between the columns that spread from a re-entrant corner


class Rays(NamedTuple):
    """Columns of nodes, at `origin + depth * step`. Of two that come too close, the first stays."""

    origin: Floats
    step: Floats
    squeeze: Floats  # the share of the usual room that it needs
    spreads: Bools  # part of a fan: it finds room as it goes deeper


def make_rays(sizing: SizeField) -> Rays:
    sides = sizing.layout.outline.sides
    convex = sides.exposed & sides.exposed[sides.previous] & (sides.turn > 1e-9)
    convex &= shapely.dwithin(sizing.part, shapely.points(sides.start), EXACT)
    groups = [_rays(sides.start[convex], sides.bisector[convex], sizing.squeeze[convex])]
    for side, along in surface_nodes(sizing):
        origin = sides.start[side] + along[:, None] * sides.tangent[side]
        groups.append(_rays(origin, sides.normal[side], sizing.squeeze[side]))
    if not sides.exposed.all() and sides.turn.min() < 0:  # sealed concrete may face an exposed side
        groups += [_rays(group.origin, -group.step) for group in groups[1:]]
    groups += _fans(sizing)
    return Rays(*map(np.concatenate, zip(*groups, strict=True)))


def layer_points(sizing: SizeField, rays: Rays) -> tuple[Floats, Floats]:
    """Points and the room each needs: on every layer with space, then where the ray ends."""
    ends = reach(sizing.layout.outline, rays.origin, rays.step)
    gaps = sizing.gap(sizing.depths)
    rooms = 0.7 * np.minimum.accumulate(gaps[::-1])[::-1]
    alive = np.ones(len(ends), dtype=bool)
    points, needs = [rays.origin], [gaps[0] * rays.squeeze]
    for depth, gap, room in zip(sizing.depths[1:], gaps[1:], rooms[1:], strict=True):
        deep = (ends > depth + 0.4 * gap) | (np.abs(ends - depth) < 10 * EXACT)
        ray = np.flatnonzero(alive & deep)
        layer = rays.origin[ray] + depth * rays.step[ray]
        kept = well_spaced(layer, room * rays.squeeze[ray])
        alive[ray] = kept | rays.spreads[ray]
        points.append(layer[kept])
        needs.append(gap * rays.squeeze[ray[kept]])
    ridge = rays.origin[alive] + ends[alive, None] * rays.step[alive]
    kept = well_spaced(ridge, 0.7 * sizing.gap(ends[alive]))
    return np.vstack([*points, ridge[kept]]), np.concatenate(
        [*needs, sizing.gap(ends[alive][kept])]
    )


def fit(sizing: SizeField, lines: Lines, points: Floats, needs: Floats) -> tuple[Lines, Floats]:
    """Put the points that fall on lines into them, and return the others that have room."""
    gap = np.append(sizing.gap(sizing.layout.outline.depth(sizing.pins)), needs)
    points = np.vstack([sizing.pins, points])
    pinned = np.arange(len(points)) < len(sizing.pins)
    segment, foot = lines.segments.nearest(points)
    distance = np.hypot(*(points - foot).T)
    on = distance < np.where(pinned, EXACT, 0.02 * gap)
    clear = distance > np.where(pinned, 0.05, 0.45) * gap
    usable = on | (clear & shapely.contains_xy(sizing.part, *points.T))
    points = np.where(on[:, None], foot, points)[usable]
    room = np.append(np.zeros(len(lines.points)), (np.where(pinned, 0.05, 0.38) * gap)[usable])
    kept = well_spaced(np.vstack([lines.points, points]), room)[len(lines.points) :]
    on, segment = on[usable], segment[usable]
    return lines.add(segment[kept & on], points[kept & on]), points[kept & ~on]


def _rays(
    origin: Floats, step: Floats, squeeze: Floats | float = 1.0, spreads: bool = False
) -> Rays:
    origin, step = np.broadcast_arrays(origin, step)
    return Rays(origin, step, np.full(len(origin), squeeze), np.full(len(origin), spreads))


def _fans(sizing: SizeField) -> Iterator[Rays]:
    """Rays round re-entrant corners, and round the ends of exposed faces."""
    sides = sizing.layout.outline.sides
    before = sides.exposed[sides.previous]
    inside = shapely.dwithin(sizing.part, shapely.points(sides.start), EXACT)
    for side in np.flatnonzero(inside & (sides.exposed | before)):
        back = sides.normal[sides.previous[side]]
        if sides.exposed[side] and before[side]:
            first, sweep = sides.normal[side], max(0.0, -sides.turn[side])
        else:
            first, sweep = (sides.normal[side] if sides.exposed[side] else -back), np.pi
        count = int(np.ceil(sweep * sizing.refinement / _FAN - 1e-6))
        if count > 1:
            share = np.arange(1, count) / count
            angle = np.arctan2(first[1], first[0]) + sweep * share
            yield _rays(sides.start[side], heading(angle), spreads=True)
