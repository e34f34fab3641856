"""What the [assess] table refuses, and what it warns of."""

import pytest
from assess_cases import HILO, normal, salt, small_case
from hypothesis import given, settings
from hypothesis import strategies as st

import chlorfem
from chlorfem import InputError

NOTHING = {"do": "nothing"}


def refusal(overrides):
    with pytest.raises(InputError) as caught:
        small_case(overrides)
    return caught.value


def test_a_gap_is_refused_with_the_situation_that_no_rule_covers():
    error = refusal(
        {
            "assess.rules": [
                {"damage": False, "do": "nothing"},
                {"remaining_at_least": "20 year", "do": "patch"},
                {"remaining_under": "10 year", "do": "nothing"},
            ]
        }
    )
    assert error.key == "assess.rules"
    assert "finds corrosion, when nothing has been repaired and 10 to 20 years" in error.problem


def test_a_gap_after_an_action_expires_is_found():
    rules = [
        {"after": "nothing", "damage": True, "do": "protect"},
        {"expired": False, "do": "nothing"},
    ]
    assert '"protect" has expired' in refusal({"assess.rules": rules}).problem


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.integers(1, 49), st.integers(1, 49))
def test_two_ranges_of_remaining_time_leave_a_gap_just_if_they_do_not_meet(under, at_least):
    rules = [
        {"remaining_under": f"{under} year", "do": "nothing"},
        {"remaining_at_least": f"{at_least} year", "do": "nothing"},
    ]
    if under < at_least:
        assert f"{under} to {at_least} years" in refusal({"assess.rules": rules}).problem
    else:
        assert len(small_case({"assess.rules": rules}).assess.rules) == 2


@pytest.mark.parametrize(
    ("overrides", "key", "words"),
    [
        ({"rules.0.do": "protec"}, "rules.0.do", 'Did you mean "protect"'),
        ({"rules.1.after": ["patch", "x"]}, "rules.1.after", 'no action "x"'),
        ({"rules": []}, "rules", "has a gap"),
        ({"rules": [NOTHING, {"damage": True, "do": "patch"}]}, "rules.1", "by assess.rules.0"),
        ({"rules.0.remaining_under": "5 year"}, "rules.0", "cannot hold together"),
        ({"rules.2.after": "patch"}, "rules.2", "service_life"),
        ({"actions.nothing": {"kind": "cathodic-prevention"}}, "actions.nothing", "Rename"),
        ({"actions.patch.material": "d"}, "actions.patch.material", "no material"),
        ({"actions.patch.material": None}, "actions.patch.material", "is missing"),
        ({"inspections.survey.sees": "rust"}, "inspections.survey.sees", "not one of the choices"),
        ({"inspections.survey.every": "1 day"}, "inspections", "limit"),
        ({"lives": 10**9}, "lives", "limit"),
        ({"exposure.key": "exposure.chlorid"}, "exposure.key", "Did you mean"),
        ({"exposure.key": "life"}, "exposure.key", "setting"),
        ({"exposure.values": [salt(20), salt(4)]}, "exposure.values", "must rise"),
        ({"exposure.values": [4, 20]}, "exposure.values", "basis"),
        ({"exposure.distribution.0.weight": 0.4}, "exposure.distribution", "add up to 1.2"),
        ({"exposure.distribution": normal(salt(12), salt(4))}, "exposure.distribution", "4.42 %"),
        ({"impacts.cost.first.pach": 1}, "impacts.cost.first.pach", 'Did you mean "patch"'),
        ({"impacts.cost.first.patch.sd": -1}, "impacts.cost.first.patch.sd", "negative"),
        ({"impacts.cost.first.patch": "3 EUR"}, "impacts.cost.first.patch.mean", "unit"),
        ({"impacts.downtime.unit": "kg"}, "impacts.downtime.unit", "not a unit of time"),
        ({"impacts.cost.correlation": {"co2": 0.5}}, "impacts.cost.correlation", "not another"),
    ],
)
def test_a_fault_names_its_key_and_its_cause(overrides, key, words):
    error = refusal({f"assess.{name}": value for name, value in overrides.items()})
    assert error.key == f"assess.{key}"
    assert words in error.problem


def test_the_stages_need_what_they_use_from_the_other_tables():
    assert refusal({"repair": None}).key == "repair"
    blind = {"assess.inspections.survey.sees": "delamination", "corrosion.cracking": None}
    assert refusal(blind).key == "corrosion.cracking"
    twice = {"uncertain": {"exposure.chloride": {"distribution": "lognormal", "cov": 0.1}}}
    assert "assess.exposure" in refusal(twice).problem


def test_correlations_that_cannot_all_hold_are_refused():
    co2 = {"unit": "kg", "correlation": {"cost": 0.9, "downtime": -0.9}}
    overrides = {"assess.impacts.co2": co2, "assess.impacts.cost.correlation": {"downtime": 0.9}}
    assert "contradict each other" in refusal(overrides).problem


def test_check_warns_of_unused_rules_and_of_amounts_that_are_missing_or_negative():
    overrides = {"life": "24 year", "assess.impacts.cost.first": {"protect": normal(10, 10)}}
    warnings = " ".join(chlorfem.check(small_case(overrides)).warnings)
    assert "assess.rules.0 never applies" in warnings
    assert "negative in 16 %" in warnings
    assert 'no amount for "patch"' in warnings
    assert chlorfem.check(HILO).warnings == ()


def test_check_warns_that_the_material_of_the_repair_table_is_unused():
    case = chlorfem.load_case(small_case({}))
    named = small_case({"repair.material": case.section.material})
    assert "repair.material is unused" not in " ".join(chlorfem.check(case).warnings)
    assert "repair.material is unused" in " ".join(chlorfem.check(named).warnings)
