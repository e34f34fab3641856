"""The Jacobian of equations that are solved together, as a PETSc matrix, and its solver."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from petsc4py import PETSc

from chlorfem.arrays import Floats, Ints
from chlorfem.transport.dolfinx.domain import Domain

# Up to this many nodes, by dimension, every rank factorises the whole matrix.
DIRECT_NODES = {1: math.inf, 2: 30_000, 3: 5_000}


class LinearSolver:
    """For a matrix with the unknowns of each node side by side.

    Args:
        count: The number of equations.
        entries: The equation and local node of the row, then of the column, of each value that
            `assemble` gets.
        prefix: PETSc options that start with it override the choices made here.
    """

    def __init__(self, domain: Domain, count: int, entries: Sequence[Ints], prefix: str) -> None:
        self._domain, self._count = domain, count
        indices = domain.space.dofmap.index_map
        number = count * indices.local_to_global(np.arange(len(domain.nodes), dtype=np.int32))
        self._equation = entries[0] if count > 1 else 0
        self._own = [(entries[0] == row) & (entries[2] == row) for row in range(count)]
        self._first = count * indices.local_range[0]
        size = count * domain.owned, count * indices.size_global
        matrix: Any = PETSc.Mat().create(domain.comm)
        matrix.setSizes((size, size), count)
        matrix.setType("aij")
        rows, columns = (number[entries[k + 1]] + entries[k] for k in (0, 2))
        matrix.setPreallocationCOO(rows.astype(PETSc.IntType), columns.astype(PETSc.IntType))
        self._matrix = matrix
        self._arrays: Any = np.zeros((2, domain.owned, count))
        self._solution, self._load = (
            PETSc.Vec().createWithArray(each.ravel(), size, count, domain.comm)
            for each in self._arrays
        )
        self._correction, self._residual = self._arrays.transpose(0, 2, 1)
        self._scale = np.ones((count, 1))
        ksp: Any = PETSc.KSP().create(domain.comm)
        self._ksp = ksp
        ksp.setOptionsPrefix(prefix)
        ksp.setOperators(matrix)
        preconditioner = ksp.getPC()
        if len(domain.whole.points) <= DIRECT_NODES[domain.whole.dimension]:
            ksp.setType("preonly")
            preconditioner.setType("redundant" if domain.parallel else "lu")
        else:
            ksp.setType("gmres")
            preconditioner.setType("gamg")
        preconditioner.destroy()
        ksp.setTolerances(rtol=1e-3, max_it=300)
        ksp.setFromOptions()
        kind = ksp.getType(), (preconditioner := ksp.getPC()).getType()
        preconditioner.destroy()
        self.direct = kind in (("preonly", "lu"), ("preonly", "redundant"))

    def assemble(self, values: Floats, held: Sequence[Ints]) -> bool:
        """Sum `values`, and fix the `held` nodes of each equation. False if that is not finite."""
        domain, count = self._domain, self._count
        # PETSc takes any pivot under 2e-14 for zero, and small cells in SI units give such.
        sizes = [
            domain.largest(values[own] if count > 1 else values)
            or domain.largest(values[self._equation == row])
            for row, own in enumerate(self._own)
        ]
        if not all(0 < size < math.inf for size in sizes):
            return False
        self._scale[:, 0] = 1 / np.array(sizes)
        self._matrix.setValuesCOO(values * self._scale[self._equation, 0])
        if domain.parallel or any(map(len, held)):
            rows = np.concatenate([count * nodes + row for row, nodes in enumerate(held)])
            self._matrix.zeroRowsColumns((self._first + rows).astype(PETSc.IntType))
        return True

    def solve(self, residual: Floats) -> Floats:
        """The correction, by equation and owned node, with NaN on failure."""
        np.multiply(residual, self._scale, out=self._residual)
        self._load.stateIncrease()
        self._ksp.solve(self._load, self._solution)
        if self._ksp.getConvergedReason() <= 0:
            self._correction.fill(np.nan)
        return self._correction

    def close(self) -> None:
        for each in (self._ksp, self._matrix, self._solution, self._load):
            each.destroy()
