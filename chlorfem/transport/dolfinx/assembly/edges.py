"""The edges along which fluxes are integrated.

On a simplex, the unit tensor is the sum over its edges of −(grad φ_i · grad φ_j) t ⊗ t, where t
runs from corner i to corner j. So ∫ flux · grad v is a sum of one term for each edge, and each
may average its own coefficients along its own edge. With constant coefficients this is the usual
linear element. With varying ones it still moves things only from high values to low, and what
happens across a thin cell stays out of its long side.
"""

from itertools import combinations

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.elements import cell_thickness, simplex_sizes

_IDLE = 1e-13  # of the greatest conductance in its cell: the edge opposite a right angle


class Edges:
    """The edges of this rank's cells, and the links that they make when those alike are joined.

    Edges are alike if they have the same ends, the same region and a conductance of the same sign.

    Attributes:
        order: (cells, edges, corners): the corners of each cell, the two ends of each edge first.
        conductance: (cells, edges): −∫ grad φ_i · grad φ_j over the cell.
        link: (cells, edges): the link of each edge. It means nothing where there is no conductance.
        ends: (links, 2): the local nodes of each link, the lower first.
        region: (links,).
        link_conductance: (links,).
    """

    def __init__(self, domain: Domain) -> None:
        whole, corners = domain.whole, domain.corners
        cells, count = whole.cells[domain.cells], whole.dimension + 1
        pairs = np.array(list(combinations(range(count), 2)))
        sides = whole.points[cells[:, 1:]] - whole.points[cells[:, :1]]
        slopes = np.linalg.inv(sides).transpose(0, 2, 1)
        slopes = np.concatenate([-slopes.sum(axis=1, keepdims=True), slopes], axis=1)
        sizes = simplex_sizes(whole.points, cells) * cell_thickness(whole)[domain.cells]
        conductance = -sizes[:, None] * np.vecdot(slopes[:, pairs[:, 0]], slopes[:, pairs[:, 1]])
        conducts = np.abs(conductance) > _IDLE * conductance.max(axis=1, keepdims=True)
        self.conductance = conductance * conducts

        rest = [[k for k in range(count) if k not in pair] for pair in pairs.tolist()]
        order = np.column_stack([pairs, np.array(rest, int)])
        turned = corners[:, pairs[:, 0]] > corners[:, pairs[:, 1]]
        self.order = np.where(turned[..., None], order[:, [1, 0, *range(2, count)]], order)

        ends = np.sort(corners[:, pairs], axis=2)[conducts]
        region = whole.cell_region[domain.cells][np.nonzero(conducts)[0]].astype(np.int64)
        nodes = len(domain.nodes)
        alike = ((2 * region + (conductance[conducts] < 0)) * nodes + ends[:, 0]) * nodes
        _, first, link = np.unique(alike + ends[:, 1], return_index=True, return_inverse=True)
        self.link = np.zeros(conductance.shape, np.int64)
        self.link[conducts] = link
        self.ends, self.region = ends[first], region[first]
        self.link_conductance = np.bincount(link, conductance[conducts], len(first))

    def mean_by_link(self, by_cell: Floats) -> Floats:
        """The mean of a value of the cells round each link, weighted by their conductances."""
        weighted = (self.conductance * by_cell[:, None]).ravel()
        return np.bincount(self.link.ravel(), weighted, len(self.ends)) / self.link_conductance
