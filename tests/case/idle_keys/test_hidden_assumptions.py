"""Placeholders, assumed values, missing distributions and replaced schedules are all reported."""

import math

import numpy as np
import pytest
from example_cases import plain_case
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import erfcinv
from scipy.stats import lognorm

import chlorfem
from chlorfem.case import load_case
from chlorfem.case.idle_keys import command_warnings
from chlorfem.case.schema.exposure.barrier import Barrier
from chlorfem.constants import YEAR
from chlorfem.exposure.barrier import sheltered_build_up

LAW = "materials.c.chloride"
PILE = {
    "format": 1,
    "life": "100 year",
    "practice": "fib-34",
    "section": {"shape": "slab", "thickness": "900 mm", "cover": "50 mm", "material": "c"},
    "materials": {
        "c": {"mix": {"binder": "portland", "migration": "16e-12 m^2/s"}, "cement": "380 kg/m^3"}
    },
    "exposure": {"kind": "immersed", "chloride": "3 % cement", "sea_temperature": "15 degC"},
}
DECK = {
    "format": 1,
    "life": "40 year",
    "practice": "life-365",
    "section": {"shape": "slab", "thickness": "300 mm", "cover": "60 mm", "material": "c"},
    "materials": {"c": {"mix": {"water_binder": 0.42, "fly_ash": "20 %"}}},
    "exposure": {
        "temperature": "10 degC",
        "chloride": {"value": "0.5 % concrete", "build_up": "7 year"},
    },
    "repair": {"when": ["25 year"], "behind_cover": "25 mm"},
}
ASSESS = {
    "lives": 4,
    "monte_carlo": 0,
    "exposure": {
        "key": "exposure.chloride.value",
        "values": ["0.5 % concrete"],
        "distribution": "0.5 % concrete",
    },
    "impacts": {"cost": {"unit": "EUR"}},
}
FEW = {"n": 8, "workers": 1}
WATER = {"materials.c.moisture": {"law": "ambient", "water_content": 0.12}}
BINDING = {f"{LAW}.binding": {"law": "linear", "alpha": 0.5}}
IN_SEA = {"exposure.chloride": "19 g/L"}


def test_portland_concrete_in_the_sea_corrodes_as_fib_says():
    summary = chlorfem.run(PILE).summary
    warm = 16e-12 * math.exp(4800 * (1 / 293 - 1 / 288.15)) * YEAR
    years = ((0.05 / (2 * erfcinv(0.6 / 3))) ** 2 / (warm * 0.0767**0.3)) ** (1 / 0.7)
    assert summary["initiation_years"] == pytest.approx(years, rel=0.005)
    assert summary["doubt"] is None


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        (IN_SEA, f"materials.c.moisture, {LAW}.binding"),
        (IN_SEA | WATER, f"{LAW}.binding"),
        (IN_SEA | BINDING, "materials.c.moisture"),
        (BINDING, "materials.c.moisture"),
        ({"exposure.chloride_transfer": "1e-10 m/s"}, "materials.c.moisture"),
        ({"corrosion.threshold": "0.3 % cement free"}, f"{LAW}.binding"),
        (IN_SEA | WATER | BINDING, None),
        (IN_SEA | {"corrosion.threshold": "4 g/L"}, None),
    ],
)
def test_an_answer_that_a_placeholder_value_decides_is_untrusted(changes, keys):
    summary = chlorfem.run(PILE, changes).summary
    assert summary["doubt"] == ("untrusted" if keys else None)
    warning = f"A placeholder value decides the answer: {keys}."
    assert keys is None or warning in summary["warnings"][0]


