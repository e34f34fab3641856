"""A distribution as a table against the normal score, from which its moments are summed."""

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy.special import factorial, ndtr

from chlorfem.arrays import Floats
from chlorfem.case.uncertain_keys import Variable
from chlorfem.uncertainty.distributions import quantiles

SCORES = np.linspace(-7.0, 7.0, 2801)
MASSES = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()
ORDERS = np.arange(31)

_HERMITE = MASSES[:, None] * hermevander(SCORES, ORDERS[-1]) / np.sqrt(factorial(ORDERS))


def is_normal(variable: Variable) -> bool:
    """Whether it is certain, or a normal whose bounds cut nothing off."""
    room = min(variable.mean - variable.lower, variable.upper - variable.mean)
    return variable.sd == 0 or (variable.family == "normal" and room > 9 * variable.sd)


def at_scores(variable: Variable) -> Floats:
    """The value at each of `SCORES`."""
    if is_normal(variable):
        return variable.mean + variable.sd * SCORES
    return quantiles(variable, ndtr(SCORES))


def hermite_terms(variable: Variable) -> Floats:
    """Its coefficients on the orthonormal Hermite polynomials of its score; the first is the mean.

    By Mehler's formula, two variables whose scores have the correlation r have the covariance
    Σ a_k b_k r^k, for k from 1.
    """
    if is_normal(variable):
        return np.pad([variable.mean, variable.sd], (0, len(ORDERS) - 2))
    values = at_scores(variable)
    mean = MASSES @ values
    return np.append(mean, (values - mean) @ _HERMITE[:, 1:])
