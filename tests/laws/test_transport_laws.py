import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chlorfem.constants import DAY, YEAR
from chlorfem.laws import binding, diffusion, heat, moisture

quick = settings(max_examples=50, derandomize=True, deadline=None)


@pytest.mark.parametrize(("humidity", "expected"), [(0.7, 0.1221), (0.9, 0.1897)])
def test_bsb_gives_the_worked_values(humidity, expected):
    water = moisture.bsb(humidity, 296, 0.5, "I", 1000, 28 * DAY)
    assert water == pytest.approx(expected, abs=5e-5)


@quick
@given(st.floats(0.3, 0.7), st.sampled_from(["I", "II", "III", "IV"]), st.floats(5, 365))
def test_bsb_rises_with_humidity_over_its_whole_range(ratio, cement, days):
    water = moisture.bsb(np.linspace(0, 1, 50), 293, ratio, cement, 500, days * DAY)
    assert water[0] == 0
    assert (np.diff(water) > 0).all()


@quick
@given(st.floats(0.05, 0.99), st.floats(1.5, 4))
def test_van_genuchten_and_mualem_match_their_usual_forms(saturation, b):
    suction = 2e7 * (saturation**-b - 1) ** (1 - 1 / b)
    relative = saturation**0.5 * (1 - (1 - saturation**b) ** (1 / b)) ** 2
    assert moisture.van_genuchten(suction, 2e7, b) == pytest.approx(saturation)
    assert moisture.mualem(suction, 2e7, b) == pytest.approx(relative)


def test_darcy_coefficients_are_the_slopes_of_capillary_pressure():
    def suction(humidity, temperature):
        return -1000 * 461.89 * temperature * np.log(humidity)

    by_humidity = (suction(0.7999, 290) - suction(0.8001, 290)) / 2e-4
    by_temperature = (suction(0.8, 289) - suction(0.8, 291)) / 2
    assert moisture.darcy(0.8, 290, 1.0) == pytest.approx((by_humidity, by_temperature))


def test_factors_take_their_defining_values():
    assert diffusion.arrhenius(296, 41800, 296) == 1
    assert diffusion.arrhenius(303.15, 51_200, 293.15) == pytest.approx(2, rel=1e-3)
    assert diffusion.dryness(0.75, 0.75) == 0.5
    assert moisture.bazant_najjar(0.75, 0.05, 0.75, 11) == pytest.approx(0.525)
    assert heat.moist_conductivity(1, 293.15, 2.5) == pytest.approx(2.5)
    assert heat.moist_conductivity(0.5, 260, 2.5) == 1.5


def test_ageing_stops_at_an_age_or_a_floor():
    assert diffusion.ageing(100 * YEAR, 0.5, YEAR) == pytest.approx(0.1)
    assert diffusion.ageing(100 * YEAR, 0.5, YEAR, ends=25 * YEAR) == pytest.approx(0.2)
    assert diffusion.ageing(100 * YEAR, 0.5, YEAR, floor=0.3) == 0.3


def test_the_ionic_factor_never_turns_negative():
    assert diffusion.ionic(0.0025, 8.33, 0.5, 0.1) == pytest.approx(1 - 8.33 * 0.05)
    assert diffusion.ionic(0.03, 8.33, 0.5, 0.1) == 0.1


@quick
@given(st.floats(0.1, 100), st.floats(0.05, 1))
def test_freundlich_is_the_power_law_away_from_zero(free, beta):
    assert binding.freundlich(free, 2, beta) == pytest.approx(2 * free**beta, rel=1e-3)
