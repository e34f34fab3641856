"""The life-cycle cost, CO2 and waste of a plan."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import YEAR
from chlorfem.decision.planning import Plan
from chlorfem.report.figures.chart import chart
from chlorfem.report.figures.style import look_of
from chlorfem.report.page import Block, Figure, Section, Table, Words
from chlorfem.report.part import Part
from chlorfem.report.plan.answer import extent, years
from chlorfem.report.plan.schedule import plans_panel
from chlorfem.report.text import number, one_line, printable
from chlorfem.report.variables import Coordinate, Variable, names_array

IMPACT_KEYS = ("cost", "co2_kg", "waste_m3")


def costs_part(plan: Plan) -> Part:
    impacts = plan.impacts
    names, times = (impacts.works, impacts.times) if impacts else ((), np.empty(0))
    amounts = impacts.entries if impacts else np.empty((0, len(IMPACT_KEYS)))
    variables = impact_variables(plan, "entry", amounts)
    columns = dict(zip(IMPACT_KEYS, variables, strict=True))
    return Part(
        sections=[Section("Life-cycle cost, CO2 and waste", _blocks(plan))],
        variables=[
            Coordinate("work", "entry", names_array(names), None, "Kind of work"),
            Coordinate("work_time", "entry", times / YEAR, "year", "Time of the work"),
            *variables,
        ],
        tables={"impacts.csv": {"work": "work", "years": "work_time", **columns}},
    )


def impact_variables(plan: Plan, dimension: str, amounts: Floats) -> list[Variable]:
    """From `amounts` with a column for each of the `IMPACT_KEYS`."""
    assert plan.case.impacts
    currency, (cost, co2, waste) = printable(plan.case.impacts.currency), amounts.T
    return [
        Variable("cost", dimension, cost, currency, "Cost at present value"),
        Variable("co2", dimension, co2, "kg", "CO2 equivalent"),
        Variable("waste", dimension, waste, "m^3", "Waste"),
    ]


def cost_keys(plan: Plan) -> dict[str, Any]:
    """Keys of the summary: each total, and its 5 to 95 % range if the rates are uncertain."""
    impacts, keys = plan.impacts, {}
    for place, key in enumerate(IMPACT_KEYS):
        keys[key] = impacts and impacts.totals[place]
        keys[f"{key}_range"] = None
        if impacts and len(impacts.draws) > 1:
            keys[f"{key}_range"] = np.quantile(impacts.draws[:, place], [0.05, 0.95])
    return keys


def headings(plan: Plan) -> tuple[str, str, str]:
    assert plan.case.impacts
    return f"Cost ({plan.case.impacts.currency})", "CO2 (kg)", "Waste (m³)"


def cost_figure(plans: Mapping[str, Plan]) -> Figure:
    panel = plans_panel(plans, "")
    for place, (name, plan) in enumerate(plans.items()):
        if plan.impacts and plan.case.impacts:
            times = np.array([0, *plan.impacts.times, 1.005 * plan.case.life]) / YEAR
            spent = np.array([0, *plan.impacts.entries[:, 0], 0]).cumsum()
            panel.steps(name, times, spent, **look_of(place))
            panel.settings["ylabel"] = f"Present value ({one_line(plan.case.impacts.currency, 20)})"
    return chart("The cumulative cost, at present value.", panel, wide=True)


def _blocks(plan: Plan) -> Iterator[Block]:
    impacts = plan.impacts
    if impacts is None or not impacts.works:
        return
    rows = [
        (work, years(time), *(number(each, 4) for each in entry))
        for work, time, entry in zip(impacts.works, impacts.times, impacts.entries, strict=True)
    ]
    totals = [("total", impacts.totals)]
    if len(impacts.draws) > 1:
        low, high = np.quantile(impacts.draws, [0.05, 0.95], axis=0)
        totals = [("mean total", impacts.totals), ("5 % quantile", low), ("95 % quantile", high)]
    rows += [(name, "", *(number(each, 4) for each in total)) for name, total in totals]
    yield cost_figure({"this plan": plan})
    yield Table(("Work", "Year", *headings(plan)), rows, "At present value")
    if (size := impacts.quantities).volume:
        yield Words(
            f"Of {extent(plan)}, each repair renews {number(size.repaired, 4)} m² and replaces "
            f"{number(size.volume, 4)} m³ of concrete. It is priced as a uniform repair that "
            f"reaches {number(round(1000 * size.behind_cover, 1))} mm behind the cover. Sizes are "
            "those of the mean geometry, and only money is discounted."
        )
