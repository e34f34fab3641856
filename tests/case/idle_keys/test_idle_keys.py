"""A written key is listed if, and only if, it cannot affect the answer."""

from pathlib import Path

import pytest
from drawn_cases import UNMOVED, allowance, drawn_case, is_listed, outcome, shifts
from example_cases import EXAMPLES, plain_case

import chlorfem
from chlorfem.case import load_case
from chlorfem.case.idle_keys import command_warnings, idle_keys, key_warnings
from chlorfem.case.values import with_values

ROOT = Path(__file__).parents[3]
LAW = "materials.c.chloride"
WARM = {f"{LAW}.activation_energy": "40 kJ/mol"}
COLUMN = {"shape": "rectangle", "width": "200 mm", "height": "200 mm", "material": "c"}
BAR = {"x": "40 mm", "y": "40 mm", "diameter": "16 mm"}
SEA = {"exposure.kind": "immersed", "exposure.sea_temperature": "12 degC"}
VU = {"law": "vu-stewart", "water_cement": 0.5, "blend": "1 year"}
DARCY = {
    "law": "darcy",
    "permeability": "1e-21 m^2",
    "isotherm": {"law": "van-genuchten", "porosity": 0.12},
}
FLOWS = {"materials.c.moisture": DARCY, "exposure.humidity": 0.9, "life": "0.3 year"}
FLOWS |= {"section.cover": "5 mm", "section.thickness": "60 mm"}
ROOM = {"exposure.faces.top.humidity": 0.9, "section.sealed": ["bottom"], "initial.humidity": 0.8}
ROOM |= {"exposure.climate_change.warming": "2 K"}


def rewritten(changes):
    """The plain slab as if its file held the changes."""
    return load_case(load_case(plain_case(), changes).origin.written)


@pytest.mark.parametrize("seed", range(30))
def test_listed_keys_move_nothing_and_all_others_move_something(seed):
    keys = drawn_case(seed)
    idle = idle_keys(load_case(keys))
    moved = dict(shifts(keys))
    assert [key for key in moved if is_listed(key, idle) and moved[key] > allowance(key)] == []
    assert [key for key in moved if not is_listed(key, idle) and moved[key] <= UNMOVED] == []


@pytest.mark.parametrize(
    ("others", "key", "first", "second"),
    [
        ({}, "exposure.climate_change", "rcp4.5", "rcp8.5"),
        ({}, "exposure.heat_transfer", "5 W/(m^2 K)", "50 W/(m^2 K)"),
        ({}, "exposure.moisture_transfer", "1e-7 m/s", "1e-9 m/s"),
        ({}, f"{LAW}.ageing_ends", "2 year", "5 year"),
        ({}, f"{LAW}.apparent", True, False),
        ({}, f"{LAW}.critical_humidity", 0.7, 0.9),
        ({}, "exposure.seed", 1, 2),
        ({f"{LAW}.binding": {"law": "freundlich", "alpha": 0}}, f"{LAW}.binding.beta", 0.3, 0.6),
        (FLOWS | ROOM, "exposure.climate_change.humidity", 0.05, -0.2),
        ({}, "initial.temperature", "5 degC", "30 degC"),
        ({}, "corrosion.bar_diameter", "10 mm", "20 mm"),
        (
            {"materials.spare.like": "c"},
            "materials.spare",
            {"like": "c"},
            {"like": "c", "age": "1 day"},
        ),
        ({f"{LAW}.ageing_exponent": 0.3}, f"{LAW}.ageing_ends", "60 year", "90 year"),
        (
            WARM | {"exposure.climate_change.warming": "2 K"},
            "exposure.climate_change.humidity",
            0.1,
            -0.1,
        ),
        (
            WARM | {"exposure.noise.temperature": "2 K", "exposure.noise.law": "yearly"},
            "exposure.noise.humidity",
            0.1,
            0.2,
        ),
        (WARM | SEA, "exposure.temperature", "5 degC", "30 degC"),
        (
            {"exposure.faces.top.chloride": "9 g/L", "section.sealed": ["bottom"]},
            "exposure.chloride",
            "1 g/L",
            "30 g/L",
        ),
        ({"section": COLUMN | {"bars": [BAR]}}, "section.cover", "30 mm", "60 mm"),
        ({"corrosion.rate": VU}, "corrosion.rate.blend", "1 year", "9 year"),
        ({"corrosion.propagation": "5 year"}, "corrosion.steel", "epoxy", "stainless"),
        (
            {"exposure.chloride": {"value": "9 g/L", "build_up": "2 year"}},
            "exposure.chloride.zone",
            "tidal",
            "spray",
        ),
        ({"materials.c.mix.water_binder": 0.4}, "materials.c.mix.silica_fume", 0.05, 0.1),
        ({"repair": {"when": "initiation", "depth": "60 mm"}}, "repair.loss", 0.1, 0.2),
        (
            {"repair": {"when": ["9 year", "70 year"], "depth": "60 mm"}},
            "repair.when.1",
            "60 year",
            "80 year",
        ),
        (FLOWS, "exposure.heat_transfer", "5 W/(m^2 K)", "50 W/(m^2 K)"),
        (FLOWS | SEA, "exposure.moisture_transfer", "1e-7 m/s", "1e-9 m/s"),
        (FLOWS | SEA, "exposure.sea_temperature", "5 degC", "25 degC"),
        (
            FLOWS | {f"{LAW}.critical_humidity": 0.8},
            "materials.c.moisture.saturation_exponent",
            1,
            5,
        ),
    ],
)
def test_a_key_that_hints_at_a_mistake_gets_a_warning(others, key, first, second):
    one, other = (rewritten(others | {key: value}) for value in (first, second))
    assert outcome(one) == pytest.approx(outcome(other), rel=UNMOVED)
    warned = [each.partition(" no effect")[0] for each in key_warnings(one) if "no effect" in each]
    assert key in " ".join(warned).replace(",", "").split()


