"""The chaos expansion: how far to trust it, and its Sobol indices."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from chlorfem.constants import YEAR
from chlorfem.report.figures import style
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.figures.style import COLOURS, MUTED, Canvas
from chlorfem.report.page import Block, Figure, Section, Table, Words
from chlorfem.report.part import Part
from chlorfem.report.text import listed, number, one_line, percent, printable, span
from chlorfem.report.variables import Variable, name_axis, names_array
from chlorfem.uncertainty.sensitivity import POOR, USELESS, Sensitivity
from chlorfem.uncertainty.study import Study

_MOST_BARS = 12
_MEANING = (
    "A first-order index is the share of the variance that one input explains alone. Its total "
    "index also includes its interactions with other inputs."
)


def chaos_part(study: Study) -> Part:
    found = study.sensitivity
    if found is None:
        return Part()
    order = np.argsort(-found.total, kind="stable")
    names = names_array(found.names)
    rows = [(found.names[i], f"{found.first[i]:.3f}", f"{found.total[i]:.3f}") for i in order]
    table = Table(("Input", "First order", "Total"), rows, f"Sobol indices of {_subject(found)}")
    columns = {
        "input": names[order],
        "first_order": found.first[order],
        "total": found.total[order],
    }
    return Part(
        answer=_answer(found, order),
        warnings=_warnings(study, found),
        sections=[
            Section("Sensitivity to the inputs", [table] * _varies(found), brief=True),
            Section("The polynomial chaos expansion", _blocks(found)),
        ],
        summary={
            "sobol_first": dict(zip(found.names, found.first, strict=True)),
            "sobol_total": dict(zip(found.names, found.total, strict=True)),
            "chaos": _summary(study, found),
        },
        variables=_variables(found),
        tables={"sobol.csv": columns},
    )


def _subject(found: Sensitivity) -> str:
    output, time = found.question.output, found.question.time
    if time is None:
        censored = ", censored at the end of the analysis period" * bool(found.censored)
        return f"the time to corrosion initiation{censored}"
    return f"{'C/C_crit' if output == 'level' else 'chloride'} at the steel after {span(time)}"


def _error(found: Sensitivity) -> float:
    return max(found.growth.expansion.error, found.growth.fresh_error)


def _varies(found: Sensitivity) -> bool:
    return bool(np.isfinite(found.total).all())


def _answer(found: Sensitivity, order: Any) -> Iterator[str]:
    if _varies(found) and _error(found) <= USELESS:
        named = [f"{one_line(found.names[i], 80)} ({found.total[i]:.2f})" for i in order[:3]]
        yield f"The total Sobol indices of {_subject(found)} are highest for {listed(named)}."


def _warnings(study: Study, found: Sensitivity) -> Iterator[str]:
    growth, target = found.growth, found.question.error
    errors = (
        f"its error is {percent(growth.expansion.error, 2)} of the variance by leave-one-out "
        f"validation, and {percent(growth.fresh_error, 2)} on independent runs"
    )
    more = "Raise -n, or chaos.most_runs."
    if not _varies(found):
        yield f"No input changes {_subject(found)} in these samples, so it has no Sobol indices."
    elif _error(found) > POOR:
        trust = "cannot be trusted" if _error(found) > USELESS else "are only a rough guide"
        yield f"The surrogate is poor: {errors}. Its Sobol indices {trust}. {more}"
    elif growth.expansion.error > target or growth.fresh_error > 3 * target:
        yield f"The surrogate does not meet its target error of {percent(target)}: {errors}. {more}"
    if found.censored:
        yield (
            f"The output is censored: in {found.censored:,} of {growth.runs:,} runs corrosion does "
            f"not start within {span(study.case.life, 5)}. The expansion uses the end of the "
            "analysis period for those runs, so its indices are for that shortened time, and it "
            "gives no mean. Set a longer `life`."
        )
    if study.design.joint.pairs:
        yield (
            "Correlated inputs have no Sobol indices of their own, so each group of them is given "
            'one index, with their names joined by "+".'
        )
    if len(study.design.keys) > len(study.design.joint.keys):
        yield (
            "Random weather, and inputs from a table, have no Sobol index. Their share of the "
            "variance is in the surrogate's error, and the indices are shares of the rest."
        )


def _summary(study: Study, found: Sensitivity) -> dict[str, Any]:
    question, growth = found.question, found.growth
    expansion, whole = growth.expansion, not found.censored
    probabilities = dict(zip(found.times.tolist(), found.probability, strict=True))
    units = {"chloride": study.case.corrosion.threshold.basis.label, "level": "1"}
    return {
        "output": question.output,
        "at_years": question.time and question.time / YEAR,
        "units": units.get(question.output, "year"),
        "mean": expansion.mean if whole else None,
        "sd": math.sqrt(expansion.variance) if whole else None,
        "runs": growth.runs,
        "censored": found.censored,
        "degree": expansion.degree,
        "terms": growth.history[-1][2],
        "leave_one_out_error": expansion.error,
        "fresh_runs": growth.fresh.shape[1],
        "fresh_error": growth.fresh_error,
        "poor": _error(found) > POOR,
        "probability_before_repair": [probabilities.get(time) for time in study.measure.scheduled],
    }


def _blocks(found: Sensitivity) -> Iterator[Block]:
    growth = found.growth
    if _varies(found):
        yield Words(_MEANING)
        height = 1.2 + 0.32 * min(len(found.names), _MOST_BARS)
        yield Figure(partial(_draw_indices, found), f"Sobol indices of {_subject(found)}.", height)
    if np.isfinite(found.total_over_time).any():
        yield _over_time(found)
    rows = [(f"{runs:,}", str(p), str(terms), number(e, 2)) for runs, p, terms, e in growth.history]
    yield Table(("Runs", "Degree", "Terms", "Leave-one-out error"), rows, "Growth of the design")
    caption = (
        f"The surrogate compared with {growth.fresh.shape[1]:,} independent runs of the model. Its "
        f"error is {percent(growth.fresh_error, 2)} of the variance."
    )
    ends = [growth.fresh.min(), growth.fresh.max()]
    panel = Panel("Model", "Surrogate", ylim=None, aspect="equal")
    panel.points("", *growth.fresh, marker=".", ms=3)
    panel.line("", ends, ends, color=MUTED, lw=0.8)
    yield chart(caption, panel)


def _draw_indices(found: Sensitivity, canvas: Canvas) -> None:
    (axes,) = style.panels(canvas, left=0.36)
    order = np.argsort(-found.total, kind="stable")[:_MOST_BARS][::-1]
    rows = np.arange(len(order))
    total = axes.barh(rows + 0.19, found.total[order], 0.36, color=COLOURS[0])
    first = axes.barh(rows - 0.19, found.first[order], 0.36, color=COLOURS[1])
    axes.set_yticks(rows, [_shortened(found.names[place], 44) for place in order])
    axes.set(xlabel="Share of the variance", axisbelow=True)
    style.legend(axes, [(total, "total"), (first, "first order")])


def _over_time(found: Sensitivity) -> Figure:
    years, totals, good = found.times / YEAR, found.total_over_time, found.errors <= POOR
    largest = np.argsort(-np.nanmax(totals, axis=0), kind="stable")
    panel = Panel(YEARS, "Total Sobol index", xlim=(0, 1.02 * years[-1]), ylim=(0, 1.02))
    for place, colour in zip(largest, COLOURS, strict=False):
        name = found.names[place].replace("materials.", "").replace(".chloride.", ".")
        look: dict[str, Any] = {"color": colour, "marker": "o", "ms": 4}
        panel.line(_shortened(name, 23), years, totals[:, place], **look, mfc="white")
        panel.points("", years[good], totals[good, place], **look)
    caption = (
        "Total Sobol indices of chloride at the steel over time. A hollow mark shows where the "
        "expansion is poor."
    )
    return chart(caption, panel)


def _shortened(key: str, longest: int) -> str:
    """A key cut in its middle, since its ends say most."""
    key = " ".join(printable(key).split())
    return (
        key if len(key) <= longest else f"{key[: longest // 3]}…{key[longest // 3 + 1 - longest :]}"
    )


def _variables(found: Sensitivity) -> Iterator[Variable]:
    subject, time, both = _subject(found), "level_time", "level_time input"
    yield name_axis("input", found.names, "Key, or correlated keys")
    yield Variable("sobol_first", "input", found.first, "1", f"First-order index of {subject}")
    yield Variable("sobol_total", "input", found.total, "1", f"Total index of {subject}")
    if not len(found.times):
        return
    at = "index at the steel"
    yield Variable("sobol_first_over_time", both, found.first_over_time, "1", f"First-order {at}")
    yield Variable("sobol_total_over_time", both, found.total_over_time, "1", f"Total {at}")
    yield Variable("chaos_error", time, found.errors, "1", "Leave-one-out error / variance")
    meaning = "Probability of corrosion by the surrogate; NaN where it is poor"
    yield Variable("chaos_risk", time, found.probability, "1", meaning)
