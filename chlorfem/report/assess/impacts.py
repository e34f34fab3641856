"""The distribution of each impact over the analysis period."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case.assess_inputs import months_in
from chlorfem.decision.assessment.convolution import EXCEEDANCE_PROBABILITIES, Assessment, Outcome
from chlorfem.report.assess.common import (
    OWN_UNIT,
    add_monte_carlo,
    exceedance_panel,
    heading,
    per_impact,
    probability,
    variance_shares,
)
from chlorfem.report.figures.chart import chart
from chlorfem.report.page import Block, Figure, Section, Table
from chlorfem.report.part import Part
from chlorfem.report.text import number, percent
from chlorfem.report.variables import Coordinate, Variable, name_axis, names_array


def impacts_part(assessment: Assessment) -> Part:
    outcomes = assessment.outcomes
    cost, downtime = outcomes.get("cost"), outcomes.get("downtime")
    pairs = [
        (first, second, assessment.correlations[row, column])
        for (row, first), (column, second) in combinations(enumerate(outcomes), 2)
    ]
    rows = [(first, second, number(value, 2)) for first, second, value in pairs]
    correlations = Table(("Impact", "With", "Correlation"), rows, "Correlation of the totals")
    blocks: list[Block] = [_table(assessment), *map(_figure, outcomes.values()), correlations]
    sampled = per_impact(assessment, _counted_exceedance)
    return Part(
        sections=[Section("Life-cycle cost and other impacts", blocks)],
        summary={
            "cost_mean": cost and cost.mean,
            "downtime_mean_months": downtime and downtime.mean * months_in(downtime.unit),
            "impacts": {name: _keys(each) for name, each in outcomes.items()},
            "correlations": [{"impacts": names, "value": value} for *names, value in pairs],
        },
        variables=_variables(assessment),
        tables={
            "exceedance.csv": {
                "impact": "impact",
                "unit": OWN_UNIT,
                "level": "level",
                "exceedance": "exceedance",
                "monte carlo": sampled.ravel(),
            }
        },
    )


def _table(assessment: Assessment) -> Table:
    rows = []
    for each in assessment.outcomes.values():
        figures = (each.mean, each.deviation, *each.exceeded.values())
        rows.append((heading(each), "convolution", *map(number, figures), "", ""))
        if plain := each.monte_carlo:
            levels = np.quantile(plain.totals, [1 - share for share in EXCEEDANCE_PROBABILITIES])
            figures = (float(plain.totals.mean()), float(plain.totals.std()), *levels)
            test = (f"{plain.distance:.3f}", number(plain.p_value, 2))
            rows.append(("", "Monte Carlo", *map(number, figures), *test))
    exceeded = (f"{percent(share)} exceedance" for share in EXCEEDANCE_PROBABILITIES)
    columns = (
        "Impact",
        "Method",
        "Mean",
        "Standard deviation",
        *exceeded,
        "K–S distance",
        "p-value",
    )
    kept = slice(None if assessment.simulated.plain else -2)
    return Table(columns[kept], [row[kept] for row in rows])


def _figure(outcome: Outcome) -> Figure:
    panel = exceedance_panel(outcome)
    panel.line("convolution", outcome.levels, outcome.curve, lw=1.8)
    if outcome.monte_carlo:
        add_monte_carlo(panel, outcome.monte_carlo.totals)
    panel.vertical(f"mean, {number(outcome.mean)}", outcome.mean)
    caption = (
        f"The probability that the total {outcome.name} over the analysis period exceeds a given "
        "value."
    )
    return chart(caption, panel, height=3.0)


def _counted_exceedance(outcome: Outcome) -> Floats:
    """The curve by Monte Carlo, or NaN if there is none."""
    if not outcome.monte_carlo:
        return np.full(len(outcome.levels), np.nan)
    totals = np.sort(outcome.monte_carlo.totals)
    return 1 - totals.searchsorted(outcome.levels, "right") / len(totals)


def _variables(assessment: Assessment) -> Iterator[Variable]:
    each, outcomes = partial(per_impact, assessment), assessment.outcomes.values()
    curve, by_exposure = "impact point", "impact exposure point"
    given = each(lambda o: o.curves_given)
    yield name_axis("impact", (o.name for o in outcomes), "Name of the impact")
    yield Coordinate(OWN_UNIT, "impact", names_array(o.unit for o in outcomes), None, "Its unit")
    meaning = "Total over the analysis period"
    yield Variable("level", curve, each(lambda o: o.levels), OWN_UNIT, meaning)
    yield probability("exceedance", curve, each(lambda o: o.curve), "of exceeding `level`")
    yield probability("exceedance_given", by_exposure, given, "of that, by exposure")
    if assessment.simulated.plain:
        totals = each(lambda o: o.monte_carlo.totals if o.monte_carlo else ())
        yield Variable("draw_impact", "impact draw", totals, OWN_UNIT, "Total, by Monte Carlo")


def _keys(outcome: Outcome) -> dict[str, Any]:
    plain = outcome.monte_carlo
    return {
        "unit": outcome.unit,
        "mean": outcome.mean,
        "mean_error": outcome.mean_error,
        "sd": outcome.deviation,
        "exceeded": {f"{share:g}": level for share, level in outcome.exceeded.items()},
        "variance_shares": variance_shares(outcome),
        "monte_carlo": plain
        and {
            "mean": plain.totals.mean(),
            "sd": plain.totals.std(),
            "ks_distance": plain.distance,
            "ks_p_value": plain.p_value,
        },
    }
