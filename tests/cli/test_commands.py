"""The commands as a user meets them: what they print, write and exit with."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from mpi_launcher import MPIEXEC

from chlorfem import SolverError, runtime
from chlorfem.api import doctor as doctor_api
from chlorfem.cli import main
from chlorfem.life.simulator import Simulator

needs_mpi = pytest.mark.skipif(
    not (MPIEXEC and runtime.dolfinx_available()), reason="needs DOLFINx and mpiexec"
)
RUN_FILES = {
    *("summary.json", "report.html", "results.nc", "resolved.toml", "fields.xdmf", "fields.h5"),
    *("bars.csv", "repairs.csv", "chloride.csv", "profiles.csv", ".chlorfem"),
}


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that holds slab.toml, and gives its status, output and errors."""

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(arguments))
        return stop.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    call("new", "slab")
    return call


def on_two_ranks(*arguments):
    line = [MPIEXEC, "-n", "2", sys.executable, "-m", "chlorfem", *arguments]
    return subprocess.run(line, capture_output=True, text=True, timeout=300)


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text())


def test_run_prints_the_answer_and_writes_every_file(command):
    status, output, _ = command("run", "slab.toml", "--set", "section.cover=70 mm", "--verify")
    assert status == 0
    assert "Corrosion starts after" in output and "Twice as fine" in output
    assert {path.name for path in Path("out/slab").iterdir()} == RUN_FILES
    needed = {"format", "initiation_years", "repair_years", "engine", "mass_balance_error"}
    assert needed | {"solve_seconds"} <= summary("out/slab").keys()
    assert 'cover = "70 mm"' in Path("out/slab/resolved.toml").read_text()
    report = Path("out/slab/report.html").read_text("utf-8")
    assert report.count(" src=") == report.count(' src="data:image/png') >= 3


def test_check_shows_the_defaults_and_writes_nothing(command):
    status, output, _ = command("check", "slab.toml")
    assert status == 0 and "Defaults used" in output and "exposure.heat_transfer" in output
    assert [path.name for path in Path().iterdir()] == ["slab.toml"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "absent.toml"], "absent.toml: cannot be read"),
        (["run", "slab.toml", "--set", "section.cover=60"], "slab.toml: section.cover: 60 needs"),
        (["mesh", "slab.toml", "--set", "section.cover=2 m"], "slab.toml: section.cover"),
        (["check", "slab.toml", "--set", "section.covr=6 cm"], 'Did you mean "cover"?'),
        (["check", "slab.toml", "--set", "cover"], "key=value"),
        (["run", "slab.toml", "--engine", "dolfin"], 'Did you mean "dolfinx"?'),
        (["run", "slab.toml", "--out", "slab.toml"], "is a file"),
        (["run", "slab.toml", "--out", ""], "--out: is empty"),
        (["run", "slab.toml", "--fast"], "--fast"),
        (["run", "slab"], "Did you mean slab.toml?"),
        (["plan", "slba.toml"], "Did you mean slab.toml?"),
        (["run", "slab.toml", "--set", "section.cover=60", "mm"], "needs quotes"),
        (["fit", "slab.toml"], "this as --case"),
        (["fit", "cores.csv", "--age", "26"], '"26 year" or "26 day"'),
        (["plan", "slab.toml", "--risk", "low"], "Give 0.1, or 10%"),
        (["new", "colum"], 'Did you mean "column"?'),
        (["new", "slab"], "already there"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(command, arguments, words):
    status, _, errors = command(*arguments)
    assert status == 2 and words in errors and "Traceback" not in errors
    assert [path.name for path in Path().iterdir()] == ["slab.toml"]


@pytest.mark.parametrize(
    ("error", "expected", "words"),
    [(SolverError("No convergence."), 1, "No convergence."), (KeyboardInterrupt(), 130, "Interr")],
)
def test_a_run_that_stops_writes_nothing(command, monkeypatch, error, expected, words):
    def stop(*_, **__):
        raise error

    monkeypatch.setattr(Simulator, "advance", stop)
    monkeypatch.setattr(runtime, "world", lambda: None)
    status, _, errors = command("run", "slab.toml")
    assert status == expected and words in errors and "Traceback" not in errors
    assert not Path("out").exists()


def test_a_folder_or_a_table_in_place_of_a_case_is_named_for_what_it_is(command):
    command("run", "slab.toml")
    assert "Its case is out/slab/resolved.toml" in command("run", "out/slab")[2]
    assert "use `chlorfem fit`" in command("run", "out/slab/bars.csv")[2]


def test_a_probability_limit_may_be_given_in_per_cent(command):
    assert command("plan", "slab.toml", "--risk", "5%", "--no-cover", "--set=life=20 year")[0] == 0
    assert summary("out/slab-plan")["risk_limit"] == 0.05


def test_the_list_of_commands_cuts_no_sentence_short(command):
    status, output, _ = command("--help")
    assert status == 0 and "..." not in output.partition("Commands:")[2]


def test_titles_and_names_stay_text_everywhere(command):
    command("new", "beam")
    name = r"=1+1 <i>[/red]$\x{$"
    changes = ["--set", f"section.bars.0.name={name}", "--set", f"title={name}\x1b[2J"]
    status, output, _ = command("run", "beam.toml", "--out", "o", "--set", "life=15 year", *changes)
    assert status == 0 and output.count(name) == 2 and "\x1b" not in output
    assert "<i>" not in Path("o/report.html").read_text("utf-8")
    assert Path("o/bars.csv").read_text().splitlines()[1].startswith(f"'{name},")
    assert command("mesh", "o/resolved.toml")[0] == 0


def test_doctor_names_what_fails_and_the_fix(command, monkeypatch):
    broken = doctor_api.Trial("Gmsh", "raise OSError('no libGLU')", "Install it.")
    monkeypatch.setattr(doctor_api, "_TRIALS", (broken, doctor_api.Trial("Other", "print(4)", "")))
    status, output, _ = command("doctor")
    assert (
        status == 1
        and "no libGLU. Install it." in output
        and "These need to be fixed: Gmsh." in output
    )


@needs_mpi
def test_two_ranks_give_the_serial_answer_and_one_set_of_files(command):
    command("new", "column")
    arguments = ["run", "column.toml", "--engine", "dolfinx", "--set", "life=25 year"]
    assert command(*arguments, "--out", "one")[0] == 0
    done = on_two_ranks(*arguments, "--out", "two")
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("Corrosion starts") == 1
    assert len(summary("two")["repair_years"]) == 2
    assert summary("two")["repair_years"] == pytest.approx(summary("one")["repair_years"], rel=1e-6)
    assert {path.name for path in Path("two").iterdir()} == RUN_FILES


@needs_mpi
@pytest.mark.parametrize("option", ["--set=life=3", "--out=slab.toml"])
def test_bad_input_is_reported_once_by_two_ranks(command, option):
    done = on_two_ranks("run", "slab.toml", option)
    assert done.returncode == 2 and done.stderr.count("Error:") == 1
