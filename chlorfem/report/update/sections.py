"""The tables and figures of an update."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.calibration.likelihood import CoreData
from chlorfem.calibration.remaining_life import SHARES, RemainingLife
from chlorfem.case.checks.observations import present
from chlorfem.case.numeric_keys import Quantity
from chlorfem.constants import YEAR
from chlorfem.report.figures.chart import Panel, chart
from chlorfem.report.figures.cores import core_panel
from chlorfem.report.figures.style import COLOURS, MUTED, Canvas, panels
from chlorfem.report.page import Block, Figure, Section, Table, Words
from chlorfem.report.text import number, one_line, percent, typeset, with_unit
from chlorfem.report.variables import MM
from chlorfem.uncertainty.distributions import quantiles

_MOST_CORES = 6
_MEANING = (
    "The observations are assumed to come from one location, with one value of each key, so the "
    "results describe that location and not the variation over the whole structure. Keys that are "
    "not listed keep their distributions. Every result on this page uses the updated (posterior) "
    "distributions."
)
_AGREEMENT = (
    "Agreement is the probability that the updated model, with the errors given, would differ from "
    "an observation by as much as it does, or more. For an inspection it is near 1 if the model "
    "confirms the finding."
)


def sections(found: RemainingLife) -> Iterator[Section]:
    posterior, rows = found.posterior, []
    for variable, draws in zip(found.variables, posterior.draws.T, strict=True):
        before, after = quantiles(variable, np.array(SHARES)), np.quantile(draws, SHARES)
        ranges = (_range(variable.quantity, each) for each in (before, after))
        rows.append(
            (variable.key.removeprefix("materials."), typeset(variable.quantity.label), *ranges)
        )
    table = Table(("Key", "Unit", "Prior: median (5 to 95 %)", "Posterior"), rows)
    yield Section("Updated from the observations", [table], brief=True)
    yield Section("Remaining service life", [Words(_MEANING), _remaining_figure(found)])
    yield Section("The observations and the model", _fit(found))
    yield Section("How the posterior was found", [Words(_method(found)), _diagnostics(found)])


def _range(quantity: Quantity, values: Floats) -> str:
    low, middle, high = map(number, quantity.shown(values))
    return f"{middle} ({low} to {high})"


def _fit(found: RemainingLife) -> Iterator[Block]:
    posterior, data = found.posterior, found.evidence.data
    height = 0.2 + 1.6 * -(-len(posterior.keys) // 3)
    caption = "The prior (grey) and the posterior (blue) of each key."
    yield Figure(partial(_draw_keys, found), caption, height)
    pairs = zip(*map(found.evidence.parts, (posterior.before, posterior.after)), strict=True)
    cores = [
        (core, before, after) for (core, before), (_, after) in pairs if isinstance(core, CoreData)
    ]
    for core, before, after in cores[:_MOST_CORES]:
        yield _core_figure(core, before, after)
    yield Words(_AGREEMENT)
    agreements = zip(data, found.agreements, strict=True)
    rows = [(datum.name, number(round(each, 3), 2)) for datum, each in agreements]
    yield Table(("Observation", "Agreement"), rows)


def _remaining_figure(found: RemainingLife) -> Figure:
    years = np.linspace(0, found.case.life - present(found.case), 400) / YEAR
    share = np.searchsorted(np.sort(found.remaining / YEAR), years, "right") / len(found.remaining)
    since = "Years from the last observation"
    panel = Panel(since, "Probability", xlim=(0, years[-1]), ylim=(0, 1), percent=True)
    panel.line("", years, share, clip_on=False)
    caption = "The probability of corrosion initiation, if no further repair is made."
    return chart(caption, panel, height=3.0)


def _core_figure(core: CoreData, before: Floats, after: Floats) -> Figure:
    depth = core.profile.depth * MM
    panel = core_panel(core.profile, np.ones(core.size, bool), typeset(core.unit))
    for name, predicted, colour in (("prior", before, MUTED), ("posterior", after, COLOURS[0])):
        low, high = np.quantile(core.shown(predicted), [0.05, 0.95], axis=0)
        panel.shade(name, depth, low, high, color=colour, alpha=0.3, zorder=1)
        panel.add("vlines", name, depth, low, high, color=colour, lw=1, alpha=0.5, zorder=1)
    caption = f"{core.name}: the measurements, and the 5 to 95 % range of the model's values."
    return chart(caption, panel, height=3.0)


def _draw_keys(found: RemainingLife, canvas: Canvas) -> None:
    """The prior and the posterior of each key."""
    rows, top = math.ceil(len(found.variables) / 3), 1 - 0.1 / canvas.get_figheight()
    grid = panels(canvas, rows, 3, left=0.03, right=0.97, top=top, wspace=0.2, hspace=0.6)
    for axes, variable, draws in zip(grid, found.variables, found.posterior.draws.T, strict=False):
        quantity = variable.quantity
        shares = np.linspace(0.002, 0.998, 150)
        before, after = quantity.shown(quantiles(variable, shares)), quantity.shown(draws)
        power = 3 * math.floor(math.log10(np.abs(before).max()) / 3)
        size = 10.0**power if abs(power) > 3 else 1.0
        before, after = before / size, after / size
        density = np.gradient(shares) / np.maximum(np.gradient(before), 1e-300)
        axes.fill_between(before, density, color=MUTED, alpha=0.45, lw=0)
        axes.hist(after, 30, density=True, color=COLOURS[0], alpha=0.7)
        unit = " ".join(filter(None, (f"{size:g}" * (size != 1), typeset(quantity.label))))
        name = ".".join(variable.key.split(".")[-2:])
        axes.set(yticks=[], xlabel=one_line(with_unit(name, unit), 44))
        axes.locator_params("x", nbins=5, steps=None)
        axes.spines.left.set_visible(False)
        axes.grid(False)
    for axes in grid[len(found.variables) :]:
        axes.set_axis_off()


def _method(found: RemainingLife) -> str:
    checked = (
        "The surrogate was not close enough, so the model was run at every draw and the draws were "
        "reweighted to match it."
        if found.posterior.diagnostics.reweighted
        else "The surrogate passed its check on independent runs of the model."
    )
    reused = " This posterior was saved by an earlier run." * found.reused
    return f"Markov chains ran on a polynomial surrogate of the model. {checked}{reused}"


def _diagnostics(found: RemainingLife) -> Table:
    checks = found.posterior.diagnostics
    rows = [
        ("Converged", "yes" if found.converged else "no"),
        ("R-hat, highest of any key", f"{checks.r_hat:.3f}"),
        ("Effective draws", f"{checks.effective_draws:,.0f} of {len(found.posterior.draws):,}"),
        ("Agreement of the surrogate with the model", percent(checks.surrogate_agreement, 4)),
        ("Runs of the model", f"{checks.model_runs:,}"),
        ("Seed", str(checks.seed)),
    ]
    return Table(("Item", "Value"), rows)
