"""Whole simulations against solutions of the diffusion equation, most of them from Crank (1975)."""

import numpy as np
import pytest
from example_cases import ENGINES, plain_case, profile
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_bvp
from scipy.optimize import brentq
from scipy.special import erf, erfc, erfcinv, j0, j1, jn_zeros

from chlorfem.constants import DAY, YEAR
from chlorfem.life import simulate

D, COVER = 1e-12, 0.05
DEPTHS = np.array([0.005, 0.01, 0.02, 0.04, 0.06, 0.08])
REACH = 2 * np.sqrt(D * 50 * YEAR)


def erfc_time(ratio, diffusivity=D, cover=COVER):
    return (cover / (2 * erfcinv(ratio))) ** 2 / diffusivity


def final_profile(**changes):
    return profile(simulate(plain_case(**changes), snapshots=()), 50, DEPTHS)


@pytest.mark.parametrize("engine", ENGINES)
def test_pure_diffusion_follows_erfc(engine):
    record = simulate(plain_case(engine=engine), snapshots=())
    assert record.initiation == pytest.approx(erfc_time(0.2), rel=0.002)
    assert profile(record, 50, DEPTHS) == pytest.approx(10 * erfc(DEPTHS / REACH), abs=0.01)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    cover=st.floats(10, 120),
    power=st.floats(-13, -10),
    ratio=st.floats(0.03, 0.7),
    exponent=st.floats(0, 0.6),
    age=st.sampled_from([0, 1, 28, 3650]),
    alpha=st.floats(0, 0.5),
)
def test_ageing_and_linear_binding_only_rescale_time(cover, power, ratio, exponent, age, alpha):
    dose = erfc_time(ratio, 10**power / (1 + alpha / 0.1), cover / 1000)
    rest, start = 1 - exponent, age * DAY
    expected = (start**rest + rest * dose / (28 * DAY) ** exponent) ** (1 / rest) - start
    case = plain_case(
        life=f"{min(1000, 3 * expected / YEAR)} year",
        section__cover=f"{cover} mm",
        section__thickness="3 m",
        corrosion__threshold=f"{10 * ratio} kg/m^3 solution",
        materials__c__age=f"{age} day",
        materials__c__chloride={
            "diffusivity": f"{10**power} m^2/s",
            "ageing_exponent": exponent,
            "binding": {"law": "linear", "alpha": alpha},
        },
    )
    initiation = simulate(case).initiation
    if expected < 990 * YEAR:
        assert initiation == pytest.approx(expected, rel=0.005)
    elif expected > 1010 * YEAR:
        assert initiation is None


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("surface", "threshold"),
    [  # 10 and 2 kg/m³ in pores of 0.1, with 0.3 C bound, 400 kg of cement and 2500 kg in all
        ("10 g/L", "0.2 % cement"),
        ("4 kg/m^3 concrete", "0.032 % concrete"),
        ("0.16 % concrete", "0.2 kg/m^3 concrete free"),
        ("1 % cement", "0.05 % cement free"),
        ("0.04 % concrete free", "0.8 kg/m^3 concrete"),
        ("0.28206 mol/L", "0.008 % concrete free"),
    ],
)
def test_every_basis_gives_the_same_service_life(surface, threshold, engine):
    case = plain_case(
        engine=engine,
        life="120 year",
        exposure__chloride=surface,
        corrosion__threshold=threshold,
        materials__c__chloride__binding={"law": "linear", "alpha": 0.3},
    )
    assert simulate(case).initiation == pytest.approx(erfc_time(0.2, D / 4), rel=0.002)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("binding", "bound"),
    [
        ({"law": "langmuir", "alpha": 0.4, "beta": "0.5 m^3/kg"}, lambda c: 0.4 * c / (1 + c / 2)),
        ({"law": "freundlich", "alpha": 0.3, "beta": 0.4}, lambda c: 0.3 * c**0.4),
    ],
    ids=["langmuir", "freundlich"],
)
def test_nonlinear_binding_follows_the_similarity_solution(binding, bound, engine):
    # Philip's iteration for z = x / √(D t) as a function of C: −2 w dC/dz = ∫ z dS.
    free = 10 * np.linspace(0, 1, 4001) ** 3
    stored, z = 0.1 * free + bound(free), 2 - free / 5
    for _ in range(100):
        flux = np.cumsum(np.append(0, (z[1:] + z[:-1]) / 2 * np.diff(stored)))
        steps = 0.2 * np.diff(free) / ((flux[1:] + flux[:-1]) / 2)
        z = (z + np.append(np.cumsum(steps[::-1])[::-1], 0)) / 2
    expected = np.interp(2 * DEPTHS / REACH, z[::-1], free[::-1])
    found = final_profile(engine=engine, materials__c__chloride__binding=binding)
    assert found == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_diffusivity_that_falls_with_concentration_follows_the_similarity_solution(engine):
    def slopes(z, state):
        free, flux = state
        gradient = flux / (1 - 20 * np.sqrt(np.maximum(free, 0) * 0.1 / 2500))
        return gradient, -2 * z * gradient

    z = np.linspace(0, 5, 400)
    guess = [10 * erfc(z), -10 * np.exp(-z * z)]
    exact = solve_bvp(slopes, lambda a, b: np.array([a[0] - 10, b[0]]), z, guess, tol=1e-4)
    effect = {"law": "ionic", "coefficient": 20}
    found = final_profile(engine=engine, materials__c__chloride__concentration_effect=effect)
    assert found == pytest.approx(exact.sol(DEPTHS / REACH)[0], abs=0.02)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_finite_surface_coefficient_follows_its_closed_form(engine):
    h, root = 3e-12 / (0.1 * D), REACH / 2
    lag = np.exp(h * DEPTHS + (h * root) ** 2) * erfc(DEPTHS / REACH + h * root)
    found = final_profile(engine=engine, exposure__chloride_transfer="3e-12 m/s")
    assert found == pytest.approx(10 * (erfc(DEPTHS / REACH) - lag), abs=0.01)


