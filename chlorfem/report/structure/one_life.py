"""Corrosion and fatigue in one life, and all the parts that `run` takes from optional tables."""

import math
from collections.abc import Iterator

import numpy as np

from chlorfem.case import Case
from chlorfem.constants import DAY, YEAR
from chlorfem.life.record import Corroded, SimulationRecord
from chlorfem.report.formats import Variable, csv_of
from chlorfem.report.page import Block, Section, Table
from chlorfem.report.part import Part, joined
from chlorfem.report.section import MM
from chlorfem.report.structure import common
from chlorfem.report.structure.capacity import capacity_part
from chlorfem.report.structure.common import YEARS, Line, Panel, chart
from chlorfem.report.text import number, one_line, percent, span
from chlorfem.structure import fatigue, traffic

_MOST_BARS = 6


def aftermath_part(case: Case, life: SimulationRecord) -> Part:
    parts = [corrosion_part(case, life, life.corroded)] if life.corroded else []
    parts += [capacity_part(case, life)] if case.capacity else []
    parts += [fatigue_part(case, life)] if case.fatigue else []
    return joined(parts)


def corrosion_part(case: Case, life: SimulationRecord, corroded: Corroded) -> Part:
    cracking = corroded.cracking
    parts = []
    if case.corrosion.cracks:
        late = f"The cover does not crack within {span(case.life, 5)}."
        answer = late if cracking is None else f"The cover first cracks after {span(cracking)}."
        summary = {"cracking_years": None if cracking is None else cracking / YEAR}
        parts.append(Part([answer], summary=summary))
    if case.corrosion.rate:
        parts.append(_loss_part(case, life, corroded))
    return joined(parts)


def _loss_part(case: Case, life: SimulationRecord, corroded: Corroded) -> Part:
    mesh, years = life.model.mesh, corroded.times / YEAR
    radius, area = corroded.radius_loss * MM, corroded.area_loss
    sized = bool(np.isfinite(area).all())
    shown = np.argsort(-(area if sized else radius)[-1], kind="stable")[:_MOST_BARS]
    names, worst = mesh.probes.names, shown[0]
    share = f", and {percent(area[-1, worst])} of its area" * sized
    share += " in a pit" * bool(sized and corroded.pitting)
    answer = (
        f"By the end, corrosion has taken {number(radius[-1, worst])} mm from the radius of "
        f'"{one_line(names[worst])}"{share}.'
    )
    cracks = case.corrosion.cracking
    lines = [Line(names[bar], years, radius[:, bar]) for bar in shown]
    level = ("first cracking", cracks * MM) if cracks else None
    panels = [Panel(YEARS, "Even loss of radius (mm)", lines, level=level)]
    if sized:
        lines = [Line(names[bar], years, 100 * area[:, bar]) for bar in shown]
        panels.append(Panel(YEARS, "Area lost (%)", lines))
    twins, axes = [bar.twin for bar in mesh.monitoring_points], ("corrosion_time", "bar")
    columns = {f"{name} (mm of radius)": radius[:, bar] for bar, name in enumerate(names)}
    return Part(
        [answer] * bool(radius[-1, worst]),
        sections=[Section("Corrosion", [chart("Steel lost by the worst bars.", *panels)])],
        summary={"radius_loss_mm": radius[-1].max(), "area_loss": area[-1].max()},
        coordinates=common.time_axis("corrosion_time", corroded.times),
        variables={
            "radius_loss": Variable(axes, radius[:, twins], "mm", "Even loss of radius"),
            "area_loss": Variable(axes, area[:, twins], "1", "Share of the bar lost to corrosion"),
        },
        files={"corrosion.csv": csv_of({"time_years": years, **columns})},
    )


def fatigue_part(case: Case, life: SimulationRecord) -> Part:
    assert case.fatigue is not None
    loaded = traffic.load(case, life)
    found = dict(zip(case.fatigue.frequency, fatigue.failures(case, life, loaded), strict=True))
    critical, stress = loaded.critical_size() * MM, loaded.stress_ranges().max() / 1e6
    keys = ("cycles_per_day", "life_years", "initiation_years", "pit_years", "crack_years")
    rows = [
        (round(frequency * DAY, 9), *(np.array([each.time, *each.stages]) / YEAR))
        for frequency, each in found.items()
    ]
    lines = [
        Line(common.frequency_name(frequency), each.times / YEAR, each.flaw * MM)
        for frequency, each in found.items()
    ]
    level = ("critical size", critical) if math.isfinite(critical) else None
    caption = (
        f"The leading pit or crack, up to failure, under a stress range of {number(stress)} MPa. "
        "A crack through half of a bar snaps it, and the others take its load."
    )
    columns = ("Cycles a day", "Life", "To initiation", "Pit growth", "Crack growth")
    shown = [[number(value, 4) for value in row] for row in rows]
    blocks: list[Block] = [
        chart(caption, Panel(YEARS, "Depth of the flaw (mm)", lines, level=level)),
        Table(columns, shown, "The life and its three stages, in years"),
    ]
    lives = [dict(zip(keys, row, strict=True)) for row in rows]
    return Part(
        list(_fatigue_answer(case, found)),
        sections=[Section("Corrosion-fatigue", blocks)],
        summary={
            "fatigue": {"critical_size_mm": critical, "stress_range_mpa": stress, "lives": lives}
        },
    )


def _fatigue_answer(case: Case, found: dict[float, fatigue.Failure]) -> Iterator[str]:
    if any(each.time == 0 for each in found.values()):
        yield "The sound section cannot carry the moments of [fatigue], so it fails at once."
        return
    for frequency, each in found.items():
        name = common.frequency_name(frequency)
        if math.isfinite(each.time):
            yield f"With {name}, the section fails in bending after {span(each.time)}."
        else:
            yield f"With {name}, the section does not fail within {span(case.life, 5)}."
