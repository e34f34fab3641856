"""Finite element service life of reinforced concrete in salt.

Start with `new` for a case file, and `run` for its repair years.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chlorfem.errors import ChlorfemError, InputError, SolverError
from chlorfem.version import __version__

if TYPE_CHECKING:
    from chlorfem.api.assessing import assess
    from chlorfem.api.checking import check
    from chlorfem.api.comparing import compare
    from chlorfem.api.diagnosis import doctor
    from chlorfem.api.fitting import fit
    from chlorfem.api.meshing import mesh
    from chlorfem.api.planning import plan
    from chlorfem.api.results import Results, open_results
    from chlorfem.api.running import run
    from chlorfem.api.sampling import sample
    from chlorfem.api.starting import new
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
    "assess": "api.assessing",
    "check": "api.checking",
    "compare": "api.comparing",
    "doctor": "api.diagnosis",
    "fit": "api.fitting",
    "load_case": "case",
    "mesh": "api.meshing",
    "new": "api.starting",
    "open_results": "api.results",
    "plan": "api.planning",
    "run": "api.running",
    "sample": "api.sampling",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'chlorfem' has no attribute '{name}'")
        return getattr(import_module(f"chlorfem.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
