"""The monitoring points of a section that lists no bars: corners and mid-faces, at cover depth."""

from collections.abc import Iterable, Iterator

import numpy as np
import shapely

from chlorfem.arrays import Floats
from chlorfem.errors import InputError
from chlorfem.geometry.mesh import Boundary
from chlorfem.geometry.rules import EXACT, THINNEST, mm
from chlorfem.geometry.sections.cover_depth import CORNER, settle, thin_warning
from chlorfem.geometry.sections.outline import Outline, heading
from chlorfem.geometry.sections.steel import SteelLocation, numbered
from chlorfem.geometry.simplices import Simplices

_COMPASS = np.arange(0, 360, 45)
Candidate = tuple[str, Floats, Floats]  # a name, a surface point, and the step to unit depth


def cover_points(
    outline: Outline, cover: float, all_round: bool
) -> tuple[tuple[SteelLocation, ...], tuple[str, ...]]:
    """Every point with the full cover to all exposed faces, and a warning if others lack it.

    A circle has one point, or eight with `all_round`.
    """
    if outline.radius is None:
        candidates = [*_corners(outline.sides), *_middles(outline.sides, cover)]
        candidates = candidates or list(_middles(outline.sides, 0.0))
        if outline.axisymmetric:
            candidates = _with_axis(outline.sides, candidates)
    else:
        candidates = list(_round(outline.radius, all_round))
    locations, lacking = [], []
    for name, surface, step in candidates:
        centre = surface + cover * step
        if _has_room(outline, centre + 10 * EXACT * step, cover + 5 * EXACT):
            locations.append(SteelLocation(name, centre, 0.0, surface, centre[None], centre[None]))
        else:
            lacking.append((name, surface, step))
    if outline.radius is None and (lacking or np.abs(outline.sides.turn).min() <= CORNER):
        locations += _blunted_corners(outline, cover, locations)
    if not locations:
        raise InputError(
            f"is {mm(cover)}, but no steel fits that deep in a section of "
            f"{' × '.join(map(mm, outline.widths))}. Reduce the cover, or enlarge the section.",
            "section.cover",
        )
    return numbered(locations), thin_warning(_unmonitored(outline, cover, lacking), cover)


def along_repair(
    outline: Outline, cover: float, locations: tuple[SteelLocation, ...], patch: shapely.Geometry
) -> tuple[SteelLocation, ...]:
    """The locations, and one for each part of a face that a patch divides and that has none."""
    sides, added = outline.sides, []
    feet = shapely.points([location.surface for location in locations])
    renewed = patch.buffer(EXACT)
    for side, line in zip(np.flatnonzero(sides.exposed), outline.surface.lines, strict=True):
        inside, outside = line.intersection(renewed), line.difference(renewed)
        if min(inside.length, outside.length) < THINNEST:
            continue
        for where, parts in (("in", inside), ("beside", outside)):
            for part in shapely.get_parts(parts):
                surface = shapely.get_coordinates(part.centroid)[0]
                centre = surface + cover * sides.normal[side]
                monitored = shapely.dwithin(part.centroid, feet, 0.45 * part.length).any()
                if not monitored and _has_room(outline, centre, cover - 5 * EXACT):
                    name, at = f"{sides.face[side]} {where} repair", centre[None]
                    added.append(SteelLocation(name, centre, 0.0, surface, at, at))
    return numbered([*locations, *added])


def outside_patch(
    outline: Outline, cover: float, locations: Iterable[SteelLocation], patch: shapely.Geometry
) -> tuple[str, ...]:
    """A warning if the patch renews every monitoring point, yet leaves steel in old concrete."""
    renewed = patch.buffer(0.01 * cover)
    if not all(shapely.contains_xy(renewed, *location.centre) for location in locations):
        return ()
    steel = _core(outline, cover).boundary.difference(outline.polygon.boundary.buffer(cover / 2))
    if steel.difference(renewed).length < cover:
        return ()
    return (
        "Every monitoring point lies in the patch, so the steel in the old concrete beside it is "
        "not monitored. That steel will corrode sooner than this result says. To monitor it, list "
        "the bars.",
    )


