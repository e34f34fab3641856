"""Loading DOLFINx and MPI in an order that works, and knowing which rank this process is.

Nothing here starts MPI in a plain serial run.
"""

import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from chlorfem.errors import InputError

__all__ = ["dolfinx_available", "load_dolfinx", "on_root", "rank", "ranks"]

# An mpi4py communicator.
Comm = Any

# Where MPICH, Open MPI, MVAPICH and Slurm say how many ranks they started.
_RANK_COUNTS = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")
_INSTALL = (
    'On Linux x86-64, `pip install "dolfinx-solver-real==0.11.*"` brings it; '
    "elsewhere, install fenics-dolfinx 0.11 from conda-forge."
)
_alone: ContextVar[bool] = ContextVar("alone", default=False)


def dolfinx_available() -> bool:
    """Whether DOLFINx is installed. Nothing is imported to find out."""
    return all(find_spec(name) for name in ("dolfinx", "mpi4py", "petsc4py"))


def load_dolfinx() -> ModuleType:
    """Import DOLFINx, after the libraries that must come before it."""
    fix = f'{_INSTALL} Or set engine = "compiled".'
    if not dolfinx_available():
        raise InputError(f"DOLFINx is not installed. {fix}", "engine")
    # Loaded later, these would bind to the HDF5 that DOLFINx brings, and fail.
    for name in ("h5py", "netCDF4"):
        with suppress(ImportError):
            import_module(name)
    try:
        import_module("mpi4py.MPI")  # DOLFINx finds libmpi only once this has loaded it
        return import_module("dolfinx")
    except (ImportError, RuntimeError) as error:
        raise InputError(f"DOLFINx does not load ({error}). {fix}", "engine") from error


def world() -> Comm | None:
    """COMM_WORLD if several ranks were started or MPI is already in use, and otherwise None.

    Inside a function run by `on_root` it is COMM_SELF, since the other ranks are waiting.
    """
    if "mpi4py.MPI" not in sys.modules and _started_ranks() < 2:
        return None
    _refuse_other_launcher()
    try:
        mpi = import_module("mpi4py.MPI")
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"{_started_ranks()} ranks were started, but mpi4py does not load ({error}). "
            f"{_INSTALL} Or run without mpiexec."
        ) from error
    return mpi.COMM_SELF if _alone.get() else mpi.COMM_WORLD


def rank() -> int:
    """The MPI rank of this process, or 0 in a serial run."""
    comm = world()
    return 0 if comm is None else int(comm.rank)


def ranks() -> int:
    """The number of MPI ranks, or 1 in a serial run."""
    comm = world()
    return 1 if comm is None else int(comm.size)


def launched() -> bool:
    """Whether mpiexec or srun started this process, and so chose how many work."""
    return any(name in os.environ for name in _RANK_COUNTS)


@contextmanager
def alone() -> Iterator[None]:
    """Inside, this rank works by itself: `world` is COMM_SELF."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def on_root[Result](function: Callable[[], Result]) -> Result:
    """Run `function` on rank 0 alone. Every rank gets its result, or raises its error."""
    comm = world()
    if comm is None or comm.size == 1:
        return function()
    if comm.rank != 0:
        result, error = pickle.loads(comm.bcast(None))
        if error is not None:
            raise error
        return result
    try:
        with alone():
            result = function()
        message = pickle.dumps((result, None))
    except BaseException as error:
        comm.bcast(pickle.dumps((None, _portable(error))))
        raise
    comm.bcast(message)
    return result


def _refuse_other_launcher() -> None:
    """Under Open MPI's launcher, the MPICH of this environment would abort with no hint why."""
    own = os.path.join(sys.prefix, "bin", "mpiexec")
    unstarted = "mpi4py.MPI" not in sys.modules
    if unstarted and "OMPI_COMM_WORLD_SIZE" in os.environ and os.path.exists(f"{own}.hydra"):
        raise InputError(f"This mpiexec is Open MPI's, but chlorfem runs on MPICH here. Use {own}.")


def _started_ranks() -> int:
    counts = (os.environ.get(name, "") for name in _RANK_COUNTS)
    return next((int(count) for count in counts if count.isdecimal()), 1)


def _portable(error: BaseException) -> BaseException:
    """`error` if it survives the trip to another rank, or else one with its words."""
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__} on rank 0: {error}")
    return error
