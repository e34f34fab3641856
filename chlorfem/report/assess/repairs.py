"""Stages 2b and 3: each combination of repairs, and the impacts given it."""

from collections.abc import Sequence

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case.assess_inputs import stages_of
from chlorfem.case.describe import describe
from chlorfem.case.schema.assess import NOTHING
from chlorfem.constants import YEAR
from chlorfem.decision.assessment.convolution import Assessment, Outcome
from chlorfem.report.assess.common import (
    exceedance_panel,
    heading,
    impact_columns,
    per_impact,
    probability,
    share_text,
)
from chlorfem.report.figures.chart import Panel, chart
from chlorfem.report.figures.style import COLOURS, INK
from chlorfem.report.page import Block, Figure, Section, Table, Words
from chlorfem.report.part import Part
from chlorfem.report.text import number, percent
from chlorfem.report.variables import name_axis, names_array

_MOST_SHOWN = 15
_MOST_LISTED = 100  # in the summary


def repairs_part(assessment: Assessment) -> Part:
    found, actions = assessment.combinations, list(stages_of(assessment.case).actions)
    works = [[(actions[action], time / YEAR) for action, time in each.timing] for each in found]
    names = names_array(
        ", ".join(f"{name} at {number(round(year, 3), 5)}" for name, year in own) or "no repair"
        for own in works
    )
    probabilities, given = [each.probability for each in found], [each.given for each in found]
    key, means = "combination_probability", _means(assessment)
    entries = [
        {
            "actions": [name for name, _ in own],
            "repair_years": [year for _, year in own],
            "probability": each.probability,
            "monte_carlo": each.monte_carlo,
        }
        for own, each in zip(works[:_MOST_LISTED], found, strict=False)
    ]
    shown = [(str(place), name) for place, name in enumerate(names[:_MOST_SHOWN], 1)]
    return Part(
        sections=[
            Section("Stage 2b: repair", _repair(assessment, shown)),
            Section("Stage 3: impacts given the repairs", _given_repairs(assessment, shown, means)),
        ],
        summary={"combinations": entries},
        variables=[
            name_axis("action", [NOTHING, *actions], "Name of the action"),
            name_axis("combination", names, "Combination of repairs"),
            probability(key, "combination", probabilities, "of each combination"),
            probability(f"{key}_given", "combination exposure", given, "of each, by exposure"),
        ],
        tables={
            "combinations.csv": {
                "repairs (years)": "combination",
                "probability": key,
                "monte carlo": [each.monte_carlo for each in found],
                **impact_columns(assessment, "mean", means.T),
            }
        },
    )


def _means(assessment: Assessment) -> Floats:
    """The mean of each impact given each combination; NaN for one that has no probability."""
    weights = assessment.history_weights
    means = per_impact(assessment, lambda o: o.conditional.means)
    return np.array(
        [
            means[:, each.histories] @ weights[each.histories] / (each.probability or np.nan)
            for each in assessment.combinations
        ]
    )


def _repair(assessment: Assessment, shown: Sequence[tuple[str, str]]) -> list[Block]:
    found, both = assessment.combinations, assessment.simulated.plain is not None
    rows: list[tuple[str, ...]] = [
        (*names, share_text(each.probability), share_text(each.monte_carlo))
        for names, each in zip(shown, found, strict=False)
    ]
    if rest := found[len(shown) :]:
        sums = (sum(each.probability for each in rest), sum(each.monte_carlo for each in rest))
        rows.append(("", f"{len(rest):,} others, in combinations.csv", *map(share_text, sums)))
    columns = ("Combination", "Repairs (years)", "Convolution", "Monte Carlo")[: 3 + both]
    rules = [
        (each.key, each.value)
        for each in describe(assessment.case)
        if each.key.startswith("assess.rules")
    ]
    return [
        Table(("Rule", "Keys"), rules, "The decision tree", folded=True),
        Table(columns, [row[: 3 + both] for row in rows]),
        _combinations_figure(assessment, both),
    ]


def _combinations_figure(assessment: Assessment, both: bool) -> Figure:
    found = assessment.combinations[:_MOST_SHOWN]
    places = np.arange(1, len(found) + 1)
    left = places - 0.2 * both
    xlim = (0.3, max(len(found), 4) + 0.7)
    panel = Panel("Combination", "Probability", xticks=places, xlim=xlim, ylim=None)
    panel.add("bar", "convolution", left, [each.probability for each in found], 0.4, zorder=2)
    if both:
        panel.add("bar", "Monte Carlo", places + 0.2, [e.monte_carlo for e in found], 0.4, zorder=2)
    if len(assessment.exposure.values) > 1:
        given = np.array([each.given for each in found])
        ends = given.min(axis=1), given.max(axis=1)
        panel.add("vlines", "range by exposure", left, *ends, color=INK, zorder=3)
    return chart("The probability of each combination of repair times.", panel, height=3.0)


def _given_repairs(
    assessment: Assessment, shown: Sequence[tuple[str, str]], means: Floats
) -> list[Block]:
    rows = [(*names, *map(number, own)) for names, own in zip(shown, means, strict=False)]
    columns = [f"Mean {heading(each)}" for each in assessment.outcomes.values()]
    start = "the present" if stages_of(assessment.case).present else "time zero"
    rates = [
        f"{name} is discounted to {start} at {percent(impact.discount_rate)} a year"
        for name, impact in stages_of(assessment.case).impacts.items()
        if impact.discount_rate
    ]
    note = f"Here and above, {'; '.join(rates)}." if rates else "Nothing is discounted."
    blocks: list[Block] = [Table(("Combination", "Repairs (years)", *columns), rows), Words(note)]
    return blocks + [_given_figure(assessment, each) for each in assessment.outcomes.values()]


def _given_figure(assessment: Assessment, outcome: Outcome) -> Figure:
    weights, panel = assessment.history_weights, exceedance_panel(outcome)
    for place, each in enumerate(assessment.combinations[: len(COLOURS)], 1):
        if each.probability:
            given = np.zeros(len(weights))
            given[each.histories] = weights[each.histories] / each.probability
            curve = outcome.conditional.exceedance(given, outcome.levels)
            panel.line(f"combination {place}", outcome.levels, curve, clip_on=False)
    caption = f"The distribution of {outcome.name}, given each of the most probable combinations."
    return chart(caption, panel, height=2.6)
