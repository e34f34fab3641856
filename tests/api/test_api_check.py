"""New cases, and the case as understood."""

import itertools
import subprocess
import sys

import meshio
import pytest

import chlorfem
from chlorfem.api.new import kinds
from chlorfem.case import units
from chlorfem.case.describe import describe


@pytest.mark.parametrize("kind", kinds())
def test_every_new_case_runs_through_repairs_with_no_warning(tmp_path, kind):
    summary = chlorfem.run(chlorfem.new(kind, tmp_path)).summary
    assert summary["repair_years"] and all(summary["repair_effective"])
    assert summary["warnings"] == []


@pytest.mark.parametrize("kind", kinds())
def test_the_distributions_that_a_new_case_offers_are_valid_once_uncommented(tmp_path, kind):
    path = chlorfem.new(kind, tmp_path)
    head, mark, tail = path.read_text("utf-8").partition("# [uncertain]")
    path.write_text(head + (mark + tail).replace("# ", ""), "utf-8")
    assert len(chlorfem.check(path).case.uncertain) == 2


@pytest.mark.parametrize(
    ("arguments", "key"), [((None,), "case"), (("slab.toml", "life=5 year"), "overrides")]
)
def test_an_argument_of_the_wrong_kind_is_named(arguments, key):
    with pytest.raises(chlorfem.InputError) as caught:
        chlorfem.check(*arguments)
    assert caught.value.key == key


def test_new_never_overwrites(tmp_path):
    (tmp_path / "slab.toml").write_text("mine")
    with pytest.raises(chlorfem.InputError, match="already there"):
        chlorfem.new("slab", tmp_path / "slab.toml")
    assert (tmp_path / "slab.toml").read_text() == "mine"


def test_the_case_is_described_in_readable_units_with_defaults_and_laws_left_off(tmp_path):
    changes = {
        "section.cover": "2 inch",
        "materials.opc.chloride.binding": None,
        "materials.opc.age": None,
        "exposure.temperature": {"monthly": [50] * 12, "unit": "degF"},
        "repair.when": ["730.5 day"],
    }
    case = chlorfem.load_case(chlorfem.new("slab", tmp_path), changes)
    entries = {entry.key: (entry.value, entry.status) for entry in describe(case)}
    assert entries["section.cover"] == ("50.8 mm", "given")
    assert entries["repair.when"] == ("[2 year]", "given")
    assert entries["exposure.temperature.monthly"][0].startswith("[10 degC, 10 degC")
    assert entries["materials.opc.age"] == ("28 day", "default")
    assert entries["initial.humidity"] == ("the first year's mean", "default")
    assert entries["materials.opc.chloride.binding"][1] == entries["materials.opc.heat"][1] == "off"
    assert "repair.every" not in entries


def test_cases_checks_and_meshes_show_in_a_notebook_with_text_as_text(tmp_path):
    case = chlorfem.load_case(chlorfem.new("beam", tmp_path), {"title": "<b>Pier</b>"})
    for shown in (case, chlorfem.check(case), chlorfem.mesh(case)):
        html = shown._repr_html_()
        assert "&lt;b&gt;Pier" in html and "<b>" not in html and "<html" not in html
        assert "<b>Pier</b>" in repr(shown)


def test_the_mesh_file_holds_the_whole_section(tmp_path):
    summary = chlorfem.mesh(chlorfem.new("column", tmp_path), out=tmp_path).summary
    read = meshio.read(tmp_path / "mesh.msh", "gmsh")
    assert len(read.points) == summary["nodes"] > summary["solved_nodes"]
    assert read.points.max(axis=0) == pytest.approx([0.4, 0.4, 0])


def test_the_units_known_without_pint_agree_with_it():
    spellings = [unit for si, scales in units._USUAL.items() for unit in (si, *scales)]
    for unit, target in itertools.product(spellings, units._USUAL):
        assert units.conversion(unit, target) == pytest.approx(units._by_pint(unit, target))


@pytest.mark.parametrize(
    ("program", "spared"),
    [
        ("import chlorfem.cli", "numpy pydantic rich"),
        ("chlorfem.check(chlorfem.new('slab'))", "pint numba matplotlib pandas gmsh mpi4py"),
        ("chlorfem.run(chlorfem.new('slab'))", "pint matplotlib xarray pandas gmsh dolfinx"),
    ],
)
def test_heavy_libraries_are_not_imported_before_they_are_needed(tmp_path, program, spared):
    command = [sys.executable, "-c", f"import sys, chlorfem; {program}; print(*sys.modules)"]
    loaded = subprocess.check_output(command, cwd=tmp_path, text=True).split()
    assert not set(loaded) & set(spared.split())


def test_every_public_name_can_be_imported():
    assert all(getattr(chlorfem, name) for name in chlorfem.__all__)


@pytest.mark.parametrize("diffusivity", ["8e-12 cm^2/s", "5e-9 m^2/s"])
def test_a_diffusivity_unlike_concretes_reaches_the_headline(tmp_path, diffusivity):
    path = chlorfem.new("slab", tmp_path / "slab.toml")
    changes = {"materials.opc.chloride.diffusivity": diffusivity, "repair": None}
    assert "Check its unit" in chlorfem.check(path, changes).warnings[0]
    assert chlorfem.run(path, changes).summary["doubt"] == "rough"


@pytest.mark.parametrize("command", [chlorfem.sample, chlorfem.plan])
def test_inputs_that_are_no_dictionary_are_refused(tmp_path, command):
    with pytest.raises(chlorfem.InputError, match="inputs: needs a dictionary"):
        command(chlorfem.new("slab", tmp_path / "slab.toml"), inputs=[0.05, 0.06])