def test_keys_with_no_effect_are_in_the_summary_and_the_report_but_not_the_headline():
    results = chlorfem.run(rewritten({"exposure.climate_change": "rcp8.5"}))
    expected = {"cement", "density", "water_content", "temperature", "humidity", "climate_change"}
    assert {key.rpartition(".")[2] for key in results.summary["idle_keys"]} == expected
    assert all(key in " ".join(results.summary["warnings"]) for key in results.summary["idle_keys"])
    assert results.summary["doubt"] is None and "Keys with no effect" in results._repr_html_()


def test_a_routine_key_is_warned_of_once_it_is_changed_or_varies():
    key, scatter = "exposure.temperature", {"distribution": "normal", "sd": "2 K"}
    checked = chlorfem.check(plain_case())
    assert key in checked.idle_keys and checked.warnings == ()
    assert chlorfem.check(plain_case(), {key: "30 degC"}).warnings[0].startswith(key)
    sampled = rewritten({"uncertain": {key: scatter}})
    assert chlorfem.check(sampled).warnings[0].startswith(f'uncertain."{key}" has no effect')
    given = chlorfem.sample(plain_case(), inputs={key: [280.0, 300.0]}, workers=1)
    assert any(each.startswith(f"{key} has no effect") for each in given.summary["warnings"])


def test_a_key_at_zero_or_at_its_reference_still_has_an_effect_if_it_varies():
    key = f"{LAW}.activation_energy"
    changes = WARM | {f"{LAW}.reference_temperature": "20 degC"}
    scatter = {"exposure.temperature": {"distribution": "normal", "sd": "2 K"}}
    assert key in idle_keys(rewritten(changes), "sample")
    assert key not in idle_keys(rewritten(changes | {"uncertain": scatter}), "sample")


def test_each_command_lists_what_it_does_not_read():
    changes = {"impacts.interest": "2 %", "corrosion.propagation": "5 year"}
    case = rewritten(changes | {"repair": {"when": [], "depth": "60 mm"}})
    keys = ("impacts", "corrosion.propagation", "repair.depth")
    assert [key in idle_keys(case, "run") for key in keys] == [True, False, True]
    assert [key in idle_keys(case, "plan") for key in keys] == [False, True, False]
    assert not set(keys) & set(idle_keys(case, "check"))


def test_the_settings_of_chaos_need_its_flag():
    case = rewritten({"chaos.most_runs": 64})
    assert "chaos" in idle_keys(case, "sample") and "chaos" not in idle_keys(case, "sample --chaos")


def test_a_sample_shares_the_warnings_of_its_case():
    case = rewritten({"exposure.seed": 1})
    assert key_warnings(with_values(case, {"section.cover": 0.04})) is key_warnings(case)


@pytest.mark.parametrize(
    "path",
    [*sorted(EXAMPLES.rglob("*.toml")), *sorted(ROOT.glob("meshes/*.toml"))],
    ids=lambda p: p.stem,
)
def test_no_example_raises_an_alarm(path):
    case = load_case(path)
    assert [command_warnings(case, each) for each in ("run", "sample", "plan")] == [()] * 3
