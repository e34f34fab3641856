"""A mesh as the loops see it: nodes in order of elimination, joined by conducting edges.

A node has one slot for each region that it touches, to hold that region's properties there.
An edge on a region boundary comes once for each side.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.mesh import Mesh
from chlorfem.transport.compiled.sparse import (
    Matrix,
    Pattern,
    analyse,
    empty_matrix,
    low_fill_ranks,
)
from chlorfem.transport.elements import (
    EDGES,
    cell_shares,
    cell_thickness,
    edge_conductances,
    facet_shares,
)

_SHORT = 1.5e-3  # m: farther than chloride gets in an hour


class Links(NamedTuple):
    """What joins what. It stays the same when nodes move."""

    order: Ints  # the mesh's number for each node
    slot_node: Ints
    slot_region: Ints
    edge: Ints  # (edges, 5): lower node, higher node, their slots, and the matrix entry
    patch_node: Ints  # a patch is the part of one boundary's surface that a node stands for
    patch_boundary: Ints


class Sizes(NamedTuple):
    node_volume: Floats
    slot_volume: Floats
    edge_conductance: Floats
    edge_chloride: Floats  # the conductance, with each cell's factor on chloride diffusivity
    patch_area: Floats


class Monitor(NamedTuple):
    slot: Ints  # (probes, corners)
    weight: Floats
    bar: Ints


@dataclass(frozen=True, eq=False)
class Topology:
    pattern: Pattern
    links: Links
    cell_slots: Ints  # (cells, corners)
    cell_edges: Ints  # (cells, edges); an edge left out has the number after the last
    facet_patches: Ints  # (facets, corners)


class Shortcut(NamedTuple):
    """The short edges alone, which cost little to factor: they form lines under the faces."""

    pattern: Pattern
    matrix: Matrix
    entry: Ints  # of each edge, or −1 for a long one


def topology_of(mesh: Mesh, face_boundary: Ints, prune: bool) -> Topology:
    """The topology of a mesh, shared by all meshes that differ only in where their nodes lie.

    With `prune`, edges that conduct nothing, opposite two right angles, are left out.
    """
    live = np.empty(0, bool)
    if prune:
        by_cell = np.abs(edge_conductances(mesh.points, mesh.cells))
        live = by_cell > 1e-11 * by_cell.max(axis=1, keepdims=True)
    parts = (mesh.cells, mesh.cell_region, mesh.facets, face_boundary[mesh.facet_face], live)
    return _topology(
        len(mesh.points), mesh.dimension, *(part.astype(np.int64).tobytes() for part in parts)
    )


def shortcut_of(topology: Topology, sizes: Sizes, wanted: bool) -> Shortcut:
    """The shortcut of a mesh, or an empty one where it would save nothing."""
    if not wanted or len(topology.pattern.target) == 0:
        return _NO_SHORTCUT
    ends = topology.links.edge[:, :2]
    short = sizes.edge_conductance * _SHORT**2 > sizes.node_volume[ends].min(axis=1)
    if not 0 < short.sum() < len(short) / 2:
        return _NO_SHORTCUT
    pattern, entries = analyse(len(topology.links.order), ends[short])
    entry = np.full(len(short), -1, np.int64)
    entry[short] = entries
    return Shortcut(pattern, empty_matrix(pattern), entry)


_NO_PATTERN = Pattern(np.zeros(1, np.uint32), np.zeros(0, np.uint32), np.zeros(0, np.uint32), False)
_NO_SHORTCUT = Shortcut(_NO_PATTERN, empty_matrix(_NO_PATTERN), np.zeros(0, np.int64))


def _distinct(*columns: Ints) -> tuple[list[Ints], Ints]:
    """The distinct tuples of some broadcast columns, and the place of each tuple among them."""
    columns = tuple(np.broadcast_arrays(*columns))
    extent = tuple(int(column.max(initial=0)) + 1 for column in columns)
    keys, place = np.unique(np.ravel_multi_index(columns, extent), return_inverse=True)
    distinct: list[Ints] = [column.astype(np.uint32) for column in np.unravel_index(keys, extent)]
    return distinct, place.reshape(columns[0].shape)


@lru_cache(maxsize=128)
def _topology(nodes: int, dimension: int, *packed: bytes) -> Topology:
    arrays: list[Ints] = [np.frombuffer(part, np.int64) for part in packed]
    cells, region, facets, boundary, live = arrays
    cells, facets = cells.reshape(-1, dimension + 1), facets.reshape(-1, dimension)
    pairs = cells[:, EDGES[dimension]].reshape(-1, 2)
    if len(live):
        pairs = pairs[live > 0]
    in_a_row = np.abs(pairs[:, 0] - pairs[:, 1]).max() == 1
    rank = np.arange(nodes) if in_a_row else low_fill_ranks(nodes, pairs)

    (slot_node, slot_region), cell_slots = _distinct(rank[cells], region[:, None])
    ends = np.sort(cell_slots[:, EDGES[dimension]], axis=2)
    (low, high), cell_edges = _distinct(ends[..., 0], ends[..., 1])
    if len(live):
        kept = np.bincount(cell_edges.ravel(), live) > 0
        low, high = low[kept], high[kept]
        cell_edges = np.where(kept, kept.cumsum() - 1, len(low))[cell_edges]
    joined = np.column_stack([slot_node[low], slot_node[high]])
    pattern, entries = analyse(nodes, joined)
    edge = np.column_stack([joined, low, high, entries]).astype(np.uint32)
    (patch_node, patch_boundary), facet_patches = _distinct(rank[facets], boundary[:, None])
    order = np.argsort(rank).astype(np.uint32)
    links = Links(order, slot_node, slot_region, edge, patch_node, patch_boundary)
    return Topology(pattern, links, cell_slots, cell_edges, facet_patches)


def _lump(shares: Floats, places: Ints) -> Floats:
    return np.bincount(places.ravel(), shares.ravel()).astype(float, copy=False)


def cell_conductances(mesh: Mesh) -> Floats:
    """(cells, edges): what each cell adds to the conductance of each of its edges."""
    return edge_conductances(mesh.points, mesh.cells) * cell_thickness(mesh)[:, None]


def sum_edges(topology: Topology, by_cell: Floats) -> Floats:
    """The conductance of each edge, from those of the cells round it."""
    summed = np.bincount(topology.cell_edges.ravel(), by_cell.ravel())
    return summed[: len(topology.links.edge)].astype(float, copy=False)


def sizes_of(mesh: Mesh, topology: Topology, by_cell: Floats) -> Sizes:
    """`by_cell` holds the mesh's `cell_conductances`."""
    slots = _lump(cell_shares(mesh), topology.cell_slots)
    edges = sum_edges(topology, by_cell)
    return Sizes(
        np.bincount(topology.links.slot_node, slots).astype(float, copy=False),
        slots,
        edges,
        edges.copy(),
        _lump(facet_shares(mesh), topology.facet_patches),
    )


def monitor_of(mesh: Mesh, topology: Topology) -> Monitor:
    probes = mesh.probes
    return Monitor(
        topology.cell_slots[probes.cell].astype(np.uint32),
        np.array(probes.weights, float, order="C"),
        probes.bar.astype(np.uint32),
    )
