"""The ageing law D = D_ref (t_ref / t)^a, from the apparent diffusion coefficients of cores.

With t counted from first exposure, the mean of that law up to t is D / (1 − a). So apparent
coefficients fall with the same exponent, and D_ref is (1 − a) times the apparent one at t_ref.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chlorfem.calibration.fit_intervals import student
from chlorfem.calibration.profile_fit import Fit
from chlorfem.case.schema.materials.mix import FIB_AGEING
from chlorfem.errors import InputError

CEMENTS = {binder: mean for binder, (mean, _) in FIB_AGEING.items()}
HIGHEST = 0.8  # nearer to 1, most of the ingress would fall in the first instants
_LEAST_SPAN = 1.5  # the oldest core's age over the youngest's


@dataclass(frozen=True)
class Trend:
    exponent: float
    reach: float  # the half-width of its confidence interval


@dataclass(frozen=True)
class Law:
    """All the cores of a file as one concrete."""

    exponent: float
    source: str  # "given", "cores", "none" or one of CEMENTS
    age: float  # of the oldest core
    apparent: float  # at that age
    surface: float
    initial: float

    @property
    def diffusivity(self) -> float:
        """The instantaneous diffusion coefficient, at `age`."""
        return (1 - self.exponent) * self.apparent


def parse_ageing(given: float | str | None) -> tuple[float, str] | None:
    """An exponent or a cement type, as the exponent and its source."""
    if given is None:
        return None
    name = "-".join(str(given).lower().replace("_", " ").split())
    if name in CEMENTS:
        return CEMENTS[name], name
    try:
        if 0 <= float(name) <= HIGHEST:
            return float(name), "given"
    except ValueError:
        pass
    problem = f"needs an exponent from 0 to {HIGHEST:g}, or one of {', '.join(CEMENTS)}."
    raise InputError(problem, "ageing")


def trend_of(fits: Sequence[Fit]) -> Trend | None:
    """The ageing exponent, from the slope of ln D against ln t.

    Its confidence interval is the wider of two: that from the errors of the fits, and that from the
    scatter of the cores about the line.
    """
    times, values = np.log([(fit.age, fit.diffusivity) for fit in fits]).T
    if np.ptp(times) < math.log(_LEAST_SPAN):
        return None
    times, values = times - times.mean(), values - values.mean()
    weights = times / (times**2).sum()
    slope = float(weights @ values)
    parts = (weights * [fit.reach[1] / student(fit.freedom) for fit in fits]) ** 2 + 1e-30
    freedom = parts.sum() ** 2 / (parts**2 / [fit.freedom for fit in fits]).sum()  # Welch's
    reach = student(freedom) * math.sqrt(parts.sum())
    if (spare := len(fits) - 2) > 0:
        variance = ((values - slope * times) ** 2).sum() / spare / (times**2).sum()
        reach = max(reach, student(spare) * math.sqrt(variance))
    return Trend(-slope, reach)


def oldest_of(fits: Sequence[Fit]) -> list[Fit]:
    """The fits whose age is practically that of the oldest core."""
    age = max(fit.age for fit in fits)
    return [fit for fit in fits if fit.age * _LEAST_SPAN > age]


def law_of(fits: Sequence[Fit], trend: Trend | None, given: tuple[float, str] | None) -> Law:
    """One concrete from all the fits.

    It has the geometric mean of the diffusion coefficients, each converted to the oldest age, and
    the mean surface chloride of the oldest cores.
    """
    measured = trend is not None and 0 <= trend.exponent <= HIGHEST
    exponent, source = given or ((trend.exponent, "cores") if trend and measured else (0.0, "none"))
    age, oldest = max(fit.age for fit in fits), oldest_of(fits)
    # An exponent that is not the cores' own would convert the younger ones wrongly.
    used = fits if source == "cores" else oldest
    carried = [math.log(fit.diffusivity * (fit.age / age) ** exponent) for fit in used]
    surface, initial = np.mean([(fit.surface, fit.initial) for fit in oldest], axis=0).tolist()
    return Law(exponent, source, age, math.exp(np.mean(carried)), surface, initial)
