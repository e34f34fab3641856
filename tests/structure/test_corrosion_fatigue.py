"""Crack growth against closed forms, and fatigue life against the paper's equations."""

import math

import numpy as np
import pytest
from beams import bar, observed, strip
from example_cases import plain_case
from scipy.integrate import quad
from scipy.optimize import brentq

from chlorfem.case import load_case
from chlorfem.constants import DAY, YEAR
from chlorfem.laws import fatigue as laws
from chlorfem.laws.corrosion import pit_loss
from chlorfem.structure import fatigue, traffic

TRAFFIC = {"frequency": ["0 /day", "50 /day", "2000 /day"], "cyclic_moment": "100 kN m"}
PITTING = {"corrosion__rate": "5 uA/cm^2", "corrosion__pitting": 6, "life": "120 year"}
PIT_RATE = 0.0116e-3 * 6 * 5  # m a year
GIRDER = {"width": "300 mm", "height": "500 mm", "bars": 3}
GIRDER |= {"concrete_strength": "32 MPa", "steel_strength": "500 MPa", "steel_modulus": "206 GPa"}


def girder(**changes):
    table = {**TRAFFIC, "girder": GIRDER, **changes}
    sizes = {"section__cover": "48 mm", "corrosion__bar_diameter": "24 mm"}
    return plain_case(fatigue=table, **sizes, **PITTING)


def lives(case):
    record = observed(case)
    loaded = traffic.load(case, record)
    return record, loaded, fatigue.failures(case, record, loaded)


def test_crack_growth_meets_its_closed_form_at_constant_y():
    def cycles(start, end, coefficient, exponent):
        power, stress = 1 - exponent / 2, 1.12 * 150 * math.sqrt(math.pi)
        return (end**power - start**power) / (power * coefficient * stress**exponent)

    sizes, turn = np.geomspace(6e-4, 8e-3, 200), (9 / (1.12 * 150)) ** 2 / math.pi
    left = laws.cycles_left(sizes, 150e6, 0.025, lambda ratio: 1.12)
    long = cycles(turn, 8e-3, 3.16e-12, 3.143)
    assert left[0] == pytest.approx(cycles(6e-4, turn, 3.83e-29, 20.863) + long, rel=1e-4)
    assert left[100] == pytest.approx(cycles(sizes[100], 8e-3, 3.16e-12, 3.143), rel=1e-9)


def test_the_three_stages_follow_the_papers_equations():
    record, loaded, (still, *moving) = lives(girder())
    stress, critical = loaded.stress_ranges()[0] / 1e6, loaded.critical_size()
    assert stress == pytest.approx(100e6 / (3 * math.pi * 144 * 0.9 * 440), rel=0.02)
    force = 3 * math.pi * 144 * 500 * (1 - pit_loss(np.array(critical), 0.024))
    assert force * (440 - force / (2 * 32 * 300)) == pytest.approx(100e6, rel=0.03)
    assert (still.time - record.initiation) / YEAR == pytest.approx(critical / PIT_RATE, rel=1e-3)

    def per_cycle(size):
        r = size / 0.024
        y = (1.121 - 3.08 * r + 7.344 * r**2 - 10.244 * r**3 + 5.85 * r**4) / (1 - 2 * r) ** 1.5
        k = stress * y * math.sqrt(math.pi * size)
        return 3.83e-29 * k**20.863 if k <= 9 else 3.16e-12 * k**3.143

    for found, per_day in zip(moving, (50, 2000), strict=True):
        yearly = per_day * YEAR / DAY
        turn = brentq(lambda size, n=yearly: n * per_cycle(size) - PIT_RATE, 1e-5, 0.0119)
        growth = quad(lambda size: 1 / per_cycle(size), turn, min(critical, 0.012))[0] / yearly
        two_steps = 2 * (found.times[1] - found.times[0]) / YEAR
        expected = (record.initiation / YEAR, turn / PIT_RATE, growth)
        assert np.divide(found.stages, YEAR) == pytest.approx(expected, rel=0.01, abs=two_steps)


def test_a_section_with_listed_bars_has_the_fatigue_life_of_the_same_girder():
    listed = lives(strip(fatigue=TRAFFIC, **PITTING))[2]
    expected = [each.time for each in lives(girder())[2]]
    assert [each.time for each in listed] == pytest.approx(expected, rel=5e-3)


def test_a_bar_that_snaps_sheds_its_load_on_the_others():
    def life_with(bars):
        case = strip(fatigue={**TRAFFIC, "frequency": "50 /day"}, section__bars=bars, **PITTING)
        return lives(case)[2][0].time

    deep = [bar(x, 80, 20) for x in (60, 240)]
    weak = [bar(150, 40, 20)]  # it snaps decades before the deep ones start to corrode
    assert life_with(weak + deep) == pytest.approx(life_with(deep), rel=0.01)


def test_an_overloaded_girder_fails_at_once_and_one_without_pits_never():
    assert [each.time for each in lives(girder(cyclic_moment="900 kN m"))[2]] == [0, 0, 0]
    young = lives(load_case(girder(), {"life": "5 year"}))[2]
    assert [each.time for each in young] == [math.inf] * 3
