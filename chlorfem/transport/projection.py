"""The projection of a chloride profile onto the nodes, which conserves its mass and position."""

from itertools import permutations, product

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.geometry.mesh import Mesh
from chlorfem.geometry.simplices import gradients
from chlorfem.transport.depths import node_depths
from chlorfem.transport.elements import cell_thickness, lumped_volumes, simplex_sizes

_DIVISIONS = {1: 16, 2: 6, 3: 3}  # of each edge, for the points that integrate over a cell


def project_profile(mesh: Mesh, depths: Floats, values: Floats) -> Floats:
    """For straight lines between the points, with the end values beyond them.

    Straight lines between the values at the nodes miss some of the chloride, which is handed to
    the nodes. On a smooth profile that is −h² C″ / 12. It is taken back, edge by edge, since the
    values at the nodes are then right as they are.
    """
    cells, corners = mesh.cells, mesh.cells.shape[1]
    points, sizes = _lattice(corners), simplex_sizes(mesh.points, cells)[:, None]
    below = node_depths(mesh)
    at_nodes = np.interp(below, depths, values)
    missed = np.interp(below[cells] @ points.T, depths, values) - at_nodes[cells] @ points.T
    if mesh.axisymmetric:
        missed *= 2 * np.pi * mesh.points[cells, 0] @ points.T
    volumes = sizes[:, 0] * cell_thickness(mesh)
    masses = sizes * (missed @ points) / len(points)
    slopes = gradients(mesh.points[cells])
    for a, b in permutations(range(corners), 2):
        square = ((mesh.points[cells[:, a]] - mesh.points[cells[:, b]]) ** 2).sum(axis=1)
        conductance = -volumes * (slopes[:, a] * slopes[:, b]).sum(axis=1)
        masses[:, a] += conductance * square / 12 * (at_nodes[cells[:, b]] - at_nodes[cells[:, a]])
    added = np.bincount(cells.ravel(), masses.ravel()) / lumped_volumes(mesh).sum(axis=0)
    return np.clip(at_nodes + added, values.min(), values.max())


def _lattice(corners: int) -> Floats:
    """Barycentric points, spread evenly over a simplex."""
    count = _DIVISIONS[corners - 1]
    whole = np.array([at for at in product(range(count + 1), repeat=corners) if sum(at) == count])
    # Drawn inward this far, the points integrate a quadratic exactly.
    return 1 / corners + (whole - count / corners) / np.sqrt(count * (count + corners))
