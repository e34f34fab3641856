"""The figures of an update."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from chlorfem.arrays import Floats
from chlorfem.calibration.likelihood import CoreData
from chlorfem.calibration.remaining_life import RemainingLife
from chlorfem.case.checks.observations import present
from chlorfem.constants import YEAR
from chlorfem.report import style
from chlorfem.report.fit.figures import MM, draw_points
from chlorfem.report.text import one_line, typeset
from chlorfem.uncertainty.distributions import quantiles


def draw_remaining(figure: Figure, outlook: RemainingLife) -> None:
    (axes,) = style.panels(figure)
    years = np.linspace(0, outlook.case.life - present(outlook.case), 400) / YEAR
    share = np.searchsorted(np.sort(outlook.remaining / YEAR), years, "right")
    axes.plot(years, share / len(outlook.remaining), lw=1.4, clip_on=False)
    axes.set(xlim=(0, years[-1]), ylim=(0, 1))
    axes.set(xlabel="Years from the last observation", ylabel="Probability")
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def draw_keys(figure: Figure, outlook: RemainingLife) -> None:
    rows, height = math.ceil(len(outlook.variables) / 3), figure.get_figheight()
    margins = {"left": 0.03, "right": 0.97, "bottom": 0.55 / height, "top": 1 - 0.1 / height}
    grid = list(figure.subplots(rows, 3, squeeze=False, gridspec_kw=margins | {"hspace": 0.6}).flat)
    for axes, variable, draws in zip(
        grid, outlook.variables, outlook.posterior.draws.T, strict=False
    ):
        quantity = variable.quantity
        shares = np.linspace(0.002, 0.998, 150)
        before, after = quantity.shown(quantiles(variable, shares)), quantity.shown(draws)
        power = 3 * math.floor(math.log10(np.abs(before).max()) / 3)
        size = 10.0**power if abs(power) > 3 else 1.0
        before, after = before / size, after / size
        density = np.gradient(shares) / np.maximum(np.gradient(before), 1e-300)
        axes.fill_between(before, density, color=style.MUTED, alpha=0.45, lw=0)
        axes.hist(after, 30, density=True, color=style.COLOURS[0], alpha=0.7)
        unit = " ".join(filter(None, (f"{size:g}" * (size != 1), typeset(quantity.label))))
        name = ".".join(variable.key.split(".")[-2:])
        axes.set(yticks=[], xlabel=one_line(f"{name} ({unit})" if unit else name, 44))
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.spines.left.set_visible(False)
        axes.grid(False)
    for axes in grid[len(outlook.variables) :]:
        axes.set_axis_off()


def draw_core(figure: Figure, core: CoreData, before: Floats, after: Floats) -> None:
    (axes,) = style.panels(figure)
    entries: list[tuple[Any, str]] = []
    depth = core.profile.depth * MM
    for predicted, colour, name in (
        (before, style.MUTED, "before"),
        (after, style.COLOURS[0], "after"),
    ):
        low, high = np.quantile(core.shown(predicted), [0.05, 0.95], axis=0)
        axes.vlines(depth, low, high, color=colour, lw=1, alpha=0.5)
        entries.append((axes.fill_between(depth, low, high, color=colour, alpha=0.3, lw=0), name))
    entries += draw_points(axes, core.profile, np.ones(core.size, bool), typeset(core.unit))
    axes.set_ylim(bottom=0)
    style.legend(axes, entries)
