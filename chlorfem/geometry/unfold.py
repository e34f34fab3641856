"""The whole section, unfolded from the part that was solved."""

from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.mesh import Mesh
from chlorfem.geometry.rules import EXACT


class Whole(NamedTuple):
    """A mesh of the whole section, on which a nodal field is `field[source_node]`.

    Attributes:
        points: The coordinates of the nodes, in m.
        cells: The nodes of each cell: anticlockwise, or with rising x in a slab.
        cell_region: The index in `Mesh.regions` of each cell.
        source_node: For each node, the node of the solved mesh of which it is a copy.
        facets: The nodes of each facet on an exposed face.
        facet_face: The index in `faces` of each facet.
        faces: The names of the exposed faces.
    """

    points: Floats
    cells: Ints
    cell_region: Ints
    source_node: Ints
    facets: Ints
    facet_face: Ints
    faces: tuple[str, ...]


def whole(mesh: Mesh) -> Whole:
    """Unfold a mesh to the whole section, by joining its mirror images at their shared nodes."""
    linear, shift = mesh.images[:, :, :-1], mesh.images[:, None, :, -1]
    copies = mesh.points @ linear.transpose(0, 2, 1) + shift
    first, number = np.unique(_first_copy(copies), return_inverse=True)
    number = number.reshape(copies.shape[:2])
    points = copies.reshape(-1, mesh.dimension)[first]
    cells = number[:, mesh.cells]
    mirrored = np.linalg.det(linear) < 0
    cells[mirrored] = cells[mirrored, :, ::-1]
    facets = number[:, mesh.facets].reshape(-1, mesh.dimension)
    return Whole(
        points,
        cells.reshape(-1, mesh.dimension + 1),
        np.tile(mesh.cell_region, len(linear)),
        first % len(mesh.points),
        facets,
        *_faces(mesh, points[facets].mean(axis=1)),
    )


def _first_copy(copies: Floats) -> Ints:
    """For each copy of each node, the flat index of the first copy in the same position."""
    from scipy.spatial import KDTree

    points = copies.reshape(-1, copies.shape[2])
    pairs = KDTree(points).query_pairs(10 * EXACT, output_type="ndarray")
    first = np.arange(len(points))
    np.minimum.at(first, pairs[:, 1], pairs[:, 0])
    return first


def _faces(mesh: Mesh, middles: Floats) -> tuple[Ints, tuple[str, ...]]:
    """The face of each facet of the whole section, and the names of the faces."""
    sides = mesh.boundary
    if len(mesh.images) == 1:
        return mesh.facet_face, mesh.faces
    if sides is None:
        return np.arange(2), ("top", "bottom")
    from chlorfem.geometry.sections.outline import Segments

    names = [face for face, exposed in zip(sides.face, sides.exposed, strict=True) if exposed]
    number = {name: index for index, name in enumerate(dict.fromkeys(names))}
    nearest = Segments(sides.start[sides.exposed], sides.end[sides.exposed]).nearest(middles)[0]
    return np.array([number[names[side]] for side in nearest]), tuple(number)
