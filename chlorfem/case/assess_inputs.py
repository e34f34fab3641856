"""The numbers and distributions of the [assess] table, in SI units."""

from dataclasses import replace

from chlorfem.case.numeric_keys import Quantity, find_quantity
from chlorfem.case.random_variable import Variable
from chlorfem.case.schema import Case
from chlorfem.case.schema.assess import Assess, EvenValues, Spread
from chlorfem.case.schema.uncertain import Scatter
from chlorfem.case.schema.unions import under
from chlorfem.case.uncertain_keys import variable_of
from chlorfem.case.units import Unit, conversion
from chlorfem.errors import InputError, suggest

_SETTINGS = ("life", "refinement", "tolerance", "assess", "chaos", "uncertain")
_AMOUNT = Quantity("the amount", (), 0.0, Unit("", "250", -1e18, 1e18))


def stages_of(case: Case) -> Assess:
    if case.assess is None:
        problem = (
            "is missing. Add an [assess] table with its exposure, inspections, rules and impacts."
        )
        raise InputError(problem, "assess")
    return case.assess


def condition_of(case: Case) -> Quantity:
    """The key that is the characteristic exposure condition."""
    key = stages_of(case).exposure.key
    try:
        quantity = find_quantity(case, key)
    except InputError as error:
        raise InputError(f"{key}: {error.problem}", "assess.exposure.key") from None
    if quantity.whole or quantity.path[0] in _SETTINGS:
        raise InputError(
            "is a setting of the analysis. Name a physical quantity of the case.",
            "assess.exposure.key",
        )
    return quantity


def exposure_values(case: Case) -> list[float]:
    """The exposure values at which samples are simulated, in rising order."""
    given, quantity = stages_of(case).exposure.values, condition_of(case)
    with under("assess.exposure.values"):
        if isinstance(given, EvenValues):
            first, last = quantity.convert(given.first), quantity.convert(given.last)
            step = (last - first) / (given.count - 1)
            values = [first + step * index for index in range(given.count - 1)] + [last]
        else:
            values = [quantity.convert(each) for each in given]
        if values != sorted(set(values)):
            raise InputError("must rise from each value to the next.")
    return values


def exposure_parts(case: Case) -> list[tuple[float, Variable]]:
    """The weight and distribution of each part of the exposure's mixture."""
    parts, quantity = stages_of(case).exposure.distribution, condition_of(case)
    total, found = sum(part.weight for part in parts), []
    for index, part in enumerate(parts):
        with under("assess.exposure.distribution" + f".{index}" * (len(parts) > 1)):
            found.append((part.weight / total, spread_variable(part, quantity)))
    return found


def monte_carlo_samples(case: Case) -> int:
    assess = stages_of(case)
    usual = assess.lives * len(exposure_values(case))
    return usual if assess.monte_carlo is None else assess.monte_carlo


def spread_variable(spread: Spread, quantity: Quantity = _AMOUNT) -> Variable:
    """A fixed value is returned as a normal distribution with a standard deviation of zero."""
    ends = ("lower", "upper") if spread.mean is None else ("mean",)
    mean = sum(_number(spread, name, quantity) for name in ends) / len(ends)
    quantity = replace(quantity, value=mean)
    if not quantity.unit.admits(mean):
        raise InputError(quantity.refusal(mean).problem, ends[0])
    if spread.distribution is None:
        return Variable(quantity, "normal", mean, 0.0)
    keys = {name: getattr(spread, name) for name in ("distribution", "sd", "cov", "lower", "upper")}
    return variable_of(quantity, Scatter(**keys))


def _number(spread: Spread, name: str, quantity: Quantity) -> float:
    with under(name):
        return quantity.convert(getattr(spread, name))


def months_in(unit: str) -> float:
    """The months in one `unit` of downtime."""
    with under("assess.impacts.downtime.unit"):
        factors = (1.0, 0.0) if unit == "month" else conversion(unit, "month")
        if factors is None:
            raise InputError(f'"{unit}" is not a unit of time, such as "month" or "day".')
    return factors[0]


def impact_correlations(assess: Assess) -> list[list[float]]:
    """The matrix of correlations between the impacts of one piece of work."""
    pairs: dict[frozenset[str], float] = {}
    for name, impact in assess.impacts.items():
        others = [other for other in assess.impacts if other != name]
        for other, value in impact.correlation.items():
            with under(f"assess.impacts.{name}.correlation"):
                if other not in others:
                    raise InputError(f'"{other}" is not another impact. {suggest(other, others)}')
                if pairs.setdefault(frozenset((name, other)), value) != value:
                    raise InputError(f"differs from the one given at {other}. Give it once.")
    names = assess.impacts
    return [[pairs.get(frozenset((a, b)), float(a == b)) for a in names] for b in names]
