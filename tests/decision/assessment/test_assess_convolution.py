"""The convolution against hand solutions and Monte Carlo, and updates against full runs."""

import numpy as np
import pytest
from assess_cases import normal, salt, share_at_steel, small_case
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import chlorfem
from chlorfem import InputError
from chlorfem.decision.assessment import simulations
from chlorfem.decision.assessment.exposure import Exposure

# The cost of the small case: nothing, a patch, or protection for 20 years and a patch.
WEIGHTS = np.array([0.2, 0.5, 0.3])
MEANS = np.array([0, 100, 200 + 20 * 5 + 100])
VARIANCES = np.array([0, 20**2, 30**2 + (20 * 2) ** 2 + 20**2])
SCATTERED = {
    "uncertain": {"corrosion.threshold": {"distribution": "lognormal", "cov": 0.3}},
    "assess.exposure.values": {"first": salt(4), "last": salt(20), "count": 5},
    "assess.exposure.distribution": {
        "distribution": "uniform",
        "lower": salt(4),
        "upper": salt(20),
    },
    "assess.lives": 12,
    "assess.monte_carlo": 20,
}


@pytest.fixture(scope="module")
def small():
    return chlorfem.assess(small_case(), workers=1)


@pytest.fixture
def no_transport(monkeypatch):
    def forbid():
        monkeypatch.setattr(simulations, "follow", lambda *_: pytest.fail("transport was solved"))

    return forbid


def updated(results, overrides=None, **keys):
    return chlorfem.assess(small_case(overrides), reuse=results, **keys)


def curve(results, name="cost"):
    data = results.data.sel(impact=name)
    return data.level.values, data.exceedance.values


def by_hand(levels):
    tails = stats.norm.sf(np.c_[levels], MEANS[1:], np.sqrt(VARIANCES[1:]))
    return WEIGHTS[0] * (levels < 0) + tails @ WEIGHTS[1:]


def test_a_small_tree_gives_the_hand_solution(small):
    summary = small.summary
    courses = [(each["actions"], each["repair_years"]) for each in summary["combinations"]]
    assert courses == [(["patch"], [30]), (["protect", "patch"], [20, 40]), ([], [])]
    assert [each["probability"] for each in summary["combinations"]] == pytest.approx(
        [0.5, 0.3, 0.2]
    )
    levels, first_shares = curve(small)
    assert first_shares == pytest.approx(by_hand(levels), abs=1e-12)
    cost = summary["impacts"]["cost"]
    assert summary["cost_mean"] == pytest.approx(170)
    assert cost["sd"] ** 2 == pytest.approx(WEIGHTS @ (VARIANCES + MEANS**2) - 170**2)
    assert by_hand(np.array([cost["exceeded"]["0.1"]])) == pytest.approx(0.1)
    assert summary["downtime_mean_months"] == pytest.approx((0.5 * 30 + 0.3 * 90) / 30.4375)
    assert summary["impacts"]["downtime"]["exceeded"] == {"0.5": 30, "0.1": 90, "0.01": 90}
    assert summary["probability_of_initiation"] == pytest.approx(0.8)


def test_the_variance_is_traced_to_its_stages_and_a_high_cost_to_its_exposure(small):
    data = small.data.sel(impact="cost")
    expected = [WEIGHTS @ MEANS**2 - 170**2, 0, WEIGHTS @ VARIANCES]
    assert data.variance.values == pytest.approx(expected, abs=1e-6)
    assert data.sd_given.values == pytest.approx(np.sqrt(VARIANCES))
    assert data.exposure_probability_if_high.values == pytest.approx([0, 0, 1], abs=1e-9)


def test_a_lognormal_threshold_gives_the_closed_form_probability_of_each_repair_year():
    overrides = {"uncertain": SCATTERED["uncertain"], "assess.exposure.values": [salt(10)]}
    overrides |= {"assess.exposure.distribution": salt(10)}
    results = chlorfem.assess(small_case(overrides), n=100, workers=1)
    spread = np.sqrt(np.log(1.09))
    years = np.array([10, 20, 30, 40])
    expected = stats.lognorm(spread, scale=2 / 1.09**0.5).cdf(10 * share_at_steel(years))
    assert results.data.repaired.sel(time=years).values == pytest.approx(expected, abs=0.015)
    assert results.summary["impacts"]["cost"]["variance_shares"]["exposure"] < 1e-12


