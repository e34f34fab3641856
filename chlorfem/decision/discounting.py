"""Discounting to present value. Times are in years, and rates compound yearly."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from chlorfem.arrays import Floats


def real_rate(interest: ArrayLike, inflation: ArrayLike) -> Floats:
    """The one rate that discounts as ((1 + inflation)/(1 + interest))^t (Truong 2023, Eq. 4.1)."""
    return np.asarray((1 + np.asarray(interest)) / (1 + np.asarray(inflation)) - 1)


def present_worth(years: ArrayLike, rate: ArrayLike) -> Floats:
    """The present value of one unit that is spent after `years`."""
    return np.asarray(np.exp(-np.log1p(rate) * np.asarray(years)))


def annuity(start: ArrayLike, end: ArrayLike, rate: ArrayLike) -> Floats:
    """The present value of one unit a year, spent evenly from `start` to `end`."""
    span = np.subtract(end, start)
    return np.asarray(present_worth(start, rate) * span * exprel(-np.log1p(rate) * span))
