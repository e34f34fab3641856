"""Testing the libraries and tools that chlorfem needs."""

import os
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

_TIMEOUT = 120  # seconds
_LAUNCHER_VARIABLES = ("PMI_", "PMIX_", "OMPI_", "HYDRA_", "MV2_", "SLURM_STEP_")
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
        "Install DOLFINx 0.11 with petsc4py.",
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
        "from mpi4py import MPI; count = MPI.COMM_WORLD.allreduce(1);"
        "assert count == 2, 'the ranks do not see each other'; name, version = MPI.get_vendor();"
        "MPI.COMM_WORLD.rank or print('two ranks of', name, '.'.join(map(str, version)))",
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

    Returns:
        The `findings` for each part, the `versions` of the packages, and `ok`, which is true if
        everything that is installed works.
    """
    return runtime.on_root(_diagnose)


def _diagnose() -> Diagnosis:
    with ThreadPoolExecutor(2) as pool:
        return Diagnosis(tuple(pool.map(_attempt, _TRIALS)), versions())


def _attempt(trial: Trial) -> Finding:
    if trial.needs_dolfinx and not runtime.dolfinx_available():
        return Finding(
            trial.name, "absent", "is needed only by the dolfinx engine, which is not installed"
        )
    command, note = [sys.executable, "-c", trial.program], ""
    if trial.ranks > 1:
        launcher = shutil.which("mpiexec", path=Path(sys.executable).parent)
        launcher = launcher or shutil.which("mpiexec")
        if launcher is None:
            return Finding(trial.name, "absent", "no mpiexec, so runs use one MPI rank")
        command = [launcher, "-n", str(trial.ranks), *command]
        if launcher != shutil.which("mpiexec"):
            note = f"; start them with {launcher}, which is not the first on PATH"
    worked, last_line = _outcome(command)
    if worked:
        return Finding(trial.name, "ok", last_line + note)
    return Finding(trial.name, "failed", f"{last_line.rstrip('.')}. {trial.fix}")


def _outcome(command: list[str]) -> tuple[bool, str]:
    """Whether a command succeeds, and the last line that it prints."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(_LAUNCHER_VARIABLES) or name.startswith("OMPI_ALLOW")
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
    lines = (done.stderr if done.returncode else done.stdout).strip().splitlines()
    return done.returncode == 0, lines[-1] if lines else f"exit status {done.returncode}"