def test_discounting_and_construction_follow_the_hand_solution(small):
    overrides = {
        "assess.impacts.cost.discount_rate": "3 %",
        "assess.impacts.cost.construction": normal(1000, 100),
    }
    cost = updated(small, overrides).summary["impacts"]["cost"]
    at_20, at_30, at_40 = 1.03 ** -np.array([20, 30, 40])
    running = (at_20 - at_40) / np.log(1.03)
    means = 1000 + np.array([0, 100 * at_30, 200 * at_20 + 5 * running + 100 * at_40])
    third = (30 * at_20) ** 2 + (2 * running) ** 2 + (20 * at_40) ** 2
    variances = 100**2 + np.array([0, (20 * at_30) ** 2, third])
    assert cost["mean"] == pytest.approx(WEIGHTS @ means)
    assert cost["sd"] ** 2 == pytest.approx(WEIGHTS @ (variances + means**2) - cost["mean"] ** 2)


def test_amounts_that_are_not_normal_match_a_convolution_integral(small):
    first = {
        "protect": {"distribution": "uniform", "lower": 100, "upper": 300},
        "patch": {"distribution": "lognormal", "mean": 100, "cov": 0.5},
    }
    results = updated(small, {"assess.impacts.co2": {"unit": "kg", "first": first}})
    patch = stats.lognorm(np.sqrt(np.log(1.25)), scale=100 / 1.25**0.5)
    levels, first_shares = (each[1::20] for each in curve(results, "co2"))
    shares = np.linspace(100, 300, 2001)
    both = integrate.simpson(patch.sf(np.c_[levels] - shares), x=shares) / 200
    assert first_shares == pytest.approx(0.5 * patch.sf(levels) + 0.3 * both, abs=5e-4)
    co2 = results.summary["impacts"]["co2"]
    second = 0.5 * (100**2 + 50**2) + 0.3 * (300**2 + 50**2 + 200**2 / 12)
    assert (co2["mean"], co2["sd"]) == pytest.approx((140, (second - 140**2) ** 0.5), rel=1e-5)


def test_correlations_follow_the_hand_solution(small):
    overrides = {
        "assess.amount_correlation": 0.5,
        "assess.impacts.downtime.first": {"protect": normal(60, 10), "patch": 30},
        "assess.impacts.cost.correlation": {"downtime": 0.8},
    }
    summary = updated(small, overrides, given=salt(20)).summary
    variance = VARIANCES[2] + 2 * 0.5 * (30 * 40 + 30 * 20 + 40 * 20)
    assert summary["impacts"]["cost"]["sd"] ** 2 == pytest.approx(variance)
    covariance = 0.8 * 10 * (30 + 0.5 * (40 + 20))
    assert summary["correlations"][0]["value"] == pytest.approx(covariance / 10 / variance**0.5)


def test_correlated_lognormals_have_their_closed_form_variance(small):
    amount = {"distribution": "lognormal", "mean": 100, "cov": 1}
    overrides = {
        "assess.amount_correlation": 0.6,
        "assess.impacts.cost": {"unit": "", "first": {"protect": amount, "patch": amount}},
    }
    cost = updated(small, overrides, given=salt(20)).summary["impacts"]["cost"]
    assert cost["sd"] ** 2 == pytest.approx(2 * 100**2 * (1 + 2**0.6 - 1), rel=1e-4)


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.floats(9, 15), st.floats(0.01, 1), st.floats(0, 1), st.integers(2, 12))
def test_the_weights_of_a_mixture_keep_its_mass_and_mean(mean, sd, weight, count):
    uniform = {"distribution": "uniform", "lower": salt(4), "upper": salt(8)}
    parts = [normal(salt(mean), salt(sd)) | {"weight": weight}, uniform | {"weight": 1 - weight}]
    values = {"first": salt(4), "last": salt(20), "count": count}
    overrides = {"assess.exposure.values": values, "assess.exposure.distribution": parts}
    exposure = Exposure.of(small_case(overrides))
    assert exposure.weights.sum() == pytest.approx(1)
    assert exposure.mean == pytest.approx(weight * mean + (1 - weight) * 6)


