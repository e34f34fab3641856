"""The factors of the chloride diffusion coefficient, D = D_ref f1(T) f2(age) f3(h or w) f4(C).

All factors are dimensionless. Ages and times are in s.
"""

import math

import numpy as np

from chlorfem.constants import GAS_CONSTANT
from chlorfem.laws.ops import Value, exp, maximum, minimum

# Added to the time of exposure in a mean of the ageing factor, which may be infinite at zero.
APPARENT_LAG = 10.0  # s


def arrhenius(temperature: Value, energy: float, reference: float) -> Value:
    """The Arrhenius factor f1. Temperatures are in K, and the activation `energy` in J/mol."""
    return exp(energy / GAS_CONSTANT * (1 / reference - 1 / temperature))


def ageing(
    age: Value, exponent: float, reference: float, ends: float = math.inf, floor: float = 0.0
) -> Value:
    """The ageing factor f2 = (reference / age)^exponent, of the instantaneous coefficient.

    It is constant from the age `ends` on, and never under `floor`.
    """
    factor = (reference / (minimum(age, ends) if ends < math.inf else age)) ** exponent
    return maximum(factor, floor) if floor else factor


def mean_ageing(
    age: float,
    span: Value,
    exponent: float,
    reference: float,
    ends: float = math.inf,
    floor: float = 0.0,
) -> Value:
    """The mean of `ageing` over `span` seconds from `age`, in closed form."""
    if floor and exponent:
        ends = min(ends, reference * math.exp(min(-math.log(floor) / exponent, 200.0)))
    if ends <= age:
        return ageing(age, exponent, reference, ends, floor) + 0 * span
    falling, rest = np.minimum(span, ends - age) if ends < math.inf else span, 1 - exponent
    if rest > 1e-3 and ends == math.inf:  # the usual case, in the fewest operations
        return ((age + span) ** rest - age**rest) * (reference**exponent / rest) / span
    if age:
        growth = np.log1p(falling / age)
        integral = age**rest * (np.expm1(rest * growth) / rest if rest else growth)
    else:
        integral = falling**rest / rest
    if ends < math.inf:
        integral = integral + (span - falling) * ends**-exponent
    return reference**exponent * integral / span


def mean_apparent_ageing(age: float, span: Value, exponent: float, reference: float) -> Value:
    """The mean of `apparent_ageing` over the first `span` seconds of exposure, at any `age`."""
    return (reference / span) ** exponent


def apparent_ageing(age: Value, exponent: float, reference: float, exposed: float) -> Value:
    """The instantaneous ageing factor of an apparent diffusion coefficient (fib Bulletin 34).

    Its mean over the time t since the age `exposed` is (reference / t)^exponent. The instantaneous
    value is (1 − exponent) times that mean.
    """
    since = age - exposed
    lagged = since + APPARENT_LAG
    return (reference / lagged) ** exponent * (1 - exponent * since / lagged)


def dryness(humidity: Value, critical: float) -> Value:
    """The humidity factor f3, one half at the `critical` humidity (Saetta's law in Truong 2023)."""
    return 1 / (1 + ((1 - humidity) / (1 - critical)) ** 4)


def connectivity(saturation: Value, exponent: float) -> Value:
    """The saturation factor f3, a power law (Bastidas-Arteaga et al. 2020, Eq. 9)."""
    return saturation**exponent


def ionic(free_by_mass: Value, coefficient: float, exponent: float, floor: float) -> Value:
    """The concentration factor f4, from ion interaction (Bastidas-Arteaga et al. 2020, Eq. 10).

    `free_by_mass` is in kg per kg of concrete. The law as published turns negative, hence `floor`.
    """
    return maximum(1 - coefficient * (free_by_mass + 1e-14) ** exponent, floor)


def retardation(content: Value, water: Value, alpha: float, beta: float) -> Value:
    """Langmuir binding as a factor f4 on the diffusion coefficient (Flint et al. 2014, Eq. A.5).

    `content` is the chloride that diffuses, in mol per m³ of concrete, `water` is in m³/m³, and
    `beta` in m³/mol.
    """
    return 1 / (1 + alpha / (water * (1 + beta * content) ** 2))
