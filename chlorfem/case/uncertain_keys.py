"""The uncertain keys of a case as checked variables, in SI units."""

import math
from dataclasses import replace

from chlorfem import limits
from chlorfem.case.numeric_keys import Quantity, find_quantity
from chlorfem.case.random_variable import Variable, share_below
from chlorfem.case.schema import Case
from chlorfem.case.schema.uncertain import Scatter
from chlorfem.case.schema.unions import under
from chlorfem.case.units import at_bounds
from chlorfem.errors import InputError, suggest

_FIXED = ("life", "refinement", "tolerance", "chaos", "uncertain", "observations")
# A distribution is truncated to its key's range only if it loses no more than this probability.
_MOST_CUT = 0.01
_CUT_WARNING = 1e-4
_LEAST_KEPT = 1e-3


def variables(case: Case) -> tuple[Variable, ...]:
    """The uncertain keys, in the order written, except those with a zero standard deviation."""
    if len(case.uncertain) > limits.VARIABLES:
        raise InputError(f"lists more than the limit of {limits.VARIABLES:,} keys.", "uncertain")
    found: dict[object, Variable] = {}
    for key, scatter in case.uncertain.items():
        with under(f'uncertain."{key}"'):
            variable = variable_of(_quantity(case, key), scatter)
            if found.setdefault(variable.quantity.path, variable) is not variable:
                raise InputError("is listed twice, in two spellings. Remove one.")
    return tuple(each for each in found.values() if each.sd > 0)


def correlations(case: Case) -> dict[tuple[str, str], float]:
    """The correlation of the normal scores of each pair of keys that has one."""
    pairs: dict[tuple[str, str], float] = {}
    for key, scatter in case.uncertain.items():
        for other, value in scatter.correlation.items():
            with under(f'uncertain."{key}"'):
                if other == key or other not in case.uncertain:
                    hint = suggest(other, [name for name in case.uncertain if name != key])
                    problem = f'"{other}" is not another uncertain key. {hint}'
                    raise InputError(problem, "correlation")
                if pairs.setdefault((min(key, other), max(key, other)), value) != value:
                    problem = f"differs from the one given at {other}. Give it once."
                    raise InputError(problem, "correlation")
    return {pair: value for pair, value in pairs.items() if value}


def check_uncertain(case: Case) -> None:
    """Raise an input error unless the distributions can exist, alone and together."""
    variables(case)
    if not (pairs := correlations(case)):
        return
    import numpy as np

    index = {key: i for i, key in enumerate(dict.fromkeys(key for pair in pairs for key in pair))}
    matrix = np.eye(len(index))
    for (first, second), value in pairs.items():
        matrix[index[first], index[second]] = matrix[index[second], index[first]] = value
    if np.linalg.eigvalsh(matrix)[0] < 1e-9:
        raise InputError(
            f"the correlations among {', '.join(index)} contradict each other: their matrix is "
            "not positive definite. Bring them nearer to zero, or give those that are missing.",
            "uncertain",
        )


def uncertain_warnings(case: Case) -> tuple[str, ...]:
    return tuple(f"{each.key} {each.remark}" for each in variables(case) if each.remark)


def _quantity(case: Case, key: str) -> Quantity:
    if key.partition(".")[0] in _FIXED:
        raise InputError("is a setting of the analysis, and cannot be uncertain. Remove it.")
    try:
        quantity = find_quantity(case, key)
    except InputError as error:
        raise InputError(f"{error.problem} Or remove it from [uncertain].") from None
    if quantity.whole:
        raise InputError("needs no distribution: each sample draws its own weather. Remove it.")
    return quantity


def _read(quantity: Quantity, scatter: Scatter, name: str, default: float) -> float:
    given = getattr(scatter, name)
    with under(name):
        return default if given is None else quantity.convert(given, difference=name == "sd")


def variable_of(quantity: Quantity, scatter: Scatter) -> Variable:
    mean, family = quantity.value, scatter.distribution
    lower = _read(quantity, scatter, "lower", -math.inf)
    upper = _read(quantity, scatter, "upper", math.inf)
    if lower >= upper:
        raise InputError(f"must be less than upper, {quantity.show(upper)}.", "lower")
    if lower <= at_bounds(mean, lower, upper) <= upper:
        lower, upper = min(lower, mean), max(upper, mean)
    else:
        raise InputError(
            f"excludes the mean, {quantity.show(mean)}, which is the key's value in the case. "
            "Change the bound or that value.",
            "lower" if mean < lower else "upper",
        )
    if family == "uniform":
        return _in_range(_uniform(quantity, scatter, lower, upper))
    variable = Variable(quantity, family, mean, _spread(quantity, scatter), lower, upper)
    if variable.sd == 0:
        return variable
    if family == "lognormal" and mean <= 0:
        problem = (
            f"a lognormal distribution needs a mean above zero, not {quantity.show(mean)}. Use a "
            "normal distribution."
        )
        raise InputError(problem, "distribution")
    return _in_range(_beta(variable) if family == "beta" else variable)


