"""The monitoring points at the cover depth of a mesh of any shape and dimension.

Points all along the cover depth are monitored, since any of them may have the most chloride where
materials and exposures differ. They are reported by corner and by face.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from chlorfem.arrays import Floats, Ints
from chlorfem.errors import InputError
from chlorfem.geometry.imported.body import Body
from chlorfem.geometry.imported.tags import Faces
from chlorfem.geometry.rules import mm
from chlorfem.geometry.sections.cover_depth import CORNER, settle, thin_warning
from chlorfem.geometry.sections.steel import SteelLocation, numbered
from chlorfem.geometry.simplices import Simplices, distinct_rows

_MOST_POINTS = 3000


class Cloud(NamedTuple):
    """Points at the cover depth."""

    points: Floats
    meeting: Ints  # how many faces, at an angle to one another, are at that depth from each
    faces: Ints  # (points, 3): those faces, the first repeated where there are fewer
    surface: Floats  # where a profile through each starts


def cover_locations(
    body: Body, faces: Faces, surface: Simplices, cover: float, regions: Sequence[str], region: Ints
) -> tuple[tuple[SteelLocation, ...], tuple[str, ...]]:
    """The locations, and a warning if some of the surface has no steel that deep under it."""
    exposed = np.flatnonzero(faces.of_rim >= 0)
    seeds, facet = _seeds(body, faces, cover)
    points, settled = settle(surface, seeds, cover)
    settled &= body.holds(points)
    if not settled.any():
        size = " × ".join(map(mm, np.ptp(body.points[body.cells.ravel()], axis=0)))
        raise InputError(
            f"is {mm(cover)}, but no steel fits that deep in a mesh of {size}. "
            "Reduce the cover, or check section.unit and section.sealed.",
            "section.cover",
        )
    cloud = _cloud(surface, points[settled], cover, faces.of_rim[exposed])
    inside = region[body.concrete.nearest(cloud.points).simplex]
    locations = numbered(list(_locations(cloud, cover, faces.names, regions, inside)))
    # A seed is a cover deep, and one beside a sharp corner may move a few covers to find room.
    bare = (KDTree(cloud.points).query(seeds)[0] > 2 * cover) & (facet >= 0) & ~settled
    thin = [faces.names[face] for face in np.unique(faces.of_rim[facet[bare]])]
    return locations, thin_warning([f'parts of "{name}"' for name in thin], cover)


def _seeds(body: Body, faces: Faces, cover: float) -> tuple[Floats, Ints]:
    """Points a cover below the nodes of the exposed surface, sharpest first, then its facets.

    Each comes with its facet of the rim, or -1 for a node. Where there are too many, they are
    thinned evenly, but every corner and every face keeps some.
    """
    exposed = np.flatnonzero(faces.of_rim >= 0)
    nodes, normals = body.rim.nodes[exposed], body.normals[exposed]
    own, at = np.unique(nodes, return_inverse=True)
    at, each = at.ravel(), np.repeat(normals, body.dimension, axis=0)
    spread, total = np.zeros((len(own), *[body.dimension] * 2)), np.zeros(body.points[own].shape)
    np.add.at(spread, at, each[:, :, None] * each[:, None])
    np.add.at(total, at, each)
    if body.axisymmetric:  # the same face goes on beyond the axis, so the steel there is on it
        on_axis = body.points[own, 0] == 0
        spread[on_axis, 0], spread[on_axis, :, 0], total[on_axis, 0] = 0.0, 0.0, 0.0
    steps = (np.linalg.pinv(spread, rcond=1e-3) @ total[..., None])[..., 0]  # unit depth below all
    order = np.argsort(-np.linalg.norm(steps, axis=1).round(6), kind="stable")
    below = body.points[nodes].mean(axis=1) + cover * normals
    seeds = np.vstack([(body.points[own] + cover * steps)[order], below])
    facet = np.append(np.full(len(own), -1), exposed)
    bends = np.linalg.eigvalsh(spread[order])
    corners = np.flatnonzero(bends[:, 0] > bends[:, -1] * np.tan(CORNER / 2) ** 2 / 4)[
        :_MOST_POINTS
    ]
    face = np.where(facet < 0, -1, faces.of_rim[facet])
    for spacing in cover / 4 * 1.3 ** np.arange(40):
        kept = distinct_rows(np.column_stack([np.floor(seeds / spacing + 0.37), face]))[0]
        if len(kept) <= _MOST_POINTS + len(faces.names):
            break
    kept = np.union1d(kept, corners)
    return seeds[kept], facet[kept]


def _cloud(surface: Simplices, points: Floats, cover: float, face: Ints) -> Cloud:
    """Find the faces that each point is a cover from: each stands at an angle to those before."""
    points = points[np.sort(distinct_rows(np.round(points / cover, 4))[0])]
    ties = surface.ties(points, 1e-3 * cover)
    towards = (ties.foot - points[ties.point]) / ties.distance[:, None]
    first = np.unique(ties.point, return_index=True)[1]
    meeting, across = np.zeros(len(points), int), towards.copy()
    faces, outward = np.repeat(face[ties.simplex[first], None], 3, axis=1), np.zeros(points.shape)
    for turn in range(points.shape[1]):
        length = np.linalg.norm(across, axis=1)
        best = np.lexsort((-length.round(9), ties.point))[first]
        new = length[best] > np.sin(CORNER)
        meeting += new
        faces[new, turn] = face[ties.simplex[best[new]]]
        outward[new] += towards[best[new]]
        axis = (across[best] / np.maximum(length[best], 1e-12)[:, None] * new[:, None])[ties.point]
        across -= (across * axis).sum(axis=1, keepdims=True) * axis
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    reach = cover / (outward * towards[first]).sum(axis=1, keepdims=True)
    return Cloud(points, meeting, faces, surface.nearest(points + reach * outward).foot)


def _locations(
    cloud: Cloud, cover: float, faces: Sequence[str], regions: Sequence[str], region: Ints
) -> Iterator[SteelLocation]:
    """Each corner with the points round it, then each edge and each face with the rest."""
    points, dimension = cloud.points, cloud.points.shape[1]
    free = np.ones(len(points), bool)

    def location(point: int, members: Ints, kind: str, where: str = "") -> SteelLocation:
        free[members] = False
        names = " ".join(faces[face] for face in np.unique(cloud.faces[point]))
        name = f"{names} {kind}{where}".removeprefix("unnamed " * (len(faces) == 1))
        centre = points[point]
        return SteelLocation(name, centre, 0.0, cloud.surface[point], points[members], centre[None])

    for point in np.flatnonzero((cloud.meeting == dimension) & (dimension > 1)).tolist():
        if free[point]:
            near = np.linalg.norm(points - points[point], axis=1) < cover
            yield location(point, np.flatnonzero(free & near & (region == region[point])), "corner")
    ends = np.column_stack([cloud.faces.min(axis=1), cloud.faces.max(axis=1)])
    label = distinct_rows(np.column_stack([-cloud.meeting, ends, region]))[1]
    for each in np.unique(label[free]):
        members = np.flatnonzero(free & (label == each))
        off_middle = np.linalg.norm(points[members] - points[members].mean(axis=0), axis=1)
        point = members[off_middle.argmin()]
        where = f" ({regions[region[point]]})" if np.ptp(region) else ""
        yield location(point, members, "edge" if cloud.meeting[point] > 1 else "steel", where)