@pytest.mark.parametrize(
    ("changes", "key", "commands"),
    [
        ({"corrosion.steel": "epoxy"}, "corrosion.propagation", ["run"]),
        ({"corrosion.steel": "stainless"}, "corrosion.threshold", ["run", "plan"]),
        ({"materials.c.mix.slag": "30 %"}, f"{LAW}.ageing_exponent", ["run", "plan"]),
        ({"materials.spare.mix": {"water_binder": 0.4, "slag": 0.3}}, "spare", []),
        ({"exposure.chloride.barrier": "sealer"}, "barrier.efficiency", ["run", "plan"]),
        ({f"{LAW}.critical_humidity": 0.75}, "exposure.humidity", ["run", "plan"]),
    ],
)
def test_an_assumed_value_is_named_only_where_it_has_an_effect(changes, key, commands):
    case = load_case(DECK, changes)
    named = [
        command
        for command in ("run", "plan")
        if any("assumed" in each and key in each for each in command_warnings(case, command))
    ]
    assert named == commands
    assert chlorfem.run(case).summary["doubt"] == ("rough" if commands else None)


OFF = {"distribution": "normal", "cov": 0}
BARS = {"shape": "circle", "diameter": "400 mm", "material": "c"}
BARS |= {"bars": [{"x": "0 mm", "y": "130 mm", "diameter": "16 mm"}]}
SERIES = {"times": [0, 9], "time_unit": "year", "values": [0, 0.5], "unit": "% concrete"}
UNMIXED = {"like": "c", "chloride": {"diffusivity": "1e-12 m^2/s"}}


@pytest.mark.parametrize(
    ("case", "changes", "key"),
    [
        (PILE, {f"{LAW}.ageing_exponent": 0.3}, f"{LAW}.ageing_exponent"),
        (PILE, {f"{LAW}.activation_energy": "40 kJ/mol"}, f"{LAW}.activation_energy"),
        (PILE, {"corrosion.threshold": "0.6 % cement"}, "corrosion.threshold"),
        (
            PILE,
            {"corrosion.steel": "black", "materials.c.density": "2.4 t/m3"},
            "corrosion.threshold",
        ),
        (PILE, {"exposure.convection": "8.9 mm"}, "exposure.convection"),
        (
            PILE,
            {"materials.c.mix": {"water_binder": 0.4}},
            f"{LAW}.ageing_exponent, {LAW}.activation_energy",
        ),
        (DECK, {"uncertain": {"section.cover": OFF}}, "section.cover"),
        (DECK, {"section": BARS}, "section.bars"),
        (DECK, {"exposure.chloride": SERIES}, "exposure.chloride"),
        (
            DECK,
            {"materials.new": UNMIXED, "repair.material": "new"},
            "materials.new.chloride.diffusivity",
        ),
    ],
)
def test_each_way_to_lose_a_distribution_is_named(case, changes, key):
    def lost(changes, command):
        return [
            each
            for each in command_warnings(load_case(case, changes), command)
            if "missing" in each
        ]

    for command in ("sample", "plan"):
        (warning,) = lost(changes, command)
        assert f"is missing: {key}. " in warning
    assert lost({}, "sample") == lost(changes, "run") == []


def test_a_distribution_of_your_own_replaces_the_missing_one():
    key = f"{LAW}.ageing_exponent"
    changes = {key: 0.3, "uncertain": {key: {"distribution": "beta", "sd": 0.1}}}
    assert not any("missing" in each for each in chlorfem.check(PILE, changes).warnings)


@pytest.fixture(scope="module")
def every_command():
    """A deck that lost a scatter, and whose sealer is applied too often."""
    sealer = {"efficiency": 0.9, "lasts": "5 year", "every": "6 year", "applications": 9}
    changes = {"exposure.chloride.barrier": sealer, "uncertain": {"section.cover": OFF}}
    case, vary = load_case(DECK, changes), {"repair.behind_cover": ["20 mm", "30 mm"]}
    return {
        "run": chlorfem.run(case),
        "sample": chlorfem.sample(case, **FEW),
        "plan": chlorfem.plan(case, risk=0.3, least_cover=False, **FEW),
        "compare": chlorfem.compare(case, vary=vary, risk=0.3, **FEW),
        "assess": chlorfem.assess(case, {"assess": ASSESS}, workers=1),
    }


