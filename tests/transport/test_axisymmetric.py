"""Diffusion in bodies of revolution, against the series of Crank (1975), chapters 4 to 6."""

import numpy as np
import pytest
from example_cases import ENGINES, needs_dolfinx
from geometry_cases import CONCRETE, case, circle, cylinder, mm, polygon, read, uniform
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from imported_cases import imported, write_v2
from scipy.optimize import brentq
from scipy.special import j0, j1, jn_zeros

import chlorfem
from chlorfem.constants import YEAR
from chlorfem.geometry import Mesh, build_mesh, locate
from chlorfem.life import simulate
from chlorfem.transport import elements
from chlorfem.transport.projection import project_profile

D, WATER, SURFACE = 1e-11, 0.1, 6.0  # as in geometry_cases
ROOTS, ODD = jn_zeros(0, 400), np.arange(1, 800, 2) * np.pi
ENDS = ["top", "bottom"]


def left_in_cylinder(r, radius, time):
    terms = 2 * j0(np.multiply.outer(r, ROOTS) / radius) / (ROOTS * j1(ROOTS))
    return terms @ np.exp(-(ROOTS**2) * D * time / radius**2)


def left_in_sheet(y, height, time):
    terms = 4 / ODD * np.sin(np.multiply.outer(y, ODD) / height)
    return terms @ np.exp(-(ODD**2) * D * time / height**2)


def time_to_a_third(left):
    return brentq(lambda time: left(time) - 2 / 3, 0.01 * YEAR, 100 * YEAR)


def controlled(section, **keys):
    """The time of initiation under error control, whose tolerance is 0.5 %."""
    return chlorfem.run(case(section, life="5 year", **keys)).summary["initiation_years"] * YEAR


@pytest.mark.parametrize("engine", ENGINES)
def test_an_infinite_cylinder_follows_the_bessel_series(engine):
    exact = time_to_a_third(lambda time: left_in_cylinder(0.15, 0.2, time))
    assert controlled(cylinder(sealed=ENDS), engine=engine) == pytest.approx(exact, rel=0.005)


def test_a_point_on_the_axis_of_a_disc_is_within_the_tolerance():
    disc = cylinder(72, 62, None, points=[{"x": mm(0), "y": mm(22)}])
    exact = time_to_a_third(
        lambda time: 2 * left_in_cylinder(0.0, 0.036, time) * left_in_sheet(0.022, 0.062, time)
    )
    assert controlled(disc, threshold=4) == pytest.approx(exact, rel=0.005)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_finite_cylinder_follows_the_product_of_two_series(engine):
    time, radius, height = 0.5 * YEAR, 0.05, 0.08
    disc = case(cylinder(100, 80, 20), engine=engine, life="0.5 year", refinement=2)
    record = simulate(disc, snapshots=[])
    mesh, fields = record.model.mesh, record.snapshots[-1].fields
    r, y = mesh.points.T
    left = left_in_cylinder(r, radius, time) * left_in_sheet(y, height, time)
    assert fields.free == pytest.approx(SURFACE * (1 - left), abs=0.002 * SURFACE)
    mean_left = (4 / ROOTS**2 @ np.exp(-(ROOTS**2) * D * time / radius**2)) * (
        8 / ODD**2 @ np.exp(-(ODD**2) * D * time / height**2)
    )
    taken_up = len(mesh.images) * np.vdot(elements.lumped_volumes(mesh), fields.total)
    saturated = WATER * SURFACE * np.pi * radius**2 * height
    assert taken_up == pytest.approx(saturated * (1 - mean_left), rel=0.002)
    assert record.balance_error < 1e-6


def test_a_turned_half_disc_follows_the_series_of_a_sphere():
    angles, n = np.radians(np.arange(0, 181, 2)), np.arange(1, 400) * np.pi
    outline = (200 * np.column_stack([np.sin(angles), -np.cos(angles)])).round(9)
    terms = -2 * np.cos(n) * np.sin(0.75 * n) / (0.75 * n)
    exact = time_to_a_third(lambda time: terms @ np.exp(-(n**2) * D * time / 0.2**2))
    assert controlled(polygon(outline, axisymmetric=True)) == pytest.approx(exact, rel=0.005)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_hollow_cylinder_settles_to_the_logarithmic_profile(engine):
    air = {"temperature": "15 degC", "humidity": 0.7, "chloride": "6 kg/m^3 solution"}
    exposure = air | {"faces": {"inside": {"chloride": "0 kg/m^3 solution"}}}
    tube = cylinder(200, 100, 20, inner_diameter=mm(60), sealed=ENDS)
    record = simulate(case(tube, engine=engine, exposure=exposure), snapshots=[])
    exact = SURFACE * np.log(record.model.mesh.points[:, 0] / 0.03) / np.log(0.1 / 0.03)
    assert record.snapshots[-1].fields.free == pytest.approx(exact, abs=0.001 * SURFACE)


