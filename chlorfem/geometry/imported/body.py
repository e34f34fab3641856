"""A mesh file made sound: linear simplices in metres, with their rim and their groups."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from chlorfem.arrays import Bools, Floats, Ints
from chlorfem.case.section import Imported
from chlorfem.errors import InputError
from chlorfem.geometry.imported import faults
from chlorfem.geometry.imported.elements import DIMENSION, Block, has_pieces, simplices, sweep
from chlorfem.geometry.imported.files import read_file
from chlorfem.geometry.simplices import Facets, Simplices, distinct_rows, gradients, rim_of

_SAME = 1e-8  # of the mesh's size: nodes closer than this are one node


@dataclass(frozen=True, eq=False)
class Group:
    """A physical group. One with no name goes by its number."""

    name: str
    number: int
    dimension: int
    elements: Any  # a sparse table of which nodes of the file each element has
    cells: Ints  # those in it, if it is a region
    facets: Ints  # those of the rim in it, if it is a face


@dataclass(frozen=True, eq=False)
class Body:
    file: str
    points: Floats  # every node of the file, even those that no cell has
    cells: Ints
    rim: Facets
    groups: tuple[Group, ...]
    warnings: tuple[str, ...]

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @cached_property
    def concrete(self) -> Simplices:
        return Simplices(self.points[self.cells])

    @cached_property
    def _slopes(self) -> Floats:
        slopes = gradients(self.points[self.cells[self.rim.cell]])
        return slopes[np.arange(len(slopes)), self.rim.opposite]

    @cached_property
    def first_cells(self) -> Floats:
        """The thickness of the cell under each facet of the rim."""
        return 1 / np.linalg.norm(self._slopes, axis=1)

    @cached_property
    def normals(self) -> Floats:
        """Unit vectors from each facet of the rim into the concrete."""
        return self._slopes * self.first_cells[:, None]

    @cached_property
    def rim_sizes(self) -> Floats:
        sides = np.diff(self.points[self.rim.nodes], axis=1)
        return np.sqrt(np.linalg.det(sides @ sides.transpose(0, 2, 1))) / max(sides.shape[1], 1)

    def holds(self, points: Floats, slack: float = 1e-7) -> Bools:
        """Whether each point is in the concrete, or within `slack` of it."""
        inside = self.concrete.within(points, np.full(len(points), slack)).point
        return np.isin(np.arange(len(points)), inside)


def load_body(section: Imported) -> Body:
    """The section's mesh, read once for as long as its file stays the same."""
    path, unit = section.file, section.unit if "unit" in section.model_fields_set else None
    try:
        status = path.stat()
        return _load(path, unit, status.st_size, status.st_mtime_ns)
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.", "section.file") from None
    except InputError as error:
        raise InputError(f"{path.name} {error.problem}", error.key or "section.file") from None


@lru_cache(maxsize=4)
def _load(path: Path, unit: str | None, *stamp: int) -> Body:
    points, blocks, warnings = read_file(path)
    top = max(DIMENSION[block.shape] for block in blocks)
    used = np.unique(np.concatenate([b.nodes.ravel() for b in blocks if DIMENSION[b.shape] == top]))
    points = faults.in_metres(points, used, top, unit)
    order = np.argsort(sweep(points), kind="stable")
    points, number = points[order], np.argsort(order)
    welded = _weld(points, _SAME * np.ptp(points[number[used]], axis=0).max())
    if doubled := len(used) - len(np.unique(welded[number[used]])):
        warnings += (f"{path.name} has {doubled:,} nodes on top of others, which were joined.",)
    blocks = tuple(block._replace(nodes=welded[number[block.nodes]]) for block in blocks)
    cells, members = _cells(points, blocks, top)
    rim = rim_of(cells)
    groups = _groups(blocks, members, rim, len(points), top)
    body = Body(path.name, points, cells, rim, groups, warnings)
    middles = points[rim.nodes].mean(axis=1)
    faults.check_joined(middles, body.holds(middles - 2e-6 * body.normals))
    return body


def _weld(points: Floats, tolerance: float) -> Ints:
    """For each node, the first one in the same position."""
    pairs = KDTree(points).query_pairs(tolerance, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(points),) * 2)
    cluster = connected_components(graph, directed=False)[1]
    return np.unique(cluster, return_index=True)[1][cluster]


def _cells(points: Floats, blocks: tuple[Block, ...], top: int) -> tuple[Ints, list[Ints]]:
    """The distinct cells, and those of each block."""
    curved = all(has_pieces(block) for block in blocks if DIMENSION[block.shape] == top)
    none = np.empty((0, top + 1), np.int64)
    parts = [simplices(b, points, curved) if DIMENSION[b.shape] == top else none for b in blocks]
    parts = [np.sort(part, axis=1) for part in parts]
    # Some programs write a triangle as a quadrilateral with a corner given twice.
    parts = [part[np.diff(part, axis=1).all(axis=1)] for part in parts]
    cells = np.vstack(parts)
    faults.check_sizes(points[cells])
    first, which = distinct_rows(cells)
    faults.check_folds(points, cells[first])
    return cells[first], np.split(which, np.cumsum([len(part) for part in parts])[:-1])


def _groups(
    blocks: tuple[Block, ...], members: list[Ints], rim: Facets, nodes: int, top: int
) -> tuple[Group, ...]:
    places: dict[tuple[int, int, str], list[int]] = {}
    for place, block in enumerate(blocks):
        if block.name or block.number:
            places.setdefault((DIMENSION[block.shape], block.number, block.name), []).append(place)
    on_rim, groups = _incidence([rim.nodes], nodes), []
    for (dimension, number, name), own in sorted(places.items()):
        elements = _incidence([blocks[place].nodes for place in own], nodes)
        facets = np.empty(0, np.int64)
        if dimension in (top - 1, -1):  # a facet is in the face if one element has all its nodes
            shared = (on_rim @ elements.T).tocoo()
            facets = np.unique(shared.row[shared.data == top])
        cells = np.unique(np.concatenate([members[place] for place in own]))
        groups.append(Group(name or str(number), number, dimension, elements, cells, facets))
    return tuple(groups)


def _incidence(parts: list[Ints], nodes: int) -> csr_array:
    counts = np.concatenate([np.full(len(part), part.shape[1]) for part in parts])
    columns = np.concatenate([part.ravel() for part in parts])
    rows = np.repeat(np.arange(len(counts)), counts)
    table = coo_array((np.ones(len(rows)), (rows, columns)), shape=(len(counts), nodes)).tocsr()
    return table.sign()
