"""`chlorfem sample` as whole processes: killed and resumed, and on several ranks."""

import os
import subprocess
import sys
import time

import pytest
from mpi_launcher import MPIEXEC
from uncertain_cases import SLAB

import chlorfem
from chlorfem import InputError, runtime

needs_mpi = pytest.mark.skipif(
    not (MPIEXEC and runtime.dolfinx_available()), reason="needs DOLFINx and mpiexec"
)
SHORT = {"life": "16 year"}


def command(out, *options):
    start = [sys.executable, "-m", "chlorfem", "sample", str(SLAB), "--set", "life=16 year"]
    return [*start, "--out", str(out), *options]


def test_a_killed_study_resumes_to_the_same_numbers(tmp_path):
    checkpoint = tmp_path / "samples.checkpoint"
    with subprocess.Popen(command(tmp_path, "-n", "200000", "--seed", "3")) as study:
        while study.poll() is None and not (
            checkpoint.exists() and checkpoint.stat().st_size > 5000
        ):
            time.sleep(0.01)
        try:
            with pytest.raises(InputError, match="still running"):
                chlorfem.sample(SLAB, SHORT, n=4, seed=3, out=tmp_path)
        finally:
            study.kill()
    assert not (tmp_path / "summary.json").exists()
    for changes, seed, what in (
        (SHORT, 4, "seed"),
        (SHORT | {"section.cover": "41 mm"}, 3, "case"),
    ):
        with pytest.raises(InputError, match=f"another {what}"):
            chlorfem.sample(SLAB, changes, n=400, seed=seed, out=tmp_path)
    resumed = chlorfem.sample(SLAB, SHORT, n=400, seed=3, out=tmp_path)
    assert resumed.summary["resumed"] > 0
    assert resumed.data.identical(chlorfem.sample(SLAB, SHORT, n=400, seed=3, workers=1).data)


@needs_mpi
def test_two_ranks_with_a_cold_loop_cache_give_the_numbers_of_one(tmp_path, tmp_path_factory):
    cache = tmp_path_factory.mktemp("cache")
    study = [MPIEXEC, "-n", "2", *command(tmp_path, "-n", "200")]
    subprocess.run(study, check=True, timeout=600, env=os.environ | {"NUMBA_CACHE_DIR": str(cache)})
    assert list(cache.rglob("*.nbi"))
    alone = chlorfem.sample(SLAB, SHORT, n=200, workers=1)
    assert chlorfem.open_results(tmp_path).data.equals(alone.data)


@needs_mpi
def test_two_ranks_with_a_cold_form_cache_give_the_numbers_of_one(tmp_path):
    cold = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    for ranks in ("2", "1"):
        study = command(tmp_path / ranks, "-n", "6", "--engine", "dolfinx")
        subprocess.run([MPIEXEC, "-n", ranks, *study], check=True, timeout=600, env=cold)
    assert list((tmp_path / "cache").rglob("*.so"))
    one, two = (chlorfem.open_results(tmp_path / ranks) for ranks in "12")
    assert two.summary["engine"] == "dolfinx"
    assert two.data.equals(one.data)


SPARE_COMMUNICATORS = """
import gc, sys
import chlorfem
from chlorfem import runtime

runtime.load_dolfinx()
from mpi4py import MPI

def spare():
    held = []
    try:
        while len(held) < 4096:
            held.append(MPI.COMM_SELF.Dup())
    except MPI.Exception:
        pass
    for each in held:
        each.Free()
    return len(held)

short = {"life": "2 year", "repair.when": ["1 year"], "refinement": 0.5}
gc.disable()
for count in (2, 12):
    chlorfem.sample(sys.argv[1], short, n=count, engine="dolfinx", workers=1)
    print(spare())
"""


@needs_mpi
def test_samples_on_dolfinx_give_their_communicators_back_without_the_garbage_collector():
    script = [sys.executable, "-c", SPARE_COMMUNICATORS, str(SLAB)]
    done = subprocess.run(script, check=True, timeout=600, capture_output=True, text=True)
    before, after = map(int, done.stdout.split())
    assert after == before > 100
