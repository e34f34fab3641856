"""Pint quantities and NumPy values in cases and overrides."""

from datetime import timedelta

import numpy as np
import pint
import pytest
from example_cases import plain_case
from hypothesis import given, settings
from hypothesis import strategies as st
from typed_cases import ureg

from chlorfem import InputError, limits
from chlorfem.case.objects import ChlorideContent

Q = ureg.Quantity
YEAR = 365.25 * 86400
METRES = {"mm": 1e-3, "um": 1e-6, "inch": 0.0254, "foot": 0.3048, "km": 1e3}


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(0.001, 0.4), st.sampled_from(list(METRES)))
def test_a_length_keeps_its_digits_in_any_unit(metres, unit):
    case = plain_case(section__cover=Q(metres / METRES[unit], unit))
    assert case.section.cover == pytest.approx(metres, rel=1e-14)


@pytest.mark.parametrize(
    "given", [Q(20, "degC"), Q(68, "degF"), Q(293.15, "K"), Q(527.67, "degR"), Q(16, "degRe")]
)
def test_a_temperature_may_have_an_offset(given):
    assert plain_case(exposure__temperature=given).exposure.temperature == pytest.approx(293.15)


@pytest.mark.parametrize("given", [Q(5, "degC"), Q(5, "delta_degC"), Q(9, "delta_degF"), Q(5, "K")])
def test_an_amplitude_is_a_difference(given):
    wave = {"mean": Q(10, "degC"), "amplitudes": [given], "phases": Q([90], "degree")}
    read = plain_case(exposure__temperature=wave).exposure.temperature
    assert (read.mean, *read.amplitudes, *read.phases) == pytest.approx((283.15, 5, np.pi / 2))


def test_a_unit_means_what_its_own_registry_says():
    own = pint.UnitRegistry(on_redefinition="ignore")
    own.define("brick = 65 mm")
    own.define("year = 360 day")
    own.formatter.default_format = "~L"
    case = plain_case(section__cover=1 * own.brick, life=own.Quantity(2, "year"))
    assert case.section.cover == pytest.approx(0.065)
    assert case.life == pytest.approx(own.Quantity(2, "year").m_as("s"))
    assert plain_case(life=pint.Quantity(2, "year")).life == 2 * YEAR


def test_a_unit_that_is_ambiguous_as_text_is_clear_as_a_quantity():
    case = plain_case(materials__c__density=Q(2, "ton/yard**3"))
    assert case.materials["c"].density == pytest.approx(4000 * 0.45359237 / 0.9144**3)


def test_numpy_numbers_and_arrays_stand_for_numbers_and_lists():
    case = plain_case(
        refinement=np.int32(2),
        symmetry=np.False_,
        life=timedelta(days=3652.5),
        exposure__seed=np.uint8(3),
        exposure__humidity={"monthly": np.linspace(0.5, 1, 12, dtype=np.float32)},
        exposure__temperature={"monthly": Q(np.arange(12.0), "degC")},
        repair={"when": np.array([2, 4]) * ureg.year, "depth": np.str_("60 mm")},
        tolerance=Q(1, "percent"),
    )
    assert (case.refinement, case.symmetry, case.exposure.seed) == (2, False, 3)
    assert (case.life, case.tolerance) == (10 * YEAR, 0.01)
    assert case.exposure.humidity.monthly[::11] == (0.5, 1)
    assert case.exposure.temperature.monthly == pytest.approx(273.15 + np.arange(12))
    assert case.repair.when == (2 * YEAR, 4 * YEAR)


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (ChlorideContent(Q(0.4, "percent"), "cement"), "0.4 % cement"),
        (ChlorideContent(Q(4, "g/kg"), "cement", free=True), "0.4 % cement free"),
        (ChlorideContent(Q(0.001, ""), "concrete"), "0.1 % concrete"),
        (ChlorideContent(Q(0.1, "mol/L"), "solution"), "0.1 mol/L"),
        (Q(2, "g/L"), "2 kg/m^3 solution"),
    ],
)
def test_a_chloride_content_takes_its_basis(given, text):
    ours, theirs = (plain_case(corrosion__threshold=x).corrosion.threshold for x in (given, text))
    assert (ours.value, ours.basis) == (pytest.approx(theirs.value), theirs.basis)


@pytest.mark.parametrize(
    ("key", "given", "message"),
    [
        ("section.cover", Q(50, "kg"), '"50 kg" has the wrong kind of unit'),
        ("section.cover", Q(50, ""), "needs a unit"),
        ("section.cover", np.float64(0.05), "needs a unit"),
        ("section.cover", Q([1, 2], "cm"), "needs a value such as"),
        ("section.cover", Q(np.nan, "mm"), "not a number"),
        ("section.cover", Q(1j, "mm"), "real number"),
        ("exposure.humidity", Q(0.7, "m"), "wrong kind of unit"),
        ("exposure.humidity", Q(0.7, "radian"), "wrong kind of unit"),
        ("exposure.temperature", Q(20, "delta_degC"), "must be at least"),
        ("corrosion.threshold", Q(2, "kg/m^3"), "write ChlorideContent"),
        ("corrosion.threshold", ChlorideContent(Q(2, "m"), "cement"), "not a chloride unit"),
        ("corrosion.threshold", ChlorideContent(0.4, "cement"), "needs a quantity with a unit"),
        ("corrosion.threshold", ChlorideContent(Q(1, "percent"), "binder"), "is not a basis"),
        ("life", np.timedelta64(3, "Y"), "needs a unit"),
        ("output.times", np.zeros(limits.SERIES_POINTS + 1), "the limit is"),
    ],
)
def test_a_wrong_value_names_its_key(key, given, message):
    with pytest.raises(InputError, match=message) as caught:
        plain_case(**{key: given})
    assert caught.value.key == key


def test_a_later_change_of_an_array_leaves_the_case_as_it_was():
    monthly = np.full(12, 0.8)
    case = plain_case(exposure__humidity={"monthly": monthly})
    monthly[:] = 0.5
    assert case.origin.written["exposure"]["humidity"]["monthly"] == [0.8] * 12
