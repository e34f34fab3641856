"""Which launcher started this process, and with how many tasks, read from the environment."""

import os
import sys
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from chlorfem.errors import InputError

INDEPENDENT = "CHLORFEM_INDEPENDENT_TASKS"


class Launcher(NamedTuple):
    """The variables that a launcher gives to each task, and a batch script does not have."""

    name: str
    size: str  # the number of tasks; empty if the launcher does not tell it
    rank: str


OPEN_MPI = Launcher("Open MPI's mpiexec", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK")
_MVAPICH = Launcher("MVAPICH's launcher", "MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK")
_SRUN = Launcher("srun", "SLURM_STEP_NUM_TASKS", "SLURM_PROCID")
_PMI = Launcher("A PMI launcher", "PMI_SIZE", "PMI_RANK")
# The innermost first: an mpiexec may use srun to start one helper on each node.
_LAUNCHERS = (
    OPEN_MPI,
    _MVAPICH,
    _PMI,
    Launcher("Flux", "FLUX_JOB_SIZE", "FLUX_TASK_RANK"),
    Launcher("jsrun", "JSM_NAMESPACE_SIZE", "JSM_NAMESPACE_RANK"),
    Launcher("The mpiexec of PALS", "", "PALS_RANKID"),
    Launcher("aprun", "", "ALPS_APP_PE"),
    Launcher("mpiexec", "", "PMI_ID"),
    _SRUN,
    Launcher("A PMIx launcher", "", "PMIX_RANK"),
)
_HYDRA = "MPI_LOCALNRANKS"  # set by the mpiexec of MPICH and of Intel MPI
_OF_A_TASK = (
    *("PMI_", "PMIX_", "OMPI_", "HYDRA_", "MPI_LOCAL", "MV2_COMM_WORLD_", "PALS_", "ALPS_APP_"),
    *("JSM_NAMESPACE_", "FLUX_JOB_", "FLUX_TASK_", "SLURM_STEP", "SLURM_PROCID"),
    "PRTE_LAUNCHED",
)
# Among those, what a user sets: permission to run as root, and the choice of a network.
_SETTINGS = ("OMPI_ALLOW_", "OMPI_MCA_btl", "OMPI_MCA_mtl", "OMPI_MCA_pml", "OMPI_MCA_opal_")


class Launch(NamedTuple):
    launcher: Launcher
    rank: int
    size: int | None  # None if only MPI can tell

    @property
    def least(self) -> int:
        """The number of tasks that are known to exist."""
        on_this_node = max(count(name) or 0 for name in ("PALS_LOCAL_SIZE", _HYDRA))
        return self.size or max(self.rank + 1, on_this_node)

    @property
    def by_hydra(self) -> bool:
        return self.launcher.rank.startswith("PMI_") and _HYDRA in os.environ

    def __str__(self) -> str:
        name = self.launcher.name
        if self.by_hydra:
            name = "The mpiexec of MPICH or Intel MPI"
        elif self.launcher == _PMI and count(_SRUN.size) == self.size:
            name = _SRUN.name
        tasks = f"{self.least} task{'s' if self.least > 1 else ''}"
        return f"{name} started {tasks}{'' if self.size else ' or more'}"


def launch() -> Launch | None:
    """How this process, or one that it descends from, was started. None without a launcher."""
    for launcher in _LAUNCHERS:
        size, rank = count(launcher.size), count(launcher.rank)
        if size or (rank is not None and not launcher.size):
            return Launch(launcher, rank or 0, size)
    return None


def works_alone(found: Launch) -> bool:
    """Whether the user wants independent tasks, or this process was only started by a task."""
    answer = os.environ.get(INDEPENDENT, "").strip().lower()
    if answer not in ("", "0", "false", "no", "1", "true", "yes"):
        raise InputError(f'is "{os.environ[INDEPENDENT]}". Set it to 1 or 0.', INDEPENDENT)
    names = (found.launcher.size, found.launcher.rank)
    marks = frozenset(os.fsencode(f"{n}={os.environ[n]}") for n in names if n in os.environ)
    wanted = answer in ("1", "true", "yes")
    return wanted or in_interactive_shell(found) or _is_child(os.getpid(), marks)


def outside_launch(environment: Mapping[str, str]) -> dict[str, str]:
    """`environment` for a process that is no task, and must not try to join the others."""
    return {
        name: value
        for name, value in environment.items()
        if not name.startswith(_OF_A_TASK) or name.startswith(_SETTINGS)
    }


def count(name: str) -> int | None:
    """The whole number that a variable holds, if it does."""
    text = os.environ.get(name, "").strip()
    return int(text) if text.isdecimal() else None


def in_interactive_shell(found: Launch) -> bool:
    """`srun -n 8 --pty bash` counts 8 tasks, but gives a terminal and commands to only one."""
    by_mpiexec = found.by_hydra or found.launcher in (OPEN_MPI, _MVAPICH)
    if by_mpiexec or found.rank or "SLURM_PTY_PORT" not in os.environ:
        return False
    try:  # an srun typed in that shell passes the variable on, but not the terminal
        os.close(os.open("/dev/tty", os.O_RDONLY))
    except OSError:
        return False
    return True


@cache
def _is_child(process: int, marks: frozenset[bytes]) -> bool:
    """Whether the task is a Python program further up, which started this process for itself.

    A shell script is not: it stands for the task. Nor is a wrapper such as `conda run`, whose
    command line ends with ours.
    """
    multiprocessing = sys.modules.get("multiprocessing")
    if multiprocessing and multiprocessing.parent_process():
        return True
    ours = [os.fsencode(each) for each in sys.orig_argv[2:] or sys.orig_argv[1:]]
    return any(
        program.startswith("python") and (not ours or command[-len(ours) :] != ours)
        for program, command in _ancestors(process, marks)
    )


def _ancestors(process: int, marks: frozenset[bytes]) -> Iterator[tuple[str, list[bytes]]]:
    """The program and command line of each, while they were started with the same variables."""
    try:
        while True:
            status = Path(f"/proc/{process}/stat").read_bytes()
            process = int(status.rpartition(b")")[2].split()[1])
            folder = Path(f"/proc/{process}")
            if not marks <= set((folder / "environ").read_bytes().split(b"\0")):
                return
            command = (folder / "cmdline").read_bytes().split(b"\0")[:-1]
            yield (folder / "exe").readlink().name, command
    except OSError:  # another user's process, or a system without /proc
        return
