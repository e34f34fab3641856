"""The probabilities of cracking and of failure by corrosion-fatigue, from many samples."""

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import DAY, YEAR
from chlorfem.report.estimates import estimate_keys, estimate_text, event_times, probability_text
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.page import Section, Table
from chlorfem.report.part import Part, joined
from chlorfem.report.structure.common import frequency_name
from chlorfem.report.text import number, span
from chlorfem.report.variables import MM, Variable, axis, rising_years, time_axis
from chlorfem.uncertainty.confidence_intervals import Estimate, censored_quantiles, probability
from chlorfem.uncertainty.study import Study

_TIMES = 101


def _by_time(study: Study, times: Floats) -> tuple[Floats, Estimate]:
    """Years, and the probability that an event at `times` has come by each."""
    grid = np.linspace(0, study.case.life, _TIMES)
    hits = times[:, None] <= grid
    return grid / YEAR, probability(hits, study.outputs.solved, study.design.grouping)


def cracking_and_loss_part(study: Study) -> Part:
    laws = study.case.corrosion
    asked = ((laws.cracks, _cracking_part), (laws.rate, _loss_part))
    return joined(part(study) for given, part in asked if given)


def _loss_part(study: Study) -> Part:
    loss = study.outputs["radius_loss"] * MM
    mean = loss[study.outputs.solved].mean()
    meaning = "Uniform loss of radius at the critical bar by the end"
    return Part(
        [f"By the end, the critical bar has lost {number(mean)} mm of radius on average."],
        summary={"radius_loss_mm": mean},
        variables=[Variable("radius_loss", "sample", loss, "mm", meaning)],
    )


def _cracking_part(study: Study) -> Part:
    times = study.outputs["cracking"]
    years, cracked = _by_time(study, times)
    panel = Panel(YEARS, "Probability")
    panel.shaded_line("has cracked", years, cracked)
    caption = "The probability that the cover has cracked, with its 95 % confidence interval."
    median = censored_quantiles(times[study.outputs.solved], 0.5) / YEAR
    last, period = cracked.at(-1), span(study.case.life, 5)
    return Part(
        [f"The cover cracks within {period} in {estimate_text(last, ' of the samples')}."],
        sections=[Section("Cracking", [chart(caption, panel)])],
        summary={**estimate_keys("probability_of_cracking", last), "cracking_median_years": median},
        variables=[event_times("cracking", "sample", times, "Time of the first crack")],
    )


def fatigue_probability_part(study: Study) -> Part:
    assert study.case.fatigue is not None
    frequencies, outputs = study.case.fatigue.frequency, study.outputs
    times, stages = outputs["fatigue_life"], outputs["fatigue_stages"] / YEAR
    panel = Panel(YEARS, "Probability of failure")
    curves, entries, answer, rows = [], [], [], []
    for place, frequency in enumerate(frequencies):
        years, failure = _by_time(study, times[:, place])
        name, last = frequency_name(frequency), failure.at(-1)
        own = times[outputs.solved, place] / YEAR
        median = float(censored_quantiles(own, 0.5))
        mean = own.mean()  # NaN unless every sample fails
        cov = own.std() / mean if mean else np.nan
        means = stages[outputs.solved, place].mean(axis=0)
        panel.shaded_line(name, years, failure)
        curves.append((name, failure.value))
        entries.append(
            {"cycles_per_day": round(frequency * DAY, 9)}
            | estimate_keys("failure_probability", last)
            | {"median_years": median, "mean_years": mean, "cov": cov, "stages_mean_years": means}
        )
        failing = estimate_text(last, " of the samples fail in bending")
        half = f", and half of all fail by year {number(median)}" * bool(np.isfinite(median))
        answer.append(f"With {name}, {failing}{half}.")
        rows.append((name, probability_text(last.value), *map(number, (median, mean, cov, *means))))
    columns = ("Traffic", "Failed", "Median", "Mean", "COV", "To initiation", "Pit", "Crack")
    caption = "The probability of failure in bending, with 95 % confidence intervals."
    title = "Fatigue lives and their stages, in years. Means are given only if every sample fails"
    table = Table(columns, rows, title)
    failed, meaning = np.array([y for _, y in curves]).T, "Probability of failure in bending"
    return Part(
        answer,
        sections=[Section("Corrosion-fatigue", [chart(caption, panel), table])],
        summary={"fatigue": entries},
        variables=[
            axis("frequency", (np.array(frequencies) * DAY).round(9), "1/day", "Cycles of load"),
            time_axis("fatigue_time", rising_years(years * YEAR)),
            event_times("fatigue_life", "sample frequency", times, "Fatigue life"),
            Variable("fatigue_probability", "fatigue_time frequency", failed, "1", meaning),
        ],
        tables={"fatigue.csv": {"time_years": years} | {f"failed with {n}": y for n, y in curves}},
    )
