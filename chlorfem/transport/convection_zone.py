"""The convection zone of fib Bulletin 34: an outer layer that takes the surface value at once."""

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.geometry.mesh import Mesh
from chlorfem.transport.depths import node_depths

_LEAST_RESISTANCE = 1e-5  # of a cell inside the zone, over what it would have outside


def convection_factors(mesh: Mesh, depth: float) -> Floats:
    """Factors on each cell's diffusivity that leave it the resistance of its part beyond `depth`.

    The mesh need not follow the zone, so a sampled depth costs no new mesh.
    """
    depths = node_depths(mesh)[mesh.cells]
    near, far = depths.min(axis=1), depths.max(axis=1)
    beyond = (far - depth) / np.maximum(far - near, 1e-12)
    return 1 / np.clip(beyond, _LEAST_RESISTANCE, 1)
