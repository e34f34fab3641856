"""Damage against integrals of known concentrations, and what follows from it."""

import math

import numpy as np
import pytest
from beams import analysed, beam, damage, observed, strip
from scipy.integrate import dblquad, quad
from scipy.special import erfc

from chlorfem.case import load_case
from chlorfem.constants import YEAR
from chlorfem.errors import InputError
from chlorfem.geometry import write_msh
from chlorfem.structure.as_built import Built
from chlorfem.structure.capacity import ULTIMATE
from chlorfem.transport.engine import FREE
from chlorfem.transport.setup import mesh_case


def share(depth, years, diffusivity=1e-12):
    """Of the surface concentration."""
    return erfc(depth / (2 * math.sqrt(diffusivity * years * YEAR)))


@pytest.mark.parametrize(
    ("law", "threshold"),
    [
        (damage(40), 0),
        (damage(40, "0.25 % cement"), 0),
        (damage(40, threshold="2 kg/m^3 solution"), 0.2),
    ],
)
def test_steel_damage_is_the_integral_of_the_concentration(law, threshold):
    found = analysed(strip(capacity__steel_damage=law, refinement=4))
    dose = quad(lambda t: share(0.06, t) * (share(0.06, t) > threshold), 0, 50, limit=200)[0]
    assert found.steel_loss[-1] == pytest.approx([dose / 40] * 3, abs=1e-3)  # the mesh's error


def test_concrete_damage_is_the_integral_over_time_and_depth():
    found = analysed(strip(capacity__concrete_damage=damage(100)))
    depth_lost = dblquad(share, 0, 50, 0, 0.5)[0] / 100
    assert found.concrete_lost[-1] == pytest.approx(depth_lost / 0.5, rel=0.01)


def test_even_damage_scales_the_whole_section():
    salt, law = "10 kg/m^3 solution", damage(100)
    changes = {"capacity__concrete_damage": law, "capacity__steel_damage": law}
    limits = analysed(strip(initial__chloride=salt, **changes)).limits[:, 0]
    assert limits[-1] == pytest.approx(limits[0] * [0.5, 0.5, 0.5, 1], rel=5e-3)


def test_a_section_that_is_wholly_lost_carries_nothing():
    salt, law = "10 kg/m^3 solution", damage(10)
    changes = {"capacity__concrete_damage": law, "capacity__steel_damage": law}
    ultimate = analysed(strip(initial__chloride=salt, **changes)).limits[:, :, ULTIMATE]
    assert ultimate[6:].max() < 2e-3 * ultimate[0, 0]


def test_repair_renews_the_concrete_but_not_the_steel():
    changes = {"capacity__concrete_damage": damage(50), "capacity__steel_damage": damage(50)}
    found = analysed(strip(repair={"when": ["30 year"], "depth": "250 mm"}, **changes))
    before, after = np.flatnonzero(np.isclose(found.times, 30 * YEAR))
    assert found.concrete_lost[before] > 0.02
    assert found.concrete_lost[after] < 1e-5
    assert found.steel_lost[after] == found.steel_lost[before] > 0.01


def test_an_imported_mesh_has_the_capacity_of_the_section_it_was_made_from(tmp_path):
    drawn = beam(symmetry=False, capacity__concrete_damage=damage(50))
    write_msh(mesh_case(drawn), tmp_path / "beam.msh")
    section = {"shape": "mesh", "file": str(tmp_path / "beam.msh"), "material": "opc"}
    section["bars"] = drawn.origin.written["section"]["bars"]
    section["sealed"] = ["unnamed"]
    imported = analysed(load_case(drawn, {"section": section})).limits[:, :, ULTIMATE]
    assert imported == pytest.approx(analysed(drawn).limits[:, :, ULTIMATE], rel=2e-3)


def test_corrosion_thins_the_bars_that_bend():
    case = strip(corrosion__rate="5 uA/cm^2")
    record = observed(case)
    years = [
        (case.life - record.corroded.started[bar.twin]) / YEAR
        for bar in record.model.mesh.monitoring_points
    ]
    thinner = {f"section__bars__{n}__diameter": f"{24 - 0.116 * years[n]} mm" for n in range(3)}
    expected = analysed(strip(**thinner)).limits[0, 0, ULTIMATE]
    assert analysed(case).limits[-1, 0, ULTIMATE] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("moment", "factor"), [(150, 3), (20, 1), (-20, 1)])
def test_chloride_is_faster_only_where_the_moment_cracks(moment, factor):
    cracked = {"moment": f"{moment} kN m", "diffusivity_factor": 3}
    record = observed(strip(capacity__cracked=cracked))
    expected = 10 * share(0.048, 50, factor * 1e-12)
    assert record.readings[-1, :, FREE] == pytest.approx([expected] * 3, rel=0.01)


def test_a_scattered_bar_takes_the_dose_of_its_own_depth():
    scatter = {"bar_position": "5 mm", "outline": "3 mm", "bar_diameter": 0.1, "seed": 3}
    case = strip(capacity__steel_damage=damage(40), capacity__scatter=scatter, refinement=2)
    record = observed(case)
    built = Built(case, record.model.mesh)
    x0, y0, x1, y1 = built.sides[record.model.mesh.boundary.exposed][0]
    depths = built.bars[:, 1] - np.interp(built.bars[:, 0], [x0, x1], [y0, y1])
    expected = [quad(lambda t, z=z: share(z, t), 0, 50)[0] / 40 for z in depths]
    assert np.ptp(depths) > 2e-3
    assert built.steel_loss(record.observer.moments[-1].deterioration) == pytest.approx(
        expected, rel=0.015
    )


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"section__bars": [], "section__cover": "50 mm"}, "section.bars"),
        ({"capacity__concrete_strength": "32 Pa"}, "capacity.concrete_strength"),
        ({"capacity__axial_force": "5 kN m"}, "capacity.axial_force"),
        ({"capacity__interval": "1 day"}, "capacity.interval"),
        ({"capacity__steel_damage__threshold": "0.1 % cement"}, "capacity.steel_damage.threshold"),
        ({"fatigue": {"frequency": "5 /day", "cyclic_moment": "9 kN m"}}, "corrosion.rate"),
    ],
)
def test_bad_keys_are_named(changes, key):
    with pytest.raises(InputError) as error:
        beam(**changes)
    assert error.value.key == key
