"""A checked mesh file: linear simplices in metres, with their boundary (rim) and their groups."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from chlorfem.arrays import Bools, Floats, Ints
from chlorfem.case.schema.section import HeldFile, Imported
from chlorfem.errors import InputError
from chlorfem.geometry.imported import faults, pieces
from chlorfem.geometry.imported.elements import DIMENSION, Block, has_pieces, simplices, sweep
from chlorfem.geometry.imported.files import read_file
from chlorfem.geometry.simplices import (
    Facets,
    Simplices,
    distinct_rows,
    gradients,
    rim_of,
    signed_sizes,
)

_SAME = 1e-8  # of the mesh's size: nodes closer than this are one node
_ROUNDING = 2e-6  # m: so are these, as after a rotation in single precision, unless cells are tiny


@dataclass(frozen=True, eq=False)
class Group:
    """A physical group. One with no name goes by its number."""

    name: str
    number: int
    dimension: int
    elements: Any  # a sparse table of which nodes of the file each element has
    cells: Ints  # those in it, if it is a region
    facets: Ints  # those of the rim in it, if it is a face
    # False for a group that counts only if the case names it: one of the numbers that make up a
    # named group, or the nodes of a whole region.
    listed: bool = True
    on_axis: bool = False  # of an axisymmetric mesh, where there is no face


@dataclass(frozen=True, eq=False)
class Body:
    file: str
    points: Floats  # every node of the file, even those that no cell has
    cells: Ints
    rim: Facets  # without the axis, if there is one
    groups: tuple[Group, ...]
    warnings: tuple[str, ...]
    companions: tuple[Path, ...] = ()  # the other files that it was read from
    axisymmetric: bool = False

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @cached_property
    def widths(self) -> Floats:
        return np.ptp(self.points[np.unique(self.cells)], axis=0)

    @cached_property
    def sizes(self) -> Floats:
        """The length, area or volume of each cell, or of the ring that it sweeps."""
        return np.abs(signed_sizes(self.points[self.cells])) * self._round(self.cells)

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
        sizes = np.sqrt(np.linalg.det(sides @ sides.transpose(0, 2, 1))) / max(sides.shape[1], 1)
        return sizes * self._round(self.rim.nodes)

    def _round(self, simplices: Ints) -> Floats | float:
        return 2 * np.pi * self.points[simplices, 0].mean(axis=1) if self.axisymmetric else 1.0

    def holds(self, points: Floats, slack: float = 1e-7) -> Bools:
        """Whether each point is in the concrete, or within `slack` of it."""
        inside = self.concrete.within(points, np.full(len(points), slack)).point
        return np.isin(np.arange(len(points)), inside)


def load_body(section: Imported) -> Body:
    """The section's mesh, read once for as long as its files stay the same."""
    path, unit = section.file, section.unit if "unit" in section.model_fields_set else None
    try:
        body, stamps = _load(path, unit, section.axisymmetric, _stamp(path))
        if stamps == [_stamp(file) for file in body.companions if file.exists()]:
            return body
        _load.cache_clear()
        return _load(path, unit, section.axisymmetric, _stamp(path))[0]
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.", "section.file") from None
    except InputError as error:
        raise InputError(f"{path.name} {error.problem}", error.key or "section.file") from None


def _stamp(path: Path | HeldFile) -> tuple[int, int]:
    if isinstance(path, HeldFile):
        return 0, 0
    status = path.stat()
    return status.st_size, status.st_mtime_ns


