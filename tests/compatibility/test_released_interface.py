"""Programs written against the first release, commit 013949e, can still import and call it."""

import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from example_cases import example
from record_interface import commands, describe

from chlorfem import aliases, runtime
from chlorfem.transport import build_model

RELEASED = json.loads(Path(__file__).with_name("release-1-interface.json").read_bytes())


def load(module):
    if ".dolfinx" in module and not runtime.dolfinx_available():
        pytest.skip("no DOLFINx")
    return import_module(module)


def breaks(released, present):
    """The arguments that would make an old call fail, or mean something else."""
    old, new = released.split(), present.split()
    ordered = [each for each in old if not each.startswith(":")]
    named = {each.lstrip(":") for each in new}
    optional_now = {each.partition("=")[0] for each in named}
    old_names = {each.lstrip(":").partition("=")[0] for each in old}
    places = [each.partition("=")[0] for each in new]
    return [
        *(each for at, each in enumerate(ordered) if [each.partition("=")[0]] != places[at:][:1]),
        *(each for each in old if each.lstrip(":") not in named | optional_now),
        *(each for each in named if "=" not in each and each not in old_names and each[0] != "*"),
    ]


@pytest.mark.parametrize(
    ("present", "broken"),
    [
        ("a b=1 :c=2", False),
        ("a=0 b=1 c=2 d=3", False),
        ("b=1 a :c=2", True),
        ("a :b=1 :c=2", True),
        ("a b=5 :c=2", True),
        ("a b :c=2", True),
        ("a b=1", True),
        ("a b=1 :c=2 :d", True),
    ],
)
def test_a_breaking_change_of_arguments_is_noticed(present, broken):
    assert bool(breaks("a b=1 :c=2", present)) == broken


@pytest.mark.parametrize("path", RELEASED["names"])
def test_a_released_name_imports_with_its_members_and_arguments(path):
    module, name = path.split(":")
    present = describe(getattr(load(module), name))
    for member, arguments in RELEASED["names"][path].items():
        assert member in present
        if arguments is not None:
            assert breaks(arguments, present[member]) == [], member


def test_every_released_command_has_its_flags():
    present = commands()
    for command, flags in RELEASED["commands"].items():
        assert set(flags.split()) <= set(present[command].split()), command


@pytest.mark.parametrize(("former", "present"), aliases.MOVED_MODULES.items())
def test_a_former_path_gives_the_very_module_that_took_its_place(former, present):
    assert load(f"chlorfem.{former}") is import_module(f"chlorfem.{present}")


def test_former_paths_serve_every_form_of_import_in_a_new_process():
    script = (
        "import chlorfem.uncertainty.calibration.erfc, chlorfem.uncertainty.runner as runner\n"
        "from chlorfem.uncertainty import lives\n"
        "from chlorfem.case.capacity import Capacity, Reliability\n"
        "from chlorfem.geometry import *\n"
        "fit = chlorfem.uncertainty.calibration.erfc.fit_profile\n"
        "print(*(each.__name__ for each in (fit, runner.run_samples, lives.Lives, Watched)))"
    )
    done = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True)
    names = done.stdout.decode().split()
    assert names == ["fit_profile", "run_samples", "SampleSolver", "MonitoringPoint"], done.stderr


def test_a_class_pickled_by_its_former_name_loads():
    assert pickle.loads(b"cchlorfem.life.record\nLife\n.").__name__ == "SimulationRecord"


def test_a_model_has_its_former_attributes():
    model = build_model(example("slab-repairs"))
    assert model.watch_basis == model.threshold.basis
    assert model.concretes["opc"].chloride.crowding is None
