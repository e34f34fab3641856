"""The study scripts of the first release run unchanged, on few samples and coarse meshes.

The archive holds them with their cases, from `git archive 013949e`. Never rewrite it.
"""

import re
import runpy
import sys
import tarfile
from pathlib import Path

import pytest

import chlorfem

COARSE = {"tolerance": 0.2, "refinement": 0.5}


@pytest.fixture
def released(tmp_path, monkeypatch):
    with tarfile.open(Path(__file__).with_name("release-1-studies.tar.gz")) as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    return tmp_path / "studies"


def shrink(monkeypatch, command, changes=(), **size):
    """Let a command get the script's own arguments, and then a smaller size."""
    real = getattr(chlorfem, command)

    def small(case, overrides=None, **arguments):
        return real(case, COARSE | dict(overrides or {}) | dict(changes), **arguments | size)

    monkeypatch.setattr(chlorfem, command, small, raising=False)


@pytest.fixture
def run_script(released, monkeypatch, capsys):
    def run(script, *arguments):
        monkeypatch.setattr(sys, "argv", [script, *arguments])
        runpy.run_path(str(released / script), run_name="__main__")
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("study", ["box-girder", "bridge-pier"])
def test_a_study_of_capacity_runs(study, run_script, monkeypatch):
    shrink(monkeypatch, "run", {"capacity.interval": "25 year"})
    shrink(monkeypatch, "sample", {"capacity.interval": "25 year"}, n=4, workers=1)
    printed = run_script(f"{study}/study.py")
    assert re.search(r"essential: \{.*\d", printed)


def test_the_study_of_fatigue_runs(run_script, monkeypatch):
    shrink(monkeypatch, "sample", {"life": "20 year"}, workers=1)
    assert run_script("bridge-girder-fatigue/study.py", "2").count("stages at the last") == 9


def test_the_study_of_the_marine_slab_runs(run_script, monkeypatch):
    shrink(monkeypatch, "sample", n=32, workers=1)
    printed = run_script("marine-slab/study.py")
    chloride = [*map(float, re.search(r"model \[(.*)\]", printed)[1].split())]
    assert chloride == pytest.approx([0.48, 1.01, 1.59, 2.28, 2.49], abs=0.015)  # on its page
    assert "3.5, S3: risk" in printed


def test_the_studies_of_the_harbour_column_run(run_script, monkeypatch):
    shrink(monkeypatch, "run")
    shrink(monkeypatch, "sample", n=32, workers=1)
    shrink(monkeypatch, "compare", {"life": "30 year"}, n=32, workers=1)
    assert run_script("harbour-column/risk.py").count(": risk [") == 5
    assert run_script("harbour-column/choice.py").count("co2_kg") == 10


def test_the_study_of_the_wall_in_hilo_runs(run_script, monkeypatch):
    shrink(monkeypatch, "assess", {"assess.monte_carlo": 2}, n=1, workers=1)
    assert run_script("hilo-wall/study.py").count("10 % over") >= 2


def test_the_study_of_french_climates_runs(released, monkeypatch, capsys):
    shrink(monkeypatch, "load_case", {"life": "3 year", "corrosion.threshold": "1e-9 % cement"})
    script = runpy.run_path(str(released / "french-climates/study.py"))
    script["sampled_values"].__globals__["SAMPLED"] = [("strasbourg", "per-mole", 24, 2)]
    script["mean_values"]()
    script["sampled_values"]()
    printed = capsys.readouterr().out
    assert "total indices" in printed and printed.count("fewer sound years") == 2
