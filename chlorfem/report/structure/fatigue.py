"""Corrosion-fatigue in one simulation."""

import math
from collections.abc import Iterator

import numpy as np

from chlorfem.case import Case
from chlorfem.constants import DAY, YEAR
from chlorfem.life.record import SimulationRecord
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.page import Section, Table
from chlorfem.report.part import Part
from chlorfem.report.structure.common import frequency_name
from chlorfem.report.text import number, span
from chlorfem.report.variables import MM
from chlorfem.structure import fatigue, traffic


def fatigue_part(case: Case, record: SimulationRecord) -> Part:
    assert case.fatigue is not None
    loaded = traffic.load(case, record)
    found = dict(zip(case.fatigue.frequency, fatigue.failures(case, record, loaded), strict=True))
    critical, stress = loaded.critical_size() * MM, loaded.stress_ranges().max() / 1e6
    keys = ("cycles_per_day", "life_years", "initiation_years", "pit_years", "crack_years")
    rows = [
        (round(frequency * DAY, 9), *(np.array([each.time, *each.stages]) / YEAR))
        for frequency, each in found.items()
    ]
    panel = Panel(YEARS, "Depth of the flaw (mm)")
    for frequency, each in found.items():
        panel.line(frequency_name(frequency), each.times / YEAR, each.flaw * MM)
    if math.isfinite(critical):
        panel.limit("critical size", critical)
    caption = (
        f"The deepest pit or crack, up to failure, under a stress range of {number(stress)} MPa. A "
        "bar breaks when a crack is half-way through it, and the other bars then take its load."
    )
    columns = ("Cycles a day", "Fatigue life", "To initiation", "Pit growth", "Crack growth")
    shown = [[number(value, 4) for value in row] for row in rows]
    table = Table(columns, shown, "The fatigue life and its three stages, in years")
    entries = [dict(zip(keys, row, strict=True)) for row in rows]
    return Part(
        _answer(case, found),
        sections=[Section("Corrosion-fatigue", [chart(caption, panel), table])],
        summary={
            "fatigue": {"critical_size_mm": critical, "stress_range_mpa": stress, "lives": entries}
        },
    )


def _answer(case: Case, found: dict[float, fatigue.Failure]) -> Iterator[str]:
    if any(each.time == 0 for each in found.values()):
        yield (
            "The undamaged section cannot carry the moments of [fatigue], so it fails immediately."
        )
        return
    for frequency, each in found.items():
        name = frequency_name(frequency)
        if math.isfinite(each.time):
            yield f"With {name}, the section fails in bending after {span(each.time)}."
        else:
            yield f"With {name}, the section does not fail within {span(case.life, 5)}."
