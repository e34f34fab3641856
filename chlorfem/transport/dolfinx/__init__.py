"""The DOLFINx engine: forms in UFL, PETSc solvers and a mesh split over MPI ranks.

`engine` is the interface, and `stepper` takes one time step from a `state`: first the `climate`,
then chloride, which `mass_balance` checks. `forms` holds the built-in equations. `assembly` solves
them with the user's terms, which `trial` has tried first. `jit` compiles, and `linear` holds PETSc.
`domain`, `body`, `surfaces` and `probes` hold the mesh, the concretes, the exposed faces and the
monitoring points. `extended_laws` keeps the laws finite.
"""

from chlorfem.runtime import load_dolfinx

load_dolfinx()

from chlorfem.transport.dolfinx.engine import DolfinxEngine  # noqa: E402

__all__ = ["DolfinxEngine"]
