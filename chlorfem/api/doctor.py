"""Testing the libraries and tools that chlorfem needs."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from chlorfem import runtime
from chlorfem.report.files.provenance import versions
from chlorfem.report.page import Page, Section, Shown, Table
from chlorfem.report.text import listed
from chlorfem.runtime import launchers, processors

_TIMEOUT = 120  # seconds
# Open MPI 4 and 5 would refuse the two ranks of a trial where they count one core.
_OVERSUBSCRIBE = {
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}
# Told of a job, mpiexec would wait for free processors, or use nodes that lack the trial's folder.
_SCHEDULERS = ("SLURM_", "PBS_", "LSB_", "PE_HOSTFILE")
_REINSTALL = "Install chlorfem again, in a new virtual environment."


class Trial(NamedTuple):
    """A short program, run in its own process since a broken library may crash it."""

    name: str
    program: str  # prints what it found
    fix: str
    needs_dolfinx: bool = False
    ranks: int = 1


_TRIALS = (
    Trial(
        "Gmsh",
        "import gmsh; gmsh.initialize(readConfigFiles=False); gmsh.model.occ.addDisk(0,0,0,1,1);"
        "gmsh.model.occ.synchronize(); gmsh.model.mesh.generate(2); print('meshes a disc')",
        "On Debian or Ubuntu: sudo apt-get install libgl1 libglu1-mesa libxcursor1 libxft2 "
        "libxinerama1 libgomp1",
    ),
    Trial(
        "Numba",
        "import numba; assert numba.njit(lambda x: x + 1)(1) == 2; print('compiles a function')",
        _REINSTALL,
    ),
    Trial(
        "Result files",
        "import h5py, h5netcdf, xarray, matplotlib.figure;print('HDF5', h5py.version.hdf5_version)",
        _REINSTALL,
    ),
    Trial(
        "DOLFINx",
        "from chlorfem.runtime import load_dolfinx; version = load_dolfinx().__version__;"
        "from petsc4py import PETSc; assert version.startswith('0.11'), 'found ' + version;"
        "print(version, 'with PETSc', '.'.join(map(str, PETSc.Sys.getVersion())))",
        "Install DOLFINx 0.11 for real numbers, with petsc4py.",
        needs_dolfinx=True,
    ),
    Trial(
        "C compiler",
        "import cffi; ffi = cffi.FFI(); ffi.set_source('trial', '#include <math.h>');"
        "ffi.compile(); print('builds a Python extension')",
        "DOLFINx compiles its forms. On Debian or Ubuntu: sudo apt-get install gcc libc6-dev "
        "python3-dev",
        needs_dolfinx=True,
    ),
    Trial(
        "MPI",
        "from chlorfem.runtime import launchers, mpi; MPI = mpi.start(launchers.launch());"
        "assert MPI.COMM_WORLD.allreduce(1) == 2, 'the ranks do not see each other';"
        "MPI.COMM_WORLD.rank or print('two ranks of', mpi.library(MPI))",
        "Start ranks with the mpiexec of the MPI that mpi4py uses.",
        needs_dolfinx=True,
        ranks=2,
    ),
)


class Finding(NamedTuple):
    name: str
    status: Literal["ok", "absent", "failed"]
    detail: str


@dataclass(frozen=True, repr=False)
class Diagnosis(Shown):
    findings: tuple[Finding, ...]
    versions: dict[str, str]

    @property
    def ok(self) -> bool:
        """Whether everything that is installed works."""
        return all(finding.status != "failed" for finding in self.findings)

    @property
    def _page(self) -> Page:
        failed = [finding.name for finding in self.findings if finding.status == "failed"]
        answer = (
            (f"These need to be fixed: {listed(failed)}.")
            if failed
            else "Everything that is installed works."
        )
        tables = [
            Table(("Package", "Version"), list(self.versions.items())),
            Table(("Part", "State", "Detail"), self.findings),
        ]
        return Page("This installation", [answer], (), [Section("Findings", tables, brief=True)])


def doctor() -> Diagnosis:
    """Test Gmsh, Numba, DOLFINx, the C compiler and MPI, and say how to fix what fails.

    It also says how many processors a study will use, and what limits them.

    Returns:
        The `findings` for each part, the `versions` of the packages, and `ok`, which is true if
        everything that is installed works.
    """
    return runtime.on_root(_diagnose)


def _diagnose() -> Diagnosis:
    with ThreadPoolExecutor(2) as pool:
        return Diagnosis((*pool.map(_attempt, _TRIALS), _processors()), versions())


def _processors() -> Finding:
    limits = processors.processor_limits()
    tightest = min(limits, key=limits.__getitem__)
    return Finding("Processors", "ok", f"{limits[tightest]} for a study, as {tightest} allows")


def _attempt(trial: Trial) -> Finding:
    if trial.needs_dolfinx and not runtime.dolfinx_available():
        return Finding(
            trial.name, "absent", "is needed only by the dolfinx engine, which is not installed"
        )
    command = [sys.executable, "-c", trial.program]
    worked, last_line = _outcome(command) if trial.ranks == 1 else _on_ranks(command, trial.ranks)
    if worked is None:
        return Finding(trial.name, "absent", last_line)
    if worked:
        return Finding(trial.name, "ok", last_line)
    return Finding(trial.name, "failed", f"{last_line.rstrip('.')}. {trial.fix}")


def _on_ranks(command: list[str], ranks: int) -> tuple[bool | None, str]:
    """The outcome under the mpiexec beside Python, or else the one on PATH. None without either."""
    usual = shutil.which("mpiexec")
    own = shutil.which("mpiexec", path=Path(sys.executable).parent)
    failures = []
    for launcher in dict.fromkeys(filter(None, (own, usual))):
        worked, last_line = _outcome([launcher, "-n", str(ranks), *command])
        if worked:
            note = "" if launcher == usual else ", which is not the first on PATH"
            return True, f"{last_line}; start them with {launcher}{note}"
        failures.append(f"{launcher}: {last_line}")
    return (False, failures[0]) if failures else (None, "no mpiexec, so runs use one MPI rank")


def _outcome(command: list[str]) -> tuple[bool, str]:
    """Whether a command succeeds, and the last line that it prints."""
    environment = _OVERSUBSCRIBE | {
        name: value
        for name, value in launchers.outside_launch(os.environ).items()
        if not name.startswith(_SCHEDULERS)
    }
    with tempfile.TemporaryDirectory() as scratch:
        try:
            done = subprocess.run(
                command,
                cwd=scratch,
                env=environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=_TIMEOUT,
            )
        except subprocess.TimeoutExpired:
            return False, f"no answer in {_TIMEOUT} s"
        except OSError as error:
            return False, str(error)
    output = done.stderr if done.returncode else done.stdout
    # A launcher adds its own words after those of the rank that failed.
    if refusal := re.search(r"^chlorfem\.errors\.InputError: (?:engine: )?(.*?\.) ", output, re.M):
        return False, refusal[1]
    lines = [line for line in output.splitlines() if line.strip("- ")]
    return done.returncode == 0, lines[-1].strip() if lines else f"exit status {done.returncode}"
