"""[uncertain] as it is read, and the values drawn from it, against SciPy's distributions."""

import math

import numpy as np
import pytest
from scipy import stats
from uncertain_cases import DIFFUSIVITY, SLAB, normal, scattered

import chlorfem
from chlorfem import InputError
from chlorfem.case.uncertain_keys import variables
from chlorfem.report.page.html import render
from chlorfem.uncertainty.design import METHODS, draw
from chlorfem.uncertainty.distributions import quantiles

COVER = "section.cover"
AGEING = "materials.opc.chloride.ageing_exponent"
SCALE = 0.004 * math.sqrt(6) / math.pi
LOGS = math.sqrt(math.log(1.04))


@pytest.mark.parametrize(
    ("key", "scatter", "expected"),
    [
        (COVER, normal(cov=0.25, lower="3 cm"), stats.truncnorm(-1, np.inf, 0.04, 0.01)),
        ("exposure.temperature", normal(sd="3.6 degF"), stats.norm(288.15, 2)),
        ("exposure.chloride", normal(sd="0.5 g/L"), stats.norm(7.35, 0.5)),
        (
            DIFFUSIVITY,
            {"distribution": "lognormal", "cov": "20 %"},
            stats.lognorm(LOGS, scale=3e-11 / math.sqrt(1.04)),
        ),
        (AGEING, {"distribution": "beta", "sd": math.sqrt(0.1275 / 21)}, stats.beta(3, 17)),
        (
            COVER,
            {"distribution": "uniform", "cov": 0.1 / math.sqrt(3)},
            stats.uniform(0.036, 0.008),
        ),
        (
            COVER,
            {"distribution": "Gumbel", "sd": "4 mm"},
            stats.gumbel_r(0.04 - np.euler_gamma * SCALE, SCALE),
        ),
    ],
)
def test_quantiles_agree_with_scipy(key, scatter, expected):
    (variable,) = variables(scattered({key: scatter}))
    shares = np.array([1e-4, 0.05, 0.5, 0.95, 1 - 1e-4])
    np.testing.assert_allclose(quantiles(variable, shares), expected.ppf(shares), rtol=1e-7)


@pytest.mark.parametrize(
    ("key", "scatter", "words"),
    [
        (COVER, normal(), "Give cov or sd"),
        (COVER, normal(cov=0.1, sd="2 mm"), "Remove one"),
        (COVER, normal(cov=20), "at most 5"),
        (COVER, normal(sd=5), "needs a unit"),
        (COVER, normal(sd="-5 mm"), "negative"),
        (COVER, normal(sd="5 year"), "wrong kind of unit"),
        (COVER, normal(cov=0.6), "Give lower"),
        (COVER, normal(cov=0.1, lower="50 mm"), "excludes the mean"),
        (COVER, normal(cov=0.1, lower="50 mm", upper="30 mm"), "less than upper"),
        (COVER, {"distribution": "weibull", "cov": 0.1}, "not one of the choices"),
        (COVER, {"distribution": "beta", "cov": 0.1}, "needs both"),
        (COVER, {"distribution": "uniform", "cov": 0.9}, "Narrow"),
        (AGEING, {"distribution": "beta", "cov": 3}, "no beta"),
        ("exposure.temperature", normal(cov=0.1), "temperature scale"),
        ("exposure.chloride", normal(sd="0.1 % cement"), "basis"),
        ("initial.chloride", normal(cov=0.1), "the mean is zero"),
        ("section.covr", normal(cov=0.1), 'mean "cover"'),
        ("life", normal(cov=0.1), "cannot be uncertain"),
        (COVER, normal(cov=0.1, correlation={AGEING: 0.5}), "not another uncertain key"),
    ],
)
def test_an_impossible_distribution_is_refused_at_load(key, scatter, words):
    with pytest.raises(InputError, match=words) as caught:
        scattered({key: scatter})
    assert key in caught.value.key


def test_a_thin_tail_past_the_range_is_cut_and_check_says_so():
    checked = chlorfem.check(scattered({"exposure.chloride": normal(cov=0.35)}))
    assert "0.21 % of its values beyond 0 kg/m^3 solution" in checked.warnings[0]
    assert "2.5725 kg/m^3 solution" in render(checked._page)
    assert draw(checked.case, 4096).values.min() >= 0


def test_a_key_without_quotes_means_the_same():
    scatter = normal(cov=0.1)
    assert variables(scattered({"section": {"cover": scatter}})) == variables(
        scattered({COVER: scatter})
    )


def test_the_coefficient_is_the_correlation_of_normal_scores():
    logs = {"distribution": "lognormal", "cov": 0.7, "correlation": {COVER: -0.6}}
    case = scattered({DIFFUSIVITY: logs, AGEING: normal(cov=0.1), COVER: normal(cov=0.1)})
    diffusivity, ageing, cover = draw(case, 8192).values.T
    matrix = np.corrcoef([np.log(diffusivity), ageing, cover])
    np.testing.assert_allclose(matrix, [[1, 0, -0.6], [0, 1, 0], [-0.6, 0, 1]], atol=0.01)
    assert cover.std() == pytest.approx(0.004, rel=0.01)


def test_correlations_that_cannot_all_hold_are_refused():
    uncertain = {
        COVER: normal(cov=0.1, correlation={AGEING: 0.9, DIFFUSIVITY: 0.9}),
        AGEING: normal(cov=0.1, correlation={DIFFUSIVITY: -0.9}),
        DIFFUSIVITY: normal(cov=0.1),
    }
    with pytest.raises(InputError, match="positive definite"):
        scattered(uncertain)


@pytest.mark.parametrize("method", METHODS)
def test_a_design_follows_its_seed_and_extends_a_smaller_one(method):
    case = chlorfem.load_case(SLAB, {"exposure.noise": {"temperature": "1 K"}})
    small, again, other, large = (
        draw(case, count, seed, method).values
        for count, seed in ((37, 1), (37, 1), (37, 2), (99, 1))
    )
    np.testing.assert_array_equal(small, again)
    assert not (small == other).any()
    assert len(set(small[:, -1])) == 37  # the seeds of the weather
    assert np.array_equal(small, large[:37]) == (method != "lhs")


def test_a_table_of_inputs_takes_the_place_of_its_keys_only():
    covers = np.linspace(0.03, 0.05, 100)
    design = draw(chlorfem.load_case(SLAB), 50, inputs={COVER: covers})
    assert len(design.keys) == 7
    np.testing.assert_array_equal(design.values[:, design.keys.index(COVER)], covers[::2])
    with pytest.raises(InputError, match="SI units"):
        draw(chlorfem.load_case(SLAB), 2, inputs={DIFFUSIVITY: [3.0, 2.0]})
