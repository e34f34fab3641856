"""Chloride at the steel: at each bar over time, and before and after each repair."""

from collections import Counter
from typing import Any

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import YEAR
from chlorfem.life.record import SimulationRecord
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.figures.style import COLOURS, INK, MUTED
from chlorfem.report.page import Figure, Section, Table
from chlorfem.report.part import Part
from chlorfem.report.run.state import chloride_label, critical_bar, state_variables, threshold_of
from chlorfem.report.text import counted, number, one_line, percent, span
from chlorfem.report.variables import Columns, Variable, rising_years, time_axis
from chlorfem.report.whole_section import bar_coordinates
from chlorfem.transport.engine import FREE, HUMIDITY, TEMPERATURE, THRESHOLD_RATIO, TOTAL

_AT_THRESHOLD = 1 - 1e-4  # a corrective repair is made just before C/C_crit is 1
_MOST_GREY_LINES = 40


def steel_part(record: SimulationRecord) -> Part:
    model, years = record.model, rising_years(record.times)
    twins = [bar.twin for bar in model.mesh.monitoring_points]
    order = (THRESHOLD_RATIO, FREE, TOTAL, TEMPERATURE, HUMIDITY)
    ratio, *others = (record.readings[:, twins, reading] for reading in order)
    state = state_variables("bar", "time bar", [ratio * model.threshold.value, *others], model)
    chloride, unit = state["chloride"].values, model.threshold.basis.label
    names = [bar.name for bar in model.mesh.monitoring_points]
    starts = [_initiation(record, twin) for twin in twins]
    never = f"not within {span(model.duration, 5)}"
    peaks, ends = ratio.max(axis=0).tolist(), ratio[-1].tolist()
    rows = [
        (name, never if start is None else number(start), percent(peak), percent(end))
        for name, start, peak, end in zip(names, starts, peaks, ends, strict=True)
    ]
    heads = ("Bar or point", "Corrosion initiation (years)", "Peak", "At the end")
    title = (
        "Each bar or monitoring point, with chloride as a percentage of the threshold (C/C_crit)"
    )
    bars = Table(heads, rows, title)
    repairs, made = _repairs(record)
    threshold = np.array(threshold_of(model))
    meaning = "Chloride threshold (critical chloride content)"
    return Part(
        sections=[Section("Chloride at the steel", [_figure(record, years, chloride), made, bars])],
        variables=[
            time_axis("time", years),
            *bar_coordinates(model.mesh),
            Variable("threshold", "", threshold, unit, meaning),
            *state.values(),
        ],
        tables={
            "bars.csv": {
                "bar": "bar",
                "initiation_years": starts,
                "peak_over_threshold": peaks,
                "end_over_threshold": ends,
            },
            "repairs.csv": repairs,
            "chloride.csv": {"time_years": "time"}
            | {f"{name} ({unit})": each for name, each in zip(names, chloride.T, strict=True)},
        },
    )


def _initiation(record: SimulationRecord, place: int) -> float | None:
    """When a bar first reaches the threshold, in years, between the readings kept."""
    if record.initiation is None:
        return None
    if record.model.mesh.probes.names[place] == record.initiation_bar:
        return record.initiation / YEAR
    ratio = record.readings[:, place, THRESHOLD_RATIO]
    (over,) = np.nonzero((ratio >= _AT_THRESHOLD) & (record.times >= record.initiation))
    if not len(over):
        return None
    pair = slice(max(over[0] - 1, 0), over[0] + 1)
    return max(float(np.interp(1.0, ratio[pair], record.times[pair])), record.initiation) / YEAR


def _repairs(record: SimulationRecord) -> tuple[Columns, Table]:
    """The repairs, for their file and for the report."""
    made = record.repairs
    columns: dict[str, list[Any]] = {
        "repair": list(range(1, len(made) + 1)),
        "time_years": [each.time / YEAR for each in made],
        "material": [each.material for each in made],
        "bar": [each.bar for each in made],
        "before_over_threshold": [each.level_before for each in made],
        "after_over_threshold": [each.level_after for each in made],
        "effective": [each.effective for each in made],
    }
    rows = [
        (str(n), number(years, 4), new, bar, percent(was), percent(left), "yes" if works else "NO")
        for n, years, new, bar, was, left, works in zip(*columns.values(), strict=True)
    ]
    heads = ("Repair", "Year", "New concrete", "Critical bar", "Before", "After", "Effective")
    caption = "Each repair, with chloride at the steel as a percentage of the threshold (C/C_crit)"
    return columns, Table(heads, rows, caption)


def _figure(record: SimulationRecord, years: Floats, chloride: Floats) -> Figure:
    """Chloride at each bar over time. Bars that symmetry makes equal share a line."""
    mesh, threshold = record.model.mesh, threshold_of(record.model)
    copies = Counter(bar.twin for bar in mesh.monitoring_points)
    curves = {bar.twin: c for bar, c in zip(mesh.monitoring_points, chloride.T, strict=True)}
    critical = critical_bar(record).twin
    order = sorted(curves, key=lambda twin: (twin != critical, -curves[twin].max()))
    top = 1.1 * max(chloride.max(), threshold)
    panel = Panel(YEARS, chloride_label(record.model), ylim=(0, top))
    for place, twin in enumerate(order[: len(COLOURS)]):
        times = f" ×{copies[twin]}" if copies[twin] > 1 else ""
        name = one_line(mesh.probes.names[twin], 26 - len(times)) + times
        panel.line(name, years, curves[twin], color=COLOURS[place], zorder=3 - place / 10)
    if rest := order[len(COLOURS) :]:
        name, others = (
            counted(sum(copies[t] for t in rest), "other"),
            np.array([curves[t] for t in rest]),
        )
        if len(rest) <= _MOST_GREY_LINES:
            panel.line(name, years, others.T, color=MUTED, lw=0.5)
        else:
            panel.shade(name, years, others.min(0), others.max(0), color=MUTED, alpha=0.4)
    panel.limit("chloride threshold", threshold)
    if made := [time / YEAR for time in record.repair_times]:
        panel.points("repair", made, [top] * len(made), marker="v", color=INK, ms=5, clip_on=False)
    caption = (
        "Chloride at each bar, or at each monitoring point at the cover depth, and the chloride "
        "threshold."
    )
    if len(mesh.monitoring_points) > len(mesh.probes.names):
        caption += " Points that are equal by symmetry share a line."
    return chart(caption, panel)
