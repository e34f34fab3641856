"""The depth of each node below the exposed faces."""

from itertools import combinations

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.geometry.mesh import Mesh

_CANDIDATES = 24  # facets tried for each node, by the nearness of their centres


def node_depths(mesh: Mesh) -> Floats:
    corners = mesh.points[mesh.facets]
    if mesh.dimension == 1:
        return np.abs(mesh.points - corners[:, 0, 0]).min(axis=1)
    from scipy.spatial import KDTree

    count = min(_CANDIDATES, len(corners))
    _, nearest = KDTree(corners.mean(axis=1)).query(mesh.points, list(range(1, count + 1)))
    depths = np.full(len(mesh.points), np.inf)
    for facet in nearest.T:
        depths = np.minimum(depths, _distance(mesh.points, corners[facet]))
    return depths


def _distance(points: Floats, corners: Floats) -> Floats:
    """From each point to its own simplex: the least over the faces that it projects into."""
    distance = np.linalg.norm(corners - points[:, None], axis=2).min(axis=1)
    for size in range(2, corners.shape[1] + 1):
        for first, *others in combinations(range(corners.shape[1]), size):
            sides, offset = corners[:, others] - corners[:, [first]], points - corners[:, first]
            shares = np.linalg.solve(sides @ sides.transpose(0, 2, 1), sides @ offset[..., None])
            inside = (shares >= 0).all(axis=(1, 2)) & (shares.sum(axis=(1, 2)) <= 1)
            normal = np.linalg.norm(offset - (shares * sides).sum(axis=1), axis=1)
            distance = np.where(inside, np.minimum(distance, normal), distance)
    return distance
