"""The figures of plans, alone or side by side."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec
from matplotlib.ticker import FuncFormatter, PercentFormatter

from chlorfem.constants import YEAR
from chlorfem.decision.planning import Plan
from chlorfem.report import style
from chlorfem.report.text import number, one_line

_YEARS = "Years from first exposure"
PLAIN_NUMBERS = FuncFormatter(lambda value, _: number(value, 6))


def looks() -> Any:
    """A colour and a dash for each alternative in turn."""
    dashes = ("-", "--", ":", "-.")
    return cycle([{"color": colour, "ls": dash} for dash in dashes for colour in style.COLOURS])


def roomy_panels(figure: Figure, columns: int = 1) -> list[Axes]:
    """Axes with wider margins than usual, for sums of money and the names of alternatives."""
    panels = style.panels(figure, columns=columns)
    spec = panels[0].get_gridspec()
    assert isinstance(spec, GridSpec)
    spec.update(left=0.11, right=0.73, wspace=0.38)
    for axes in panels:
        axes.set_subplotspec(spec[0, panels.index(axes)])
    return panels


def _over_time(figure: Figure, plans: Mapping[str, Plan]) -> Axes:
    (axes,) = roomy_panels(figure)
    axes.set(xlabel=_YEARS, xlim=(0, 1.005 * max(p.case.life for p in plans.values()) / YEAR))
    return axes


def draw_risk(figure: Figure, plans: Mapping[str, Plan]) -> None:
    axes = _over_time(figure, plans)
    entries: list[tuple[Any, str]] = []
    for (name, plan), look in zip(plans.items(), looks(), strict=False):
        if plan.check:
            years, over = plan.check.risk.times / YEAR, plan.check.risk.over
            if not entries:
                axes.fill_between(years, *over[1:], color=look["color"], alpha=0.15, lw=0)
            entries.append((axes.plot(years, over.value, lw=1.3, **look)[0], name))
    limit = next(iter(plans.values())).request.limit
    entries.append((axes.axhline(limit, color=style.ALARM, ls="--", lw=1.2), "limit"))
    plan, *others = plans.values()
    if not (others or plan.feasible) and plan.passing and np.isfinite(plan.passing.value):
        value, *ends = np.minimum(plan.passing, plan.case.life) / YEAR
        axes.plot(ends, [limit, limit], color=style.ALARM, lw=3, solid_capstyle="butt")
        entries.append((axes.plot(value, limit, "o", color=style.ALARM)[0], "limit passed"))
    axes.set(ylabel="Probability over the threshold", ylim=(0, None))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    style.legend(axes, entries)


def draw_levels(figure: Figure, plans: Mapping[str, Plan]) -> None:
    axes, entries = _over_time(figure, plans), []
    for (name, plan), look in zip(plans.items(), looks(), strict=False):
        if plan.levels:
            times, levels = plan.levels
            entries.append((axes.plot(times / YEAR, levels, lw=1.3, **look)[0], name))
    entries.append((axes.axhline(1, color=style.ALARM, ls="--", lw=1.2), "threshold"))
    axes.set(ylabel="Chloride / threshold", ylim=(0, None))
    style.legend(axes, entries)


def draw_costs(figure: Figure, plans: Mapping[str, Plan]) -> None:
    axes, entries = _over_time(figure, plans), []
    for (name, plan), look in zip(plans.items(), looks(), strict=False):
        if plan.account and plan.case.impacts:
            years = np.array([0, *plan.account.times, 1.005 * plan.case.life]) / YEAR
            spent = np.array([0, *plan.account.entries[:, 0], 0]).cumsum()
            entries.append((axes.step(years, spent, where="post", lw=1.4, **look)[0], name))
            axes.set_ylabel(f"Present value, {one_line(plan.case.impacts.currency, 20)}")
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(PLAIN_NUMBERS)
    style.legend(axes, entries)
