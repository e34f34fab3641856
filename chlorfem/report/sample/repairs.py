"""When corrosion starts and repairs are made. A time after the analysis period is censored."""

from collections.abc import Iterator, Sequence

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import YEAR
from chlorfem.life.repair_policy import policy_of
from chlorfem.report.estimates import QUANTILES, estimate_keys, probability_text
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.figures.style import COLOURS, MUTED
from chlorfem.report.page import Block, Figure, Section, Table, Words
from chlorfem.report.part import Part
from chlorfem.report.text import counted, number, span
from chlorfem.uncertainty.confidence_intervals import censored_quantiles
from chlorfem.uncertainty.study import Study

_MOST_ROWS = 12
_MOST_CURVES = 30


def repairs_part(study: Study) -> Part:
    outputs = study.outputs
    years = (
        np.column_stack([outputs["initiation"], study.probability.repair_times])[outputs.solved]
        / YEAR
    )
    names = ["initiation", *(f"repair {place}" for place in range(1, years.shape[1]))]
    columns = _distributions(years)
    events = [{key: each[place] for key, each in columns.items()} for place in range(len(names))]
    varies = policy_of(study.case).corrective or bool((columns["sd"][1:] > 1e-9).any())
    shown = len(names) if varies else 1
    table = _table(study, names[: min(shown, _MOST_ROWS)], events)
    blocks: list[Block] = [
        Words(
            "A sample in which an event does not happen within the analysis period is censored: it "
            "is only known that the event comes later. The quantiles include such samples. A mean "
            "is given only if no sample is censored."
        ),
        table,
        _figure(names[:shown], years[:, :shown], study.case.life / YEAR),
    ]
    return Part(
        answer=_answer(study, events[0], varies),
        warnings=_warnings(study),
        sections=[Section("Times of corrosion initiation and of repairs", blocks)],
        summary={
            "initiation": events[0],
            "repairs": events[1:],
            **estimate_keys("expected_repairs", study.probability.repairs),
        },
        tables={"repairs.csv": {"event": names, **columns}},
    )


def _figure(names: Sequence[str], years: Floats, period: float) -> Figure:
    grid = np.linspace(0, period, 400)
    distinct = 1 if len(names) > 1 and np.array_equal(years[:, 0], years[:, 1], True) else 0
    panel = Panel(YEARS, "Probability", ylim=(0, 1), percent=True)
    for name, times in list(zip(names, years.T, strict=True))[distinct:_MOST_CURVES]:
        share = np.searchsorted(np.sort(times), grid, "right") / len(times)
        if len(panel.marks) < len(COLOURS):
            panel.line(name, grid, share)
        else:
            panel.line("later repairs", grid, share, color=MUTED, lw=0.6)
    return chart("The probability that each event has happened by a given time.", panel)


def _distributions(years: Floats) -> dict[str, Floats]:
    """For each column of times. One that is censored is NaN, and so makes the mean NaN."""
    quantiles = censored_quantiles(years, list(QUANTILES.values()))
    sd = years.std(axis=0, ddof=1) if len(years) > 1 else np.full(years.shape[1], np.nan)
    found = {**dict(zip(QUANTILES, quantiles, strict=True)), "mean": years.mean(axis=0), "sd": sd}
    return {"censored": np.isnan(years).sum(axis=0), **found}


def _table(study: Study, names: list[str], events: list[dict[str, float]]) -> Table:
    later, solved = f"over {number(study.case.life / YEAR, 5)}", study.outputs.solved.sum()
    rows = [
        (
            name,
            probability_text(1 - event["censored"] / solved),
            f"{event['censored']:,}",
            *(later if np.isnan(event[key]) else number(event[key]) for key in QUANTILES),
            *(number(event[key]) for key in ("mean", "sd")),
        )
        for name, event in zip(names, events, strict=False)
    ]
    heads = (
        "Event",
        f"Within {span(study.case.life, 5)}",
        "Censored",
        "5 % (years)",
        "Median",
        "95 %",
        "Mean",
        "SD",
    )
    return Table(heads, rows)


def _answer(study: Study, first: dict[str, float], varies: bool) -> Iterator[str]:
    period = span(study.case.life, 5)
    if not np.isnan(first["median"]):
        early, middle = (span(first[key] * YEAR) for key in ("p05", "median"))
        yield (
            f"It starts within {middle} in half of the samples, and within {early} in 5 % of them."
        )
    elif not np.isnan(first["p05"]):
        yield f"It starts within {span(first['p05'] * YEAR)} in 5 % of the samples."
    if varies:
        mean, lower, upper = map(float, study.probability.repairs)
        interval = (
            f" (95 % confidence interval {number(max(lower, 0))} to {number(upper)})"
            if upper > lower
            else ""
        )
        yield f"In {period} the member needs {counted(mean, 'repair')} on average{interval}."


def _warnings(study: Study) -> Iterator[str]:
    if count := int(study.outputs["ineffective"].sum()):
        stopped = ", and no further repair was made or counted" * policy_of(study.case).corrective
        yield (
            f"In {count:,} of {len(study.outputs):,} samples, a repair left chloride at the steel "
            f"at or over the threshold{stopped}. Repair deeper, or use repair.behind_cover so that "
            "the depth follows the cover."
        )
