"""A profile in depth, as values at the nodes that hold its chloride in the right places."""

from itertools import product

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.geometry.mesh import Mesh
from chlorfem.transport.depths import node_depths
from chlorfem.transport.elements import simplex_sizes

_DIVISIONS = {1: 16, 2: 6, 3: 3}  # of each edge, for the points that integrate over a cell


def project_profile(mesh: Mesh, depths: Floats, values: Floats) -> Floats:
    """For straight lines between the points, with the end values beyond them.

    Reading the profile at the nodes would miss what lies between them. The mean round each node
    misses nothing, but spreads the chloride as diffusion does. Taking such means again spreads it
    twice as much more, so half of that change is taken back.
    """
    corners = mesh.cells.shape[1]
    points, sizes = _lattice(corners), simplex_sizes(mesh.points, mesh.cells)[:, None]
    volumes = np.bincount(mesh.cells.ravel(), np.repeat(sizes / corners, corners))

    def means(in_cells: Floats) -> Floats:
        shares = sizes * (in_cells @ points) / len(points)
        return np.bincount(mesh.cells.ravel(), shares.ravel()) / volumes

    once = means(np.interp(node_depths(mesh)[mesh.cells] @ points.T, depths, values))
    twice = means(once[mesh.cells] @ points.T)
    return np.clip(once - (twice - once) / 2, values.min(), values.max())


def _lattice(corners: int) -> Floats:
    """Barycentric points, spread evenly over a simplex."""
    count = _DIVISIONS[corners - 1]
    whole = np.array([at for at in product(range(count + 1), repeat=corners) if sum(at) == count])
    # Drawn inward this far, the points integrate a quadratic exactly.
    return 1 / corners + (whole - count / corners) / np.sqrt(count * (count + corners))
