"""Stage 1, the exposure, and how much of the uncertainty comes from it and from later stages."""

import numpy as np

from chlorfem.decision.assessment.convolution import Assessment, Outcome, Variances
from chlorfem.report.assess.common import (
    OWN_UNIT,
    add_monte_carlo,
    condition_label,
    exceedance_panel,
    exposure_values,
    impact_columns,
    impact_label,
    per_impact,
    probability,
    share_text,
    variance_shares,
)
from chlorfem.report.figures.chart import Panel, chart
from chlorfem.report.figures.style import COLOURS, INK, MUTED
from chlorfem.report.page import Block, Figure, Section, Table, Words
from chlorfem.report.part import Part
from chlorfem.report.text import counted, number, typeset
from chlorfem.report.variables import Variable, axis, name_axis


def exposure_part(assessment: Assessment, drawn: Variable | None) -> Part:
    """`drawn` holds the exposure of each sample of the Monte Carlo, if there is one."""
    exposure, values = assessment.exposure, exposure_values(assessment)
    quantity, (count, samples) = exposure.quantity, assessment.sample_weights.shape
    words = Words(
        f"The characteristic exposure condition is {quantity.key}, with a mean of "
        f"{number(quantity.shown(assessment.exposure.mean))} {typeset(quantity.label)}".strip()
        + (
            f". The convolution uses {counted(count, 'value')} of it, with "
            f"{counted(samples, 'sample', 9)} at each. All values share one set of weather records "
            "and of uncertain inputs."
        )
    )
    atoms, masses = exposure.atoms
    along = np.concatenate([values[:1], quantity.shown(atoms), values[-1:]])
    panel = Panel(condition_label(assessment), "Probability", ylim=(0, 1.02))
    panel.steps("exceedance", along, [1, *(1 - masses.cumsum()), 0], lw=1.6)
    if drawn:
        add_monte_carlo(panel, drawn.values)
    panel.add("vlines", "", values, 0, exposure.weights, color=INK, lw=1)
    panel.points("weight of each value", values, exposure.weights, color=INK, clip_on=False)
    caption = (
        "The distribution of the exposure condition, and the weights of the simulated values that "
        "represent it."
    )
    unit = quantity.label or "1"
    means = per_impact(assessment, lambda o: o.means_given)
    deviations = per_impact(assessment, lambda o: o.deviations_given)
    return Part(
        sections=[Section("Stage 1: exposure", [words, chart(caption, panel, height=3.0)])],
        variables=[
            axis("exposure", values, unit, quantity.key),
            probability("exposure_probability", "exposure", exposure.weights, "of each value"),
            Variable("mean_given", "impact exposure", means, OWN_UNIT, "Mean, by exposure"),
            Variable("sd_given", "impact exposure", deviations, OWN_UNIT, "Its standard deviation"),
        ],
        tables={
            "exposure.csv": {
                f"{quantity.key} ({unit})": "exposure",
                "probability": "exposure_probability",
                **impact_columns(assessment, "mean", means),
                **impact_columns(assessment, "sd", deviations),
            }
        },
    )


def deaggregation_part(assessment: Assessment) -> Part:
    outcomes = assessment.outcomes.values()
    shares = [(each.name, *map(share_text, variance_shares(each).values())) for each in outcomes]
    stages = ("Impact", "Exposure", "Deterioration and repair", "Unit amounts")
    blocks: list[Block] = [Table(stages, shares, "Share of the variance")]
    blocks += [_stages_figure(assessment, each) for each in outcomes]
    quantity = assessment.exposure.quantity
    rows = [
        (
            f"{number(value, 4)} {typeset(quantity.label)}",
            share_text(assessment.exposure.weights[place]),
            *(share_text(each.weights_if_high[place]) for each in outcomes),
        )
        for place, value in enumerate(exposure_values(assessment).tolist())
    ]
    high = (f"If {each.name} is in its top 10 %" for each in outcomes)
    caption = "The probability of each exposure value, given a high impact"
    blocks.append(Table(("Value", "Probability", *high), rows, caption, len(rows) > 12))
    weights = per_impact(assessment, lambda o: o.weights_if_high)
    variances = per_impact(assessment, lambda o: o.variances)
    given = "of each value, given the highest 10 %"
    return Part(
        sections=[Section("Where the uncertainty comes from", blocks)],
        variables=[
            name_axis("stage", Variances._fields, "Source of the uncertainty"),
            probability("exposure_probability_if_high", "impact exposure", weights, given),
            Variable("variance", "impact stage", variances, f"{OWN_UNIT}^2", "Variance, by stage"),
        ],
    )


def _stages_figure(assessment: Assessment, outcome: Outcome) -> Figure:
    left, (first, second) = exceedance_panel(outcome), outcome.staged_curves[:2]
    left.line("deterioration and repair", outcome.levels, first, color=MUTED)
    left.line("and the unit amounts", outcome.levels, second, color=COLOURS[2])
    left.line("and the exposure", outcome.levels, outcome.curve, color=COLOURS[0], ls="--")
    right = Panel(condition_label(assessment), impact_label(outcome), ylim=None)
    given = exposure_values(assessment), outcome.means_given, outcome.deviations_given
    right.add("errorbar", "mean ± SD", *given, fmt="o-", color=INK)
    caption = (
        f"Left: {outcome.name} as the uncertainty of each stage is added in turn, with the other "
        "stages at their means. Right: the mean and standard deviation at each exposure value."
    )
    return chart(caption, left, right, height=3.0)
