"""Default settings against independent finite-volume and finite-element solvers."""

import numpy as np
import pytest
from example_cases import ENGINES, example, needs_dolfinx, profile, repair_years, simulate_example

from chlorfem.constants import YEAR
from chlorfem.life import simulate

LOWER = {"exposure.chloride": "5.21 kg/m^3 solution"}
UNIFORM = LOWER | {"repair.shape": "uniform"}
REPAIRS = {
    "slab": ("slab-repairs", {}, [23.77, 42.74, 60.88]),
    "slab-50mm": (
        "slab-repairs",
        {"repair.depth": "50 mm", "life": "72 year"},
        [23.77, 39.89, 55.07, 69.77],
    ),
    "CCR3": ("column-repairs", {}, [11.17, 22.32, 33.46, 44.59, 55.71, 66.83]),
    "CCR3-5.21": ("column-repairs", LOWER, [13.26, 26.46, 39.64, 52.80, 65.95]),
    "OCR1": (
        "column-repairs",
        UNIFORM | {"repair.depth": "50 mm"},
        [13.26, 24.87, 36.17, 47.34, 58.42, 69.45],
    ),
    "OCR2": (
        "column-repairs",
        UNIFORM | {"repair.depth": "60 mm"},
        [13.26, 25.87, 38.34, 50.75, 63.12],
    ),
}
DEPTHS = [0.01, 0.02, 0.03, 0.05]
MIAMI_HUMIDITY = [0.743, 0.761, 0.770, 0.775]
MIAMI_CHLORIDE = {
    1: [3.46, 1.11, 0.214, 0.001],
    5: [4.96, 3.45, 2.09, 0.534],
    10: [5.58, 4.33, 3.15, 1.37],
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", REPAIRS)
def test_repair_years_are_within_half_a_percent(name, engine):
    file, overrides, expected = REPAIRS[name]
    record = simulate_example(file, overrides | {"engine": engine})
    assert record.engine == engine
    assert repair_years(record) == pytest.approx(expected, rel=0.005)
    assert record.balance_error < 1e-6
    assert min(each.fields.free.min() for each in record.snapshots) >= 0


@pytest.mark.parametrize("engine", ENGINES)
def test_monthly_temperatures_and_a_build_up_give_the_life_365_slab(engine):
    record = simulate(example("slab-life365", {"engine": engine}), stop_at_initiation=True)
    assert record.initiation / YEAR == pytest.approx(19.64, rel=0.005)
    assert record.initiation / YEAR == pytest.approx(19.58, rel=0.03)  # by Life-365 itself


def assert_miami_profiles(record, years):
    for year in years:
        expected = pytest.approx(MIAMI_CHLORIDE[year], rel=0.02, abs=0.02)
        assert profile(record, year, DEPTHS) == expected
    assert profile(record, 1, DEPTHS, "humidity") == pytest.approx(MIAMI_HUMIDITY, abs=0.002)
    assert record.balance_error < 1e-6
    assert min(each.fields.free.min() for each in record.snapshots) >= 0


def test_the_slab_in_miami_has_the_reference_profiles_and_initiation():
    record = simulate_example("slab-weather", years=MIAMI_CHLORIDE)
    assert record.initiation / YEAR == pytest.approx(15.05, rel=0.03)
    assert_miami_profiles(record, MIAMI_CHLORIDE)


@needs_dolfinx
def test_dolfinx_gives_the_miami_profile_after_a_year():
    assert_miami_profiles(
        simulate_example("slab-weather", {"engine": "dolfinx", "life": "1 year"}), [1]
    )


def test_the_pile_in_miami_corrodes_at_the_reference_year():
    pile = {"shape": "circle", "diameter": "400 mm", "cover": "50 mm", "material": "opc"}
    record = simulate(example("slab-weather", {"section": pile}), stop_at_initiation=True)
    assert record.initiation / YEAR == pytest.approx(12.6, rel=0.03)


def test_replaying_the_settled_year_gives_what_solving_it_does(monkeypatch):
    thin = {"section.thickness": "160 mm", "life": "8 year"}
    replayed = simulate_example("slab-weather", thin)
    monkeypatch.setattr("chlorfem.transport.compiled.engine.common_period", lambda model: None)
    solved = simulate_example("slab-weather", thin)
    assert not np.array_equal(profile(replayed, 8, DEPTHS), profile(solved, 8, DEPTHS))
    assert profile(replayed, 8, DEPTHS) == pytest.approx(profile(solved, 8, DEPTHS), rel=1e-3)


def test_an_hourly_simulation_keeps_a_short_history():
    record = simulate_example("slab-weather", {"life": "5 year"})
    assert record.steps > 40_000
    assert len(record.times) < 2_100
