"""The arrays of an assessment, in the units that people read."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from chlorfem.case.assess_inputs import stages_of
from chlorfem.case.schema.assess import NOTHING
from chlorfem.constants import YEAR
from chlorfem.decision.assessment.convolution import Assessment, Outcome, Variances
from chlorfem.decision.assessment.histories import Timing
from chlorfem.decision.assessment.reuse import encode, identity_of
from chlorfem.report.assess.saved import IDENTITY, RESOLUTION, life_variables, resolution_text
from chlorfem.report.formats import Arrays, Variable, names_array
from chlorfem.report.text import number

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
_OWN_UNIT = "impact_unit"  # stands for a unit that differs from impact to impact


def timing_words(assessment: Assessment, timing: Timing) -> str:
    names = list(stages_of(assessment.case).actions)
    works = (f"{names[action]} at {number(round(time / YEAR, 3), 5)}" for action, time in timing)
    return ", ".join(works) or "no repair"


def assessment_arrays(assessment: Assessment) -> Arrays:
    case, exposure, found = assessment.case, assessment.exposure, assessment.combinations
    quantity, outcomes = exposure.quantity, assessment.outcomes.values()
    names = {
        "action": [NOTHING, *stages_of(case).actions],
        "combination": [timing_words(assessment, each.timing) for each in found],
        "impact": [each.name for each in outcomes],
        "stage": list(Variances._fields),
    }
    coordinates = {
        name: Variable((name,), names_array(items), None, name) for name, items in names.items()
    } | {
        "exposure": Variable(
            ("exposure",),
            _tidy(quantity.shown(exposure.values)),
            quantity.label or "1",
            quantity.key,
        ),
        "time": Variable(("time",), _tidy(assessment.simulated.times / YEAR), "year", "time"),
        "quantile": Variable(("quantile",), np.array(QUANTILES), "1", "share of the lives below"),
        _OWN_UNIT: Variable(("impact",), names_array(e.unit for e in outcomes), None, "unit"),
    }
    lives = life_variables(case, assessment.simulated)
    variables = {
        "exposure_probability": _share(("exposure",), exposure.weights, "of each value"),
        "combination_probability": _share(
            ("combination",), [each.probability for each in found], "of each combination"
        ),
        "combination_probability_given": _share(
            ("combination", "exposure"), [each.given for each in found], "of it at each exposure"
        ),
    }
    variables |= _damage(assessment, lives) | _impacts(assessment) | lives
    kept = {IDENTITY: encode(identity_of(case)), RESOLUTION: resolution_text(assessment.simulated)}
    return Arrays(coordinates, variables, kept)


def _tidy(values: np.ndarray) -> np.ndarray:
    """Without rounding errors, so that `sel` finds the value as it was written."""
    return np.array([float(f"{value:.12g}") for value in values])


def _share(dimensions: tuple[str, ...], values: ArrayLike, of: str) -> Variable:
    return Variable(dimensions, np.asarray(values, float), "1", f"probability {of}")


def _damage(assessment: Assessment, lives: dict[str, Variable]) -> dict[str, Variable]:
    grid, times = assessment.simulated.grid, assessment.simulated.times
    first_work = np.nan_to_num(grid["start"], nan=np.inf).min(axis=-1, initial=np.inf)
    states = {
        "initiated": (grid["initiation"][..., None] <= times, "that corrosion has ever started"),
        "corroding": (grid["corroding"], "of active corrosion"),
        "delaminated": (grid["delaminated"], "of delamination"),
        "repaired": (first_work[..., None] <= times + 1, "that a repair has been made"),
    }
    variables = {
        name: _share(("time",), assessment.expected(values), of)
        for name, (values, of) in states.items()
    }
    weights = assessment.sample_weights.ravel()
    for name in ("chloride", "radius_loss"):
        each = lives[f"life_{name}"]
        rows = each.values.reshape(len(weights), -1).astype(float)[weights > 0]
        spread = np.quantile(
            rows, QUANTILES, 0, weights=weights[weights > 0], method="inverted_cdf"
        )
        variables[name] = Variable(("quantile", "time"), spread, each.units, each.meaning)
    return variables


def _impacts(assessment: Assessment) -> dict[str, Variable]:
    def gathered(of: Callable[[Outcome], ArrayLike]) -> np.ndarray:
        return np.array([of(outcome) for outcome in assessment.outcomes.values()])

    curve, given = ("impact", "point"), ("impact", "exposure")
    variables = {
        "level": Variable(curve, gathered(lambda o: o.levels), _OWN_UNIT, "impact over the life"),
        "exceedance": _share(curve, gathered(lambda o: o.curve), "of exceeding the level"),
        "exceedance_given": _share(
            (*given, "point"), gathered(lambda o: o.curves_given), "of that at each exposure"
        ),
        "mean_given": Variable(given, gathered(lambda o: o.means_given), _OWN_UNIT, "mean"),
        "sd_given": Variable(
            given, gathered(lambda o: o.deviations_given), _OWN_UNIT, "standard deviation"
        ),
        "exposure_probability_if_high": _share(
            given, gathered(lambda o: o.weights_if_high), "of each value, given the highest 10 %"
        ),
        "variance": Variable(
            ("impact", "stage"), gathered(lambda o: o.variances), f"{_OWN_UNIT}^2", "variance"
        ),
    }
    if assessment.simulated.plain:
        totals = gathered(lambda o: o.monte_carlo.totals if o.monte_carlo else ())
        variables["draw_impact"] = Variable(("impact", "draw"), totals, _OWN_UNIT, "impact")
    return variables
