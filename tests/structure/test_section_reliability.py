"""The reliability index and maintenance, and the commands that report them."""

import numpy as np
import pytest
from beams import analysed, beam
from example_cases import EXAMPLES
from scipy.special import ndtr, ndtri

import chlorfem
from chlorfem.case.schema.reliability import Maintenance, Reliability
from chlorfem.constants import YEAR
from chlorfem.structure import reliability
from chlorfem.structure.capacity import ULTIMATE

BEAM = EXAMPLES / "beam-capacity.toml"
TIMES = np.linspace(0, 50, 26) * YEAR
FALLING = 6.0 - 0.11 * TIMES / YEAR
PLAN = {"preventive_every": "8 year", "preventive_gain": 0.85}
EVERYTHING = {
    "refinement": 0.5,
    "corrosion.rate": "5 uA/cm^2",
    "corrosion.pitting": 6,
    "corrosion.cracking": "40 um",
    "repair": {"when": ["25 year"], "depth": "90 mm"},
    "fatigue": {"frequency": ["0 /day", "500 /day"], "cyclic_moment": "90 kN m"},
    "reliability": {"demand": "130 kN m", "cov": 0.12, "maintenance": PLAN},
    "capacity.scatter": {"bar_position": "5 mm", "bar_diameter": 0.03},
    "uncertain": {"capacity.steel_strength": {"distribution": "normal", "sd": "30 MPa"}},
}


def test_normal_capacity_and_demand_give_the_textbook_index():
    capacity = 300e3 + 30e3 * ndtri((np.arange(20000) + 0.5) / 20000)[:, None]
    demand = Reliability(demand="200 kN m", cov=0.2)
    assert reliability.index_of(capacity, demand)[0] == pytest.approx([2.0], rel=1e-4)
    assert reliability.failure_probability(capacity, demand).mean() == pytest.approx(ndtr(-2), 1e-3)


def test_service_life_is_where_the_index_meets_its_target():
    assert reliability.service_life(TIMES, FALLING, 4) / YEAR == pytest.approx(2 / 0.11)
    assert reliability.service_life(TIMES, FALLING, 7) == 0
    assert reliability.service_life(TIMES, FALLING, 0) is None


def test_strategies_on_a_straight_decline_are_those_found_by_hand():
    essential, preventive, mixed = reliability.strategies(TIMES, FALLING, 4, Maintenance(**PLAN))
    assert np.divide(essential.essential, YEAR) == pytest.approx([18, 36])
    assert essential.spent[-1] == pytest.approx(10 / 1.06**18 + 10 / 1.06**36)
    assert essential.index.min() == pytest.approx(6 - 18 * 0.11)
    assert preventive.spent[-1] == pytest.approx(sum(1.06**-t for t in range(8, 50, 8)))
    assert preventive.index[-1] == pytest.approx(0.5 + 6 * 0.85)
    assert np.divide(mixed.essential, YEAR) == pytest.approx([24])
    assert mixed.index[-1] == pytest.approx(6 - 26 * 0.11 + 2 * 0.85)


def test_the_example_beam_runs_as_written(tmp_path):
    results = chlorfem.run(BEAM, out=tmp_path)
    capacity, force = results.summary["moment_capacity_knm"], 3 * np.pi * 144 * 500
    assert capacity["start"] == pytest.approx(force * (390 - force / (1.8 * 32 * 300)) / 1e6, 0.01)
    assert 0.8 < capacity["end"] / capacity["start"] < 0.9
    assert chlorfem.open_results(tmp_path).data.ultimate_moment.shape == (26, 2)


def test_run_reports_an_axial_force_beyond_capacity(tmp_path):
    summary = chlorfem.run(
        BEAM, {**EVERYTHING, "capacity.axial_force": "-9 MN"}, out=tmp_path
    ).summary
    assert summary["moment_capacity_knm"] == {"start": 0, "end": 0}
    assert summary["axial_failure_years"] == 0


def test_each_sample_is_the_simulation_that_its_inputs_give_alone(tmp_path):
    results = chlorfem.sample(BEAM, EVERYTHING, n=12, out=tmp_path, workers=1)
    assert results.summary["failed"] == 0
    strength, seed = results.data.inputs.values[7]
    own = {"capacity.steel_strength": f"{strength} MPa", "capacity.scatter.seed": int(seed)}
    alone = analysed(beam(**EVERYTHING, **own)).limits[:, :, ULTIMATE] / 1e3
    assert results.data.ultimate_moment.values[7] == pytest.approx(alone, rel=1e-5)
    repaired, left = results.summary["reliability"], results.summary["maintenance"]["none"]
    assert repaired["index_start"] > repaired["index_end"] > left["lowest_index"]
