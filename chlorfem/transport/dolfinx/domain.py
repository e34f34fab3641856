"""A mesh split over MPI ranks, and the map between its numbering and that of DOLFINx."""

import math
from importlib import import_module

import basix.ufl
import numpy as np
import ufl
from dolfinx import fem, graph, la
from dolfinx import mesh as meshes
from mpi4py import MPI

from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.mesh import Mesh
from chlorfem.physics.symbols import SIMPLICES
from chlorfem.runtime import Comm

cpp = import_module("dolfinx.cpp")  # it has no type hints


class Domain:
    """This rank's cells, and their nodes: first those it owns, then its ghosts."""

    def __init__(self, whole: Mesh, comm: Comm) -> None:
        self.whole = whole
        self.comm = comm
        self.parallel = bool(comm.size > 1)
        centres = whole.points[whole.cells].mean(axis=1)
        shares = _bisect(centres, np.arange(len(centres)), comm.size)
        self.mesh = _distribute(whole, shares[comm.rank], comm)
        self.space = fem.functionspace(self.mesh, ("Lagrange", 1))
        indices = self.space.dofmap.index_map
        self.owned = int(indices.size_local)
        # The place in `whole` of each local cell and node.
        self.cells = np.concatenate(shares)[self.mesh.topology.original_cell_index]
        self.nodes = np.empty(self.owned + indices.num_ghosts, dtype=np.int64)
        geometry = self.mesh.geometry
        self.nodes[self.space.dofmap.list] = geometry.input_global_indices[geometry.dofmaps[0]]
        self.points = whole.points[self.nodes]
        local = np.zeros(len(whole.points), dtype=np.int64)
        local[self.nodes] = np.arange(len(self.nodes))
        self.corners = local[whole.cells[self.cells]]  # the local nodes of each local cell
        self._vector = la.vector(indices)

    def own(self, values: Floats) -> Floats:
        """From values over the whole mesh along the last axis, those of the owned nodes."""
        return values.take(self.nodes[: self.owned], axis=-1)

    def sum(self, values: Floats) -> Floats:
        """`values` summed over the ranks, in place."""
        if self.parallel:
            self.comm.Allreduce(MPI.IN_PLACE, values, MPI.SUM)
        return values

    def largest(self, values: Floats) -> float:
        """The greatest size in `values` on any rank. Infinite if one is not a number."""
        size = float(np.maximum.reduce(np.abs(values), None, initial=0.0))
        size = math.inf if math.isnan(size) else size
        if not self.parallel:
            return size
        sizes = np.array([size])
        self.comm.Allreduce(MPI.IN_PLACE, sizes, MPI.MAX)
        return float(sizes[0])

    def gather(self, values: Floats) -> Floats:
        """Rows of local nodal values, as rows over the whole mesh on every rank."""
        whole = np.zeros((len(values), len(self.whole.points)))
        whole[:, self.nodes[: self.owned]] = values[:, : self.owned]
        return self.sum(whole)

    def share(self, rows: Floats) -> None:
        """In rows of local nodal values, copy the owners' values to their ghosts."""
        for row in rows if self.parallel else ():
            self._vector.array[:] = row
            self._vector.scatter_forward()
            row[:] = self._vector.array

    def collect(self, rows: Floats) -> Floats:
        """From rows of local nodal values, those of the owned nodes plus those of their ghosts."""
        if not self.parallel:
            return rows
        for row in rows:
            self._vector.array[:] = row
            self._vector.scatter_reverse(la.InsertMode.add)
            row[:] = self._vector.array
        return rows[:, : self.owned]

    def anywhere(self, condition: object) -> bool:
        """Whether `condition` holds on any rank."""
        return bool(self.comm.allreduce(bool(condition), MPI.LOR) if self.parallel else condition)


def _bisect(centres: Floats, cells: Ints, parts: int) -> list[Ints]:
    """Equal shares of `cells`, cut again and again across their longest side."""
    if parts == 1 or not len(cells):
        return [cells] * parts
    axis = np.ptp(centres[cells], axis=0).argmax()
    cells = cells[np.argsort(centres[cells, axis], kind="stable")]
    left = parts // 2
    cut = len(cells) * left // parts
    return _bisect(centres, cells[:cut], left) + _bisect(centres, cells[cut:], parts - left)


def _distribute(whole: Mesh, cells: Ints, comm: Comm) -> meshes.Mesh:
    def stay(*_: object) -> object:
        return graph.adjacencylist(np.full((len(cells), 1), comm.rank, np.int32))._cpp_object

    shape = (whole.dimension,)
    element = basix.ufl.element("Lagrange", SIMPLICES[whole.dimension], 1, shape=shape)
    points = np.array_split(whole.points, comm.size)[comm.rank].copy()
    partitioner = stay if comm.size > 1 else None
    corners = whole.cells[cells].astype(np.int64)
    return meshes.create_mesh(comm, corners, ufl.Mesh(element), points, partitioner)