@pytest.mark.parametrize("command", ["run", "sample", "plan", "compare", "assess"])
def test_every_command_reports_useless_applications_and_a_lost_distribution(every_command, command):
    # Each application stops 0.9 × 5 / 2 years of build-up, so 7 years of it take 11.5.
    summary = every_command[command].summary
    warnings = " ".join(summary["warnings"])
    assert "applications 3 to 7, at 12 to 36 years, had no effect" in warnings
    assert "applications 8 to 9 would fall at or after the end of the analysis period" in warnings
    assert (
        "a distribution that the chosen practice requires is missing" in summary["answer"][0]
    ) == (command != "run")


def test_plans_say_that_the_written_schedule_was_replaced(every_command):
    planned, compared = (every_command[each].summary for each in ("plan", "compare"))
    assert "(1 repair at 25 years) was replaced" in " ".join(planned["answer"])
    assert "was replaced (1 repair at 25 years)" in compared["answer"][0]
    assert planned["schedule_replaced"] and compared["alternatives"][0]["schedule_replaced"]
    unwritten = chlorfem.plan(plain_case(repair={"when": [], "depth": "60 mm"}), least_cover=False)
    assert not unwritten.summary["schedule_replaced"] and "replaced" not in str(unwritten)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.floats(0.1, 1), st.floats(1, 20), st.floats(1, 20), st.floats(0.5, 30))
def test_the_useful_applications_are_those_that_change_the_surface(efficiency, lasts, every, rise):
    keys = {"efficiency": efficiency, "lasts": f"{lasts} year", "every": f"{every} year"}
    times = np.linspace(0, 300 * YEAR, 30_001)

    def surface(count):
        barrier = Barrier(applications=count, **keys)
        return sheltered_build_up(1.0, rise * YEAR, barrier, times[-1]).at(times)

    useful = Barrier(applications=12, **keys).useful(rise * YEAR)
    chords = lasts / (8 * 12**2) / rise  # the gap between a parabola and its 12 chords
    assert np.abs(surface(useful) - surface(12)).max() <= chords
    assert np.abs(surface(min(useful + 1, 12)) - surface(12)).max() < 1e-9
    assert useful == 1 or (surface(useful - 1) > surface(useful)).any()


def test_assess_puts_its_own_distribution_in_place_of_the_practices():
    by_practice = chlorfem.assess(DECK, {"assess": ASSESS}, workers=1)
    times = by_practice.data.life_initiation.values
    other = {"values": ["0.25 % concrete"], "distribution": "0.25 % concrete"}
    halved = {"assess": ASSESS | {"exposure": ASSESS["exposure"] | other}}
    later = chlorfem.assess(DECK, halved, workers=1).data.life_initiation.values
    assert (
        np.isfinite(times).any()
        and (np.nan_to_num(later, nan=99) > times)[np.isfinite(times)].all()
    )
    assert not any("missing" in each for each in by_practice.summary["warnings"])
    own = {"exposure.chloride.value": {"distribution": "lognormal", "cov": 0.1}}
    with pytest.raises(chlorfem.InputError, match="Remove it here"):
        load_case(DECK, {"assess": ASSESS, "uncertain": own})


def test_the_text_and_the_figure_pass_the_limit_at_one_time():
    scatter = {f"{LAW}.diffusivity": {"distribution": "lognormal", "cov": 0.5}}
    results = chlorfem.plan(
        plain_case(uncertain=scatter), risk=0.2, n=128, least_cover=False, workers=1
    )
    summary, risk = results.summary, results.data.risk
    passed, (early, late) = summary["limit_passed_years"], summary["limit_passed_years_band"]
    assert float(risk.interp(time=passed)) == pytest.approx(0.2)
    assert summary["unrepaired_years"] == passed
    assert f"after {passed:.3g} years (95 % confidence interval {early:.3g} to {late:.3g})" in str(
        results
    )
    diffusivity = lognorm(math.sqrt(math.log(1.25)), scale=1e-12 / math.sqrt(1.25)).ppf(0.8)
    assert early < (0.05 / (2 * erfcinv(0.2))) ** 2 / diffusivity / YEAR < late
