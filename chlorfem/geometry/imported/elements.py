"""Elements of any shape and order, cut into linear simplices that fit together."""

from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints

# "nodes" is a bare set of nodes, which some formats have in place of faces.
DIMENSION = {"nodes": -1, "vertex": 0, "line": 1, "triangle": 2, "quad": 2}
DIMENSION |= dict.fromkeys(("tetra", "hexahedron", "wedge", "pyramid"), 3)
_CORNERS = dict(line=2, triangle=3, quad=4, tetra=4, pyramid=5, wedge=6, hexahedron=8)
# Each face of a solid, with its corners in order round it.
_FACES = {
    "hexahedron": ("0123", "4567", "0154", "1265", "2376", "3047"),
    "wedge": ("012", "345", "0143", "1254", "2035"),
    "pyramid": ("0123", "014", "124", "234", "304"),
}
# The linear pieces of second-order elements, through their middle nodes.
_PIECES = {
    ("line", 3): ("02", "21"),
    ("triangle", 6): ("035", "314", "542", "345"),
    ("quad", 8): ("047", "154", "265", "376", "4567"),
    ("quad", 9): ("0487", "4158", "8526", "7863"),
    ("tetra", 10): ("0467", "4158", "6529", "7893", "6847", "6879", "6895", "6854"),
}


class Block(NamedTuple):
    """Elements of one shape in one group. With neither number nor name, they are in none."""

    shape: str
    number: int
    name: str
    nodes: Ints  # (elements, nodes of each), corners first


def sweep(points: Floats) -> Floats:
    """A height along a slanting axis. Cutting by it leaves no obtuse angle in a grid of boxes."""
    return points @ np.array([1.0, 0.7548776662, 0.5698402910])[: points.shape[1]]


def has_pieces(block: Block) -> bool:
    return (block.shape, block.nodes.shape[1]) in _PIECES


def simplices(block: Block, points: Floats, curved: bool) -> Ints:
    """The block as simplices: through its middle nodes if `curved`, else on its corners alone.

    Nodes must be numbered in the order of `sweep`.
    """
    dimension = DIMENSION[block.shape]
    if curved:
        parts = [_pick(block.nodes, each) for each in _PIECES[block.shape, block.nodes.shape[1]]]
    else:
        parts = [block.nodes[:, : _CORNERS[block.shape]]]
    if block.shape in _FACES:
        return _solid(parts[0], _FACES[block.shape])
    return np.vstack([p if p.shape[1] == dimension + 1 else _halves(p, points) for p in parts])


def _pick(nodes: Ints, digits: str) -> Ints:
    return nodes[:, [int(digit) for digit in digits]]


def _from_least(rings: Ints) -> Ints:
    """Each ring of nodes, turned to start at its lowest."""
    turned = (rings.argmin(axis=1)[:, None] + np.arange(rings.shape[1])) % rings.shape[1]
    return np.take_along_axis(rings, turned, axis=1)


def _halves(quads: Ints, points: Floats) -> Ints:
    """Each quadrilateral cut along its Delaunay diagonal, or from its re-entrant corner."""
    quads = _from_least(quads)
    ahead = points[np.roll(quads, -1, axis=1)] - points[quads]
    behind = points[np.roll(quads, 1, axis=1)] - points[quads]
    cross = ahead[..., 0] * behind[..., 1] - ahead[..., 1] * behind[..., 0]
    cross *= np.sign(cross.sum(axis=1, keepdims=True))
    angles = np.arctan2(cross, (ahead * behind).sum(axis=2)) % (2 * np.pi)
    other = angles[:, 1] + angles[:, 3] > np.pi + 1e-6
    quads = np.where(other[:, None], np.roll(quads, 1, axis=1), quads)
    return np.vstack([_pick(quads, "012"), _pick(quads, "023")])


def _solid(solids: Ints, faces: tuple[str, ...]) -> Ints:
    """Join each solid's lowest node to its other faces, each cut from its own lowest node.

    Neighbours then cut the face that they share in the same way.
    """
    apex, found = solids.min(axis=1), []
    for face in faces:
        ring = _from_least(_pick(solids, face))
        apart = ring[:, 0] != apex
        for triangle in ("012", "023")[: len(face) - 2]:
            found.append(np.column_stack([apex, _pick(ring, triangle)])[apart])
    return np.vstack(found)
