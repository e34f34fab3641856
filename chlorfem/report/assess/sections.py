"""The report's section for each stage."""

from itertools import combinations

import numpy as np

from chlorfem.case.assess_inputs import stages_of
from chlorfem.case.describe import describe
from chlorfem.decision.assessment.convolution import CHANCES, Assessment, Outcome
from chlorfem.report.assess.tables import combination_means
from chlorfem.report.formats import Arrays
from chlorfem.report.page import Block, Section, Table, Words, late_figure
from chlorfem.report.text import counted, number, percent, typeset

_MOST_COMBINATIONS = 15


def _chance(share: float) -> str:
    return percent(round(share, 4)) if np.isfinite(share) else "–"


def _heading(outcome: Outcome) -> str:
    return outcome.name + f" ({typeset(outcome.unit)})" * bool(outcome.unit)


def stage_sections(assessment: Assessment, arrays: Arrays) -> list[Section]:
    return [
        Section("Impacts over the life", _impacts(assessment)),
        Section("Stage 1: exposure", _exposure(assessment, arrays)),
        Section("Stage 2a: deterioration", _deterioration(assessment, arrays)),
        Section("Stage 2b: repair", _repair(assessment, arrays)),
        Section("Stage 3: impacts given the repairs", _given_repairs(assessment, arrays)),
        Section("Where the uncertainty comes from", _deaggregation(assessment, arrays)),
    ]


def _impacts(assessment: Assessment) -> list[Block]:
    rows, outcomes = [], assessment.outcomes.values()
    for each in outcomes:
        figures = (each.mean, each.deviation, *each.exceeded.values())
        rows.append((_heading(each), "convolution", *map(number, figures), "", ""))
        if plain := each.monte_carlo:
            levels = np.quantile(plain.totals, [1 - chance for chance in CHANCES])
            figures = (float(plain.totals.mean()), float(plain.totals.std()), *levels)
            test = (f"{plain.distance:.3f}", number(plain.p_value, 2))
            rows.append(("", "Monte Carlo", *map(number, figures), *test))
    exceeded = (f"Exceeded in {percent(chance)}" for chance in CHANCES)
    columns = ("Impact", "Method", "Mean", "Deviation", *exceeded, "K–S distance", "p")
    kept = slice(None if assessment.simulated.plain else -2)
    blocks: list[Block] = [Table(columns[kept], [row[kept] for row in rows])]
    for each in outcomes:
        caption = f"The probability that {each.name} over the life exceeds a level."
        blocks.append(late_figure("assess.draw_exceedance", caption, each, height=3.0))
    pairs = [
        (first.name, second.name, number(assessment.correlations[row, column], 2))
        for (row, first), (column, second) in combinations(enumerate(outcomes), 2)
    ]
    if pairs:
        blocks.append(Table(("Impact", "With", "Correlation"), pairs, "Correlation of the totals"))
    return blocks


def _exposure(assessment: Assessment, arrays: Arrays) -> list[Block]:
    quantity, (values, lives) = assessment.exposure.quantity, assessment.sample_weights.shape
    return [
        Words(
            f"The characteristic condition is {quantity.key}, with a mean of "
            f"{number(quantity.shown(assessment.exposure.mean))} {typeset(quantity.label)}".strip()
            + f". The convolution rests on {counted(values, 'value')} of it, with {lives:,} "
            f"{'life' if lives == 1 else 'lives'} at each. All values share one set of weather "
            "records and of uncertain keys."
        ),
        late_figure(
            "assess.draw_exposure",
            "The distribution of the condition, and the weights that stand for it.",
            assessment,
            arrays,
            height=3.0,
        ),
    ]


