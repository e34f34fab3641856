"""The tables and figures of a plan."""

from collections.abc import Iterator, Mapping

import numpy as np

from chlorfem.case.checks.observations import past_repairs
from chlorfem.decision.planning import Plan
from chlorfem.life.repair_policy import policy_of
from chlorfem.report.estimates import chance, chance_band
from chlorfem.report.page import Block, Figure, Section, Table, Words, late_figure
from chlorfem.report.plan.answer import extent, years
from chlorfem.report.text import counted, number


def risk_figures(plans: Mapping[str, Plan]) -> Iterator[Figure]:
    if any(plan.check for plan in plans.values()):
        whose = " of the first" * (len(plans) > 1)
        caption = f"The risk over time on fresh samples, with the 95 % band{whose}."
        yield late_figure("plan.draw_risk", caption, plans)
    if any(plan.levels for plan in plans.values()):
        caption = "Chloride at the worst steel, at the mean values."
        yield late_figure("plan.draw_levels", caption, plans)


def cost_figure(plans: Mapping[str, Plan]) -> Figure:
    return late_figure("plan.draw_costs", "The cost so far, at present value.", plans)


def headings(plan: Plan) -> tuple[str, str, str]:
    assert plan.case.impacts
    return f"Cost, {plan.case.impacts.currency}", "CO2, kg", "Waste, m³"


def schedule_section(plan: Plan) -> Section:
    made, policy = past_repairs(plan.case), policy_of(plan.case)
    times = made + plan.schedule.times
    columns = ["Repair", "Year", "Interval", "Concrete"]
    rows = [
        [str(place + 1), years(time), years(time - (0.0, *times)[place]), policy.material(place)]
        for place, time in enumerate(times)
    ]
    if plan.check:
        columns += ["Risk just before", "95 % band"]
        for place, row in enumerate(rows):
            band = plan.check.risk.before_repair.at(place)
            row += [chance(band.value), chance_band(band)]
    for row in rows[: len(made)]:
        row[0] += " (made)"
    caption = "Repairs" if plan.feasible else "The latest repairs, as far as they hold the limit"
    blocks: list[Block] = [*risk_figures({"this plan" if plan.feasible else "no plan": plan})]
    return Section("Schedule", blocks + [Table(columns, rows, caption)] * bool(rows))


def impacts_section(plan: Plan) -> Section | None:
    account = plan.account
    if account is None or not account.works:
        return None
    rows = [
        (work, years(time), *(number(each, 4) for each in entry))
        for work, time, entry in zip(account.works, account.times, account.entries, strict=True)
    ]
    totals = [("total", account.totals)]
    if len(account.draws) > 1:
        low, high = np.quantile(account.draws, [0.05, 0.95], axis=0)
        totals = [("mean total", account.totals), ("5 % quantile", low), ("95 % quantile", high)]
    rows += [(name, "", *(number(each, 4) for each in total)) for name, total in totals]
    job = account.job
    size = Words(
        f"Of {extent(plan)}, each repair renews {number(job.repaired, 4)} m² and replaces "
        f"{number(job.volume, 4)} m³ of concrete. It is priced as a uniform repair that reaches "
        f"{number(round(1000 * job.behind_cover, 1))} mm behind the cover. Sizes are those of the "
        "mean geometry, and only money is discounted."
    )
    table = Table(("Work", "Year", *headings(plan)), rows, "At present value")
    blocks: list[Block] = [cost_figure({"this plan": plan}), table]
    return Section("Cost, CO2 and waste", blocks + [size] * bool(job.volume))


def method_section(plan: Plan, seconds: float) -> Section:
    request, check = plan.request, plan.check
    samples = "one life at the mean values"
    if check:
        samples = f"{counted(len(check.outputs), 'sample')}, by {check.design.method}"
    rows = [
        ("Search", samples),
        ("Check", "as many fresh samples, each a whole life" if check else "none"),
        ("Seed", str(request.seed)),
        ("Times", "whole years" if request.whole_years else "rounded down to 0.01 year or finer"),
        ("Seconds", number(seconds)),
    ]
    return Section("How it was found", [Table(("What", "Value"), rows)])
