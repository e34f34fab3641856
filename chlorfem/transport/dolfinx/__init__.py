"""The engine of weak forms in UFL, PETSc solvers and a mesh split over MPI ranks."""

from chlorfem.runtime import load_dolfinx

load_dolfinx()

from chlorfem.transport.dolfinx.engine import DolfinxEngine  # noqa: E402

__all__ = ["DolfinxEngine"]