def _spread(quantity: Quantity, scatter: Scatter) -> float:
    scatter.require_one_of("cov", "sd")
    if scatter.cov is None:
        sd = _read(quantity, scatter, "sd", 0.0)
        if sd < 0:
            raise InputError("cannot be negative.", "sd")
        return sd
    if quantity.shown(0.0) != 0:
        problem = 'would depend on the zero of the temperature scale. Give sd, as in "2 K".'
        raise InputError(problem, "cov")
    if quantity.value == 0 and scatter.cov:
        raise InputError(
            "gives a standard deviation of zero, since the mean is zero. Give sd.", "cov"
        )
    return scatter.cov * abs(quantity.value)


def _uniform(quantity: Quantity, scatter: Scatter, lower: float, upper: float) -> Variable:
    mean = quantity.value
    if scatter.lower is None and scatter.upper is None:
        sd = _spread(quantity, scatter)
        half = math.sqrt(3) * sd
        return Variable(quantity, "uniform", mean, sd, mean - half, mean + half)
    if math.isinf(upper - lower) or scatter.cov is not None or scatter.sd is not None:
        raise InputError(
            "a uniform distribution takes both lower and upper, or else one of cov and sd."
        )
    middle, sd = (lower + upper) / 2, (upper - lower) / math.sqrt(12)
    remark = f"is sampled around {quantity.show(middle)}, but the case gives {quantity.show(mean)}."
    off_centre = abs(middle - mean) > 1e-3 * sd
    return Variable(quantity, "uniform", middle, sd, lower, upper, remark * off_centre)


def _beta(variable: Variable) -> Variable:
    quantity, mean = variable.quantity, variable.mean
    if (quantity.unit.lowest, quantity.unit.highest) == (0, 1) and not quantity.basis:
        variable = replace(variable, lower=max(variable.lower, 0), upper=min(variable.upper, 1))
    if math.isinf(variable.upper - variable.lower):
        missing = "lower" if math.isinf(variable.lower) else "upper"
        raise InputError("is missing. A beta distribution needs both lower and upper.", missing)
    most = math.sqrt((mean - variable.lower) * (variable.upper - mean))
    if variable.sd >= most * (1 - 1e-9):
        sd, limit = (quantity.show(each, difference=True) for each in (variable.sd, most))
        raise InputError(
            f"no beta distribution between these bounds has a mean of {quantity.show(mean)} and a "
            f"standard deviation of {sd}. Keep the standard deviation under {limit}, or widen the "
            "bounds."
        )
    return variable


def _in_range(variable: Variable) -> Variable:
    """The variable within the range of its key, if that takes little from it."""
    quantity, unit = variable.quantity, variable.quantity.unit
    lowest = max(unit.lowest, 0.0) if unit.positive else unit.lowest
    lower, upper = max(variable.lower, lowest), min(variable.upper, unit.highest)
    if variable.family in ("beta", "uniform"):
        if lower - variable.lower + variable.upper - upper > 1e-9 * variable.sd:
            beyond = variable.lower if lower > variable.lower else variable.upper
            problem = quantity.refusal(beyond).problem.removeprefix("is ")
            raise InputError(f"reaches {problem} Narrow the distribution.")
        return replace(variable, lower=lower, upper=upper)
    start, low, high, end = (
        share_below(variable, each) for each in (variable.lower, lower, upper, variable.upper)
    )
    if end - start < _LEAST_KEPT:
        raise InputError(
            "has bounds that exclude almost all of its probability. Widen them, or use a uniform "
            "distribution."
        )
    cut = 1 - (high - low) / (end - start)
    name, bound = ("lower", lower) if low - start > end - high else ("upper", upper)
    share = f"{100 * cut:.2g} % of its values beyond {quantity.show(bound)}, the limit of this key"
    if cut > _MOST_CUT:
        raise InputError(
            f"has {share}. Give {name} to truncate it there, or narrow the distribution."
        )
    remark = f"would have {share}, so it is truncated there." * (cut > _CUT_WARNING)
    return replace(variable, lower=lower, upper=upper, remark=remark)
