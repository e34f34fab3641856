"""Chloride at the steel: at each bar over time, and before and after each repair."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from chlorfem.constants import YEAR
from chlorfem.life.record import SimulationRecord
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.figures.style import COLOURS, MUTED
from chlorfem.report.page import Figure, Section, Table
from chlorfem.report.part import Part
from chlorfem.report.run.state import (
    added_names,
    critical_bar,
    quantity_label,
    state_in_cells,
    state_variables,
    threshold_variable,
)
from chlorfem.report.text import counted, number, one_line, percent, printable, span
from chlorfem.report.variables import (
    MM,
    Arrays,
    Columns,
    Coordinate,
    Variable,
    rising_years,
    time_axis,
)
from chlorfem.report.whole_section import bar_coordinates
from chlorfem.transport.engine import FREE, HUMIDITY, TEMPERATURE, THRESHOLD_RATIO, TOTAL

_AT_THRESHOLD = 1 - 1e-4  # a corrective repair is made just before C/C_crit is 1
_MOST_GREY_LINES = 40


def steel_part(record: SimulationRecord) -> Part:
    model, years = record.model, rising_years(record.times)
    twins = [bar.twin for bar in model.mesh.monitoring_points]
    order = (THRESHOLD_RATIO, FREE, TOTAL, TEMPERATURE, HUMIDITY)
    ratio, *others = (record.readings[:, twins, reading] for reading in order)
    state = state_variables("bar", "time bar", [ratio * model.threshold.value, *others], record)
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
    variables = [time_axis("time", years), *steel_variables(record), *state.values()]
    arrays = Arrays(variables, {"profile_bar": printable(critical_bar(record).name)})
    return Part(
        sections=[Section("Chloride at the steel", [_figure(record, arrays), made, bars])],
        variables=[*variables, *_added_at_bars(record)],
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


def steel_variables(record: SimulationRecord) -> list[Variable]:
    """Where the steel is, and its threshold."""
    mesh = record.model.mesh
    sizes = (np.array([bar.diameter for bar in mesh.monitoring_points]) * MM).round(9)
    diameter = Coordinate("bar_diameter", "bar", sizes, "mm", "Diameter; zero for a point")
    return [*bar_coordinates(mesh), diameter, threshold_variable(record.model)]


def _added_at_bars(record: SimulationRecord) -> Iterator[Variable]:
    """They are known only at the snapshots. Each bar is read where it has the most chloride."""
    if not (names := added_names(record)):
        return
    mesh, probes = record.model.mesh, record.model.mesh.probes
    values = state_in_cells(record, probes.cell, probes.weights)
    own = (np.flatnonzero(probes.bar == bar.twin) for bar in mesh.monitoring_points)
    highest = np.column_stack([each[values[0][:, each].argmax(axis=1)] for each in own])
    at_bars = np.take_along_axis(values, highest[None], axis=2)
    state = state_variables("bar", "profile_time bar", at_bars, record)
    yield from (state[name] for name in names.values())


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


def history_panel(
    arrays: Arrays, quantity: str, repairs: Sequence[float], bars: Sequence[int] | None = None
) -> Panel:
    """A quantity over time, with the years of the `repairs`.

    Unless `bars` are chosen, those with equal values share a line, and only the first few have a
    colour: the critical bar, and then those with the highest values.
    """
    variable, names = arrays.variables[f"bar_{quantity}"], arrays["bar"].tolist()
    time, curves = variable.dimensions.split()[0], variable.values.T
    if bars is None:
        critical = names.index(arrays.attributes["profile_bar"])
        equal: dict[bytes, list[int]] = {}
        for bar in sorted(range(len(names)), key=lambda b: (b != critical, -curves[b].max())):
            equal.setdefault(curves[bar].tobytes(), []).append(bar)
        groups = list(equal.values())
        coloured, rest = groups[: len(COLOURS)], groups[len(COLOURS) :]
    else:
        coloured, rest = [[bar] for bar in bars], []
    panel, years = Panel(YEARS, quantity_label(quantity, variable)), arrays[time]
    dots = {} if time == "time" else {"marker": "."}  # nothing is known between the snapshots
    for place, (bar, *same) in enumerate(coloured):
        times = f" ×{len(same) + 1}" if same else ""
        name = one_line(names[bar], 26 - len(times)) + times
        panel.line(name, years, curves[bar], zorder=3 - place / 10 / len(coloured), **dots)
    name, others = counted(sum(map(len, rest)), "other"), curves[[each[0] for each in rest]]
    if len(rest) > _MOST_GREY_LINES:
        panel.shade(name, years, others.min(0), others.max(0), color=MUTED, alpha=0.4)
    elif rest:
        panel.line(name, years, others.T, color=MUTED, lw=0.5)
    if quantity == "chloride":
        threshold = float(arrays["threshold"])
        panel.limit("chloride threshold", threshold)
        panel.settings["ylim"] = (0, 1.1 * max(curves.max(), threshold))
    for year in repairs:  # a mark on the top edge
        panel.vertical("repair", year, ymin=1, ls="", marker="v", ms=5, clip_on=False)
    return panel


def _figure(record: SimulationRecord, arrays: Arrays) -> Figure:
    mesh = record.model.mesh
    panel = history_panel(arrays, "chloride", [time / YEAR for time in record.repair_times])
    caption = (
        "Chloride at each bar, or at each monitoring point at the cover depth, and the chloride "
        "threshold."
    )
    if len(mesh.monitoring_points) > len(mesh.probes.names):
        caption += " Points that are equal by symmetry share a line."
    return chart(caption, panel)
