"""Bands hold the truth about as often as they claim, for every design."""

import numpy as np
import pytest
from scipy import stats

from chlorfem.uncertainty.confidence_intervals import (
    Grouping,
    average,
    average_count,
    censored_quantiles,
    probability,
    reliability,
)
from chlorfem.uncertainty.design import METHODS, unit_points


def independent(count):
    return Grouping(np.arange(count) % 64, independent=True)


@pytest.mark.parametrize("method", METHODS)
def test_intervals_cover_known_probabilities_and_means(method):
    truths = np.array([0.5, 0.1, 0.005, 0.3])
    held = []
    for seed in range(200):
        unit, grouping = unit_points(method, 512, 3, seed)
        total, solved = stats.norm.ppf(unit).sum(axis=1) / np.sqrt(3), np.ones(512, bool)
        # The last event is the same for both of an antithetic pair, which halves their worth.
        hits = np.column_stack(
            [stats.norm.cdf(total)[:, None] < truths[:3], abs(unit[:, 0] - 0.5) < 0.15]
        )
        band, mean = probability(hits, solved, grouping), average(total**2, solved, grouping)
        held.append(
            [*(band.lower <= truths) & (truths <= band.upper), mean.lower <= 1 <= mean.upper]
        )
    assert np.mean(held, axis=0).min() >= 0.91


def test_independent_samples_get_the_exact_binomial_interval():
    band = probability(np.arange(200) < 13, np.ones(200, bool), independent(200))
    exact = stats.binomtest(13, 200).proportion_ci()
    np.testing.assert_allclose(band, [0.065, exact.low, exact.high])


def test_the_interval_allows_for_any_outcome_of_failed_samples():
    place = np.arange(1000)
    band = probability(place < 100, place < 800, independent(1000))
    assert band.value == 100 / 800
    assert band.lower == pytest.approx(stats.binomtest(100, 1000).proportion_ci().low)
    assert band.upper == pytest.approx(stats.binomtest(300, 1000).proportion_ci().high)


def test_no_hits_leave_a_finite_bound_on_the_index():
    index = reliability(probability(np.zeros(1000, bool), np.ones(1000, bool), independent(1000)))
    assert index.value == np.inf
    assert index.lower == pytest.approx(-stats.norm.ppf(1 - 0.025**0.001))


def test_censored_times_count_as_late_ones():
    times = np.array([1.0, 2, 3, np.nan, np.nan])
    np.testing.assert_array_equal(censored_quantiles(times, [0.1, 0.5, 0.7]), [1, 3, np.nan])


@pytest.mark.parametrize("usual", [0, 3])
def test_a_count_that_every_sample_shares_is_not_taken_for_certain(usual):
    _, grouping = unit_points("monte-carlo", 200, 1, 0)
    band = average_count(np.full(200, usual), np.ones(200, bool), grouping)
    unseen = 1 - 0.025 ** (1 / 200)
    assert band == pytest.approx((usual, max(usual - unseen, 0), usual + unseen))


@pytest.mark.parametrize("mean", [0.005, 0.05, 2.0])
def test_the_interval_of_a_count_covers_its_mean_however_rare_the_events(mean):
    _, grouping = unit_points("monte-carlo", 128, 1, 0)
    counts = np.random.default_rng(2).poisson(mean, (300, 128))
    bands = [average_count(each, np.ones(128, bool), grouping) for each in counts]
    assert np.mean([band.lower <= mean <= band.upper for band in bands]) > 0.92
