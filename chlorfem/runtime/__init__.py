"""Loading DOLFINx and MPI in an order that works, and knowing which rank this process is.

Nothing here starts MPI in a plain serial run.
"""

import pickle
import platform
import re
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from chlorfem.errors import InputError
from chlorfem.runtime import launchers, mpi

__all__ = ["dolfinx_available", "load_dolfinx", "on_root", "rank", "ranks"]

# An mpi4py communicator.
Comm = Any

SHARE = "Keep the case and the files that it names in a folder that all hosts share."
_OLDEST_DOLFINX = (0, 11)
_INSTALL = (
    'On Linux x86-64, `pip install "dolfinx-solver-real==0.11.*"` brings it; '
    "elsewhere, install fenics-dolfinx 0.11 from conda-forge."
)
_alone: ContextVar[bool] = ContextVar("alone", default=False)
_waiting: ContextVar[Comm | None] = ContextVar("waiting", default=None)  # ranks, in `on_root`
_LOAD_DOLFINX = b"load DOLFINx"


def dolfinx_available() -> bool:
    """Whether DOLFINx is installed. Nothing is imported to find out."""
    return all(find_spec(name) for name in ("dolfinx", "mpi4py", "petsc4py"))


def load_dolfinx() -> ModuleType:
    """Import DOLFINx, after the libraries that must come before it.

    PETSc starts on all ranks together, so under MPI they must all make the first call. Inside
    `on_root`, the ranks that wait are told to.

    Raises:
        InputError: If it is missing, older than 0.11, or not built for real numbers in double
            precision; or if the tasks of a launcher do not form one communicator.
    """
    fix = f'{_INSTALL} Or set engine = "compiled".'
    if not dolfinx_available():
        raise InputError(f"DOLFINx is not installed. {fix}", "engine")
    if "dolfinx" not in sys.modules and (waiting := _waiting.get()) is not None:
        waiting.bcast(_LOAD_DOLFINX)
    # Loaded later, these would bind to the HDF5 that DOLFINx brings, and fail.
    for name in ("h5py", "netCDF4"):
        with suppress(ImportError):
            import_module(name)
    world()
    try:
        mpi.start(launchers.launch())  # DOLFINx finds libmpi only once mpi4py has loaded it
        dolfinx = import_module("dolfinx")
    except InputError:
        raise
    except Exception as error:  # parts of different releases fail in many ways
        raise InputError(f"DOLFINx does not load ({error}). {fix}", "engine") from error
    # PETSc takes a closed pipe for a crash, as in `chlorfem run | head`.
    with suppress(AttributeError, TypeError, ValueError):  # only POSIX, and the main thread
        signal.signal(signal.SIGPIPE, signal.getsignal(signal.SIGPIPE))
    if fault := _unfit(dolfinx):
        raise InputError(f'{fault} Or set engine = "compiled".', "engine")
    return dolfinx


def _unfit(dolfinx: ModuleType) -> str:
    """What rules this build of DOLFINx out, if anything does."""
    import numpy as np

    version = getattr(dolfinx, "__version__", "of unknown version")
    if tuple(map(int, re.findall(r"\d+", version)[:2])) < _OLDEST_DOLFINX:
        return (
            f"DOLFINx {version} is too old: chlorfem needs 0.11. Upgrade it, or install chlorfem "
            "in a new virtual environment."
        )
    scalar = np.dtype(dolfinx.default_scalar_type)
    if scalar != np.float64:
        kind = "complex numbers" if scalar.kind == "c" else "another precision"
        return (
            f"DOLFINx {version} and its PETSc are built for {kind} ({scalar}), and chlorfem needs "
            "real numbers in double precision (float64). Choose the real build: "
            'dolfinx-solver-real from pip, "petsc=*=real*" in conda, or `source dolfinx-real-mode` '
            "in the official image."
        )
    return ""


def world() -> Comm | None:
    """COMM_WORLD if several ranks were started or MPI is already in use, and otherwise None.

    It is COMM_SELF inside a function run by `on_root`, since the other ranks are waiting, and in a
    task that works alone. Tasks that should form one communicator, and do not, get an InputError.
    """
    launch = launchers.launch()
    apart = launch is not None and launchers.works_alone(launch)
    if "mpi4py.MPI" not in sys.modules and (launch is None or apart or launch.size == 1):
        return None
    try:
        started = mpi.start(launch)
    except (ImportError, RuntimeError) as error:
        if launch is None or launch.least == 1:
            return None
        raise InputError(
            f"{launch}, but they cannot form one MPI communicator: mpi4py does not load ({error}). "
            f"{_INSTALL} Or start one task. {mpi.OR_INDEPENDENT}"
        ) from error
    if launch and not apart:
        mpi.check_world(launch, started)
    return started.COMM_SELF if apart or _alone.get() else started.COMM_WORLD


def rank() -> int:
    """The MPI rank of this process, or 0 in a serial run."""
    comm = world()
    return 0 if comm is None else int(comm.rank)


def ranks() -> int:
    """The number of MPI ranks, or 1 in a serial run."""
    comm = world()
    return 1 if comm is None else int(comm.size)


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
        while (message := comm.bcast(None)) == _LOAD_DOLFINX:
            with suppress(InputError):  # rank 0 sends it
                load_dolfinx()
        result, error = pickle.loads(message)
        if error is not None:
            raise error
        return result
    token = _waiting.set(comm)
    try:
        with alone():
            result = function()
        message = pickle.dumps((result, None))
    except BaseException as error:
        comm.bcast(pickle.dumps((None, _portable(error))))
        raise
    finally:
        _waiting.reset(token)
    comm.bcast(message)
    return result


def read_on_all[Result](read: Callable[[], Result]) -> Result:
    """Read input on every rank. If one cannot, all raise its error, and none is left waiting."""
    comm = world()
    if comm is None or comm.size == 1:
        return read()
    fault = None
    try:
        result = read()
    except InputError as error:
        fault = error
    reports = comm.allgather((fault, platform.node()))
    failed = [(place, error, host) for place, (error, host) in enumerate(reports) if error]
    if not failed:
        return result
    if fault and len(failed) == comm.size:
        raise fault
    place, first, host = failed[0]
    raise InputError(
        f"{first.problem} This is so for rank {place} on {host}, but not for all ranks. {SHARE}",
        first.key,
        first.source,
    )


def _portable(error: BaseException) -> BaseException:
    """`error` if it survives the trip to another rank, or else one with its words."""
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__} on rank 0: {error}")
    return error