def test_chloride_that_enters_one_end_of_a_disc_stays_level():
    disc = case(cylinder(100, 50, 20, sealed=["side", "bottom"]), life="0.5 year")
    record = simulate(disc, snapshots=[])
    mesh, free = record.model.mesh, record.snapshots[-1].fields.free
    across = np.column_stack([np.linspace(0, 0.05, 11), np.full(11, 0.03)])
    exact = SURFACE * (1 - left_in_sheet(0.02, 0.1, 0.5 * YEAR))
    assert read(mesh, free, *locate(mesh, across)) == pytest.approx(exact, rel=0.005)


@pytest.fixture
def radius_line(tmp_path):
    lines = [(1, 1, [node, node + 1]) for node in range(10)]
    return write_v2(tmp_path / "radius.msh", np.linspace(0, 50, 11)[:, None], lines)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_error_along_a_radius_falls_at_second_order(radius_line, engine):
    def error(refinement):
        top = {"refinement": refinement, "engine": engine}
        pile = imported(radius_line, top=top, axisymmetric=True, cover="25 mm")
        return simulate(pile, stop_at_initiation=True).initiation - exact

    exact = time_to_a_third(lambda time: left_in_cylinder(0.025, 0.05, time))
    assert np.log2(error(2) / error(4)) == pytest.approx(2, abs=0.1)


def test_a_long_cylinder_has_the_repair_years_of_a_circle():
    long, plane = (
        simulate(case(section, uniform(), life="15 year", refinement=2)).repair_times
        for section in (cylinder(sealed=ENDS), circle())
    )
    assert len(plane) > 2
    assert long == pytest.approx(plane, rel=0.003)


@needs_dolfinx
def test_the_engines_agree_on_a_drying_disc_with_a_repaired_band():
    moisture = {
        "law": "bazant-najjar",
        "diffusivity": "3e-10 m^2/s",
        "dry_ratio": 0.05,
        "critical_humidity": 0.75,
        "exponent": 11,
        "isotherm": {"law": "bsb", "water_cement": 0.5, "cement_type": "I", "paste": "500 kg/m^3"},
    }
    wet = {"mix": CONCRETE | {"cement": "400 kg/m^3", "moisture": moisture}}
    band = {"when": ["1 day"], "depth": "20 mm", "heights": ["20 mm", "40 mm"]}
    keys = {"materials": wet, "life": "2 day", "initial": {"humidity": 0.95}}
    compiled, dolfinx = (
        simulate(
            case(cylinder(100, 60, 20, sealed=ENDS), band, engine=engine, **keys), snapshots=[]
        )
        for engine in ("compiled", "dolfinx")
    )
    ours, theirs = (record.snapshots[-1].fields for record in (compiled, dolfinx))
    assert np.ptp(ours.humidity) > 0.05
    assert ours.humidity == pytest.approx(theirs.humidity, abs=1e-3)
    assert ours.free == pytest.approx(theirs.free, abs=0.003 * SURFACE)


def test_an_initial_profile_keeps_the_chloride_of_its_rings():
    mesh = build_mesh(case(cylinder(sealed=ENDS)))
    depths, values = np.array([0.0, 0.013, 0.037, 0.2]), np.array([2.0, 5.0, 1.0, 0.0])
    r = np.linspace(0, 0.2, 20001)
    exact = 0.4 * np.trapezoid(2 * np.pi * r * np.interp(0.2 - r, depths, values), r)
    held = elements.lumped_volumes(mesh).sum(axis=0) @ project_profile(mesh, depths, values)
    assert len(mesh.images) * held == pytest.approx(exact, rel=0.002)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 40)), min_size=3, max_size=3))
def test_the_shares_of_any_triangle_are_positive_and_fill_its_ring(corners):
    points = np.array(corners, float)
    (r, y), (r2, y2) = points.T, np.roll(points, 1, axis=0).T
    ring = abs(np.pi / 3 * (r**2 + r * r2 + r2**2) @ (y2 - y))  # of three truncated cones
    assume(ring > 1e-6)
    unused = dict.fromkeys(("cell_region", "regions", "facet_face", "faces", "probes", "watched"))
    cells, facets = np.array([[0, 1, 2]]), np.array([[0, 2]])
    mesh = Mesh(points, cells, facets=facets, images=None, cover=0, axisymmetric=True, **unused)
    assert elements.cell_shares(mesh).min() > 0
    assert elements.cell_shares(mesh).sum() == pytest.approx(ring)
    mantle = np.pi * (r[0] + r[2]) * np.hypot(*(points[0] - points[2]))
    assert elements.facet_shares(mesh).sum() == pytest.approx(mantle)
