"""Corrosion rates, steel loss, cracking and the repairs they trigger."""

import math

import numpy as np
import pytest
import shapely
from example_cases import plain_case, repair_years
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import erfc, erfcinv

from chlorfem.constants import YEAR
from chlorfem.errors import InputError
from chlorfem.laws import corrosion as laws
from chlorfem.life import simulate

START = (0.05 / (2 * erfcinv(0.2))) ** 2 / 1e-12 / YEAR  # initiation of the plain case
LIU_WEYERS = {"law": "liu-weyers", "resistance": "10 kohm"}


def years_corroding(record):
    return (record.model.duration - record.initiation) / YEAR


@pytest.mark.parametrize("depth", [0.02, 0.3, 0.7, 0.72, 0.95, 1.2])
def test_pit_area_is_the_overlap_of_two_discs(depth):
    bar = shapely.Point(0, 0).buffer(0.5, 2048)
    pit = shapely.Point(0.5, 0).buffer(depth, 2048)
    assert laws.pit_loss(np.array(depth), 1.0) == pytest.approx((bar & pit).area / bar.area, 1e-4)


@settings(derandomize=True, max_examples=50)
@given(st.floats(1e-4, 0.99), st.sampled_from([None, 1.0, 5.65]))
def test_radius_loss_inverts_area_loss(share, pitting):
    radius = laws.radius_loss_for(np.array(share), 0.02, pitting)
    assert laws.area_loss(radius, 0.02, pitting) == pytest.approx(share, rel=1e-4)


def test_constant_current_follows_faraday():
    record = simulate(plain_case(corrosion__rate="2 uA/cm^2", corrosion__cracking="40 um"))
    per_year = 2 * round(0.01 * 55.85e-3 / (2 * 96485 * 7850) * YEAR, 7)  # to three figures
    assert record.corroded.radius_loss[-1, 0] == pytest.approx(
        per_year * years_corroding(record), 1e-4
    )
    assert (record.corroded.cracking - record.initiation) / YEAR == pytest.approx(40 / 23.2, 1e-4)


@pytest.mark.parametrize("late", [None, 5.0])
def test_vu_stewart_loss_is_the_integral_of_its_current(late):
    rate = {"law": "vu-stewart", "water_cement": 0.5}
    rate |= {"late_current": f"{late} uA/cm^2"} if late else {}
    record = simulate(plain_case(corrosion__rate=rate))

    def early(t):
        return 0.85 * 37.8 * 0.5**-1.64 / 50 * t**-0.29

    severe = brentq(lambda t: 11.6 * quad(early, 0, t)[0] - 100, 0.1, 50)

    def current(t):
        weight = 1 / (1 + math.exp(severe - t)) if late else 0
        return (1 - weight) * early(t) + weight * (late or 0)

    expected = 11.6e-6 * quad(current, 0, years_corroding(record))[0]
    assert record.corroded.radius_loss[-1, 0] == pytest.approx(expected, 2e-4)


def liu_weyers_loss(age):
    def current(t):
        total = 0.1 * 10 * erfc(0.05 / (2 * math.sqrt(1e-12 * (START + t) * YEAR)))
        logarithm = 7.89 + 0.7771 * math.log(1.69 * total) - 3006 / 293.15 - 1.16
        return math.exp(logarithm + 2.24 * max(t, 0.04) ** -0.215) / 1.08

    return 11.6e-6 * quad(current, 0, age, points=[0.04])[0]


def test_liu_weyers_loss_follows_the_chloride_at_the_bar():
    record = simulate(plain_case(corrosion__rate=LIU_WEYERS))
    assert record.corroded.radius_loss[-1, 0] == pytest.approx(liu_weyers_loss(50 - START), 4e-3)


def test_repair_falls_when_a_changing_rate_cracks_the_cover():
    repair = {"when": "cracking", "depth": "80 mm"}
    record = simulate(
        plain_case(corrosion__rate=LIU_WEYERS, corrosion__cracking="8 um", repair=repair)
    )
    age = brentq(lambda t: liu_weyers_loss(t) - 8e-6, 0.1, 25)
    assert repair_years(record)[0] == pytest.approx(START + age, 4e-3)
    assert record.corroded.cracking == pytest.approx(record.repair_times[0], 1e-4)


def test_a_fixed_period_delays_each_repair():
    repair = {"when": "cracking", "depth": "400 mm"}
    record = simulate(plain_case(life="100 year", corrosion__propagation="6 year", repair=repair))
    assert record.repair_times[0] - record.initiation == pytest.approx(6 * YEAR)
    assert repair_years(record) == pytest.approx([n * (START + 6) for n in (1, 2, 3)], 5e-3)


def test_steel_lost_before_a_repair_stays_lost():
    record = simulate(
        plain_case(
            life="100 year",
            corrosion__rate="5 uA/cm^2",
            corrosion__pitting=6,
            corrosion__bar_diameter="16 mm",
            repair={"when": "loss", "loss": "5 %", "depth": "400 mm"},
        )
    )
    lost = record.corroded.area_loss[:, 0]
    at_repairs = np.interp(record.repair_times, record.corroded.times, lost)
    assert at_repairs == pytest.approx([0.05, 0.1, 0.15], 1e-3)
    assert lost[-1] == pytest.approx(0.15, 1e-3)


def test_a_repair_that_misses_the_bar_does_not_stop_its_corrosion():
    repair = {"when": "cracking", "depth": "20 mm"}
    record = simulate(
        plain_case(corrosion__rate="1 uA/cm^2", corrosion__cracking="40 um", repair=repair)
    )
    assert [each.effective for each in record.repairs] == [False]
    assert record.corroded.radius_loss[-1, 0] == pytest.approx(
        11.6e-6 * years_corroding(record), 1e-4
    )


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"corrosion__pitting": 5}, "corrosion.rate"),
        ({"corrosion__rate": "1 mm"}, "corrosion.rate"),
        ({"repair": {"when": "cracking", "depth": "60 mm"}}, "corrosion.cracking"),
        ({"repair": {"when": "loss", "depth": "60 mm"}}, "repair.loss"),
        (
            {
                "repair": {"when": "loss", "loss": 0.1, "depth": "60 mm"},
                "corrosion__rate": "1 uA/cm^2",
            },
            "corrosion.bar_diameter",
        ),
    ],
)
def test_missing_keys_are_named(changes, key):
    with pytest.raises(InputError) as error:
        plain_case(**changes)
    assert error.value.key.startswith(key)
