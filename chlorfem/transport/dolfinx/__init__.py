"""The DOLFINx engine: weak forms in UFL, PETSc solvers and a mesh split over MPI ranks.

`engine` is the interface, and `stepper` takes one time step from a `state`. `forms` holds the weak
forms, built with `calculus` and compiled by `jit`. `equation` and `linear` solve them, and
`mass_balance` checks the chloride. `domain`, `body`, `surfaces` and `probes` hold the mesh, the
concretes, the exposed faces and the monitoring points. `extended_laws` keeps the laws finite.
"""

from chlorfem.runtime import load_dolfinx

load_dolfinx()

from chlorfem.transport.dolfinx.engine import DolfinxEngine  # noqa: E402

__all__ = ["DolfinxEngine"]
