"""Bars: their checks, and the points around each at which chloride is monitored."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from chlorfem.arrays import Floats
from chlorfem.case.schema.section import Bar
from chlorfem.errors import InputError
from chlorfem.geometry.rules import EXACT, THINNEST, coordinates, mm
from chlorfem.geometry.sections.cover_depth import CORNER
from chlorfem.geometry.sections.outline import Outline, circle_points, heading, project
from chlorfem.geometry.sections.steel import SteelLocation

_ROUND = heading(np.radians(np.arange(0.0, 360.0, 30.0)))
_NEAR = 2.5  # a side or corner is near within this many times the distance to the nearest


def hole_sides(refinement: float) -> int:
    """A multiple of eight, so that every mirror through a bar passes through two corners."""
    return 8 * math.ceil(6 * max(refinement, 1.0))


def bar_locations(
    outline: Outline, bars: Sequence[Bar], sides: int = 0
) -> tuple[SteelLocation, ...]:
    """The locations of the bars, after checking that they fit in the concrete and do not overlap.

    Bars that are holes have `sides`, and are monitored at every corner.
    """
    names = _names(bars)
    centres = np.array([(bar.x, bar.y) for bar in bars])
    radii = np.array([bar.diameter / 2 for bar in bars])
    clear = THINNEST if sides else 0.0
    _check_inside(outline, bars, names, centres, clear)
    check_apart(names, centres, radii + clear / 2)
    around = circle_points(1.0, sides) if sides else _ROUND
    locations = []
    for name, centre, radius, foot in zip(
        names, centres, radii, outline.foot(centres), strict=True
    ):
        towards = np.vstack([foot, _near_faces(outline, centre, foot)]) - centre
        critical = centre + radius * towards / np.hypot(*towards.T)[:, None]
        points = np.vstack([critical, centre + radius * around])
        locations.append(SteelLocation(name, centre, float(2 * radius), foot, points, critical))
    return tuple(locations)


def _near_faces(outline: Outline, centre: Floats, nearest: Floats) -> Floats:
    """The foot of the bar on each near exposed side, and each near exposed corner."""
    if outline.radius is not None:
        return np.empty((0, 2))
    sides = outline.sides
    feet = project(centre, sides.start, sides.end)
    square = np.abs(((feet - centre) * sides.tangent).sum(axis=1)) < EXACT
    corner = sides.exposed[sides.previous] & (sides.turn > CORNER)
    points = np.vstack([feet[sides.exposed & square], sides.start[sides.exposed & corner]])
    return points[np.hypot(*(points - centre).T) < _NEAR * np.hypot(*(nearest - centre))]


def _key(bars: Sequence[Bar], number: int) -> str:
    """The listed points, which have no diameter, come after the bars."""
    real = sum(bar.diameter > 0 for bar in bars)
    return f"section.bars.{number}" if number < real else f"section.points.{number - real}"


def _names(bars: Sequence[Bar]) -> list[str]:
    names: dict[str, None] = {}
    for number, bar in enumerate(bars):
        name = bar.name or f"bar {number + 1}"
        if name in names:
            raise InputError(
                f'"{name}" names two bars. Give each its own name.', f"{_key(bars, number)}.name"
            )
        names[name] = None
    return list(names)


def _check_inside(
    outline: Outline, bars: Sequence[Bar], names: list[str], centres: Floats, clear: float
) -> None:
    radii = np.array([bar.diameter / 2 for bar in bars])
    if outline.radius is None:
        room = shapely.distance(outline.polygon.boundary, shapely.points(centres))
        room = np.where(shapely.contains_xy(outline.polygon, *centres.T), room, -room)
    else:
        room = outline.radius - np.hypot(*centres.T)
    bare = outline.depth(centres) - radii < THINNEST
    for number in np.flatnonzero(bare | (room < radii + clear - EXACT)):
        fault = (
            "lies outside the concrete"
            if room[number] < 0
            else "reaches the surface of the concrete"
        )
        left, bottom, right, top = map(mm, outline.polygon.bounds)
        raise InputError(
            f'"{names[number]}" at {coordinates(centres[number])} {fault}. Move its centre inward; '
            f"the section spans x from {left} to {right} and y from {bottom} to {top}.",
            _key(bars, int(number)),
        )


def check_apart(names: list[str], centres: Floats, radii: Floats) -> None:
    """Refuse bars that overlap, as one listed twice does."""
    pairs = KDTree(centres).query_pairs(2 * radii.max(), output_type="ndarray")
    gaps = np.hypot(*(centres[pairs[:, 0]] - centres[pairs[:, 1]]).T)
    clashes = pairs[gaps < radii[pairs].sum(axis=1) - 1e-5]
    if len(clashes):
        first, second = min(clashes.tolist())
        raise InputError(
            f'"{names[second]}" overlaps "{names[first]}". '
            f"Put their centres at least {mm(radii[first] + radii[second])} apart.",
            f"section.bars.{second}",
        )
