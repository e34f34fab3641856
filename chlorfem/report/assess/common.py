"""What the stages of an assessment share."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from chlorfem.arrays import Floats
from chlorfem.decision.assessment.convolution import Assessment, Outcome
from chlorfem.report.figures.chart import Panel
from chlorfem.report.figures.style import COLOURS
from chlorfem.report.text import one_line, percent, typeset, with_unit
from chlorfem.report.variables import Columns, Variable

OWN_UNIT = "impact_unit"  # stands for a unit that differs from impact to impact


def share_text(share: float) -> str:
    return percent(round(share, 4)) if np.isfinite(share) else "–"


def heading(outcome: Outcome) -> str:
    return with_unit(outcome.name, typeset(outcome.unit))


def impact_label(outcome: Outcome) -> str:
    return with_unit(one_line(outcome.name, 24), one_line(typeset(outcome.unit), 20))


def condition_label(assessment: Assessment) -> str:
    quantity = assessment.exposure.quantity
    return with_unit(one_line(quantity.key), typeset(quantity.label))


def tidy(values: np.ndarray) -> np.ndarray:
    """Without rounding errors, so that `sel` finds the value as it was written."""
    return np.array([float(f"{value:.12g}") for value in values])


def exposure_values(assessment: Assessment) -> Floats:
    return tidy(assessment.exposure.quantity.shown(assessment.exposure.values))


def per_impact(assessment: Assessment, of: Callable[[Outcome], ArrayLike]) -> Floats:
    return np.array([of(outcome) for outcome in assessment.outcomes.values()])


def variance_shares(outcome: Outcome) -> dict[str, float]:
    total = sum(outcome.variances) or np.nan
    return {stage: part / total for stage, part in outcome.variances._asdict().items()}


def impact_columns(assessment: Assessment, what: str, values: Floats) -> Columns:
    """A column for each impact, from `values` with a row for each."""
    pairs = zip(assessment.outcomes.values(), values, strict=True)
    return {f"{each.name} {what} ({each.unit})": column for each, column in pairs}


def probability(name: str, dimensions: str, values: ArrayLike, of: str) -> Variable:
    return Variable(name, dimensions, np.asarray(values, float), "1", f"Probability {of}")


def add_monte_carlo(panel: Panel, values: Floats) -> None:
    """Draw the share of the `values` that exceed each."""
    ordered, shares = np.sort(values), np.linspace(1, 0, len(values) + 1)
    panel.steps("Monte Carlo", [ordered[0], *ordered], shares, color=COLOURS[1], lw=1.1)


def exceedance_panel(outcome: Outcome) -> Panel:
    label, ends = impact_label(outcome), (outcome.levels[0], outcome.levels[-1])
    return Panel(label, "Exceedance probability", xlim=ends, ylim=(0, 1.02))
