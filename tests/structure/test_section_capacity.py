"""The undamaged section against concreteproperties, and against sums over thin strips."""

import math

import numpy as np
import pytest
from beams import STRENGTHS, bar, beam, strip
from example_cases import plain_case
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from chlorfem.laws.strength import strengths
from chlorfem.structure.as_built import Built, Deterioration
from chlorfem.structure.section import Section
from chlorfem.structure.stresses import Shape
from chlorfem.transport.setup import mesh_case

MODULUS, TENSILE = 9500 * 32 ** (1 / 3), 0.25 * 32 ** (2 / 3)  # MPa
RING = [(200 * math.cos(a), 200 * math.sin(a), 20) for a in np.arange(8) * np.pi / 4]
BOX = [(x, y, 25) for x in (60, 400, 800, 1140) for y in (60, 740)]
OUTER = [(0, 0), (1200, 0), (1200, 800), (0, 800)]
INNER = [(150, 150), (1050, 150), (1050, 650), (150, 650)]


def saenz(shortening):
    ratio = shortening / 0.002
    return MODULUS * shortening / (1 + (MODULUS / 16000 - 2) * ratio + ratio**2)


def sound(case):
    return Built(case, mesh_case(case)).section(Deterioration())


def ours(section, bars, force):
    """concreteproperties lets steel stretch without limit."""
    section = {**section, "material": "c", "bars": [bar(*each) for each in bars]}
    capacity = {**STRENGTHS, "axial_force": f"{-force} kN", "steel_strain_limit": 0.3}
    return sound(plain_case(section=section, capacity=capacity, refinement=0.25))


def theirs(outline, holes, bars, force, theta):
    import shapely
    from concreteproperties import material, pre
    from concreteproperties import stress_strain_profile as profiles
    from concreteproperties.concrete_section import ConcreteSection
    from sectionproperties.pre.geometry import Geometry

    strains = np.linspace(0, 0.0035, 15)
    ultimate = profiles.ConcreteUltimateProfile([-1.0, *strains], [0.0, *saenz(strains)], 32)
    service = profiles.ConcreteLinear(MODULUS)
    concrete = material.Concrete("c", 2.4e-6, service, "grey", ultimate, TENSILE)
    steel = material.SteelBar("s", 7.85e-6, profiles.SteelElasticPlastic(500, 206e3, 0.3), "k")
    polygon = shapely.Polygon(outline, holes)
    geometry = Geometry(polygon, concrete)
    for x, y, diameter in bars:
        geometry = pre.add_bar(geometry, math.pi * diameter**2 / 4, steel, x, y)
    section = ConcreteSection(geometry, moment_centroid=polygon.centroid.coords[0])
    result = section.ultimate_bending_capacity(theta, force * 1e3)
    return result.m_x / 1e3, result.m_y / 1e3


def in_mm(corners):
    return [[f"{x} mm", f"{y} mm"] for x, y in corners]


@pytest.mark.parametrize(
    ("section", "outline", "holes", "bars", "force", "theta"),
    [
        (
            {"shape": "rectangle", "width": "300 mm", "height": "450 mm"},
            [(0, 0), (300, 0), (300, 450), (0, 450)],
            [],
            [(x, 60, 24) for x in (60, 150, 240)],
            0,
            0.0,
        ),
        (
            {"shape": "circle", "diameter": "500 mm"},
            [(250 * math.cos(a), 250 * math.sin(a)) for a in np.arange(96) * np.pi / 48],
            [],
            RING,
            2500,
            0.0,
        ),
        (
            {"shape": "polygon", "outline": in_mm(OUTER), "holes": [{"outline": in_mm(INNER)}]},
            OUTER,
            [INNER],
            BOX,
            3000,
            0.6,
        ),
    ],
    ids=["beam", "circular column", "hollow section in biaxial bending"],
)
def test_capacity_agrees_with_concreteproperties(section, outline, holes, bars, force, theta):
    mz, my = theirs(outline, holes, bars, force, theta)
    found = ours(section, bars, force).ultimate(math.atan2(my, mz))
    print(f"ours {found / 1e3:.2f} kN m, theirs {math.hypot(mz, my) / 1e3:.2f}")
    assert found == pytest.approx(math.hypot(mz, my), rel=0.01)


