"""The parts of the method that keep its error small before any refinement."""

import math
from dataclasses import replace

import numpy as np
import pytest
from example_cases import plain_case
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

import chlorfem
from chlorfem.constants import DAY, YEAR
from chlorfem.geometry import build_mesh
from chlorfem.laws import diffusion
from chlorfem.life import simulate
from chlorfem.transport.elements import corner_volumes, lumped_volumes, simplex_sizes
from chlorfem.transport.projection import project_profile
from chlorfem.transport.time_steps.step_size import bdf_weights, step_ageing

quick = settings(derandomize=True, max_examples=60, deadline=None)
TRIANGLE = np.array([[0, 1, 2]])


@quick
@given(
    age=st.floats(1, 1e9),
    span=st.floats(10, 3e9),
    exponent=st.sampled_from([1e-9, 0.2, 0.8, 1 - 1e-12, 1.0]),
    ends=st.sampled_from([math.inf, 25 * YEAR, DAY]),
    floor=st.sampled_from([0.0, 0.05, 0.6]),
)
def test_the_mean_of_ageing_is_that_by_quadrature(age, span, exponent, ends, floor):
    law = exponent, 28 * DAY, ends, floor
    ages = np.geomspace(age, age + span, 20_001)
    mean = integrate.simpson(diffusion.ageing(ages, *law), x=ages) / span
    assert diffusion.mean_ageing(age, span, *law) == pytest.approx(mean, rel=1e-5)


@quick
@given(ratios=st.lists(st.floats(0.3, 3), min_size=2, max_size=12), exponent=st.floats(0, 0.95))
def test_any_steps_sum_ageing_exactly(ratios, exponent):
    lengths = np.cumprod([1.0, *ratios])
    integral = np.append(0.0, lengths.cumsum()) ** (1 - exponent)
    weights = bdf_weights(lengths, math.inf)
    factors = step_ageing((np.diff(integral) / lengths)[:, None], np.zeros(1), weights)[:, 0]
    before = now = 0.0
    for (a0, a1, a2, _), length, factor in zip(weights, lengths, factors, strict=True):
        before, now = now, (a1 * now - a2 * before + length * factor) / a0
    assert now == pytest.approx(integral[-1], rel=1e-9)


def test_ageing_with_no_finite_integral_is_refused():
    changes = {"materials__c__age": "0 day", "materials__c__chloride__ageing_exponent": 1}
    with pytest.raises(chlorfem.InputError, match=r"ageing_exponent.*infinite"):
        chlorfem.check(plain_case(**changes))


@quick
@given(x=st.floats(-2, 3), y=st.floats(0.01, 3))
def test_the_corners_of_any_triangle_share_its_area(x, y):
    points = np.array([[0, 0], [1, 0], [x, y]])
    volumes = corner_volumes(points, TRIANGLE) / simplex_sizes(points, TRIANGLE)
    assert volumes.sum() == pytest.approx(1) and volumes.min() > 0


def test_a_corner_of_an_acute_triangle_stands_for_what_is_nearest_to_it():
    points = np.array([[0, 0], [1, 0], [0.3, 0.9]])
    inside = np.random.default_rng(0).dirichlet([1, 1, 1], 200_000) @ points
    nearest = np.linalg.norm(inside[:, None] - points, axis=2).argmin(axis=1)
    shares = np.bincount(nearest) / len(inside)
    assert corner_volumes(points, TRIANGLE)[0] / 0.45 == pytest.approx(shares, abs=0.004)


def test_long_cells_between_sealed_faces_give_the_field_of_a_slab():
    section = {"shape": "rectangle", "width": "900 mm", "height": "400 mm", "cover": "50 mm"}
    section |= {"material": "c", "sealed": ["top", "left", "right"]}
    record = simulate(plain_case(section=section), snapshots=())
    depth, free = record.model.mesh.points[:, 1].round(9), record.snapshots[-1].fields.free
    assert max(np.ptp(free[depth == each]) for each in np.unique(depth)) < 1e-4 * free.max()


def test_a_profile_keeps_its_chloride_and_its_place_between_the_nodes():
    mesh = build_mesh(plain_case())
    x = np.linspace(0, 0.1, 21)
    mesh = replace(mesh, points=x[:, None], cells=mesh.cells[:20], cell_region=np.zeros(20, int))
    # A spike between the nodes at 20 and 25 mm, on an even background.
    depths, values = (
        np.array([0.0, 0.0205, 0.022, 0.0235, 0.2, 0.3]),
        np.array([1, 1, 3, 1, 1, 0.0]),
    )
    spike = lumped_volumes(mesh)[0] * (project_profile(mesh, depths, values) - 1)
    assert spike.sum() == pytest.approx(2 * 0.0015, rel=0.02)
    assert spike @ x / spike.sum() == pytest.approx(0.022, abs=1e-4)
