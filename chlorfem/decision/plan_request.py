"""The probability limit of a plan, and the samples on which the plan is found and checked."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from chlorfem.calibration.prior import with_parents
from chlorfem.case import Case
from chlorfem.case.numeric_keys import find_quantity
from chlorfem.case.uncertain_keys import variables
from chlorfem.errors import InputError
from chlorfem.exposure import is_random
from chlorfem.structure.damage import cracks_feed_back
from chlorfem.uncertainty.design import Design, Inputs, draw

USUAL_PROBABILITY = 0.1
SAMPLES = 2048
_USUAL_FAILURES = 100  # the samples that a small limit lets corrode, if no number is given
_MOST_UNASKED = 2**17
_AFTERWARDS = ("impacts", "fatigue", "reliability", "assess", "chaos")  # tables
_FRESH = 2**62  # between the seeds of the search and of the check


@dataclass(frozen=True, eq=False)
class Request:
    limit: float
    whole_years: bool = False
    n: int | None = None
    seed: int = 0
    method: str = "sobol"
    inputs: Inputs | None = None
    workers: int | None = None


def probability_limit(risk: float | None, index: float | None) -> float:
    """The limit as a probability, from either of its two forms."""
    if index is None:
        risk = USUAL_PROBABILITY if risk is None else risk
        if isinstance(risk, bool) or not isinstance(risk, int | float) or not 1e-16 < risk < 1:
            problem = f"is {risk}, but must lie between 0 and 1. For 10 %, give 0.1."
            raise InputError(problem, "--risk")
        return float(risk)
    if risk is not None:
        raise InputError("cannot be used together with --risk. Give one of them.", "--index")
    if not isinstance(index, int | float) or not -5 <= index <= 8:
        raise InputError(
            f"is {index}, but must lie from -5 to 8. A usual target reliability index is 1.3.",
            "--index",
        )
    return NormalDist().cdf(-index)


def designs(case: Case, request: Request) -> tuple[Design, Design] | None:
    """The samples of the search, as `sample` draws them, and fresh ones.

    None if nothing that affects corrosion varies: identical samples would give no probability.
    A table of inputs gives its even rows to the first and its odd rows to the second.
    """
    if type(request.seed) is not int or not 0 <= request.seed < 2**63:
        raise InputError("must be a whole number, from 0 to under 2^63.", "--seed")
    keys = [*(each.key for each in variables(case)), *(request.inputs or ())]
    varies = any(case.observations or _affects_corrosion(case, key) for key in keys)
    if not varies and not is_random(case.exposure):
        if request.inputs:
            draw(case, 1, inputs=request.inputs)  # refuses a bad table
        return None
    count, (first, second) = _count(request), _halves(request.inputs)
    search = draw(case, count, request.seed, request.method, first)
    if count * request.limit < 1:
        raise InputError(
            f"is {count:,}, too few to estimate a probability of {request.limit:.3g}. That needs "
            f"at least {math.ceil(1 / request.limit):,} samples, and "
            f"{math.ceil(20 / request.limit):,} for a reliable plan.",
            "-n",
        )
    return search, draw(case, count, (request.seed + _FRESH) % 2**63, request.method, second)


def _affects_corrosion(case: Case, key: str) -> bool:
    """Whether the key can change when chloride at the steel is over the threshold."""
    path = find_quantity(case, key).path
    if path[0] == "materials":
        return path[1] in with_parents(case, case.used_materials)
    if path[0] in ("corrosion", "capacity"):
        return path == ("corrosion", "threshold") or cracks_feed_back(case)
    return path[0] not in _AFTERWARDS


def _count(request: Request) -> int:
    if request.inputs:
        half = min(np.size(request.inputs[key]) for key in request.inputs) // 2
        if half < 1 or (isinstance(request.n, int) and request.n > half):
            problem = (
                f"can be at most {half:,}, because the check of the plan takes the other half of "
                "the inputs."
            )
            raise InputError(problem, "-n")
        return half if request.n is None else request.n
    if request.n is not None:
        return request.n
    wanted = _USUAL_FAILURES / request.limit
    if wanted > _MOST_UNASKED:
        raise InputError(
            f"is missing. A probability limit of {request.limit:.2g} needs about "
            f"{20 / request.limit:,.0f} samples or more, and each is a full simulation. Give the "
            "number, or raise the limit.",
            "-n",
        )
    return max(SAMPLES, 1 << math.ceil(math.log2(wanted)))


def _halves(inputs: Inputs | None) -> tuple[Inputs | None, Inputs | None]:
    if not inputs:
        return None, None
    columns = {key: np.atleast_1d(inputs[key]) for key in inputs}
    even, odd = ({key: each[start::2] for key, each in columns.items()} for start in (0, 1))
    return even, odd