def by_strips(height_of_pivot, strain):
    """Moment and curvature of the example beam, in N m and 1/m, when one fibre has `strain`."""
    y, area = (np.arange(9000) + 0.5) / 20, 3 * math.pi * 144

    def concrete(e):
        pulled = np.where(e <= 2 * TENSILE / MODULUS, np.minimum(MODULUS * e, TENSILE), 0)
        return np.where(e < 0, -saenz(np.abs(e)), pulled)

    def loads(curvature):
        at_bars = strain - curvature * (60 - height_of_pivot)
        steel = area * (np.clip(206e3 * at_bars, -500, 500) - concrete(np.array(at_bars)))
        strips = 300 / 20 * concrete(strain - curvature * (y - height_of_pivot))
        return strips.sum() + steel, -(strips @ y + steel * 60)

    curvature = brentq(lambda k: loads(k)[0], 1e-8, (strain + 0.0035) / 390, xtol=1e-15)
    return loads(curvature)[1] / 1e3, curvature * 1e3


def test_cracking_yield_and_failure_match_thin_strips():
    section = sound(beam())
    cracks, yields = by_strips(0, 2 * TENSILE / MODULUS), by_strips(60, 500 / 206e3)
    fails = by_strips(60, 0.01)
    expected = (cracks[0], yields[0], fails[0], fails[1] / yields[1])
    assert section.limits(0.0) == pytest.approx(expected, rel=1e-3)
    curvature, moment = section.curve(0.0, 48)
    assert np.interp(yields[1], curvature, moment) == pytest.approx(yields[0], rel=1e-3)
    assert (curvature[-1], moment[-1]) == pytest.approx(fails[::-1], rel=1e-3)


def test_service_strain_is_that_of_the_cracked_elastic_section():
    section = sound(beam())
    share = 206e3 / MODULUS * 3 * math.pi * 144 / (300 * 390)
    depth = math.sqrt(share**2 + 2 * share) - share
    stress = 20e6 / (3 * math.pi * 144 * 390 * (1 - depth / 3))
    strain = section.cracked_strain(20e3, section.shape.bars[:2])
    assert 206e3 * strain == pytest.approx([stress] * 3, rel=2e-3)


@pytest.mark.parametrize("force", ["-6 MN", "700 kN"])
def test_an_axial_force_beyond_capacity_leaves_no_moment(force):
    section = sound(strip(capacity__axial_force=force))
    assert [section.limits(each).ultimate for each in (0.0, 1.0, math.pi)] == [0, 0, 0]
    assert np.isnan(section.domain()).all()


@pytest.fixture(scope="module")
def hollow():
    section = {"shape": "polygon", "outline": in_mm(OUTER), "holes": [{"outline": in_mm(INNER)}]}
    return ours(section, BOX[1:], 0)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(0, 2 * math.pi), st.floats(0, 2 * math.pi), st.floats(-9e6, 5e5))
def test_turning_the_section_and_the_moment_together_changes_nothing(hollow, turn, way, force):
    spin = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
    sides, voids, bars = hollow.shape
    turned = hollow.shape._make(
        [
            (sides.reshape(-1, 2) @ spin.T).reshape(-1, 4),
            *(np.vstack([spin @ each[:2], each[2]]) for each in (voids, bars)),
        ]
    )
    before = Section(hollow.shape, hollow.laws, force).ultimate(way)
    assert before > 0
    assert Section(turned, hollow.laws, force).ultimate(way + turn) == pytest.approx(before, 1e-3)


def test_bars_in_the_compressed_face_give_no_more_than_the_concrete_above_them_can():
    """With the neutral axis by the bars, the force jumps as the concrete that they displace cracks.

    The lever is at most the bars' depth d, so the moment is under width × strength × d² / 2.
    """
    laws, random = strengths(32e6, 500e6), np.random.default_rng(1)
    corners = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
    sides = np.hstack([corners, np.roll(corners, -1, axis=0)])
    for area in np.linspace(0.002, 0.04, 200):
        bars = np.array([random.uniform(-0.95, 0.95, 3), [-0.95] * 3, [area] * 3])
        section = Section(Shape(sides, bars, bars), laws)
        assert 0 < section.ultimate(math.pi) < 2 * 32e6 * 0.05**2 / 2
