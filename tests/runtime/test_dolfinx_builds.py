"""A DOLFINx that chlorfem cannot use is refused, with the reason. The builds are made up."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from small_models import needs_dolfinx
from uncertain_cases import SLAB

from chlorfem import InputError, runtime
from chlorfem.api import doctor

pytestmark = needs_dolfinx


def put(monkeypatch, version, scalar):
    runtime.load_dolfinx()
    build = SimpleNamespace(__version__=version, default_scalar_type=scalar)
    monkeypatch.setattr(runtime, "dolfinx_available", lambda: True)
    monkeypatch.setitem(sys.modules, "dolfinx", build)
    return build


@pytest.mark.parametrize(
    ("version", "scalar", "words"),
    [
        ("0.9.0", "float64", "0.9.0 is too old"),
        ("0.10.0.post2", "float64", "0.10.0.post2 is too old"),
        ("0.11.0", "complex128", "built for complex numbers"),
        ("0.11.0", "float32", r"another precision \(float32\)"),
    ],
)
def test_an_unfit_build_is_an_input_error(monkeypatch, version, scalar, words):
    put(monkeypatch, version, scalar)
    with pytest.raises(InputError, match=words) as caught:
        runtime.load_dolfinx()
    assert caught.value.key == "engine"


@pytest.mark.parametrize("version", ["0.11.0", "0.11.0.dev0", "0.12.1", "1.0"])
def test_a_real_build_from_0_11_on_is_loaded(monkeypatch, version):
    build = put(monkeypatch, version, "float64")
    assert runtime.load_dolfinx() is build


@pytest.fixture
def complex_build(tmp_path, monkeypatch):
    (tmp_path / "dolfinx.py").write_text("__version__ = '0.11.0'; default_scalar_type = complex")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)


@pytest.mark.parametrize("command", ["run", "sample"])
def test_a_command_stops_on_a_complex_build(complex_build, tmp_path, command):
    arguments = [command, SLAB, "--engine", "dolfinx", "--out", tmp_path / "out"]
    done = subprocess.run(
        [sys.executable, "-m", "chlorfem", *arguments], capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "built for complex numbers" in done.stderr


def test_doctor_names_a_complex_build_and_the_limit_on_processors(
    complex_build, environment, monkeypatch
):
    environment(SLURM_CPUS_PER_TASK=1)
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)), raising=False)
    monkeypatch.setattr(doctor.processors, "cgroup_quota", lambda: None)
    monkeypatch.setattr(doctor, "_TRIALS", [t for t in doctor._TRIALS if t.name == "DOLFINx"])
    build, limit = doctor.doctor().findings
    assert build.status == "failed" and build.detail.startswith("DOLFINx 0.11.0 and its PETSc")
    assert limit.detail == "1 for a study, as SLURM_CPUS_PER_TASK allows"


def test_a_closed_pipe_stays_an_error_of_python_once_petsc_is_loaded():
    script = """
import os
from chlorfem import runtime
runtime.load_dolfinx()
reader, writer = os.pipe()
os.close(reader)
os.write(writer, b"lost")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "BrokenPipeError" in done.stderr and "PETSC ERROR" not in done.stderr
