"""A random variable in SI units, with closed-form probabilities so `check` needs no OpenTURNS."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from chlorfem.case.numeric_keys import Quantity
from chlorfem.case.schema.uncertain import Family

_EULER = 0.5772156649015329


@dataclass(frozen=True)
class Variable:
    """`mean` and `sd` are those before a normal, lognormal or Gumbel is truncated at its bounds."""

    quantity: Quantity
    family: Family
    mean: float
    sd: float
    lower: float = -math.inf
    upper: float = math.inf
    remark: str = ""

    @property
    def key(self) -> str:
        return self.quantity.key


def share_between(variable: Variable, low: float, high: float) -> float:
    """The probability of a value from `low` to `high`, after any truncation."""
    if variable.sd == 0:
        return float(low <= variable.mean <= high)
    lower, upper = variable.lower, variable.upper
    if low <= lower and upper <= high:
        return 1.0
    start, first, last, end = (
        share_below(variable, min(max(each, lower), upper)) for each in (lower, low, high, upper)
    )
    return (last - first) / (end - start)


def share_below(variable: Variable, value: float) -> float:
    """The probability of a value below `value`, before any truncation."""
    mean, sd = variable.mean, variable.sd
    if variable.family in ("uniform", "beta"):
        return _bounded_below(variable, value)
    if variable.family == "normal":
        return NormalDist(mean, sd).cdf(value)
    if variable.family == "lognormal":
        spread = math.log1p((sd / mean) ** 2)
        logs = NormalDist(math.log(mean) - spread / 2, max(math.sqrt(spread), 1e-300))
        return logs.cdf(math.log(value)) if value > 0 else 0.0
    reduced = (value - mean) * math.pi / (sd * math.sqrt(6)) + _EULER
    return math.exp(-math.exp(min(-reduced, 700)))


def _bounded_below(variable: Variable, value: float) -> float:
    span = variable.upper - variable.lower
    scaled, mean = (value - variable.lower) / span, (variable.mean - variable.lower) / span
    if variable.family == "uniform":
        return scaled
    from scipy.special import betainc

    size = mean * (1 - mean) / (variable.sd / span) ** 2 - 1
    return float(betainc(mean * size, (1 - mean) * size, scaled))
