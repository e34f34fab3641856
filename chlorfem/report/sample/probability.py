"""The probability of corrosion over time, and before each scheduled repair."""

from collections.abc import Iterator

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import YEAR
from chlorfem.life.repair_policy import policy_of
from chlorfem.report.estimates import (
    estimate_keys,
    estimate_text,
    estimate_variables,
    index_text,
    interval_text,
    probability_text,
)
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.figures.style import ALARM, COLOURS
from chlorfem.report.page import Block, Figure, Section, Table, Words
from chlorfem.report.part import Part
from chlorfem.report.text import number, span
from chlorfem.report.variables import columns_of, rising_years, time_axis
from chlorfem.uncertainty.confidence_intervals import Estimate, reliability
from chlorfem.uncertainty.study import Study

_MEANING = (
    "The probability of corrosion, P, is the probability that chloride at any bar is at or over "
    "the chloride threshold (critical chloride content) at a given time, so a repair lowers it. "
    "The probability of corrosion initiation (depassivation) by that time cannot decrease. The "
    "reliability index is −Φ⁻¹(P). The shading shows the 95 % confidence interval at each time."
)


def probability_part(study: Study) -> Part:
    found, index = study.probability, reliability(study.probability.over)
    ever = "Probability of corrosion initiation by then"
    curves = [
        *estimate_variables("risk", found.over, "Probability of corrosion at that time"),
        *estimate_variables("reliability_index", index, "Reliability index, from `risk`"),
        *estimate_variables("initiated", found.initiated, ever),
    ]
    return Part(
        answer=_answer(study),
        sections=[
            _before_repairs(study),
            Section("Probability of corrosion over time", _over_time(study)),
        ],
        summary={
            **estimate_keys("probability_before_repair", found.before_repair),
            "peak_risk_years": found.times[found.peak] / YEAR,
            **estimate_keys("peak_risk", found.over.at(found.peak)),
            **estimate_keys("reliability_index", index.at(found.peak)),
            **estimate_keys("probability_initiated", found.initiated.at(-1)),
        },
        variables=[time_axis("time", rising_years(found.times)), *curves],
        tables={"risk.csv": {"years": "time", **columns_of(curves)}},
    )


def _repairs_at_initiation(study: Study) -> bool:
    """Repairs made as corrosion starts keep the probability of corrosion at zero."""
    return policy_of(study.case).trigger == "initiation"


def _answer(study: Study) -> Iterator[str]:
    found, period = study.probability, span(study.case.life, 5)
    peak, ever = found.over.at(found.peak), found.initiated.at(-1)
    index = index_text(reliability(peak))
    if peak.value and not _repairs_at_initiation(study):
        highest = estimate_text(peak, f" after {span(found.times[found.peak])}")
        yield (
            f"The probability of corrosion peaks at {highest}. The reliability index is then "
            f"{index}."
        )
    elif not _repairs_at_initiation(study):
        yield (
            "No sample reaches the chloride threshold at any of the times checked. With 95 % "
            f"confidence, the probability of corrosion is under {probability_text(peak.upper)} and "
            f"the reliability index is {index}."
        )
    yield f"Corrosion starts within {period} with a probability of {estimate_text(ever)}."


def _before_repairs(study: Study) -> Section:
    rows = []
    for place, time in enumerate(study.measure.scheduled):
        before = study.probability.before_repair.at(place)
        estimate = (
            probability_text(before.value),
            interval_text(before),
            index_text(reliability(before)),
        )
        rows.append((str(place + 1), number(time / YEAR, 4), *estimate))
    columns = ("Repair", "Year", "Probability just before", "95 % CI", "Reliability index")
    title = "Probability of corrosion before each repair"
    return Section(title, [Table(columns, rows)], brief=True)


def _over_time(study: Study) -> Iterator[Block]:
    found, corrective = study.probability, _repairs_at_initiation(study)
    yield Words(_MEANING)
    if corrective:
        yield Words(
            "Each repair is made when corrosion starts, so the probability of corrosion is above "
            "zero only where a repair is not effective."
        )
    years, index = found.times / YEAR, reliability(found.over)
    panel = Panel(YEARS, "Probability", ylim=(0, None), percent=True)
    panel.shaded_line("initiation by then", years, found.initiated)
    panel.shaded_line("corrosion at that time", years, found.over, color=ALARM)
    caption = (
        "The probability of corrosion initiation by each time, and the probability of corrosion "
        "at that time, with 95 % confidence intervals."
    )
    yield chart(caption, panel)
    if not corrective and np.isfinite(index.value).any():
        yield _index_figure(years, index)


def _index_figure(years: Floats, index: Estimate) -> Figure:
    ends = np.concatenate(index)
    low, high = ends[np.isfinite(ends)].min() - 0.3, ends[np.isfinite(ends)].max() + 0.3
    finite = np.where(np.isinf(index.value), np.nan, index.value)
    panel = Panel(YEARS, "Reliability index", ylim=(low, high))
    panel.shaded_line("reliability index", years, (finite, *np.clip(index[1:], low, high)))
    if (bounded := np.isposinf(index.value)).any():
        bounds = years[bounded], index.lower[bounded]
        panel.points("lower bound", *bounds, marker="^", color=COLOURS[0], ms=3)
    caption = "The reliability index. Where no sample corrodes, only its lower bound is known."
    return chart(caption, panel, height=2.8)
