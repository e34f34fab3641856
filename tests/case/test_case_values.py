"""Changing numbers by key gives what loading the changed file gives."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from uncertain_cases import COLUMN, DIFFUSIVITY, EXAMPLES, SLAB

from chlorfem import InputError, load_case
from chlorfem.case.values import with_values
from chlorfem.constants import YEAR

AGEING = "materials.opc.chloride.ageing_exponent"


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.floats(0.01, 0.1), st.floats(1e-13, 1e-10), st.floats(0, 1), st.floats(0.1, 30))
def test_values_equal_those_of_a_reloaded_case(cover, diffusivity, ageing, salt):
    values = {"section.cover": cover, DIFFUSIVITY: diffusivity, AGEING: ageing}
    written = {
        "uncertain": {},
        "section.cover": f"{cover} m",
        DIFFUSIVITY: f"{diffusivity} m^2/s",
        AGEING: ageing,
    }
    changed = with_values(
        load_case(COLUMN, {"uncertain": {}}), values | {"exposure.chloride": salt}
    )
    reloaded = load_case(COLUMN, written | {"exposure.chloride": f"{salt} kg/m^3 solution"})
    assert dict(changed) == dict(reloaded)


def test_a_like_material_follows_its_nearest_ancestor_in_all_it_does_not_set():
    case = load_case(COLUMN, {"materials.third": {"like": "shotcrete"}})
    curing = "materials.opc.moisture.curing"  # at its default
    own = "materials.shotcrete.chloride.ageing_exponent"
    changed = with_values(case, {own: 0.4, AGEING: 0.2, DIFFUSIVITY: 1e-12, curing: YEAR})
    third = changed.materials["third"]
    assert changed.materials["opc"].chloride.ageing_exponent == 0.2
    assert (third.chloride.ageing_exponent, third.chloride.diffusivity) == (0.4, 2.5e-11)
    assert third.moisture.curing == YEAR
    assert case.materials["third"].chloride.ageing_exponent == 0.15


def test_list_items_months_and_parameters_of_functions_can_be_changed():
    law = {"function": lambda free, k: k * free, "parameters": {"k": 0.1}}
    case = load_case(EXAMPLES / "slab-tidal.toml", {"materials.opc.chloride.binding": law})
    parameter = "materials.opc.chloride.binding.parameters.k"
    values = {"exposure.temperature.monthly.1": 275.0, parameter: 0.3, "exposure.seed": 7.0}
    changed = with_values(case, values | {"corrosion.threshold": 0.004})
    assert changed.exposure.temperature.monthly[1] == 275.0
    assert changed.exposure.seed == 7
    assert changed.materials["opc"].chloride.binding.parameters == {"k": 0.3}
    assert str(changed.corrosion.threshold) == "0.4 % cement"


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("section.cover", -0.01, "is -10 mm, but must be at least 0.1 mm"),
        ("section.cover", float("nan"), "finite"),
        (AGEING, 1.5, "at most 1"),
        ("exposure.chloride", -1.0, "at least 0 kg/m"),
        ("repair.when.0", 30 * YEAR, "must rise"),
        ("section.covr", 0.05, 'Did you mean "cover"'),
        ("repair.depth", 0.05, "has no value"),
        ("repair.when.9", 1.0, "list of 6"),
        ("section.material", 1.0, "not a quantity"),
    ],
)
def test_a_bad_key_or_value_is_refused(key, value, words):
    with pytest.raises(InputError, match=words):
        with_values(load_case(SLAB), {key: value})