def test_a_linear_build_up_follows_its_closed_form():
    z = DEPTHS / REACH
    ramp = (1 + 2 * z * z) * erfc(z) - 2 * z * np.exp(-z * z) / np.sqrt(np.pi)
    found = final_profile(exposure__chloride={"value": "20 g/L", "build_up": "100 year"})
    assert found == pytest.approx(10 * ramp, abs=0.01)


def test_a_corner_follows_the_product_of_two_error_functions():
    section = {"shape": "rectangle", "width": "600 mm", "height": "800 mm", "cover": "50 mm"}
    record = simulate(plain_case(section=section | {"material": "c"}))
    expected = brentq(lambda t: 0.8 - erf(COVER / (2 * np.sqrt(D * t))) ** 2, YEAR, 50 * YEAR)
    assert record.initiation == pytest.approx(expected, rel=0.005)


def test_a_round_pile_follows_the_bessel_series():
    roots = jn_zeros(0, 60)

    def excess(time):
        terms = j0(roots * 0.1 / 0.15) / (roots * j1(roots))
        return 1 - 2 * (terms * np.exp(-D * time * (roots / 0.15) ** 2)).sum() - 0.2

    section = {"shape": "circle", "diameter": "300 mm", "cover": "50 mm", "material": "c"}
    record = simulate(plain_case(section=section))
    assert record.initiation == pytest.approx(brentq(excess, YEAR, 50 * YEAR), rel=0.005)


@pytest.mark.parametrize("shape", ["slab", "rectangle"])
def test_a_measured_profile_carries_on_as_the_structure_would_have(shape):
    depths = np.arange(0, 121, 2.0)
    measured = 10 * erfc(depths / 1000 / (2 * np.sqrt(D * 10 * YEAR)))
    pairs = [[f"{x} mm", f"{c / 40} % cement"] for x, c in zip(depths, measured, strict=True)]
    wall = {"width": "200 mm", "height": "1 m", "sealed": ["left", "right"]}
    sizes = {"thickness": "1 m"} if shape == "slab" else wall
    section = {"shape": shape, "cover": "50 mm", "material": "c"} | sizes
    record = simulate(plain_case(section=section, initial={"chloride": {"profile": pairs}}))
    assert record.initiation + 10 * YEAR == pytest.approx(erfc_time(0.2), rel=0.005)
