"""The places at which forms are assembled, each as one cell of a DOLFINx mesh on this rank alone.

A site is an edge, for a flux, or a corner, for a source that reads a gradient. Its cell has that
edge or corner first, so one compiled kernel serves all sites. What a built-in flux does along an
edge does not depend on the cell, so its sites are the links, each as an interval of unit length.
"""

from functools import cached_property
from typing import Any

import numpy as np
import ufl
from dolfinx import mesh as meshes
from mpi4py import MPI

from chlorfem.arrays import Floats, Ints
from chlorfem.laws.ops import Value
from chlorfem.physics.symbols import Symbols
from chlorfem.transport.dolfinx.assembly.edges import Edges
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.elements import cell_shares


class Sites:
    """What is integrated at a site, times its `weight`, leaves its first node.

    Attributes:
        symbols: Those of the forms at these sites.
        nodes: (sites, corners): the local nodes of each site's cell.
        weight: (sites,): a conductance, or the negative of a volume.
        signs: By these, what is integrated joins the equations of the first nodes.
        link: (sites,): the link of each site, or None for corners.
        cell: (sites,): the local cell of each site, or None for links.
    """

    def __init__(
        self,
        symbols: Symbols,
        nodes: Ints,
        weight: Floats,
        link: Ints | None,
        cell: Ints | None = None,
        points: Floats | None = None,
    ) -> None:
        self.symbols, self.nodes, self.weight = symbols, nodes, weight
        self.link, self.cell, self._points = link, cell, points
        self.signs = (1.0,) if link is None else (1.0, -1.0)

    @property
    def edge(self) -> Value:
        """The vector t along the edge."""
        if self.cell is None:
            return ufl.as_vector([1])
        stretch: Value = ufl.Jacobian(self.symbols.mesh)
        return stretch[:, 0]

    def mean(self, integrand: Value, points: int) -> ufl.Form:
        """The mean over `points` Gauss points of the edge, or the value at the corner."""
        mesh = self.symbols.mesh
        places, weights = np.polynomial.legendre.leggauss(points)
        at = np.zeros((points, self.symbols.dimension))
        at[:, 0] = 0.0 if self.link is None else (1 + places) / 2
        rule = {
            "quadrature_rule": "custom",
            "quadrature_points": at,
            "quadrature_weights": weights / 2,
        }
        if self.cell is not None:
            stretch: Value = ufl.JacobianDeterminant(mesh)
            integrand = integrand / abs(stretch)
        return integrand * ufl.Measure("dx", mesh, metadata=rule)

    @cached_property
    def mesh(self) -> Any:
        """Cells are joined where they can be, since DOLFINx is slow to number many pieces."""
        count = len(self.nodes)
        if self._points is None or self.cell is None:
            corners = np.arange(count)[:, None] + np.arange(2)
            points = np.arange(count + 1.0)[:, None]
        else:
            copy = np.arange(count) % (count // len(np.unique(self.cell)))
            known = len(self._points)
            used, corners = np.unique(self.nodes + known * copy[:, None], return_inverse=True)
            points = self._points[used % known]
        element = self.symbols.mesh.ufl_coordinate_element()
        return meshes.create_mesh(MPI.COMM_SELF, corners, ufl.Mesh(element), points)


def on_links(symbols: Symbols, edges: Edges, regions: Ints) -> Sites:
    links = np.flatnonzero(np.isin(edges.region, regions))
    return Sites(symbols, edges.ends[links], edges.link_conductance[links], links)


def on_edges(symbols: Symbols, domain: Domain, edges: Edges, cells: Ints) -> Sites:
    cell = cells.repeat(edges.link.shape[1])
    order = edges.order[cells].reshape(len(cell), domain.corners.shape[1])
    nodes = np.take_along_axis(domain.corners[cell], order, axis=1)
    weight, link = edges.conductance[cells].ravel(), edges.link[cells].ravel()
    return Sites(symbols, nodes, weight, link, cell, domain.points)


def on_corners(symbols: Symbols, domain: Domain, cells: Ints) -> Sites:
    count = domain.corners.shape[1]
    turns = np.add.outer(np.arange(count), np.arange(count)) % count
    nodes = domain.corners[cells][:, turns].reshape(-1, count)
    volumes = cell_shares(domain.whole)[domain.cells[cells]].ravel()
    return Sites(symbols, nodes, -volumes, None, cells.repeat(count), domain.points)