def test_convolution_agrees_with_monte_carlo():
    overrides = SCATTERED | {
        "assess.exposure.values.count": 9,
        "assess.lives": 40,
        "assess.monte_carlo": 600,
        "assess.amount_correlation": 0.4,
        "assess.impacts.cost.correlation": {"downtime": 0.7},
        "assess.impacts.downtime.first.patch": {"distribution": "lognormal", "mean": 30, "cov": 1},
    }
    results = chlorfem.assess(small_case(overrides), workers=1)
    for name, impact in results.summary["impacts"].items():
        plain, (levels, first_shares) = impact["monte_carlo"], curve(results, name)
        assert plain["ks_distance"] < 1.63 / 600**0.5  # the one-sample test, at 1 %
        assert plain["mean"] == pytest.approx(impact["mean"], abs=3 * impact["sd"] / 600**0.5)
        drawn = results.data.draw_impact.sel(impact=name).values
        on_the_curve = np.abs(stats.ecdf(drawn).sf.evaluate(levels) - first_shares).max()
        assert on_the_curve == pytest.approx(plain["ks_distance"], abs=0.01)
    counted = np.corrcoef(results.data.draw_impact)[0, 1]
    assert results.summary["correlations"][0]["value"] == pytest.approx(counted, abs=0.06)


def test_too_few_exposure_values_show_up_in_the_comparison():
    overrides = SCATTERED | {"uncertain": {}, "assess.exposure.values.count": 2}
    overrides |= {"assess.lives": 1, "assess.monte_carlo": 60}
    results = chlorfem.assess(small_case(overrides), workers=1)
    assert "more than sampling error can explain" in results.summary["warnings"][0]
    alone = updated(results, overrides | {"assess.monte_carlo": 0})
    assert "Run more exposure values" in alone.summary["warnings"][0]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("assess") / "first"
    chlorfem.assess(small_case(SCATTERED), out=folder, workers=1)
    return folder


@pytest.mark.parametrize(
    ("change", "keeps_monte_carlo"),
    [
        ({"assess.exposure.distribution": normal(salt(14), salt(1.5))}, False),
        (
            {"assess.impacts.cost.first.patch": {"distribution": "gumbel", "mean": 90, "sd": 9}},
            True,
        ),
    ],
)
def test_an_update_equals_a_full_run(saved, no_transport, change, keeps_monte_carlo):
    full = chlorfem.assess(small_case(SCATTERED | change), workers=1)
    no_transport()
    update = chlorfem.assess(saved, change)
    assert update.summary["cost_mean"] == full.summary["cost_mean"]
    assert update.summary["cost_mean"] != chlorfem.open_results(saved).summary["cost_mean"]
    assert ("draw_impact" in update.data) == keeps_monte_carlo
    for name, array in update.data.data_vars.items():
        assert array.values == pytest.approx(full.data[name].values, rel=1e-6, nan_ok=True), name


def test_conditioning_picks_out_one_exposure_and_an_update_can_be_updated(saved, no_transport):
    no_transport()
    first = chlorfem.open_results(saved).data.mean_given.sel(impact="cost")
    once = chlorfem.assess(saved, given=salt(8))
    assert once.summary["cost_mean"] == pytest.approx(first.sel(exposure=8))
    twice = updated(once, SCATTERED, given=salt(13))
    assert twice.summary["cost_mean"] == pytest.approx(first.interp(exposure=13))
    assert twice.summary["impacts"]["cost"]["variance_shares"]["exposure"] < 1e-12


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("section.cover", "51 mm"),
        ("life", "60 year"),
        ("assess.seed", 1),
        ("assess.lives", 13),
        ("assess.exposure.values", [salt(4), salt(20)]),
        ("assess.actions.protect.service_life", "21 year"),
        ("assess.rules.0.remaining_at_least", "26 year"),
        ("materials.c.chloride.ageing_exponent", 0.1),
        ('uncertain."corrosion.threshold".cov', 0.2),
    ],
)
def test_an_update_may_not_change_what_the_simulations_depend_on(saved, key, value):
    with pytest.raises(
        InputError, match="differs from the case of the saved simulations"
    ) as caught:
        chlorfem.assess(saved, {key: value})
    assert caught.value.key == key.replace('"', "")


def test_an_update_takes_other_spellings_but_no_weight_outside_the_values_run(saved):
    assert chlorfem.assess(saved, {"section.cover": "5 cm", "title": "New"}).summary["reused"]
    with pytest.raises(InputError, match="outside the exposure values"):
        chlorfem.assess(saved, {"assess.exposure.distribution": normal(salt(18), salt(1))})
    with pytest.raises(InputError, match=r"--given: puts 100 % of its probability outside"):
        chlorfem.assess(saved, given=salt(21))
