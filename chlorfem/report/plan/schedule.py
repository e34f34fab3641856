"""The repairs of a plan, and the probability of corrosion under them."""

from collections.abc import Iterator, Mapping

import numpy as np

from chlorfem.case.checks.observations import past_repairs
from chlorfem.constants import YEAR
from chlorfem.decision.planning import Plan
from chlorfem.life.repair_policy import policy_of
from chlorfem.report.estimates import estimate_variables, interval_text, probability_text
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.figures.style import ALARM, look_of
from chlorfem.report.page import Figure, Section, Table
from chlorfem.report.part import Part
from chlorfem.report.plan.answer import years
from chlorfem.report.variables import Variable, columns_of, time_axis


def schedule_part(plan: Plan) -> Part:
    if plan.check:
        times, meaning = plan.check.probability.times, "Probability of corrosion at that time"
        curves = estimate_variables("risk", plan.check.probability.over, meaning)
    else:
        assert plan.ratios
        times, ratios = plan.ratios
        curves = [Variable("level", "time", ratios, "1", "C/C_crit at the critical bar")]
    # The instant after a repair is labelled a millionth of a year on, for a unique index.
    time = time_axis("time", times / YEAR + 1e-6 * (np.diff(times, prepend=-1) == 0))
    figures = probability_figures({"this plan" if plan.feasible else "no plan": plan})
    return Part(
        sections=[Section("Schedule", [*figures, _table(plan)])],
        variables=[time, *curves],
        tables={"risk.csv": {"years": time, **columns_of(curves)}},
    )


def _table(plan: Plan) -> Table:
    made, policy = past_repairs(plan.case), policy_of(plan.case)
    times = made + plan.schedule.times
    columns = ["Repair", "Year", "Interval", "Concrete"]
    rows = [
        [str(place + 1), years(time), years(time - (0.0, *times)[place]), policy.material(place)]
        for place, time in enumerate(times)
    ]
    if plan.check:
        columns += ["Probability just before", "95 % CI"]
        for place, row in enumerate(rows):
            before = plan.check.probability.before_repair.at(place)
            row += [probability_text(before.value), interval_text(before)]
    for row in rows[: len(made)]:
        row[0] += " (made)"
    failing = "Repairs made as late as possible, until the limit is exceeded"
    return Table(columns, rows, "Repairs" if plan.feasible else failing)


def plans_panel(plans: Mapping[str, Plan], ylabel: str, percent: bool = False) -> Panel:
    """A panel over the analysis period of the plans."""
    end = 1.005 * max(plan.case.life for plan in plans.values()) / YEAR
    return Panel(YEARS, ylabel, xlim=(0, end), ylim=(0, None), percent=percent)


def probability_figures(plans: Mapping[str, Plan]) -> Iterator[Figure]:
    """The probability of corrosion under each plan, or C/C_crit if nothing is uncertain."""
    sampled = plans_panel(plans, "Probability of corrosion", percent=True)
    certain = plans_panel(plans, "C/C_crit")
    for place, (name, plan) in enumerate(plans.items()):
        if plan.check:
            times, over = plan.check.probability.times / YEAR, plan.check.probability.over
            if sampled.marks:
                sampled.line(name, times, over.value, **look_of(place))
            else:
                sampled.shaded_line(name, times, over, **look_of(place))
        if plan.ratios:
            certain.line(name, plan.ratios[0] / YEAR, plan.ratios[1], **look_of(place))
    if sampled.marks:
        _mark_limit(sampled, *plans.values())
        whose = " for the first plan" * (len(plans) > 1)
        caption = (
            "The probability that chloride at the steel is at or over the chloride threshold "
            "(critical chloride content), from independent samples, with the 95 % confidence "
            f"interval{whose}."
        )
        yield chart(caption, sampled, wide=True)
    if certain.marks:
        certain.limit("chloride threshold", 1)
        caption = (
            "Chloride at the critical bar divided by the chloride threshold (critical chloride "
            "content), at the mean values."
        )
        yield chart(caption, certain, wide=True)


def _mark_limit(panel: Panel, plan: Plan, *others: Plan) -> None:
    """The probability limit, and when it is passed if one plan is shown and it fails."""
    limit = plan.request.limit
    panel.limit("probability limit", limit)
    if not (others or plan.feasible) and plan.passing and np.isfinite(plan.passing.value):
        value, *ends = np.minimum(plan.passing, plan.case.life) / YEAR
        panel.line("", ends, [limit, limit], color=ALARM, lw=3, solid_capstyle="butt")
        panel.points("limit exceeded", value, limit, color=ALARM, ms=6)