def _blunted_corners(
    outline: Outline, cover: float, known: list[SteelLocation]
) -> list[SteelLocation]:
    """Corners of the steel that the outline lacks: behind a chamfer or a small fillet."""
    sides = outline.sides
    tips = shapely.get_coordinates(_core(outline, cover))
    if not len(tips):
        return []
    surface = Simplices(np.stack([outline.surface.start, outline.surface.end], axis=1))
    tips, settled = settle(surface, tips, cover)
    ties = surface.ties(tips, 1e-3 * cover)
    exposed, locations = np.flatnonzero(sides.exposed), list(known)
    for tip in np.flatnonzero(settled & shapely.contains_xy(outline.polygon, *tips.T)):
        own = ties.take(ties.point == tip)
        towards = (own.foot - tips[tip]) / own.distance[:, None]
        pair = list(np.unravel_index((towards @ towards.T).argmin(), (len(towards),) * 2))
        cosine = float(towards[pair[0]] @ towards[pair[1]])
        is_new = all(
            np.hypot(*(location.centre - tips[tip])) > cover / 10 for location in locations
        )
        if is_new and -0.999 < cosine < np.cos(CORNER):
            outward = towards[pair].sum(axis=0) / (1 + cosine)
            centre = tips[tip] - (cover - own.distance[pair]) @ np.linalg.inv(towards[pair]).T
            start = outline.foot((centre + cover * outward)[None])[0]
            name = _corner_name(sides, np.sort(exposed[own.simplex[pair]]))
            locations.append(SteelLocation(name, centre, 0.0, start, centre[None], centre[None]))
    return locations[len(known) :]


def _unmonitored(outline: Outline, cover: float, lacking: list[Candidate]) -> list[str]:
    """The names of those points that have no concrete with the full cover near them."""
    if not lacking:
        return []
    core = _core(outline, 0.999 * cover)
    return list(
        dict.fromkeys(
            f'"{name}"'
            for name, surface, step in lacking
            if not shapely.dwithin(core, shapely.points(surface + cover * step), cover / 2)
        )
    )


def _core(outline: Outline, depth: float) -> shapely.Geometry:
    faces = shapely.line_merge(shapely.multilinestrings(outline.surface.lines))
    return outline.polygon.difference(faces.buffer(depth, quad_segs=16))


def _has_room(outline: Outline, point: Floats, depth: float) -> bool:
    on_axis = outline.axisymmetric and abs(point[0]) < EXACT
    inside = shapely.contains_xy(outline.polygon, point[0] + 2 * EXACT * on_axis, point[1])
    return bool(inside and outline.depth(point[None])[0] > depth)


def _round(radius: float, all_round: bool) -> Iterator[Candidate]:
    for degrees in _COMPASS if all_round else [270]:
        outward = heading(np.radians(degrees))
        yield f"outside at {degrees}°" if all_round else "outer steel", radius * outward, -outward


def _with_axis(sides: Boundary, candidates: list[Candidate]) -> list[Candidate]:
    """A flat face that reaches the axis has its middle there, and a cone has its tip."""
    on_axis = np.maximum(sides.start[:, 0], sides.end[:, 0]) < EXACT
    for ends, neighbour in ((sides.start, sides.previous), (sides.end, sides.following)):
        for side in np.flatnonzero(sides.exposed & on_axis[neighbour]):
            outward, along = sides.normal[side]
            if abs(outward) < 1e-9:
                middle = (sides.start[side] + sides.end[side]) / 2
                candidates = [each for each in candidates if (each[1] != middle).any()]
            if outward < 1e-9:
                name = f"{sides.face[side]} {'tip' if outward < -1e-9 else 'mid-face'}"
                candidates = [*candidates, (name, ends[side], np.array([0.0, 1 / along]))]
    return candidates


def _corners(sides: Boundary) -> Iterator[Candidate]:
    both = sides.exposed & sides.exposed[sides.previous]
    for side in np.flatnonzero(both & (sides.turn > CORNER)):
        name = _corner_name(sides, (sides.previous[side], int(side)))
        yield name, sides.start[side], sides.bisector[side]


def _corner_name(sides: Boundary, pair: Iterable[int]) -> str:
    faces = dict.fromkeys(sides.face[side] for side in pair)
    return " ".join(sorted(faces, key=lambda face: face not in ("top", "bottom"))) + " corner"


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
