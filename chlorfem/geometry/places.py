"""The places watched when a section lists no bars: corners and mid-faces, at the cover depth."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from chlorfem.arrays import Floats
from chlorfem.errors import InputError
from chlorfem.geometry.mesh import Boundary
from chlorfem.geometry.outline import Outline, heading
from chlorfem.geometry.rules import EXACT, mm
from chlorfem.geometry.spots import Spot

CORNER = np.radians(19.0)  # a smaller turn is part of a curve
_COMPASS = np.arange(0, 360, 45)
Candidate = tuple[str, Floats, Floats]  # a name, a surface point, and the step to unit depth


def watch_places(outline: Outline, cover: float, all_round: bool) -> tuple[Spot, ...]:
    """Every place with the full cover to all exposed faces. A circle has one, or `all_round` 8."""
    if outline.radius is None:
        candidates = [*_corners(outline.sides), *_middles(outline.sides, cover)]
        candidates = candidates or list(_middles(outline.sides, 0.0))
    else:
        candidates = list(_round(outline.radius, all_round))
    spots = []
    for name, surface, step in candidates:
        centre = surface + cover * step
        if _has_room(outline, centre + 10 * EXACT * step, cover + 5 * EXACT):
            spots.append(Spot(name, centre, 0.0, surface, centre[None], centre[None]))
    if not spots:
        raise InputError(
            f"is {mm(cover)}, but no steel fits that deep in a section of "
            f"{' × '.join(map(mm, outline.widths))}. Reduce the cover, or enlarge the section.",
            "section.cover",
        )
    return _numbered(spots)


def _has_room(outline: Outline, point: Floats, depth: float) -> bool:
    inside = shapely.contains_xy(outline.polygon, *point)
    return bool(inside and outline.depth(point[None])[0] > depth)


def _round(radius: float, all_round: bool) -> Iterator[Candidate]:
    for degrees in _COMPASS if all_round else [270]:
        outward = heading(np.radians(degrees))
        yield f"outside at {degrees}°" if all_round else "outer steel", radius * outward, -outward


def _corners(sides: Boundary) -> Iterator[Candidate]:
    both = sides.exposed & sides.exposed[sides.previous]
    for side in np.flatnonzero(both & (sides.turn > CORNER)):
        faces = dict.fromkeys((sides.face[sides.previous[side]], sides.face[side]))
        name = " ".join(sorted(faces, key=lambda face: face not in ("top", "bottom")))
        yield f"{name} corner", sides.start[side], sides.bisector[side]


def _middles(sides: Boundary, shortest: float) -> Iterator[Candidate]:
    """The middle of each side, but on a curve of short sides only one every 45° of heading."""
    gentle = np.abs(sides.turn) <= CORNER
    curve = (gentle | gentle[sides.following]) & (sides.length < shortest)
    facing = np.arctan2(sides.normal[:, 1], sides.normal[:, 0])
    off_compass = np.abs((facing + np.pi / 8) % (np.pi / 4) - np.pi / 8)
    beside = np.minimum(off_compass[sides.previous], off_compass[sides.following])
    for side in np.flatnonzero(sides.exposed & (~curve | (off_compass < beside + 1e-6))):
        middle = (sides.start[side] + sides.end[side]) / 2
        yield f"{sides.face[side]} mid-face", middle, sides.normal[side]


def _numbered(spots: list[Spot]) -> tuple[Spot, ...]:
    """The same spots, with a number after each name that occurs more than once."""
    total = Counter(spot.name for spot in spots)
    seen: Counter[str] = Counter()
    named = []
    for spot in spots:
        seen[spot.name] += 1
        many = total[spot.name] > 1
        named.append(replace(spot, name=f"{spot.name} {seen[spot.name]}") if many else spot)
    return tuple(named)
