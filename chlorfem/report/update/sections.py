"""The tables and figures of an update."""

from collections.abc import Iterator

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.calibration.likelihood import CoreData
from chlorfem.calibration.remaining_life import SHARES, RemainingLife
from chlorfem.case.numeric_keys import Quantity
from chlorfem.report.page import Block, Section, Table, Words, late_figure
from chlorfem.report.text import number, percent, typeset
from chlorfem.uncertainty.distributions import quantiles

_MOST_CORES = 6
_MEANING = (
    "The observations are taken to come from one place, with one value of each key, so the "
    "results describe that place and not the spread over the whole structure. Keys that are not "
    "listed keep their distributions. Every result on this page uses the updated ones."
)
_AGREEMENT = (
    "Agreement is the chance that the updated model, with the errors given, would miss an "
    "observation by as much or more. For an inspection it is near 1 if the model bears the "
    "finding out."
)


def sections(outlook: RemainingLife) -> Iterator[Section]:
    posterior, rows = outlook.posterior, []
    for variable, draws in zip(outlook.variables, posterior.draws.T, strict=True):
        before, after = quantiles(variable, np.array(SHARES)), np.quantile(draws, SHARES)
        ranges = (_range(variable.quantity, each) for each in (before, after))
        rows.append(
            (variable.key.removeprefix("materials."), typeset(variable.quantity.label), *ranges)
        )
    table = Table(("Key", "Unit", "Before: median (5 to 95 %)", "After"), rows)
    yield Section("Updated from the observations", [table], brief=True)
    caption = "The chance that corrosion has started, if no further repair is made."
    yield Section(
        "Remaining life",
        [Words(_MEANING), late_figure("update.draw_remaining", caption, outlook, height=3.0)],
    )
    yield Section("The observations and the model", list(_fit(outlook)))
    yield Section("How the posterior was found", [Words(_method(outlook)), _diagnostics(outlook)])


def _range(quantity: Quantity, values: Floats) -> str:
    low, middle, high = map(number, quantity.shown(values))
    return f"{middle} ({low} to {high})"


def _fit(outlook: RemainingLife) -> Iterator[Block]:
    posterior, data = outlook.posterior, outlook.evidence.data
    height = 0.2 + 1.6 * -(-len(posterior.keys) // 3)
    yield late_figure(
        "update.draw_keys", "Each key before (grey) and after (blue).", outlook, height=height
    )
    pairs = zip(*map(outlook.evidence.parts, (posterior.before, posterior.after)), strict=True)
    cores = [
        (core, before, after) for (core, before), (_, after) in pairs if isinstance(core, CoreData)
    ]
    for core, before, after in cores[:_MOST_CORES]:
        caption = f"{core.name}: the measurements, and 5 to 95 % of the model's values there."
        yield late_figure("update.draw_core", caption, core, before, after, height=3.0)
    yield Words(_AGREEMENT)
    chances = zip(data, outlook.agreements, strict=True)
    rows = [(datum.name, number(round(each, 3), 2)) for datum, each in chances]
    yield Table(("Observation", "Agreement"), rows)


def _method(outlook: RemainingLife) -> str:
    checked = (
        "The surrogate was not close enough, so the model was run at every draw and the draws "
        "were weighted to it."
        if outlook.posterior.diagnostics.reweighted
        else "The surrogate passed its check on fresh runs of the model."
    )
    reused = " This posterior was saved by an earlier run." * outlook.reused
    return f"Markov chains ran on a polynomial surrogate of the model. {checked}{reused}"


def _diagnostics(outlook: RemainingLife) -> Table:
    found = outlook.posterior.diagnostics
    rows = [
        ("Converged", "yes" if outlook.converged else "no"),
        ("R-hat, highest of any key", f"{found.r_hat:.3f}"),
        ("Effective draws", f"{found.effective_draws:,.0f} of {len(outlook.posterior.draws):,}"),
        ("Agreement of the surrogate with the model", percent(found.surrogate_agreement, 4)),
        ("Runs of the model", f"{found.model_runs:,}"),
        ("Seed", str(found.seed)),
    ]
    return Table(("What", "Value"), rows)
