"""Simulations with inspections and repairs, against Fick's closed form and Faraday's law."""

import numpy as np
import pytest
from assess_cases import initiation_years, salt, share_at_steel, small_case
from example_cases import needs_dolfinx

import chlorfem

NOTHING = {"do": "nothing"}
MICRONS_A_YEAR = 11.6  # at 1 µA/cm²
STARTS = initiation_years(10)


def at_ten(overrides=None):
    alone = {"assess.exposure.values": [salt(10)], "assess.exposure.distribution": salt(10)}
    return chlorfem.assess(small_case(alone | (overrides or {})), workers=1)


def course(results):
    (only,) = results.summary["combinations"]
    return list(zip(only["actions"], only["repair_years"], strict=True))


def once(action, **keys):
    """The action for the first damage found, and nothing after."""
    rules = [{"after": "nothing", "damage": True, "do": "it"}, NOTHING]
    impacts = {"cost": {"unit": "", "yearly": {"it": 1}}}
    overrides = {"assess.actions": {"it": action}, "assess.rules": rules, "assess.impacts": impacts}
    return overrides | {key.replace("__", "."): value for key, value in keys.items()}


def loss(results, year):
    return float(results.data.radius_loss.sel(quantile=0.5, time=year))


def test_damage_without_repair_follows_the_closed_forms():
    data = at_ten({"assess.inspections": None, "assess.rules": None}).data
    assert data.life_initiation.item() == pytest.approx(STARTS, rel=0.01)
    median = data.sel(quantile=0.5)
    assert median.chloride.sel(time=40) == pytest.approx(10 * share_at_steel(40), rel=0.01)
    assert median.radius_loss[-1] == pytest.approx(MICRONS_A_YEAR * (50 - STARTS), rel=0.01)
    assert np.array_equal(data.corroding, data.time > STARTS)
    assert np.array_equal(data.delaminated, data.time > STARTS + 58 / MICRONS_A_YEAR)


@pytest.mark.parametrize(
    ("sees", "more", "year"),
    [
        ("corrosion", {}, 26),
        ("delamination", {}, 30),
        ("delamination", {"corrosion.cracking": None, "corrosion.propagation": "9 year"}, 34),
    ],
)
def test_an_inspection_finds_only_the_damage_that_it_sees(sees, more, year):
    survey = {"every": "2 year", "sees": sees}
    patch = {"kind": "patch", "material": "c"}
    results = at_ten(once(patch, assess__inspections__survey=survey) | more)
    assert course(results) == [("it", year)]
    after = results.data.sel(time=year + 1)
    assert after.corroding == after.delaminated == 0


def test_protection_stops_corrosion_until_its_residual_effect_ends():
    action = {"kind": "cathodic-protection", "service_life": "8 year", "residual": "2 year"}
    results = at_ten(once(action))
    assert loss(results, 30) == loss(results, 40) > 0
    assert loss(results, 50) - loss(results, 40) == pytest.approx(10 * MICRONS_A_YEAR, rel=1e-3)
    assert results.data.delaminated.sel(time=35) == 1  # no concrete was replaced
    assert results.summary["cost_mean"] == pytest.approx(8)


def test_prevention_holds_off_corrosion_but_does_not_stop_it():
    action = {"kind": "cathodic-prevention", "service_life": "30 year"}
    early = at_ten(once(action) | {"assess.rules": [{"after": "nothing", "do": "it"}, NOTHING]})
    assert course(early) == [("it", 10)]
    assert early.data.life_initiation.item() == pytest.approx(40)
    late = at_ten(once(action))
    assert loss(late, 50) == pytest.approx(MICRONS_A_YEAR * (50 - STARTS), rel=0.01)


def test_a_patch_restarts_the_ingress_and_a_shallow_one_is_reported():
    deep = at_ten(once({"kind": "patch", "material": "c"}))
    chloride = deep.data.chloride.sel(quantile=0.5, time=50)
    assert chloride == pytest.approx(10 * share_at_steel(20), rel=0.02)
    assert deep.summary["warnings"] == []
    shallow = at_ten(once({"kind": "patch", "material": "c"}, repair__depth="20 mm"))
    assert "a patch leaves steel corroding" in shallow.summary["warnings"][0]


@pytest.mark.parametrize(("delay", "expected"), [(3, [("it", 33)]), (15, [("it", 45)]), (20, [])])
def test_delayed_work_is_done_once_and_never_at_the_end_of_the_analysis_period(delay, expected):
    assert (
        course(at_ten(once({"kind": "cathodic-protection", "delay": f"{delay} year"}))) == expected
    )


def test_missed_detections_give_a_geometric_wait():
    keys = {"assess__inspections__survey__detection": 0.6, "assess__lives": 250}
    found = at_ten(once({"kind": "cathodic-protection"}, **keys)).summary["combinations"]
    first_shares = {tuple(each["repair_years"]): each["probability"] for each in found}
    assert first_shares == pytest.approx(
        {(30,): 0.6, (40,): 0.24, (): 0.16}, abs=3 * (0.24 / 250) ** 0.5
    )


def test_an_uncertain_service_life_varies_the_yearly_amounts_of_one_combination():
    scatter = {"distribution": "uniform", "lower": "5 year", "upper": "15 year"}
    action = {"kind": "cathodic-protection", "service_life": "10 year"}
    overrides = once(action, assess__lives=40)
    results = at_ten(overrides | {"uncertain": {"assess.actions.it.service_life": scatter}})
    assert course(results) == [("it", 30)]
    cost = results.summary["impacts"]["cost"]
    assert (cost["mean"], cost["sd"]) == pytest.approx((10, 10 / 12**0.5), rel=0.02)


def test_a_column_is_repaired_when_its_corner_corrodes():
    section = {"shape": "rectangle", "width": "500 mm", "height": "500 mm", "cover": "50 mm"}
    survey = {"every": "2 year", "sees": "corrosion"}
    overrides = once({"kind": "cathodic-protection"}, assess__inspections__survey=survey)
    results = at_ten(overrides | {"section": section | {"material": "c"}})
    at_a_corner = initiation_years(1, 1 - 0.8**0.5)  # 1 − erf² = 0.2, after 15.1 years
    assert results.data.life_initiation.item() == pytest.approx(at_a_corner, rel=0.02)
    assert course(results) == [("it", 16)]


@needs_dolfinx
def test_the_dolfinx_engine_takes_the_same_course():
    assert course(at_ten({"engine": "dolfinx"})) == [("patch", 30)]


def test_cracked_concrete_lets_chloride_in_faster_before_and_after_a_patch():
    bars = [{"x": f"{x} mm", "y": "62 mm", "diameter": "24 mm"} for x in (60, 150, 240)]
    beam = {"shape": "rectangle", "width": "300 mm", "height": "500 mm", "material": "c"}
    beam |= {"sealed": ["top", "left", "right"], "bars": bars}
    capacity = {"concrete_strength": "32 MPa", "steel_strength": "500 MPa"}
    capacity["cracked"] = {"moment": "200 kN m", "diffusivity_factor": 3}
    results = at_ten(
        {"section": beam, "capacity": capacity, "life": "22 year", "repair.depth": "200 mm"}
        | once({"kind": "patch", "material": "c"})
    )
    # The cracks reach far past the bars, so they only make time run three times as fast.
    assert results.data.life_initiation.item() == pytest.approx(STARTS / 3, rel=0.02)
    assert course(results) == [("it", 10)]
    after = results.data.chloride.sel(quantile=0.5, time=20)
    assert after == pytest.approx(10 * share_at_steel(30), rel=0.02)
