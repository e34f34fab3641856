"""Darcy flow under tides, where a wetting front passes the surface every day."""

from dataclasses import replace

import numpy as np
import pytest
from example_cases import example, needs_dolfinx, profile, simulate_example

from chlorfem.constants import DAY, YEAR
from chlorfem.life import simulate
from chlorfem.transport.driver import Transport
from chlorfem.transport.setup import build_model

DEPTHS = np.linspace(0.002, 0.06, 30)
SEA = 17.75


@pytest.mark.parametrize("washing", [True, False])
def test_steps_four_times_shorter_change_the_profile_by_under_three_percent(washing):
    case = example("slab-tidal", {"life": "1 year", "exposure.washing": washing})
    model = build_model(case)
    usual, fine = (
        profile(simulate(case, model=replace(model, refinement=each), snapshots=()), 1, DEPTHS)
        for each in (1, 4)
    )
    assert np.abs(usual - fine).max() < 0.03 * fine.max()


@pytest.mark.parametrize("permeability", ["3.4e-21 m^2", "1e-19 m^2"])
def test_chloride_stays_positive_and_balanced_at_every_stage_of_a_tide(permeability):
    changes = {
        "exposure.washing": False,
        "exposure.humidity": 0.5,
        "materials.opc.moisture.permeability": permeability,
    }
    with Transport(build_model(example("slab-tidal", changes))) as transport:
        for time in np.arange(1, 200) * 0.0513 * DAY:
            transport.advance(time)
            assert transport.fields().free.min() >= 0
        assert transport.balance_error() < 1e-9


def test_water_soaking_in_at_the_pores_own_concentration_leaves_it_even():
    exposure = {"kind": "immersed", "sea_temperature": "20 degC", "chloride": f"{SEA} g/L"}
    initial = {"humidity": 0.6, "chloride": f"{SEA} g/L"}
    record = simulate_example(
        "slab-tidal", {"exposure": exposure, "initial": initial, "life": "0.2 year"}
    )
    assert profile(record, 0.2, [0.01], "humidity") > 0.9
    assert profile(record, 0.2, DEPTHS) == pytest.approx(SEA, rel=0.003)


def test_soaking_takes_up_what_the_sorptivity_of_the_law_gives():
    exposure = {"kind": "immersed", "sea_temperature": "20 degC", "chloride": "0 g/L"}
    changes = {"exposure": exposure, "initial.humidity": 0.6, "life": "0.05 year"}
    record = simulate_example("slab-tidal", changes)
    # Philip's iteration, on the law as Bastidas-Arteaga et al. (2020) and Mualem give it.
    a, b = 18.6237e6, 2.2748
    suction = -1000 * 461.89 * 293.15 * np.log(0.6) * np.linspace(1, 0, 4001) ** 2
    saturation = (1 + (suction / a) ** (b / (b - 1))) ** (-1 / b)
    mobility = 3.4e-18 * np.sqrt(saturation) * (1 - (1 - saturation**b) ** (1 / b)) ** 2
    rises, z = -np.diff(suction) * (mobility[1:] + mobility[:-1]) / 2, np.full(4001, 1e-5)
    for _ in range(200):
        taken = np.cumsum(np.append(0, (z[1:] + z[:-1]) / 2 * 0.12 * np.diff(saturation)))
        z = (z + np.append(np.cumsum((4 * rises / (taken[1:] + taken[:-1]))[::-1])[::-1], 0)) / 2
    fields, x = record.snapshots[-1].fields, record.model.mesh.points[:, 0]
    water = record.model.concretes["opc"].moisture.water(fields.humidity, 293.15)
    gained = np.trapezoid(water - 0.12 * saturation[0], x)
    assert gained == pytest.approx(taken[-1] * np.sqrt(0.05 * YEAR), rel=0.01)


@needs_dolfinx
def test_the_engines_agree_within_a_percent_of_the_sea_after_a_year():
    compiled, dolfinx = (
        profile(simulate_example("slab-tidal", {"life": "1 year", "engine": engine}), 1, DEPTHS)
        for engine in ("compiled", "dolfinx")
    )
    assert compiled.max() > 0.3 * SEA
    assert dolfinx == pytest.approx(compiled, abs=0.01 * SEA)
