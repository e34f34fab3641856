"""The steel that a case lists in its own mesh: bars, points and named groups."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case.schema.section import Imported
from chlorfem.errors import InputError
from chlorfem.geometry.imported.body import Body
from chlorfem.geometry.imported.tags import find
from chlorfem.geometry.rules import THINNEST, coordinates, mm
from chlorfem.geometry.sections.bars import check_apart
from chlorfem.geometry.sections.steel import SteelLocation, numbered
from chlorfem.geometry.simplices import Simplices

_ANGLES = np.radians(np.arange(0.0, 360.0, 15.0))
_ROUND = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_MOST_POINTS = 2000  # of one piece of a group: the shallowest are kept


def listed_steel(body: Body, section: Imported, surface: Simplices) -> tuple[SteelLocation, ...]:
    locations = []
    for key, location in (
        *_bars(body, section, surface),
        *_points(body, section, surface),
        *_groups(body, section, surface),
    ):
        _check(body, surface, location, key)
        locations.append(location)
    if bars := locations[: len(section.bars)]:
        centres, radii = [bar.centre for bar in bars], [bar.diameter / 2 for bar in bars]
        check_apart([bar.name for bar in bars], np.array(centres), np.array(radii))
    return numbered(locations)


def _bars(body: Body, section: Imported, surface: Simplices) -> Iterator[tuple[str, SteelLocation]]:
    if section.bars and body.dimension != 2:
        raise InputError(
            f"needs a mesh in two dimensions, but {body.file} is in {body.dimension}. Use "
            "section.points or section.watch.",
            "section.bars",
        )
    for number, bar in enumerate(section.bars):
        centre, radius = np.array([bar.x, bar.y]), bar.diameter / 2
        near = surface.nearest(centre[None])
        front = centre + radius * (near.foot - centre) / max(near.distance[0], radius)
        points = np.vstack([front, centre + radius * _ROUND])
        name = bar.name or f"bar {number + 1}"
        yield (
            f"section.bars.{number}",
            SteelLocation(name, centre, 2 * radius, near.foot[0], points, front),
        )


def _points(
    body: Body, section: Imported, surface: Simplices
) -> Iterator[tuple[str, SteelLocation]]:
    for number, point in enumerate(section.points):
        key, given = f"section.points.{number}", (point.x, point.y, point.z)
        if [value is not None for value in given] != [axis < body.dimension for axis in range(3)]:
            axes = ("x alone", "x and y", "x, y and z")[body.dimension - 1]
            raise InputError(f"needs {axes}, for a mesh in {body.dimension} dimension(s).", key)
        at = np.array([given[: body.dimension]], float)
        yield key, _location(point.name or f"point {number + 1}", at, surface)


def _groups(
    body: Body, section: Imported, surface: Simplices
) -> Iterator[tuple[str, SteelLocation]]:
    """Each connected piece of a group is one bar."""
    for name in section.watch:
        group = find(body, name, "section.watch")
        nodes = np.unique(group.elements.indices)
        piece = np.zeros(len(nodes), int)
        if group.dimension >= 0:
            table = group.elements[:, nodes]
            piece = connected_components(table.T @ table, directed=False)[1]
        if piece.max() >= limits.BARS:
            raise InputError(
                f'"{name}" has {piece.max() + 1:,} pieces, and the limit is {limits.BARS:,}.',
                "section.watch",
            )
        for each in range(piece.max() + 1):
            yield "section.watch", _location(group.name, body.points[nodes[piece == each]], surface)


def _location(name: str, points: Floats, surface: Simplices) -> SteelLocation:
    """Steel at some points. Its profile runs through the shallowest."""
    near = surface.nearest(points)
    order = np.argsort(near.distance, kind="stable")[:_MOST_POINTS]
    return SteelLocation(
        name, points[order[0]], 0.0, near.foot[order[0]], points[order], points[order[:1]]
    )


def _check(body: Body, surface: Simplices, location: SteelLocation, key: str) -> None:
    """The points of a bar may lie a little inside a hole that the mesh has for it."""
    outside = ~body.holds(location.points, 1e-6 + 0.05 * location.diameter)
    if outside.any():
        ends = body.points[body.cells.ravel()]
        spans = zip("xyz", ends.min(axis=0), ends.max(axis=0), strict=False)
        extent = ", ".join(f"{axis} from {mm(low)} to {mm(high)}" for axis, low, high in spans)
        raise InputError(
            f'"{location.name}" lies outside the concrete at '
            f"{coordinates(location.points[outside][0])}. The mesh spans {extent}.",
            key,
        )
    if surface.nearest(location.critical).distance[0] < THINNEST:
        raise InputError(
            f'"{location.name}" touches an exposed face at {coordinates(location.critical[0])}. '
            "Move it inward, or list that face in section.sealed.",
            key,
        )
