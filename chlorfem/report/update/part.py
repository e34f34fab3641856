"""The posterior and the remaining life: in sentences, in the summary and as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from chlorfem.calibration.remaining_life import SHARES, RemainingLife
from chlorfem.case.checks.observations import past_repairs, present
from chlorfem.constants import YEAR
from chlorfem.report.estimates import banded, chance, chance_band
from chlorfem.report.formats import Variable, csv_of, names_array
from chlorfem.report.part import Part, joined
from chlorfem.report.text import listed, number, span
from chlorfem.report.update.sections import sections
from chlorfem.uncertainty.confidence_intervals import censored_quantiles

FILES = ("posterior.csv",)
_SHARE_KEYS = ("p05", "median", "p95")


def update_part(outlook: RemainingLife) -> Part:
    posterior, quantities = outlook.posterior, [each.quantity for each in outlook.variables]
    pairs = zip(quantities, posterior.draws.T, strict=True)
    shown = np.array([each.shown(column) for each, column in pairs])
    labels = [each.label for each in quantities]
    names = [
        f"{key} ({unit})" if unit else key for key, unit in zip(posterior.keys, labels, strict=True)
    ]
    scale = "The model's value of each observed number, on the scale of the update"
    return Part(
        answer=list(_answer(outlook)),
        warnings=list(outlook.warnings()),
        sections=list(sections(outlook)),
        summary=_summary(outlook, shown, labels),
        coordinates={
            "updated": Variable(("updated",), names_array(posterior.keys), None, "Updated key"),
            "updated_units": Variable(
                ("updated",), names_array(each or "1" for each in labels), None, "Of `posterior`"
            ),
        },
        variables={
            "posterior": Variable(("draw", "updated"), shown.T, None, "Draws, in updated_units"),
            "posterior_si": Variable(("draw", "updated"), posterior.draws, None, "Draws, in SI"),
            "remaining_life": Variable(
                ("unrepaired_life",),
                outlook.remaining / YEAR,
                "year",
                "From the last observation until corrosion starts; NaN if after the end of life",
            ),
            "predicted_before": Variable(("prior_run", "observed"), posterior.before, "1", scale),
            "predicted_after": Variable(("posterior_run", "observed"), posterior.after, "1", scale),
        },
        files={FILES[0]: csv_of(dict(zip(names, shown, strict=True)))},
    )


def next_repair_part(outlook: RemainingLife, repair_times: Any) -> Part:
    """The first repair from the last observation on, given those of each life, NaN for none."""
    if outlook.case.repair is None:
        return Part(summary={"next_repair_years": None, "next_repair_years_range": [None, None]})
    now = present(outlook.case)
    coming = np.where(repair_times >= now * (1 - 1e-12), repair_times, np.inf)
    early, middle, late = ends = censored_quantiles(coming.min(axis=1, initial=np.inf), SHARES)
    summary = {"next_repair_years": middle / YEAR}
    summary["next_repair_years_range"] = ends[[0, 2]] / YEAR
    if np.isnan(early):
        return Part(summary=summary)
    time, share = (
        (early, " in 5 % of lives") if np.isnan(middle) else (middle, " in half of the lives")
    )
    when = f"{span(time - now)} after the last observation" if time > now + 3600 else "at once"
    if early == late:
        return Part([f"The next repair falls {when}."], summary=summary)
    when = f"within {span(time - now)} of the last observation" if time > now + 3600 else when
    return Part([f"The next repair falls {when}{share}."], summary=summary)


def planned_part(outlook: RemainingLife, times: Sequence[float]) -> Part:
    """What a plan with repairs at `times` adds. Its own warnings hold those of the update."""
    coming = next_repair_part(outlook, np.array([times]))
    return joined([coming, replace(update_part(outlook), warnings=())])


def _answer(outlook: RemainingLife) -> Iterator[str]:
    case, now = outlook.case, present(outlook.case)
    early, middle, late = outlook.remaining_quantiles
    left, started = span(case.life - now), float(outlook.started.value)
    band = f"(95 % band {chance_band(outlook.started)})"
    since = f"From the last observation, at {span(now)}" if now else "From first exposure"
    if middle == 0:
        yield (
            f"Corrosion has probably started by the last observation, at {span(now)}: the "
            f"probability is {chance(started)} {band}."
        )
    elif np.isnan(early):
        yield f"{since}, corrosion stays away for the {left} left in over 95 % of unrepaired lives."
    else:
        median, latest = (f"over {left}" if np.isnan(t) else span(t) for t in (middle, late))
        yield (
            f"{since}, the remaining life until corrosion starts is {median} if nothing is done "
            f"(median; 5 to 95 %: {span(early) if early else 'none'} to {latest})."
        )
        if started:
            yield f"The probability that it has already started is {chance(started)} {band}."
    yield "This holds for the place observed, and not for the spread over a whole structure."
    if made := [number(time / YEAR, 4) for time in past_repairs(case)]:
        yield f"Repairs scheduled before then, at {listed(made)} years, count as made."


def _summary(outlook: RemainingLife, shown: Any, labels: list[str]) -> dict[str, Any]:
    posterior = outlook.posterior
    keys = {
        key: {"unit": label or "1", "mean": column.mean(), "sd": column.std(ddof=1)}
        | dict(zip(_SHARE_KEYS, np.quantile(column, SHARES), strict=True))
        for key, label, column in zip(posterior.keys, labels, shown, strict=True)
    }
    remaining = dict(zip(_SHARE_KEYS, outlook.remaining_quantiles / YEAR, strict=True))
    return {
        "observed_years": present(outlook.case) / YEAR,
        "remaining_life_years": remaining,
        **banded("probability_started", outlook.started),
        "posterior": {
            "keys": keys,
            "draws": len(posterior.draws),
            "converged": outlook.converged,
            "conflict": any(outlook.conflicts()),
            "reused": outlook.reused,
            **posterior.diagnostics._asdict(),
        },
    }
