"""The tags of a simulation's cells and facets. A mesh of the user's keeps its own."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Ints
from chlorfem.case import Case
from chlorfem.case.schema.section import Imported
from chlorfem.geometry.imported.body import Group, load_body
from chlorfem.geometry.imported.from_dolfinx import tag_of
from chlorfem.geometry.imported.tags import UNNAMED
from chlorfem.geometry.mesh import Mesh
from chlorfem.geometry.simplices import Simplices, rim_of

Named = dict[str, int | tuple[int, ...]]

_ON = 1e-9  # m


class Tags(NamedTuple):
    of_cells: Ints
    facets: Ints  # the nodes of each facet that has a tag
    of_facets: Ints
    regions: Named
    faces: Named


def tags_of(case: Case, mesh: Mesh) -> Tags:
    if not isinstance(case.section, Imported):
        regions: Named = {region.name: tag for tag, region in enumerate(mesh.regions, 1)}
        faces: Named = {name: tag for tag, name in enumerate(mesh.faces, 1)}
        return Tags(mesh.cell_region + 1, mesh.facets, mesh.facet_face + 1, regions, faces)
    # The mesh that is solved may be a refined one, and has its own order.
    body, rim = load_body(case.section), rim_of(mesh.cells).nodes
    cell = body.concrete.nearest(mesh.points[mesh.cells].mean(axis=1)).simplex
    near = Simplices(body.points[body.rim.nodes]).nearest(mesh.points[rim].mean(axis=1))
    outer = near.distance < _ON  # an axis is no part of the body's rim
    of_cells, regions = _numbered({each: each.cells for each in body.groups}, len(body.cells))
    of_rim, faces = _numbered({each: each.facets for each in body.groups}, len(body.rim.nodes))
    return Tags(of_cells[cell], rim[outer], of_rim[near.simplex[outer]], regions, faces)


def by_material(tags: Tags, mesh: Mesh, concretes: Sequence[str]) -> dict[str, tuple[int, ...]]:
    """The tags of the cells of each concrete, given the concrete of each region."""
    of_cells = np.array(concretes)[mesh.cell_region]
    return {name: tuple(np.unique(tags.of_cells[of_cells == name]).tolist()) for name in concretes}


def _numbered(members: Mapping[Group, Ints], size: int) -> tuple[Ints, Named]:
    """A tag for each of `size` cells or facets, and the tags of each group by its name.

    A group keeps its number, unless others cut it into pieces. Those then get new numbers, so that
    no number of the user's ever stands for something else.
    """
    members = {group: own for group, own in members.items() if len(own)}
    piece, grouped = np.zeros(size, np.int64), np.zeros(size, bool)
    for own in members.values():
        piece[own] += piece.max() + 1
        piece, grouped[own] = np.unique(piece, return_inverse=True)[1], True
    numbered = {tag_of(group.number): own for group, own in members.items() if group.number}
    kept = {piece[own[0]]: tag for tag, own in numbered.items() if np.ptp(piece[own]) == 0}
    spare = count(max([0, *numbered]) + 1)
    tags = np.array([kept[k] if k in kept else next(spare) for k in range(piece.max() + 1)])[piece]
    named = {group.name: own for group, own in members.items() if group.listed}
    if not grouped.all():
        named.setdefault(UNNAMED, np.flatnonzero(~grouped))
    found = {name: np.unique(tags[own]).tolist() for name, own in named.items()}
    return tags, {name: each[0] if len(each) == 1 else tuple(each) for name, each in found.items()}