def _deterioration(assessment: Assessment, arrays: Arrays) -> list[Block]:
    laws = assessment.case.corrosion
    measures = ["chloride", *["radius_loss"] * (laws.rate is not None)]
    states = ["initiated", "repaired", "corroding", *["delaminated"] * laws.cracks]
    return [
        late_figure(
            "assess.draw_damage",
            "Damage at the worst bar over all exposures, with the repairs that the rules call for.",
            arrays,
            measures,
            height=3.0,
        ),
        late_figure(
            "assess.draw_states", "The probability of each state.", arrays, states, height=3.0
        ),
    ]


def _repair(assessment: Assessment, arrays: Arrays) -> list[Block]:
    found, both = assessment.combinations, assessment.simulated.plain is not None
    shown, rest = found[:_MOST_COMBINATIONS], found[_MOST_COMBINATIONS:]
    rows = [
        (
            str(place + 1),
            arrays["combination"][place],
            *map(_chance, (e.probability, e.monte_carlo)),
        )
        for place, e in enumerate(shown)
    ]
    if rest:
        sums = (sum(each.probability for each in rest), sum(each.monte_carlo for each in rest))
        rows.append(("", f"{len(rest):,} others, in combinations.csv", *map(_chance, sums)))
    columns = ("Combination", "Repairs, in years", "Convolution", "Monte Carlo")[: 3 + both]
    rules = [
        (each.key, each.value)
        for each in describe(assessment.case)
        if each.key.startswith("assess.rules")
    ]
    return [
        Table(("Rule", "Keys"), rules, "The decision tree", folded=True),
        Table(columns, [row[: 3 + both] for row in rows]),
        late_figure(
            "assess.draw_combinations",
            "The probability of each combination of repair times.",
            assessment,
            arrays,
            _MOST_COMBINATIONS,
            height=3.0,
        ),
    ]


def _given_repairs(assessment: Assessment, arrays: Arrays) -> list[Block]:
    means = combination_means(assessment, assessment.combinations[:_MOST_COMBINATIONS])
    rows = [
        (str(place + 1), arrays["combination"][place], *map(number, own))
        for place, own in enumerate(means)
    ]
    columns = [f"Mean {_heading(each)}" for each in assessment.outcomes.values()]
    start = "the present" if stages_of(assessment.case).present else "time zero"
    rates = [
        f"{name} is discounted to {start} at {percent(impact.discount_rate)} a year"
        for name, impact in stages_of(assessment.case).impacts.items()
        if impact.discount_rate
    ]
    note = f"Here and above, {'; '.join(rates)}." if rates else "Nothing is discounted."
    blocks: list[Block] = [Table(("Combination", "Repairs, in years", *columns), rows), Words(note)]
    for each in assessment.outcomes.values():
        caption = f"The distribution of {each.name}, given each of the likeliest combinations."
        blocks.append(
            late_figure("assess.draw_given_repairs", caption, assessment, each, height=2.6)
        )
    return blocks


def _deaggregation(assessment: Assessment, arrays: Arrays) -> list[Block]:
    outcomes = assessment.outcomes.values()
    shares = [
        (each.name, *(_chance(part / (sum(each.variances) or np.nan)) for part in each.variances))
        for each in outcomes
    ]
    stages = ("Impact", "Exposure", "Deterioration and repair", "Amounts")
    blocks: list[Block] = [Table(stages, shares, "Share of the variance")]
    for each in outcomes:
        caption = (
            f"Left: {each.name} as the stages' uncertainties are added in turn, the others at "
            "their means. Right: given each exposure value."
        )
        blocks.append(
            late_figure("assess.draw_stages", caption, assessment, arrays, each, height=3.0)
        )
    quantity = assessment.exposure.quantity
    rows = [
        (
            f"{number(value, 4)} {typeset(quantity.label)}",
            _chance(assessment.exposure.weights[place]),
            *(_chance(each.weights_if_high[place]) for each in outcomes),
        )
        for place, value in enumerate(arrays["exposure"].tolist())
    ]
    high = (f"If {each.name} is in its top 10 %" for each in outcomes)
    caption = "The exposure, conditioned on a high impact"
    return [*blocks, Table(("Value", "Probability", *high), rows, caption, len(rows) > 12)]
