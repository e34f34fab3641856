"""Confidence intervals of an unweighted least-squares fit, valid also if high values vary more.

The standard error is the HC3 sandwich. With a dozen points or fewer, a few of them carry each
estimate, and its error over that standard error is far from Student's. So the ratio is simulated
for the points at hand, under noise from even to proportional, and each kind of noise counts by
how likely it makes the residuals.
"""

import numpy as np
from scipy.special import softmax, stdtrit

from chlorfem.arrays import Bools, Floats

CONFIDENCE = 0.9

# The deviation of a point goes as √(floor² + value²), with the highest value as the unit.
_FLOORS = np.array([0.02, 0.06, 0.2, 0.6, 100.0])
_DRAWS = 4096
_MOST_SIMULATED = 200  # points; past this the ratio is taken as Student's


def student(freedom: float) -> float:
    """The half-width of a confidence interval, in standard errors."""
    return float(stdtrit(freedom, (1 + CONFIDENCE) / 2))


def reaches(slopes: Floats, residuals: Floats, curve: Floats, measured: Bools) -> Floats:
    """The half-width of the confidence interval of each estimate.

    `slopes` is (points, unknowns): the derivatives of `curve`. Only the points that are
    `measured`, and not merely known to lie under a limit, tell what kind of noise there is.
    """
    count, unknowns = slopes.shape
    influence = np.linalg.pinv(slopes, 1e-30)
    left = np.maximum(1 - (slopes * influence.T).sum(axis=1), 1e-9)
    sandwich = (influence / left).T ** 2
    errors = np.sqrt(residuals**2 @ sandwich)
    if count > _MOST_SIMULATED:
        return errors * student(measured.sum() - unknowns)
    deviations = np.hypot(_FLOORS[:, None], curve / np.abs(curve).max())
    noise = deviations[:, None] * np.random.default_rng(0).standard_normal((_DRAWS, count))
    wrong = noise @ influence.T
    ratios = np.abs(wrong) / np.sqrt((noise - wrong @ slopes.T) ** 2 @ sandwich + 1e-300)
    likelihoods = [
        _log_likelihood(slopes[measured], residuals[measured], each[measured])
        for each in deviations
    ]
    weights = softmax(likelihoods).repeat(_DRAWS)
    return errors * [_quantile(each, weights) for each in ratios.reshape(-1, unknowns).T]


def _log_likelihood(slopes: Floats, residuals: Floats, deviations: Floats) -> float:
    """The restricted one, of noise with these deviations but for a common factor."""
    square, upper = np.linalg.qr(slopes / deviations[:, None])
    scaled = residuals / deviations
    misfit = np.linalg.norm(scaled - square @ (square.T @ scaled))
    sizes = np.log(np.abs([*deviations, *upper.diagonal()]) + 1e-300).sum()
    return float(-sizes - (len(scaled) - len(upper)) * np.log(misfit + 1e-300))


def _quantile(values: Floats, weights: Floats) -> float:
    order = values.argsort()
    return float(values[order[weights[order].cumsum().searchsorted(CONFIDENCE * weights.sum())]])
