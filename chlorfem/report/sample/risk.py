"""The risk of corrosion over time, and before each scheduled repair."""

from collections.abc import Iterator

import numpy as np

from chlorfem.constants import YEAR
from chlorfem.life.repair_policy import policy_of
from chlorfem.report.estimates import band_variables, banded, chance, chance_band, index_text
from chlorfem.report.formats import Variable, csv_of
from chlorfem.report.page import Block, Section, Table, Words, late_figure
from chlorfem.report.part import Part
from chlorfem.report.run.arrays import rising_years
from chlorfem.report.text import number, span
from chlorfem.uncertainty.confidence_intervals import reliability
from chlorfem.uncertainty.study import Study

_MEANING = (
    "The risk at a time is the probability that chloride at any bar is over the threshold then, "
    "so a repair resets it. The probability that corrosion has ever started cannot fall. The "
    "reliability index is −Φ⁻¹(risk). Bands hold the true value with 95 % confidence, at each time."
)


def risk_part(study: Study) -> Part:
    risk, index = study.risk, reliability(study.risk.over)
    years = rising_years(risk.times)
    variables = {
        **band_variables("risk", "time", risk.over, "Probability of a bar over threshold"),
        **band_variables("reliability_index", "time", index, "-inverse normal of the risk"),
        **band_variables("initiated", "time", risk.initiated, "Probability of any initiation"),
    }
    columns = {name: each.values for name, each in variables.items()}
    return Part(
        answer=list(_answer(study)),
        sections=[*_before_repairs(study), Section("Risk over time", list(_over_time(study)))],
        summary={
            **banded("probability_before_repair", risk.before_repair),
            "peak_risk_years": risk.times[risk.peak] / YEAR,
            **banded("peak_risk", risk.over.at(risk.peak)),
            **banded("reliability_index", index.at(risk.peak)),
            **banded("probability_initiated", risk.initiated.at(-1)),
        },
        coordinates={"time": Variable(("time",), years, "year", "Time from first exposure")},
        variables=variables,
        files={"risk.csv": csv_of({"years": years} | columns)},
    )


def _held_at_nil(study: Study) -> bool:
    """Repairs made as corrosion starts leave no risk to speak of."""
    return policy_of(study.case).trigger == "initiation"


def _answer(study: Study) -> Iterator[str]:
    risk, life = study.risk, span(study.case.life, 5)
    peak, ever = risk.over.at(risk.peak), risk.initiated.at(-1)
    index = index_text(reliability(peak))
    if peak.value and not _held_at_nil(study):
        yield (
            f"The risk of corrosion peaks at {chance(peak.value)} after "
            f"{span(risk.times[risk.peak])} (95 % band {chance_band(peak)}): "
            f"a reliability index of {index}."
        )
    elif not _held_at_nil(study):
        yield (
            f"In no sample is the steel over the threshold at a time checked, so the risk is under "
            f"{chance(peak.upper)} and the reliability index {index}, with 95 % confidence."
        )
    yield (
        f"Corrosion starts within {life} with a probability of {chance(ever.value)} "
        f"(95 % band {chance_band(ever)})."
    )


def _before_repairs(study: Study) -> Iterator[Section]:
    rows = []
    for place, time in enumerate(study.measure.scheduled):
        band = study.risk.before_repair.at(place)
        estimate = (chance(band.value), chance_band(band), index_text(reliability(band)))
        rows.append((str(place + 1), number(time / YEAR, 4), *estimate))
    if rows:
        table = Table(
            ("Repair", "Year", "Risk just before", "95 % band", "Reliability index"), rows
        )
        yield Section("Risk before each repair", [table], brief=True)


def _over_time(study: Study) -> Iterator[Block]:
    risk, corrective = study.risk, _held_at_nil(study)
    yield Words(_MEANING)
    if corrective:
        yield Words("Each repair falls as corrosion starts, so only one that fails leaves a risk.")
    yield late_figure("sample.draw_risk", "The risk of corrosion, with 95 % bands.", risk)
    if not corrective and np.isfinite(reliability(risk.over).value).any():
        caption = "The reliability index. Where no sample corrodes, only its lower bound is known."
        yield late_figure("sample.draw_reliability", caption, risk, height=2.8)
