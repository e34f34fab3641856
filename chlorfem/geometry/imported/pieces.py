"""Parts of a mesh that are not joined to the rest, or are not concrete at all."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.imported import faults
from chlorfem.geometry.imported.elements import DIMENSION, Block
from chlorfem.geometry.rules import coordinates
from chlorfem.geometry.simplices import Facets, Simplices, facets_of
from chlorfem.tables.columns import listing

_TOUCHING = 5e-5  # m: pieces closer than this were meant to be joined
_MOST_TRIED = 2000  # nodes
_FEW = 8  # nodes in no element, such as reference points and the centres of arcs


def separate_pieces(points: Floats, cells: Ints, rim: Facets) -> Iterator[str]:
    """Refuse pieces that touch, and warn of pieces that stand apart."""
    which = facets_of(cells)[1]
    owner = np.repeat(np.arange(len(cells)), cells.shape[1])
    size = len(cells) + which.max() + 1
    graph = coo_array((np.ones(len(which), bool), (owner, len(cells) + which)), shape=(size, size))
    count, piece = connected_components(graph, directed=False)
    if count == 1:
        return
    nodes, of_node = np.unique(
        [rim.nodes.ravel(), np.repeat(piece[rim.cell], rim.nodes.shape[1])], axis=1
    )
    near = Simplices(points[rim.nodes]).within(points[nodes], np.full(len(nodes), _TOUCHING))
    faults.check_joined(near.foot, piece[rim.cell[near.simplex]] != of_node[near.point])
    smallest = piece[: len(cells)] == np.bincount(piece[: len(cells)]).argmin()
    yield (
        f"is in {count} separate pieces, one of them near "
        f"{coordinates(points[cells[smallest]].mean(axis=(0, 1)))}. The faces of the gaps are "
        "exposed unless they are sealed. If the pieces should touch, move them together."
    )


def left_outside(
    points: Floats, blocks: tuple[Block, ...], top: int, concrete: Simplices
) -> Iterator[str]:
    """Warn of lesser elements and of bare nodes outside the cells: a region may be missing."""

    def outside(nodes: Ints) -> Ints:
        nodes = nodes[:: 1 + len(nodes) // _MOST_TRIED]
        if not len(nodes):
            return nodes
        inside = concrete.within(points[nodes], np.full(len(nodes), _TOUCHING)).point
        return np.delete(nodes, inside)

    rank = np.full(len(points), -1)  # the highest dimension of the elements on each node
    for block in sorted(blocks, key=lambda block: DIMENSION[block.shape]):
        rank[block.nodes] = DIMENSION[block.shape]
    if len(stray := outside(np.flatnonzero((rank > 0) & (rank < top)))):
        names = (
            block.name or str(block.number or "")
            for block in blocks
            if DIMENSION[block.shape] > 0 and np.isin(block.nodes, stray).any()
        )
        groups = listing(dict.fromkeys(names))
        yield (
            f"has lines or surfaces outside the concrete{f', in {groups}' * bool(groups)}, for "
            f"example at {coordinates(points[stray[0]])}. They are left out. If they bound "
            "concrete, mesh that too."
        )
    if len(bare := outside(np.flatnonzero(rank < 0))) > _FEW:
        yield (
            "has nodes in no element outside the concrete, for example at "
            f"{coordinates(points[bare[0]])}. If concrete is missing there, export the mesh again "
            "with all its elements."
        )
