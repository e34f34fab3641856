"""Default meshes give the time to a threshold of closed-form solutions, with no time error."""

import numpy as np
import pytest
from geometry_cases import case, circle, polygon, read, rectangle, slab, stiffness, volumes
from scipy.linalg import eigh
from scipy.optimize import brentq
from scipy.special import erf, erfc, j0, j1, jn_zeros

from chlorfem.geometry import build_mesh


def arrival(mesh, ratio):
    """The value of D t at which the worst probe reaches `ratio`, with the faces held at 1."""
    size = mesh.cells.shape[1]
    mass = np.bincount(mesh.cells.ravel(), np.repeat(volumes(mesh.points, mesh.cells) / size, size))
    free = np.setdiff1d(np.arange(len(mass)), mesh.facets)
    matrix = stiffness(mesh.points, mesh.cells).toarray()[np.ix_(free, free)]
    rates, modes = eigh(matrix, np.diag(mass[free]))
    shares = np.zeros((len(mass), len(free)))
    shares[free] = modes * (mass[free] @ modes)
    monitored = read(mesh, shares, mesh.probes.cell, mesh.probes.weights)
    return solve(lambda time: 1 - (monitored @ np.exp(-rates * time)).min(), ratio)


def solve(history, ratio):
    return brentq(lambda time: history(time) - ratio, 1e-6, 1.0, xtol=1e-14)


def corner(cover):
    return lambda time: 1 - erf(cover / (2 * np.sqrt(time))) ** 2


@pytest.mark.parametrize("cover", [10, 50, 150])
@pytest.mark.parametrize(("ratio", "tolerance"), [(1 / 3, 0.0015), (0.05, 0.003)])
def test_a_slab_follows_erfc(cover, ratio, tolerance):
    mesh = build_mesh(case(slab(1500, cover)))
    exact = solve(lambda time: erfc(cover * 1e-3 / (2 * np.sqrt(time))), ratio)
    assert arrival(mesh, ratio) == pytest.approx(exact, rel=tolerance)


@pytest.mark.parametrize(("width", "cover"), [(150, 10), (400, 50), (1500, 150)])
@pytest.mark.parametrize(("ratio", "tolerance"), [(1 / 3, 0.003), (0.05, 0.01)])
def test_a_corner_follows_the_product_of_two_profiles(width, cover, ratio, tolerance):
    mesh = build_mesh(case(rectangle(width, width, cover), threshold=6 * ratio))
    assert arrival(mesh, ratio) == pytest.approx(solve(corner(cover * 1e-3), ratio), rel=tolerance)


def test_a_pile_follows_the_bessel_series():
    roots = jn_zeros(0, 1000)
    terms = 2 * j0(roots * 0.75) / (roots * j1(roots))
    exact = solve(lambda time: 1 - terms @ np.exp(-(roots**2) * time / 0.2**2), 1 / 3)
    mesh = build_mesh(case(circle()))
    assert arrival(mesh, 1 / 3) == pytest.approx(exact, rel=0.0015)


def test_the_error_falls_as_the_square_of_the_refinement():
    exact = solve(corner(0.05), 0.05)
    coarse, fine = (
        arrival(build_mesh(case(rectangle(), refinement=refinement)), 0.05) - exact
        for refinement in (1, 2)
    )
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.1)


def test_a_blunt_corner_is_close_to_its_refined_self():
    angles = np.radians(np.arange(0, 360, 45))
    octagon = polygon(200 * np.column_stack([np.cos(angles), np.sin(angles)]))
    coarse, fine = (
        arrival(build_mesh(case(octagon, refinement=refinement)), 1 / 3) for refinement in (1, 2)
    )
    assert coarse == pytest.approx(fine, rel=0.003)
