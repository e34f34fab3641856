"""The posterior, the remaining service life and the next repair."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from chlorfem.calibration.remaining_life import SHARES, RemainingLife
from chlorfem.case.checks.observations import past_repairs, present
from chlorfem.constants import YEAR
from chlorfem.report.estimates import QUANTILES, estimate_keys, estimate_text
from chlorfem.report.part import Part, joined
from chlorfem.report.text import listed, number, span, with_unit
from chlorfem.report.update.sections import sections
from chlorfem.report.variables import Coordinate, Variable, name_axis, names_array
from chlorfem.uncertainty.confidence_intervals import censored_quantiles


def update_part(found: RemainingLife) -> Part:
    posterior, quantities = found.posterior, [each.quantity for each in found.variables]
    pairs = zip(quantities, posterior.draws.T, strict=True)
    shown = np.array([each.shown(column) for each, column in pairs])
    labels = [each.label for each in quantities]
    units, years = names_array(each or "1" for each in labels), found.remaining / YEAR
    scale = "The model's value of each observed number, on the scale of the update"
    remaining = (
        "Time from the last observation to corrosion initiation; NaN if after the analysis period"
    )
    return Part(
        answer=_answer(found),
        warnings=found.warnings(),
        sections=sections(found),
        summary=_summary(found, shown, labels),
        variables=[
            name_axis("updated", posterior.keys, "Updated key"),
            Coordinate("updated_units", "updated", units, None, "Units of `posterior`"),
            Variable("posterior", "draw updated", shown.T, None, "Draws, in updated_units"),
            Variable("posterior_si", "draw updated", posterior.draws, None, "Draws, in SI"),
            Variable("remaining_life", "unrepaired_life", years, "year", remaining),
            Variable("predicted_before", "prior_run observed", posterior.before, "1", scale),
            Variable("predicted_after", "posterior_run observed", posterior.after, "1", scale),
        ],
        tables={
            "posterior.csv": dict(zip(map(with_unit, posterior.keys, labels), shown, strict=True))
        },
    )


def next_repair_part(found: RemainingLife, repair_times: Any) -> Part:
    """The first repair from the last observation on, given those of each sample, NaN for none."""
    if found.case.repair is None:
        return Part(summary={"next_repair_years": None, "next_repair_years_range": [None, None]})
    now = present(found.case)
    coming = np.where(repair_times >= now * (1 - 1e-12), repair_times, np.inf)
    early, middle, late = ends = censored_quantiles(coming.min(axis=1, initial=np.inf), SHARES)
    summary = {"next_repair_years": middle / YEAR}
    summary["next_repair_years_range"] = ends[[0, 2]] / YEAR
    if np.isnan(early):
        return Part(summary=summary)
    time, share = (early, "5 %") if np.isnan(middle) else (middle, "half")
    when = f"{span(time - now)} after the last observation" if time > now + 3600 else "immediately"
    if early == late:
        return Part([f"The next repair is due {when}."], summary=summary)
    when = f"within {span(time - now)} of the last observation" if time > now + 3600 else when
    return Part([f"The next repair is due {when} in {share} of the samples."], summary=summary)


def planned_part(found: RemainingLife, times: Sequence[float]) -> Part:
    """What a plan with repairs at `times` adds. Its own warnings hold those of the update."""
    coming = next_repair_part(found, np.array([times]))
    return joined([coming, replace(update_part(found), warnings=())])


def _answer(found: RemainingLife) -> Iterator[str]:
    case, now = found.case, present(found.case)
    early, middle, late = found.remaining_quantiles
    left, started = span(case.life - now), float(found.started.value)
    since = f"From the last observation, at {span(now)}" if now else "From first exposure"
    if middle == 0:
        yield (
            f"Corrosion has probably started by the last observation, at {span(now)}: the "
            f"probability is {estimate_text(found.started)}."
        )
    elif np.isnan(early):
        yield (
            f"{since}, corrosion does not start within the remaining {left} in over 95 % of the "
            "samples, if no repair is made."
        )
    else:
        median, latest = (f"over {left}" if np.isnan(t) else span(t) for t in (middle, late))
        yield (
            f"{since}, the remaining service life until corrosion initiation is {median} if no "
            f"repair is made (median; 90 % credible interval {span(early) if early else 'zero'} to "
            f"{latest})."
        )
        if started:
            yield f"The probability that it has already started is {estimate_text(found.started)}."
    yield "This applies to the location observed, and not to the variation over a whole structure."
    if made := [number(time / YEAR, 4) for time in past_repairs(case)]:
        yield (
            f"Repairs scheduled before then, at {listed(made)} years, are assumed to have been "
            "made."
        )


def _summary(found: RemainingLife, shown: Any, labels: list[str]) -> dict[str, Any]:
    posterior = found.posterior
    keys = {
        key: {"unit": label or "1", "mean": column.mean(), "sd": column.std(ddof=1)}
        | dict(zip(QUANTILES, np.quantile(column, SHARES), strict=True))
        for key, label, column in zip(posterior.keys, labels, shown, strict=True)
    }
    remaining = dict(zip(QUANTILES, found.remaining_quantiles / YEAR, strict=True))
    return {
        "observed_years": present(found.case) / YEAR,
        "remaining_life_years": remaining,
        **estimate_keys("probability_started", found.started),
        "posterior": {
            "keys": keys,
            "draws": len(posterior.draws),
            "converged": found.converged,
            "conflict": any(found.conflicts()),
            "reused": found.reused,
            **posterior.diagnostics._asdict(),
        },
    }
