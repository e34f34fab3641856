"""Stage 2a: the state of the steel over time, over all exposures."""

from collections.abc import Iterator, Mapping

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import YEAR
from chlorfem.decision.assessment.convolution import Assessment
from chlorfem.report.assess.common import probability, tidy
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.figures.style import COLOURS
from chlorfem.report.page import Section
from chlorfem.report.part import Part
from chlorfem.report.text import typeset
from chlorfem.report.variables import Variable, axis, columns_of, time_axis

_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
_MEASURES = {"chloride": "Chloride", "radius_loss": "Loss of radius"}
_STATES = {
    "initiated": "corrosion has started",
    "repaired": "has been repaired",
    "corroding": "is corroding",
    "delaminated": "is delaminated",
}


def deterioration_part(assessment: Assessment, saved: Mapping[str, Variable]) -> Part:
    """`saved` holds the records of each simulation."""
    years, states = tidy(assessment.simulated.times / YEAR), columns_of(_states(assessment))
    measures = [_quantiles(assessment, name, saved[f"life_{name}"]) for name in _MEASURES]
    laws = assessment.case.corrosion
    panels = [_damage_panel(years, each) for each in measures[: 1 + (laws.rate is not None)]]
    panel = Panel(YEARS, "Probability", ylim=(-0.01, 1.01))
    for name, words in _STATES.items():
        if laws.cracks or name != "delaminated":
            (panel.steps if name == "repaired" else panel.line)(words, years, states[name].values)
    caption = (
        "Deterioration at the critical bar over all exposure values, with the repairs that the "
        "rules call for."
    )
    meaning = (
        "The probability of each state. Corrosion starts when chloride at the steel reaches "
        "the chloride threshold (critical chloride content)."
    )
    blocks = [
        chart(caption, *panels, height=3.0),
        chart(meaning, panel, height=3.0),
    ]
    spreads = {
        f"{each.name} at {100 * share:g} % ({each.units})": values
        for each in measures
        for share, values in zip(_QUANTILES, each.values, strict=True)
    }
    return Part(
        sections=[Section("Stage 2a: deterioration", blocks)],
        summary={
            "probability_of_initiation": states["initiated"].values[-1],
            "probability_of_repair": states["repaired"].values[-1],
        },
        variables=[
            time_axis("time", years),
            axis("quantile", _QUANTILES, "1", "Share of the samples below"),
            *states.values(),
            *measures,
        ],
        tables={"damage.csv": {"years": "time", **states, **spreads}},
    )


def _states(assessment: Assessment) -> Iterator[Variable]:
    grid, times = assessment.simulated.grid, assessment.simulated.times
    first_work = np.nan_to_num(grid["start"], nan=np.inf).min(axis=-1, initial=np.inf)
    states = {
        "initiated": (grid["initiation"][..., None] <= times, "of corrosion initiation by then"),
        "corroding": (grid["corroding"], "of active corrosion"),
        "delaminated": (grid["delaminated"], "of delamination"),
        "repaired": (first_work[..., None] <= times + 1, "that a repair has been made"),
    }
    for name, (values, of) in states.items():
        yield probability(name, "time", assessment.expected(values), of)


def _quantiles(assessment: Assessment, name: str, saved: Variable) -> Variable:
    weights = assessment.sample_weights.ravel()
    rows = saved.values.reshape(len(weights), -1).astype(float)[weights > 0]
    found = np.quantile(rows, _QUANTILES, 0, weights=weights[weights > 0], method="inverted_cdf")
    return Variable(name, "quantile time", found, saved.units, saved.meaning)


def _damage_panel(years: Floats, measure: Variable) -> Panel:
    lowest, low, median, high, highest = measure.values
    unit = typeset(measure.units or "").replace("um", "µm")
    panel = Panel(YEARS, f"{_MEASURES[measure.name]} ({unit})", ylim=(0, None))
    panel.line("median", years, median)
    panel.shade("25 to 75 %", years, low, high, color=COLOURS[0], alpha=0.35)
    panel.shade("5 to 95 %", years, lowest, highest, color=COLOURS[0], alpha=0.15)
    return panel
