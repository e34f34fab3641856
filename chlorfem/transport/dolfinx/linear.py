"""The Jacobian of one equation as a PETSc matrix, and its solver."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from dolfinx import fem
from petsc4py import PETSc

from chlorfem.arrays import Floats, Ints
from chlorfem.transport.dolfinx.domain import Domain, cpp

# Up to this many nodes, by dimension, every rank factorises the whole matrix.
DIRECT_NODES = {1: math.inf, 2: 30_000, 3: 5_000}


class LinearSolver:
    """For the sum of `forms`. PETSc options that start with `prefix` override its choices."""

    def __init__(self, domain: Domain, forms: Sequence[fem.Form], prefix: str) -> None:
        self._domain = domain
        self._forms = forms
        self._matrix = _empty_matrix(domain, forms)
        self._solution, self._load = self._matrix.createVecs()
        self._scale = 1.0
        ksp: Any = PETSc.KSP().create(domain.comm)
        self._ksp = ksp
        ksp.setOptionsPrefix(prefix)
        ksp.setOperators(self._matrix)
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

    def assemble(self, diagonal: Floats, held: Ints) -> bool:
        """Sum the forms and `diagonal`, and fix the `held` nodes. False if that is not finite."""
        matrix = self._matrix
        matrix.zeroEntries()
        for form in self._forms:
            _add_matrix(matrix, form)
        matrix.assemble()
        # PETSc takes any pivot under 2e-14 for zero, and small cells in SI units give such.
        matrix.getDiagonal(self._load)
        size = self._domain.largest(self._load.array_r)
        if not 0 < size < math.inf:
            return False
        self._scale = 1 / size
        self._load.setArray(diagonal)
        matrix.setDiagonal(self._load, PETSc.InsertMode.ADD_VALUES)
        matrix.scale(self._scale)
        matrix.zeroRowsColumnsLocal(held.astype(PETSc.IntType))
        return True

    def solve(self, load: Floats, solution: Floats) -> None:
        """Fill `solution`, with NaN on failure."""
        self._load.setArray(load * self._scale)
        self._ksp.solve(self._load, self._solution)
        solution[:] = self._solution.array_r if self._ksp.getConvergedReason() > 0 else np.nan

    def close(self) -> None:
        for each in (self._ksp, self._matrix, self._solution, self._load):
            each.destroy()


def _add_matrix(matrix: Any, form: fem.Form) -> None:
    """`fem.petsc.assemble_matrix`, less the dispatch that costs more than a small mesh does."""
    compiled: Any = form._cpp_object
    packed = cpp.fem.pack_constants(compiled), cpp.fem.pack_coefficients(compiled)
    cpp.fem.petsc.assemble_matrix(matrix, compiled, *packed, [])


def _empty_matrix(domain: Domain, forms: Sequence[fem.Form]) -> Any:
    pattern = fem.create_sparsity_pattern(forms[0])
    for form in forms[1:]:
        fem.build_sparsity_pattern(pattern, form)
    pattern.finalize()
    return cpp.la.petsc.create_matrix(domain.comm, pattern, None)
