"""Starting MPI, and refusing tasks that cannot form one communicator.

A library that meets the wrong launcher either aborts or makes every task a world of its own. So
it is first loaded without being started, and the size of its world is checked afterwards.
"""

import ctypes
import os
import stat
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module
from types import ModuleType

from chlorfem.errors import InputError
from chlorfem.runtime import launchers
from chlorfem.runtime.launchers import Launch

OR_INDEPENDENT = f"If each task has its own work and results, set {launchers.INDEPENDENT}=1."


def start(launch: Launch | None) -> ModuleType:
    """`mpi4py.MPI`, started with the other tasks of `launch`, or by itself if there are none."""
    mpi = _load()
    if not mpi.Is_initialized():
        apart = launch is not None and launchers.works_alone(launch)
        if launch and not apart and (obstacle := _obstacle(launch, mpi)):
            if launch.size != 1:
                raise _refusal(launch, obstacle, mpi)
            apart = True
        with _launcher_hidden() if apart else nullcontext():
            levels = import_module("mpi4py").rc
            level = levels.thread_level if levels.threads else "single"
            mpi.Init_thread(getattr(mpi, f"THREAD_{level.upper()}"))
    return mpi


def check_world(launch: Launch, mpi: ModuleType) -> None:
    """Refuse a world that lacks some of the tasks."""
    size = mpi.COMM_WORLD.size
    if size < launch.least:
        sees = "only itself" if size == 1 else f"only {size} of them"
        raise _refusal(launch, f"this task sees {sees} through {library(mpi)}", mpi)


def library(mpi: ModuleType) -> str:
    """The name and version of the MPI that mpi4py has loaded."""
    name, version = mpi.get_vendor()
    return f"{name} {'.'.join(map(str, version))}"


def _load() -> ModuleType:
    if "mpi4py.MPI" in sys.modules:
        return sys.modules["mpi4py.MPI"]
    settings = import_module("mpi4py").rc
    before = settings.initialize, settings.finalize
    settings.initialize, settings.finalize = False, settings.finalize is not False
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "suspicious MPI")  # `_obstacle` deals with that
            return import_module("mpi4py.MPI")
    finally:
        settings.initialize, settings.finalize = before


def _obstacle(launch: Launch, mpi: ModuleType) -> str:
    """Why the tasks cannot join, if that can be known before they try."""
    open_mpi = mpi.get_vendor()[0] == "Open MPI"
    if launch.by_hydra if open_mpi else launch.launcher == launchers.OPEN_MPI:
        return f"mpi4py uses {library(mpi)}, which needs its own launcher"
    offers_pmi = "PMI_FD" in os.environ or "PMI_PORT" in os.environ
    if "PMIX_RANK" in os.environ and not offers_pmi and _lacks_pmix(mpi):
        return f"the launcher offers PMIx, and mpi4py uses {library(mpi)} built without it"
    descriptor = launchers.count("PMI_FD")
    if descriptor is not None and not open_mpi and not _is_socket(descriptor):
        return "a program between the launcher and chlorfem closed their connection (PMI_FD)"
    return ""


def _lacks_pmix(mpi: ModuleType) -> bool:
    """Known only for MPICH itself. Its relatives from Cray and Intel have their own ways."""
    build = mpi.Get_library_version()
    plain = build.startswith("MPICH Version") and "--with-pmi" not in build
    return plain and not hasattr(ctypes.CDLL(mpi.__file__), "PMIx_Get_version")


def _is_socket(descriptor: int) -> bool:
    try:
        return stat.S_ISSOCK(os.fstat(descriptor).st_mode)
    except (OSError, OverflowError):
        return False


def _refusal(launch: Launch, reason: str, mpi: ModuleType) -> InputError:
    protocol = "pmix" if mpi.get_vendor()[0] == "Open MPI" else "pmi2"
    slurm = f", or with `srun --mpi={protocol}`" if "SLURM_JOB_ID" in os.environ else ""
    return InputError(
        f"{launch}, but they do not form one MPI communicator: {reason}. Each would repeat all "
        "the work and write the same files. Start them with the mpiexec of that MPI, which "
        f"`chlorfem doctor` names{slurm}. {OR_INDEPENDENT}"
    )


@contextmanager
def _launcher_hidden() -> Iterator[None]:
    names = os.environ.keys() - launchers.outside_launch(os.environ).keys()
    hidden = {name: os.environ.pop(name) for name in names}
    try:
        yield
    finally:
        os.environ.update(hidden)