@lru_cache(maxsize=4)
def _load(
    path: Path | HeldFile, unit: str | None, axisymmetric: bool | None, stamp: object
) -> tuple[Body, list[tuple[int, int]]]:
    """The body, and the stamps of its companion files."""
    points, blocks, warnings, scaling, companions, has_rings = read_file(path)
    axisymmetric = has_rings if axisymmetric is None else axisymmetric
    points, remarks = faults.scaled(points, scaling, unit)
    top = max(DIMENSION[block.shape] for block in blocks)
    used = np.unique(np.concatenate([b.nodes.ravel() for b in blocks if DIMENSION[b.shape] == top]))
    points = faults.in_metres(points, used, top, unit)
    if axisymmetric:
        points = faults.with_radii(points, used)
    order = np.argsort(sweep(points), kind="stable")
    points, number = points[order], np.argsort(order)
    blocks = tuple(block._replace(nodes=number[block.nodes]) for block in blocks)
    same = _SAME * np.ptp(points[number[used]], axis=0).max()
    welded = _weld(points, max(same, min(_ROUNDING, 0.01 * _shortest(points, blocks, same))))
    if doubled := len(used) - len(np.unique(welded[number[used]])):
        warnings += (f"{path.name} has {doubled:,} nodes on top of others, which were joined.",)
    blocks = tuple(block._replace(nodes=welded[block.nodes]) for block in blocks)
    cells, members = _cells(points, blocks, top)
    rim = rim_of(cells)
    on_axis = (points[:, 0] == 0) & axisymmetric
    rim = Facets(*(column[~on_axis[rim.nodes].all(axis=1)] for column in rim))
    groups = tuple(
        replace(group, on_axis=bool(on_axis[group.elements.indices].all()))
        for group in _groups(blocks, members, cells, rim, len(points))
    )
    body = Body(path.name, points, cells, rim, groups, warnings, companions, axisymmetric)
    middles = points[rim.nodes].mean(axis=1)
    faults.check_joined(middles, body.holds(middles - 2e-6 * body.normals))
    joined = Block("vertex", 0, "", np.flatnonzero(welded != np.arange(len(welded)))[:, None])
    remarks += (
        *pieces.separate_pieces(points, cells, rim),
        *pieces.left_outside(points, (*blocks, joined), top, body.concrete),
    )
    warnings += tuple(f"{path.name} {remark}" for remark in remarks)
    return replace(body, warnings=warnings), [_stamp(file) for file in companions]


def _shortest(points: Floats, blocks: tuple[Block, ...], least: float) -> float:
    """The least distance over `least` between two nodes of one element."""
    gaps = (
        np.linalg.norm(points[one] - points[other], axis=1)
        for block in blocks
        if DIMENSION[block.shape] > 0
        for one, other in combinations(block.nodes.T[:8], 2)
    )
    return min((gap.min(initial=np.inf, where=gap > least) for gap in gaps), default=np.inf)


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
    blocks: tuple[Block, ...], members: list[Ints], all_cells: Ints, rim: Facets, nodes: int
) -> tuple[Group, ...]:
    on_rim, top, groups = _incidence([rim.nodes], nodes), rim.nodes.shape[1], []
    for (dimension, number, name, listed), own in sorted(_blocks_by_group(blocks).items()):
        elements = _incidence([blocks[index].nodes for index in own], nodes)
        facets = np.empty(0, np.int64)
        if dimension in (top - 1, -1):  # a facet is in the face if one element has all its nodes
            shared = (on_rim @ elements.T).tocoo()
            facets = np.unique(shared.row[shared.data == top])
        if dimension < 0 and len(facets):
            listed = not _fills_cells(np.unique(elements.indices), all_cells)
        cells = np.unique(np.concatenate([members[index] for index in own]))
        groups.append(
            Group(name or str(number), number, dimension, elements, cells, facets, listed)
        )
    return tuple(groups)


def _fills_cells(nodes: Ints, cells: Ints) -> bool:
    """Whether some nodes are those of a region, rather than those of a face."""
    filled = cells[np.isin(cells, nodes, kind="table").all(axis=1)]
    return len(np.unique(filled)) == np.isin(nodes, cells, kind="table").sum()


def _blocks_by_group(blocks: tuple[Block, ...]) -> dict[tuple[int, int, str, bool], list[int]]:
    """The blocks of each group. One name is one group, though it may span several numbers."""
    named: dict[tuple[int, str], list[int]] = {}
    numbered: dict[tuple[int, int], list[int]] = {}
    for index, block in enumerate(blocks):
        if block.name:
            named.setdefault((DIMENSION[block.shape], block.name), []).append(index)
        if block.number:
            numbered.setdefault((DIMENSION[block.shape], block.number), []).append(index)
    by_group = {}
    for (dimension, name), own in named.items():
        number = blocks[own[0]].number
        if numbered.get((dimension, number)) == own:
            del numbered[dimension, number]
        else:
            number = 0
        by_group[dimension, number, name, True] = own
    for (dimension, number), own in numbered.items():
        by_group[dimension, number, "", not any(blocks[index].name for index in own)] = own
    return by_group


def _incidence(parts: list[Ints], nodes: int) -> csr_array:
    counts = np.concatenate([np.full(len(part), part.shape[1]) for part in parts])
    columns = np.concatenate([part.ravel() for part in parts])
    rows = np.repeat(np.arange(len(counts)), counts)
    table = coo_array((np.ones(len(rows)), (rows, columns)), shape=(len(counts), nodes)).tocsr()
    return table.sign()
