"""Tasks that form no communicator are stopped, and no others are.

The variables are those that Slurm 22.05, Open MPI 5.0 and MPICH 5.0 give their tasks.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from small_models import needs_dolfinx
from uncertain_cases import SLAB

import chlorfem
from chlorfem import InputError, runtime
from chlorfem.api import doctor
from chlorfem.runtime import launchers

HYDRA = shutil.which("mpiexec.hydra", path=Path(sys.executable).parent)
needs_mpich = pytest.mark.skipif(
    not (HYDRA and runtime.dolfinx_available()), reason="needs DOLFINx on MPICH"
)
pytestmark = pytest.mark.usefixtures("environment")

BATCH = {"SLURM_JOB_ID": 7, "SLURM_NTASKS": 4, "SLURM_NPROCS": 4, "SLURM_PROCID": 0}
ARRAY = BATCH | {"SLURM_ARRAY_TASK_ID": 3, "SLURM_ARRAY_TASK_COUNT": 10}
SRUN = BATCH | {"SLURM_STEP_ID": 0, "SLURM_STEP_NUM_TASKS": 4}
OPEN_MPI = {
    "OMPI_COMM_WORLD_SIZE": 2,
    "OMPI_COMM_WORLD_RANK": 0,
    "PMIX_RANK": 0,
    "PMIX_NAMESPACE": "prterun-node-1@1",
    "PRTE_LAUNCHED": 1,
}
MPICH = {"PMI_SIZE": 2, "PMI_RANK": 0, "MPI_LOCALNRANKS": 2}
RANKS = "from chlorfem import runtime; print(runtime.ranks())"
WITH_MPI = "from chlorfem.runtime import *; load_dolfinx(); print(ranks())"


def python(*arguments, before=()):
    command = [*before, sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=300
    )


def on_two_ranks(*arguments):
    return python(*arguments, before=[HYDRA, "-n", "2"])


@pytest.fixture
def library(monkeypatch):
    """Puts a made-up MPI, whose world has `size` ranks, in the place of mpi4py's."""

    def put(vendor, size):
        fake = SimpleNamespace(
            get_vendor=lambda: (vendor, (5, 0, 1)),
            Get_library_version=lambda: vendor,
            Is_initialized=lambda: bool(started),
            Init_thread=lambda _: started.append(dict(os.environ)),
            THREAD_MULTIPLE=3,
            COMM_WORLD=SimpleNamespace(rank=0, size=size),
            COMM_SELF=SimpleNamespace(rank=0, size=1),
        )
        started = []
        monkeypatch.setitem(sys.modules, "mpi4py.MPI", fake)
        return started

    pytest.importorskip("mpi4py")
    return put


@pytest.mark.parametrize(
    "variables",
    [BATCH, ARRAY, SRUN | {"SLURM_STEP_NUM_TASKS": 1}, SRUN | {launchers.INDEPENDENT: 1}],
    ids=["batch script", "job array", "one task", "independent tasks"],
)
def test_a_process_that_works_alone_starts_no_mpi(environment, variables):
    environment(**variables)
    done = python("-c", f"{RANKS}; import sys; print('mpi4py' in sys.modules)")
    assert done.stdout.split() == ["1", "False"], done.stderr


@needs_dolfinx
def test_the_command_line_stops_tasks_of_srun_that_each_see_only_themselves(environment, tmp_path):
    environment(**SRUN | {"SLURM_PROCID": 3})
    done = python("-m", "chlorfem", "sample", SLAB, "--out", tmp_path / "out")
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "Error: srun started 4 tasks, but they do not form one MPI communicator" in done.stderr
    assert "srun --mpi=" in done.stderr and f"{launchers.INDEPENDENT}=1" in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("command", ["run", "sample", "plan"])
def test_python_stops_them_too(environment, library, command):
    environment(**SRUN)
    library("MPICH", 1)
    with pytest.raises(InputError, match="srun started 4 tasks, but they do not form one"):
        getattr(chlorfem, command)(SLAB)


def test_tasks_without_mpi4py_are_stopped(environment):
    environment(**SRUN)
    done = python("-c", f"import sys; sys.modules['mpi4py'] = None; {RANKS}")
    assert "InputError: srun started 4 tasks" in done.stderr
    assert "mpi4py does not load" in done.stderr


@pytest.mark.parametrize(
    ("variables", "vendor", "size"),
    [
        (OPEN_MPI, "Open MPI", 2),
        (OPEN_MPI | SRUN, "Open MPI", 2),  # its mpiexec starts one helper a node with srun
        (MPICH | SRUN, "MPICH", 2),
        (SRUN | {"PMIX_RANK": 0}, "Open MPI", 4),
        ({"PALS_RANKID": 1}, "MPICH", 8),
    ],
)
def test_a_launcher_that_suits_the_library_is_accepted(
    environment, library, variables, vendor, size
):
    environment(**variables)
    library(vendor, size)
    assert runtime.ranks() == size


@pytest.mark.parametrize(
    ("variables", "vendor", "words"),
    [
        (OPEN_MPI, "MPICH", "mpi4py uses MPICH 5.0.1, which needs its own launcher"),
        (MPICH, "Open MPI", "mpi4py uses Open MPI 5.0.1, which needs its own launcher"),
        (MPICH | {"PMI_FD": 999}, "MPICH", "closed their connection"),
    ],
)
def test_a_launcher_that_would_crash_the_library_is_refused_before_it_starts(
    environment, library, variables, vendor, words
):
    environment(**variables)
    started = library(vendor, 1)
    with pytest.raises(InputError, match=words):
        runtime.ranks()
    assert not started


