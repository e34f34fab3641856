"""The convolution of the stages: each impact's exceedance curve, and its variance by stage."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.assess_inputs import impact_correlations, stages_of
from chlorfem.decision.assessment.conditional import Conditional, Normal, conditional_of
from chlorfem.decision.assessment.exposure import Exposure
from chlorfem.decision.assessment.histories import Combination, Histories, combinations
from chlorfem.decision.assessment.impact_sums import ImpactSum
from chlorfem.decision.assessment.monte_carlo import Comparison, compare, draw_totals
from chlorfem.decision.assessment.simulations import (
    AMOUNTS,
    CONDITIONAL,
    Simulations,
    samples_differ,
    stream,
)

EXCEEDANCE_PROBABILITIES = (
    0.5,
    0.1,
    0.01,
)  # probabilities of exceedance, at which each impact is stated
HIGH = 0.1  # the probability of exceedance that marks a high impact
_LEVELS = 401
_TAIL = 5e-4  # left off each end of a curve


class Variances(NamedTuple):
    """The law of total variance, stage by stage."""

    exposure: float
    deterioration: float  # with weather, inspection and repair
    impacts: float


@dataclass(frozen=True, eq=False)
class Outcome:
    """One impact over the analysis period, in its own unit."""

    name: str
    unit: str
    conditional: Conditional
    mean: float
    mean_error: float  # as for independent samples, which overstates that of a Latin hypercube
    variances: Variances
    interpolated: float  # the variance that comes of mixing neighbouring exposure values
    exceeded: dict[float, float]  # the level for each of EXCEEDANCE_PROBABILITIES
    levels: Floats
    curve: Floats  # the probability of exceeding each of `levels`
    curves_given: Floats  # (exposure values, levels)
    staged_curves: Floats  # (2, levels): at the mean exposure, with mean and then uncertain amounts
    means_given: Floats  # at each exposure value
    deviations_given: Floats
    weights_if_high: Floats  # of each exposure value, given an impact over its HIGH level
    monte_carlo: Comparison | None

    @property
    def deviation(self) -> float:
        return math.sqrt(sum(self.variances))


@dataclass(frozen=True, eq=False)
class Assessment:
    case: Case
    exposure: Exposure
    simulated: Simulations
    histories: Histories
    combinations: list[Combination]
    outcomes: dict[str, Outcome]
    correlations: Floats  # between the totals of the impacts; NaN for one that is certain

    @property
    def sample_weights(self) -> Floats:
        """(exposure values, samples): the probability that each sample stands for."""
        shape = self.histories.of_sample.shape
        return np.broadcast_to(self.exposure.weights[:, None] / shape[1], shape)

    @property
    def history_weights(self) -> Floats:
        return self.exposure.weights @ self.histories.shares()

    def expected(self, values: np.ndarray) -> Floats:
        """The mean over the samples of an array that starts with (exposure values, samples)."""
        return np.tensordot(self.exposure.weights, values.mean(axis=1), 1)


def convolve(case: Case, simulated: Simulations) -> Assessment:
    """Weigh `simulated` by the case's distributions of exposure and impacts. Nothing is solved."""
    assess, exposure, histories = stages_of(case), Exposure.of(case), Histories.of(simulated.grid)
    plain = Histories.of(simulated.plain) if simulated.plain else None
    totals = draw_totals(assess, plain, stream(case, AMOUNTS)) if plain else {}
    impacts = {name: ImpactSum.of(assess, name, histories) for name in assess.impacts}
    outcomes = {
        name: _outcome(case, name, impact, exposure, histories, totals.get(name))
        for name, impact in impacts.items()
    }
    weights = exposure.weights @ histories.shares()
    return Assessment(
        case,
        exposure,
        simulated,
        histories,
        combinations(histories, exposure.weights, plain),
        outcomes,
        _correlations(list(impacts.values()), weights, impact_correlations(assess)),
    )


def _outcome(
    case: Case,
    name: str,
    impact: ImpactSum,
    exposure: Exposure,
    histories: Histories,
    totals: Floats | None,
) -> Outcome:
    conditional = conditional_of(impact, stream(case, CONDITIONAL))
    shares, means = histories.shares(), impact.means
    weights, given = exposure.weights @ shares, shares @ means
    samples = histories.of_sample.shape[1] if samples_differ(case) else math.inf
    centred = _centred(means, weights)
    by_exposure = exposure.variance_of(shares @ centred)
    by_history = max(float(weights @ centred**2) - by_exposure, 0.0)
    exceeded = {
        probability: conditional.level(weights, probability)
        for probability in EXCEEDANCE_PROBABILITIES
    }
    levels = _levels(conditional, weights)
    curves = conditional.exceedance(shares, levels)
    central = exposure.at_mean()
    certain = Normal(means, np.zeros_like(means)).exceedance(central @ shares, levels)
    high = exposure.weights * conditional.exceedance(shares, np.array([exceeded[HIGH]]))[:, 0]
    by_sample = exposure.weights @ means[histories.of_sample]
    return Outcome(
        name,
        stages_of(case).impacts[name].unit,
        conditional,
        float(weights @ means),
        float(by_sample.std() / math.sqrt(samples - 1)) if samples > 1 else math.nan,
        Variances(by_exposure, by_history, float(weights @ impact.variances)),
        max(float(exposure.weights @ (shares @ centred) ** 2) - by_exposure, 0.0),
        exceeded,
        levels,
        exposure.weights @ curves,
        curves,
        np.array([certain, central @ curves]),
        given,
        np.sqrt((shares * (impact.variances + (means - given[:, None]) ** 2)).sum(axis=1)),
        high / high.sum() if high.any() else np.full_like(high, np.nan),
        None if totals is None else compare(totals, conditional, weights, samples),
    )


def _centred(means: Floats, weights: Floats) -> Floats:
    """Less their mean, and exactly zero if all that can happen are equal."""
    shifted = means - means[weights.argmax()]
    return shifted - weights @ shifted


def _levels(conditional: Conditional, weights: Floats) -> Floats:
    low = min(conditional.level(weights, 1 - _TAIL), 0.0)
    high = max(conditional.level(weights, _TAIL), 0.0)
    return np.linspace(low, high + 0.05 * (high - low) or 1.0, _LEVELS)


def _correlations(impacts: list[ImpactSum], weights: Floats, scores: list[list[float]]) -> Floats:
    centred = np.array([_centred(impact.means, weights) for impact in impacts])
    matrix = (centred * weights) @ centred.T
    for row, column in np.ndindex(matrix.shape):
        within = impacts[row].covariances(impacts[column], scores[row][column])
        matrix[row, column] += weights @ within
    deviations = np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), np.nan))
    return matrix / np.outer(deviations, deviations)
