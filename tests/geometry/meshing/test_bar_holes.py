"""Bars as holes, and monitoring points that lack their cover."""

import numpy as np
import pytest
from geometry_cases import bars, case, polygon, rectangle, stiffness, uniform, volumes
from scipy.special import erfc

import chlorfem
from chlorfem.errors import InputError
from chlorfem.geometry import build_mesh, depth_line, whole
from chlorfem.life import simulate

CORNERS = bars((60, 60), (340, 60), (60, 340), (340, 340))


def wall(diameter, holes=True, **keys):
    steel = bars((150, 50 + diameter / 2), diameter=diameter)
    section = rectangle(300, 400, sealed=["left", "right", "top"], bars=steel)
    return case({**section, "impermeable_bars": holes}, life="5 year", **keys)


def test_a_thin_bar_doubles_the_rise_of_chloride_from_its_centre_to_its_front():
    """A sealed cylinder in a uniform gradient G has 2 G r cos θ on its surface, not G r cos θ."""
    length = 2 * np.sqrt(1e-11 * 5 * 365.25 * 86400)
    slope = 12 / np.sqrt(np.pi) / length * np.exp(-((0.051 / length) ** 2))
    front = simulate(wall(2, refinement=2)).readings[-1, 0, 1]
    assert front - 6 * erfc(0.051 / length) == pytest.approx(2 * slope * 0.001, rel=0.05)


def test_a_hole_brings_corrosion_forward_and_is_close_to_its_refined_self():
    cases = (wall(20, holes=False), wall(20), wall(20, refinement=2))
    plain, hole, finer = (simulate(each, stop_at_initiation=True).initiation for each in cases)
    assert hole == pytest.approx(finer, rel=0.005)
    assert hole < 0.8 * plain


@pytest.mark.parametrize("repair", [None, uniform(0), uniform(10), uniform(40)])
def test_holes_are_cut_out_and_monitored_on_their_surface(repair):
    mesh = build_mesh(case(rectangle(bars=CORNERS, impermeable_bars=True), repair))
    section = whole(mesh)
    missing = 0.16 - volumes(section.points, section.cells).sum()
    assert missing == pytest.approx(4 * np.pi * 0.01**2, rel=0.004)
    np.testing.assert_allclose(np.hypot(*(mesh.probes.points - 0.06).T), 0.01)
    assert depth_line(mesh, "bar 1")[2] == pytest.approx(0.05)
    matrix = stiffness(mesh.points, mesh.cells)
    matrix.setdiag(0)
    assert matrix.max() < 1e-6


@pytest.mark.parametrize(
    ("steel", "key"), [([], "impermeable_bars"), (bars((60, 60), (80, 60)), r"bars\.1")]
)
def test_holes_need_bars_that_stand_apart(steel, key):
    with pytest.raises(InputError, match=key):
        build_mesh(case(rectangle(bars=steel, impermeable_bars=True)))


def test_a_flange_too_thin_for_the_cover_is_warned_of():
    tee = [(0, 0), (300, 0), (300, 400), (600, 400), (600, 480), (-300, 480), (-300, 400), (0, 400)]
    thin = case(polygon(tee))
    (warning,) = chlorfem.check(thin).warnings
    assert '"side3 mid-face"' in warning and "side1" not in warning
    assert simulate(thin, stop_at_initiation=True).warnings == (warning,)


def test_the_corner_behind_a_chamfer_is_monitored():
    chamfered = [(20, 0), (400, 0), (400, 400), (0, 400), (0, 20)]
    mesh = build_mesh(case(polygon(chamfered)))
    centres = {each.name: each.centre for each in mesh.monitoring_points}
    assert centres["side1 side4 corner"] == pytest.approx((0.05, 0.05))
    assert mesh.warnings == ()
