"""Cases from Python objects are the cases that their files give."""

import dataclasses
import pickle
import runpy
import subprocess
import sys
import tomllib

import pytest
from example_cases import EXAMPLES, example
from typed_cases import harbour_column, other_forms

import chlorfem
from chlorfem import InputError
from chlorfem.case import objects
from chlorfem.report.files.provenance import RESOLVED, case_files

ROOT = EXAMPLES.parent
FILES = [*sorted(EXAMPLES.glob("*.toml")), *sorted(ROOT.glob("meshes/*.toml"))]
SLAB = objects.Slab(thickness="300 mm", cover="60 mm", material="opc")


def saved(case, folder):
    case_files(case)[RESOLVED](folder / RESOLVED)
    return folder / RESOLVED


def test_the_classes_are_what_the_schema_gives():
    script = runpy.run_path(str(ROOT / "scripts" / "case_objects.py"))
    assert script["MODULE"].read_text("utf-8") == script["module"](), "run make docs"


def test_a_case_of_objects_equals_its_file_and_is_saved_as_one(tmp_path):
    case = harbour_column()
    assert dict(case) == dict(example("column-repairs"))
    assert dict(chlorfem.load_case(saved(case, tmp_path))) == dict(case)
    assert dict(pickle.loads(pickle.dumps(case))) == dict(case)


def test_a_command_takes_it_with_overrides():
    checked = chlorfem.check(harbour_column(), {"section.cover": "60 mm"})
    assert checked.case.section.cover == 0.06


def test_presets_arrays_functions_and_terms_work_as_in_a_dictionary(tmp_path):
    case = other_forms()
    assert case.section.outline == ((0, 0), (0.3, 0), (0, 0.4))
    assert case.exposure.temperature.monthly[11] == pytest.approx(284.15)
    assert "corrosion.threshold" in case.origin.presets
    assert case.materials["d"].chloride.binding.function(3) == 3
    assert case.physics[0].function.equation == "chloride"
    with pytest.raises(InputError, match=r"physics\.0\.file: is missing"):
        chlorfem.load_case(saved(case, tmp_path))


def test_an_object_replaces_a_table_in_overrides_and_its_keys_can_be_overridden():
    case = example("slab-repairs", {"section": SLAB, "section.cover": "55 mm"})
    assert (case.section.thickness, case.section.cover) == (0.3, 0.055)
    thick = dataclasses.replace(SLAB, thickness="1 m")
    assert example("slab-repairs", {"section": thick}).section.thickness == 1
    assert repr(SLAB) == "Slab(material='opc', thickness='300 mm', cover='60 mm')"


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_the_tables_of_a_loaded_case_make_the_same_case(path):
    case = chlorfem.load_case(path)
    keys = dict(case) | {"life": f"{case.life} s"}
    assert dict(chlorfem.Case(**keys)) == dict(case)


def test_the_keys_of_a_file_can_be_keywords():
    keys = tomllib.loads((EXAMPLES / "slab-mix.toml").read_text("utf-8"))
    assert dict(chlorfem.Case(**keys)) == dict(example("slab-mix"))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: objects.Bar(x=0, y=0, diamter=0), 'diamter: .* Did you mean "diameter"'),
        (lambda: objects.Bar(x=0, y=0), "diameter: is missing"),
        (lambda: objects.Bar(0, 0, 0), "Bar: takes each value by name"),
        (lambda: objects.NoBinding(law="none"), "law: is not needed"),
        (lambda: chlorfem.Case("slab.toml"), "use load_case"),
        (lambda: chlorfem.Case(live="1 year"), 'live: .* Did you mean "life"'),
        (
            lambda: example("slab-repairs", {"section": dataclasses.replace(SLAB, cover=50)}),
            r"section\.cover: 50 needs a unit",
        ),
        (
            lambda: example("slab-repairs", {"section": objects.Slab}),
            r"section: is the class Slab\. Call it",
        ),
    ],
)
def test_a_mistake_names_its_key(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_case_file_loads_neither_the_classes_nor_pint():
    script = (
        f"import sys, chlorfem; chlorfem.load_case({str(EXAMPLES / 'slab-repairs.toml')!r})\n"
        "assert not {'pint', 'chlorfem.case.objects'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