def test_a_world_with_only_some_of_the_tasks_is_refused(environment, library):
    environment(**SRUN)
    library("MPICH", 2)
    with pytest.raises(InputError, match="sees only 2 of them"):
        runtime.ranks()


@needs_mpich
def test_mpich_refuses_pmix_tasks_and_runs_one_task_of_open_mpi(environment):
    environment(**SRUN, PMIX_RANK=0, PMIX_NAMESPACE="slurm.pmix.7.0")
    assert "InputError: srun started 4 tasks" in python("-c", RANKS).stderr
    environment(**OPEN_MPI | {"OMPI_COMM_WORLD_SIZE": 1})
    assert python("-c", WITH_MPI).stdout == "1\n"


@needs_mpich
def test_independent_tasks_each_get_their_own_mpi(environment):
    environment(**{launchers.INDEPENDENT: 1})
    assert on_two_ranks("-c", WITH_MPI).stdout.replace("\n", "") == "11"


def test_an_unclear_choice_of_independent_tasks_is_refused(environment):
    environment(**SRUN, **{launchers.INDEPENDENT: "perhaps"})
    with pytest.raises(InputError, match="Set it to 1 or 0"):
        runtime.ranks()


@needs_mpich
def test_a_program_that_a_rank_starts_works_alone_and_one_in_a_shell_script_joins():
    start = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {RANKS!r}])"
    assert on_two_ranks("-c", start).stdout.replace("\n", "") == "11"
    script = [HYDRA, "-n", "2", "sh", "-c", '"$@"; true', "sh"]
    assert python("-c", RANKS, before=script).stdout.replace("\n", "") == "22"


@pytest.mark.skipif(sys.platform != "linux", reason="needs a terminal of Linux")
def test_a_command_typed_in_the_shell_of_srun_pty_works_alone(environment):
    import pty

    environment(**SRUN, SLURM_PTY_PORT=40915)
    ours, theirs = pty.openpty()
    attach = f"import os; os.setsid(); os.open({os.ttyname(theirs)!r}, os.O_RDWR)"
    try:
        assert python("-c", f"{attach}; {RANKS}").stdout == "1\n"
    finally:
        os.close(ours)
        os.close(theirs)
    assert "srun started 4 tasks" in python("-c", f"import os; os.setsid(); {RANKS}").stderr


WORKERS = """
import json, time
from chlorfem import runtime
from chlorfem.runtime import launchers
from chlorfem.uncertainty.parallel.processes import Processes

def evaluate(index):
    runtime.load_dolfinx()
    return {"seen": [runtime.ranks(), launchers.launch() is not None]}

runtime.load_dolfinx()
team = Processes(evaluate, 1)
team.give(0, [0])
while not (replies := team.collect()):
    time.sleep(0.01)
team.close()
print(json.dumps(replies[0][1].arrays["seen"].tolist()))
"""


@needs_mpich
def test_the_workers_of_a_task_do_not_take_themselves_for_tasks(environment):
    environment(**SRUN | {"SLURM_CPUS_PER_TASK": 2})
    done = python("-c", WORKERS, before=[HYDRA, "-launcher", "fork", "-rmk", "user", "-n", "1"])
    assert json.loads(done.stdout) == [[1, 0]], done.stderr


def in_own_folders(folder, *arguments):
    """Two ranks, which work in the folders "a" and "b"."""
    rank = ["-n", "1", sys.executable, *arguments]
    command = [HYDRA, "-wdir", folder / "a", *rank, ":", "-wdir", folder / "b", *rank]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


@needs_mpich
@pytest.mark.parametrize(
    ("copy", "words"), [(False, "rank 1 on"), (True, "Rank 1 has another case")]
)
def test_a_case_that_one_host_lacks_or_has_otherwise_stops_all_ranks(tmp_path, copy, words):
    for name in "ab":
        (tmp_path / name).mkdir()
    text = SLAB.read_text("utf-8")
    (tmp_path / "a" / "slab.toml").write_text(text, "utf-8")
    if copy:
        (tmp_path / "b" / "slab.toml").write_text(f"tolerance = 0.02\n{text}", "utf-8")
    done = in_own_folders(tmp_path, "-m", "chlorfem", "sample", "slab.toml", "-n", "8")
    assert done.returncode == 2 and done.stderr.count("Error:") == 1
    assert words in done.stderr and "a folder that all hosts share" in done.stderr
    assert not list(tmp_path.rglob("summary.json"))


@needs_mpich
def test_doctor_tries_two_ranks_on_this_host_even_inside_a_job(environment, monkeypatch):
    environment(**BATCH, SLURM_JOBID=7, SLURM_NODELIST="localhost", SLURM_TASKS_PER_NODE=4)
    monkeypatch.setattr(doctor, "_TRIALS", [each for each in doctor._TRIALS if each.ranks > 1])
    found = doctor.doctor().findings[0]
    assert found.status == "ok", found.detail
    assert f"start them with {Path(HYDRA).with_name('mpiexec')}" in found.detail
