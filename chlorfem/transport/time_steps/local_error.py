"""The local error of a time step, which both engines check before they accept it.

It is the distance of the total chloride at a bar from the straight line through the last two
steps. That is the error of the first-order formula, so it bounds that of the second-order one.
"""

import math
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats


class StepCheck(NamedTuple):
    """An engine updates it with each step that it tries."""

    totals: Floats  # (2, bars): total chloride after the last step, and the one before
    error: Floats  # (1,): that of the step last tried, over what is allowed
    threshold: float  # as total chloride; errors are relative to it, or to a greater content
    allowed: float
    exempt: float  # a step this short is never refused


def no_check() -> StepCheck:
    return StepCheck(np.empty((2, 0)), np.zeros(1), 1.0, 1.0, math.inf)


def too_long(check: StepCheck, totals: Floats, length: float, ratio: float) -> bool:
    """Whether to refuse a step that ends with `totals`, and is `ratio` times the one before."""
    worst = 0.0
    for bar in range(check.totals.shape[1]):
        now, before = check.totals[0, bar], check.totals[1, bar]
        off = abs(totals[bar] - now - ratio * (now - before))
        worst = max(worst, off / max(check.threshold, now))
    check.error[0] = worst / check.allowed
    return worst > check.allowed and length > check.exempt


def accept(check: StepCheck, totals: Floats) -> None:
    for bar in range(check.totals.shape[1]):
        check.totals[1, bar] = check.totals[0, bar]
        check.totals[0, bar] = totals[bar]
