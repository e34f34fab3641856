"""Checks that the [assess] table fits together, and fits the rest of its case."""

from collections.abc import Iterator

from chlorfem import limits
from chlorfem.case import assess_inputs
from chlorfem.case.checks.decision_tree import check_tree, inspection_count
from chlorfem.case.numeric_keys import find_quantity
from chlorfem.case.presets.filling import dotted
from chlorfem.case.random_variable import share_between
from chlorfem.case.schema import Case
from chlorfem.case.schema.assess import Assess, Impact
from chlorfem.case.schema.unions import under
from chlorfem.case.values import with_values
from chlorfem.errors import InputError, suggest

_MOST_OUTSIDE = 1e-3  # of the exposure's probability
_NEGATIVE_WARNING = 0.02
_SAMPLED = ("inspections", "actions")  # the tables of [assess] that may be uncertain


def check_assessment(case: Case) -> tuple[str, ...]:
    """Raise an input error unless [assess], if it is there, can be run. Give its warnings."""
    assess = case.assess
    if assess is None:
        return ()
    if assess.present >= case.life:
        raise InputError(
            "must come before the end of the analysis period, `life`. Lower it.", "assess.present"
        )
    _check_exposure(case)
    _check_sizes(case, assess)
    _check_member(case, assess)
    _check_correlations(assess)
    warnings = [*check_tree(assess, case.life)]
    for name, impact in assess.impacts.items():
        warnings += _check_impact(name, impact, assess)
    return tuple(warnings)


def _check_exposure(case: Case) -> None:
    quantity, values = assess_inputs.condition_of(case), assess_inputs.exposure_values(case)
    for key in case.uncertain:
        path = find_quantity(case, key).path
        if path == quantity.path and dotted("uncertain", key) not in case.origin.presets:
            problem = "has its distribution in assess.exposure. Remove it here."
            raise InputError(problem, f'uncertain."{key}"')
        if path[0] == "assess" and path[1] not in _SAMPLED:
            problem = (
                "cannot be uncertain. In [assess], only the keys of inspections and actions can be."
            )
            raise InputError(problem, f'uncertain."{key}"')
    for value in values:
        try:
            with_values(case, {quantity.key: value})
        except InputError as error:
            raise InputError(f"{error.key} {error.problem}", "assess.exposure.values") from None
    slack = 1e-9 * max(map(abs, values))
    low, high = values[0] - slack, values[-1] + slack
    parts = assess_inputs.exposure_parts(case)
    inside = sum(weight * share_between(part, low, high) for weight, part in parts)
    if 1 - inside > _MOST_OUTSIDE:
        raise InputError(
            f"puts {100 * (1 - inside):.3g} % of its probability outside the exposure values that "
            f"are simulated, {quantity.show(values[0])} to {quantity.show(values[-1])}, and the "
            f"limit is {100 * _MOST_OUTSIDE:g} %. Truncate it with lower and upper, or widen the "
            "range of assess.exposure.values.",
            "assess.exposure.distribution",
        )


def _check_sizes(case: Case, assess: Assess) -> None:
    counts = {
        "lives": assess.lives * len(assess_inputs.exposure_values(case)),
        "monte_carlo": assess_inputs.monte_carlo_samples(case),
    }
    for key, count in counts.items():
        if count > limits.ASSESSED_SAMPLES:
            problem = f"asks for {count:,} samples, and the limit is {limits.ASSESSED_SAMPLES:,}."
            raise InputError(problem, f"assess.{key}")
    visits = sum(inspection_count(each, case.life) for each in assess.inspections.values())
    if visits > limits.INSPECTIONS:
        raise InputError(
            f"add up to {visits:,} in the analysis period, and the limit is "
            f"{limits.INSPECTIONS:,}. Lengthen their intervals.",
            "assess.inspections",
        )


def _check_member(case: Case, assess: Assess) -> None:
    for name, inspection in assess.inspections.items():
        if "delamination" in inspection.sees and not case.corrosion.cracks:
            raise InputError(
                f'is needed, since the inspection "{name}" detects delamination. Give it as in '
                '"40 um", with corrosion.rate, or give corrosion.propagation as in "6 year".',
                "corrosion.cracking",
            )
    for name, action in assess.actions.items():
        if action.material is not None and case.repair is None:
            raise InputError(
                f'is needed, since the action "{name}" places new concrete. Add [repair] with '
                'when = [] and the region replaced, as in behind_cover = "10 mm".',
                "repair",
            )


def _check_correlations(assess: Assess) -> None:
    matrix = assess_inputs.impact_correlations(assess)
    if any(impact.correlation for impact in assess.impacts.values()):
        import numpy as np

        if np.linalg.eigvalsh(matrix)[0] < -1e-9:
            raise InputError(
                "have correlations that contradict each other. Bring them nearer to zero, or give "
                "those that are missing.",
                "assess.impacts",
            )


def _check_impact(name: str, impact: Impact, assess: Assess) -> Iterator[str]:
    if name != name.lower() and name.lower() in ("cost", "downtime"):
        problem = f'must be written in lower case, as "{name.lower()}", for the summary to find it.'
        raise InputError(problem, f"assess.impacts.{name}")
    if name == "downtime":
        assess_inputs.months_in(impact.unit)
    amounts = {"construction": impact.construction} if impact.construction else {}
    for kind, listed in (("first", impact.first), ("yearly", impact.yearly)):
        for action, spread in listed.items():
            if action not in assess.actions:
                problem = f'there is no action "{action}". {suggest(action, assess.actions)}'
                raise InputError(problem, f"assess.impacts.{name}.{kind}.{action}")
            amounts[f"{kind}.{action}"] = spread
    for key, spread in amounts.items():
        with under(f"assess.impacts.{name}.{key}"):
            amount = assess_inputs.spread_variable(spread)
        negative = 1 - share_between(amount, 0.0, float("inf"))
        if amount.mean > 0 and negative > _NEGATIVE_WARNING:
            yield (
                f"assess.impacts.{name}.{key} is negative in {100 * negative:.2g} % of draws. A "
                "lognormal distribution, or lower = 0, would prevent that."
            )
    for action in assess.actions:
        if action not in impact.first and action not in impact.yearly:
            yield f'assess.impacts.{name} has no amount for "{action}", so it is counted as zero.'
