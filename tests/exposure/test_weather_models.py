import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from weather_fixtures import DAY, HOUR, MILD, YEAR, slab, surround

from chlorfem.errors import InputError
from chlorfem.exposure import is_random

OCEANIC = {"temperature": {"min": "5 degC", "max": "25 degC"}, "humidity": {"min": 0.6, "max": 0.8}}
NOISES = [{"temperature": "2 K", "humidity": 0.02}, {"law": "yearly", "temperature": "0.475 K"}]


def air(years, **exposure):
    kelvin, humidity = surround(**exposure).climate.air(np.array(years, float) * YEAR)
    return kelvin - 273.15, humidity


def test_seasons_peak_a_quarter_year_into_each_half():
    celsius, humidity = air([0, 0.25, 0.5, 0.75, 7 + 1 / 12], **OCEANIC)
    np.testing.assert_allclose(celsius, [15, 25, 15, 5, 20])
    np.testing.assert_allclose(humidity, [0.7, 0.8, 0.7, 0.6, 0.75])
    north = OCEANIC["temperature"] | {"high_from": "April"}
    np.testing.assert_allclose(air([0, 0.5], temperature=north, humidity=0.7)[0], [5, 25])


def test_the_pessimistic_century_is_warmer_wetter_and_has_a_shorter_winter():
    years = np.array([100.35, 100.7, 100.85])  # a cold season of 0.3 years
    celsius, humidity = air(years, **OCEANIC, climate_change="pessimistic")
    np.testing.assert_allclose(celsius, np.array([25, 15, 5]) + 0.065 * years)
    np.testing.assert_allclose(humidity, np.array([0.8, 0.7, 0.6]) + 0.001 * years)


@pytest.mark.parametrize("warming", ["3.5 K", "3.5 degC", "6.3 degF"])
def test_warming_is_a_difference_in_any_unit(warming):
    change = {"warming": warming, "over": "83 year"}
    np.testing.assert_allclose(air([0, 83], **MILD, climate_change=change)[0], [15, 18.5])


def test_a_shift_lies_over_a_record_and_stops_at_saturation():
    times = np.arange(0, 20_000) * HOUR
    kelvin, humidity = surround(weather="sample:miami").climate.air(times)
    change = {"warming": "2 K", "humidity": 0.1, "over": "0 year"}
    shifted = surround(weather="sample:miami", climate_change=change).climate
    np.testing.assert_allclose(shifted.air(times), [kelvin + 2, np.minimum(humidity + 0.1, 1)])
    assert (shifted.interval, shifted.period) == (HOUR, 8760 * HOUR)
    assert surround(weather="sample:miami", climate_change="rcp8.5").climate.period is None


def test_flints_climate_follows_equations_3_and_4():
    temperature = {"mean": "23.3 degC", "amplitudes": ["1.46 K"], "phases": [2.64]}
    change = {"law": "flint", "warming": "2.4 K", "start_year": 2010}
    years = np.array([0, 20.3, 80])
    expected = 23.3 + 0.0082504 * (40 + years) ** 1.1946 + 1.46 * np.sin(2 * np.pi * years + 2.64)
    celsius = air(years, temperature=temperature, humidity=0.735, climate_change=change)[0]
    np.testing.assert_allclose(celsius, expected)


def test_noise_has_its_variance_and_exponential_covariance():
    years = np.arange(0, 4000, 0.05)
    celsius, humidity = air(years, **MILD, noise=NOISES[0])
    assert (celsius.mean(), celsius.std()) == pytest.approx((15, 2), abs=0.05)
    assert humidity.std() == pytest.approx(0.02, rel=0.02)
    for lag in (1, 2, 4):
        correlation = np.corrcoef(celsius[lag:], celsius[:-lag])[0, 1]
        assert correlation == pytest.approx(np.exp(-lag / 2), abs=0.02)
    assert abs(np.corrcoef(celsius, humidity)[0, 1]) < 0.02


def test_yearly_noise_holds_for_a_year_and_forgets_it():
    early, late = (air(np.arange(5000) + part, **MILD, noise=NOISES[1])[0] for part in (0.01, 1))
    np.testing.assert_array_equal(early, late)
    assert early.std() == pytest.approx(0.475, rel=0.03)
    assert abs(np.corrcoef(early[1:], early[:-1])[0, 1]) < 0.04


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.sampled_from(NOISES), st.integers(0, 2**63), st.lists(st.floats(0, 400), min_size=1))
def test_a_seed_fixes_the_weather_whatever_is_asked(noise, seed, years):
    climate = surround(**OCEANIC, noise=noise, seed=seed).climate
    times = np.array(years) * YEAR
    together = climate.air(times)[0]
    assert together.tolist() == [climate.air(times[i : i + 1])[0][0] for i in range(len(times))]
    low, high = climate.temperature_range(times.max())
    assert low <= together.min() and together.max() <= high
    assert (air(years, **OCEANIC, noise=noise, seed=seed + 1)[0] != together - 273.15).all()


def test_noise_adds_no_steps_to_an_hourly_record():
    climate = surround(weather="sample:miami", noise=NOISES[0]).climate
    assert len(climate.breaks(0, 400 * DAY)) == 400 * 24 + 1


def test_only_noise_is_random():
    assert is_random(slab(**MILD, noise=NOISES[1]).exposure)
    assert not is_random(slab(**OCEANIC, climate_change="expected").exposure)


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"climate_change": {"scenario": "rcp85"}}, "climate_change.scenario"),
        ({"climate_change": {"scenario": "flint-low"}}, "climate_change.start_year"),
        ({"climate_change": {"warming": 2}}, "climate_change.warming"),
        ({"climate_change": {"low_share": -0.1}}, "climate_change.low_share"),
        ({"temperature": {"min": "9 degC", "max": "5 degC"}}, "temperature.min"),
        ({"temperature": {"min": "9 degC"}}, "temperature.max"),
        ({"humidity": {"mean": 0.7, "amplitudes": [0.1], "phases": []}}, "humidity.phases"),
        ({"noise": {}}, "noise.temperature"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_bad_model_names_its_key(keys, key):
    with pytest.raises(InputError) as raised:
        surround(**MILD | keys)
    assert raised.value.key == f"exposure.{key}"
