"""Finite element service life of reinforced concrete in salt.

Start with `new` for a case file, and `run` for its repair years.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chlorfem import aliases
from chlorfem.errors import ChlorfemError, InputError, SolverError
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
    from chlorfem.case import Case, load_case

__all__ = [
    "Case",
    "ChlorfemError",
    "InputError",
    "Results",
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

# Each name is imported on first use, so that `chlorfem --help` waits for no numerical library.
_HOMES = {
    "Case": "case",
    "Results": "api.results",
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

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'chlorfem' has no attribute '{name}'")
        return getattr(import_module(f"chlorfem.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
