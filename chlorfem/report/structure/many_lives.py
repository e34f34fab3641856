"""The probabilities of cracking and of failure by corrosion-fatigue."""

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import DAY, YEAR
from chlorfem.report.estimates import banded, chance, chance_band
from chlorfem.report.formats import Variable, csv_of
from chlorfem.report.page import Block, Section, Table
from chlorfem.report.part import Part, joined
from chlorfem.report.section import MM
from chlorfem.report.structure import common
from chlorfem.report.structure.common import YEARS, Line, Panel, chart
from chlorfem.report.text import number, span
from chlorfem.uncertainty.confidence_intervals import Estimate, censored_quantiles, probability
from chlorfem.uncertainty.study import Study

_TIMES = 101
_LATE = "; NaN if after the end of life, or if the sample failed"


def _by_time(study: Study, times: Floats) -> tuple[Floats, Estimate]:
    """Years, and the probability that an event at `times` has come by each."""
    grid = np.linspace(0, study.case.life, _TIMES)
    hits = times[:, None] <= grid
    return grid / YEAR, probability(hits, study.outputs.solved, study.design.grouping)


def corrosion_part(study: Study) -> Part:
    laws = study.case.corrosion
    parts = [_cracking_part(study)] if laws.cracks else []
    if laws.rate:
        loss = study.outputs["radius_loss"] * MM
        mean = loss[study.outputs.solved].mean()
        meaning = "Even loss of radius at the worst bar by the end"
        parts.append(
            Part(
                [f"By the end, the worst bar has lost {number(mean)} mm of radius on average."],
                summary={"radius_loss_mm": mean},
                variables={"radius_loss": Variable(("sample",), loss, "mm", meaning)},
            )
        )
    return joined(parts)


def _cracking_part(study: Study) -> Part:
    times = study.outputs["cracking"]
    years, band = _by_time(study, times)
    line = Line("has cracked", years, band.value, (band.lower, band.upper))
    caption = "The probability that the cover has cracked, with its 95 % band."
    median = censored_quantiles(times[study.outputs.solved], 0.5) / YEAR
    last, life = band.at(-1), span(study.case.life, 5)
    share = f"{chance(last.value)} of lives (95 % band {chance_band(last)})"
    return Part(
        [f"The cover cracks within {life} in {share}."],
        sections=[Section("Cracking", [chart(caption, Panel(YEARS, "Probability", [line]))])],
        summary={**banded("probability_of_cracking", last), "cracking_median_years": median},
        variables={"cracking": Variable(("sample",), times / YEAR, "year", f"First crack{_LATE}")},
    )


def fatigue_part(study: Study) -> Part:
    assert study.case.fatigue is not None
    frequencies, outputs = study.case.fatigue.frequency, study.outputs
    lives, stages = outputs["fatigue_life"], outputs["fatigue_stages"] / YEAR
    lines, entries, answer, rows = [], [], [], []
    for place, frequency in enumerate(frequencies):
        years, band = _by_time(study, lives[:, place])
        name, last = common.frequency_name(frequency), band.at(-1)
        own = lives[outputs.solved, place] / YEAR
        median, mean = float(censored_quantiles(own, 0.5)), own.mean()  # no mean if any outlasts
        cov = own.std() / mean if mean else np.nan
        means = stages[outputs.solved, place].mean(axis=0)
        lines.append(Line(name, years, band.value, (band.lower, band.upper)))
        entries.append(
            {"cycles_per_day": round(frequency * DAY, 9), **banded("failure_probability", last)}
            | {"median_years": median, "mean_years": mean, "cov": cov, "stages_mean_years": means}
        )
        half = f", and half of them by year {number(median)}" * bool(np.isfinite(median))
        fail = f"{chance(last.value)} of sections fail in bending (95 % band {chance_band(last)})"
        answer.append(f"With {name}, {fail}{half}.")
        rows.append((name, chance(last.value), *map(number, (median, mean, cov, *means))))
    columns = ("Traffic", "Fail", "Median", "Mean", "COV", "To initiation", "Pit", "Crack")
    caption = "The probability of failure in bending, with 95 % bands."
    blocks: list[Block] = [
        chart(caption, Panel(YEARS, "Probability of failure", lines)),
        Table(columns, rows, "Lives and their stages, in years. Means need every section to fail"),
    ]
    failed = np.array([line.y for line in lines]).T
    table = {"time_years": years} | {f"failed with {line.name}": line.y for line in lines}
    return Part(
        answer,
        sections=[Section("Corrosion-fatigue", blocks)],
        summary={"fatigue": entries},
        coordinates=common.frequency_axis(frequencies)
        | common.time_axis("fatigue_time", years * YEAR),
        variables={
            "fatigue_life": Variable(("sample", "frequency"), lives / YEAR, "year", f"Life{_LATE}"),
            "fatigue_probability": Variable(
                ("fatigue_time", "frequency"), failed, "1", "Probability of failure in bending"
            ),
        },
        files={"fatigue.csv": csv_of(table)},
    )
