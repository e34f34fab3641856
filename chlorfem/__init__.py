"""Finite element service life of reinforced concrete in salt.

There is one function for each command. Start with `new`, which writes a case file, and `run`, which
gives its time to corrosion initiation. A `Simulation` is a run that you step through yourself.
Under MPI, every rank makes the same calls.
"""

from typing import TYPE_CHECKING

from chlorfem import aliases
from chlorfem.errors import ChlorfemError, InputError, SolverError
from chlorfem.lazy import on_first_use
from chlorfem.version import __version__

if TYPE_CHECKING:
    from chlorfem.api.assess import assess
    from chlorfem.api.check import check
    from chlorfem.api.compare import compare
    from chlorfem.api.doctor import doctor
    from chlorfem.api.fit import fit
    from chlorfem.api.mesh import mesh
    from chlorfem.api.new import new
    from chlorfem.api.plan import plan
    from chlorfem.api.results import Results, open_results
    from chlorfem.api.run import run
    from chlorfem.api.sample import sample
    from chlorfem.api.simulation.interface import Simulation
    from chlorfem.case import Case, load_case

__all__ = [
    "Case",
    "ChlorfemError",
    "InputError",
    "Results",
    "Simulation",
    "SolverError",
    "__version__",
    "assess",
    "check",
    "compare",
    "doctor",
    "fit",
    "load_case",
    "mesh",
    "new",
    "open_results",
    "plan",
    "run",
    "sample",
]

_HOMES = {
    "Case": "case",
    "Results": "api.results",
    "Simulation": "api.simulation.interface",
    "assess": "api.assess",
    "check": "api.check",
    "compare": "api.compare",
    "doctor": "api.doctor",
    "fit": "api.fit",
    "load_case": "case",
    "mesh": "api.mesh",
    "new": "api.new",
    "open_results": "api.results",
    "plan": "api.plan",
    "run": "api.run",
    "sample": "api.sample",
}

aliases.install()

if not TYPE_CHECKING:
    __getattr__ = on_first_use(__name__, _HOMES, ("case", "laws", "physics", "runtime"))


def __dir__() -> list[str]:
    return __all__
