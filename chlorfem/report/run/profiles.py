"""Profiles in depth, along a line from the surface through the critical bar."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from chlorfem import geometry
from chlorfem.arrays import Floats
from chlorfem.life.record import SimulationRecord
from chlorfem.report.figures.chart import Panel, chart
from chlorfem.report.page import Figure, Section
from chlorfem.report.part import Part
from chlorfem.report.run.moments import Moments
from chlorfem.report.run.state import (
    added_names,
    critical_bar,
    heading,
    quantity_label,
    state_in_cells,
    state_variables,
    threshold_variable,
)
from chlorfem.report.text import one_line, printable
from chlorfem.report.variables import MM, Arrays, Variable, axis


def profiles_part(record: SimulationRecord) -> Part:
    mesh, bar = record.model.mesh, critical_bar(record)
    start, direction, length = geometry.depth_line(mesh, bar.name)
    steel = (math.dist(bar.surface, bar.centre) - bar.diameter / 2) * MM
    depth = _depths(length * MM, steel)
    cell, weights = geometry.locate(mesh, start + np.outer(depth / MM, direction), strict=False)
    moments = Moments.of("profile", record.snapshots, range(len(record.snapshots)))
    values = state_in_cells(record, cell, weights)
    state = state_variables("profile", "profile_time depth", values, record)
    variables = [
        *moments.coordinates,
        axis("depth", depth, "mm", "Depth along the profile"),
        Variable("steel_depth", "", np.array(round(steel, 6)), "mm", "Depth of the steel"),
        *state.values(),
    ]
    arrays = Arrays([*variables, threshold_variable(record.model)], {})
    columns = {"time_years": "profile_time", "event": "profile_event", "depth_mm": "depth"}
    return Part(
        sections=[Section("Profiles", _figures(record, moments, arrays))],
        variables=variables,
        attributes={"profile_bar": printable(bar.name)},
        tables={"profiles.csv": columns | {heading(n, each): each for n, each in state.items()}},
    )


def profile_panel(arrays: Arrays, quantity: str, shown: Iterable[int]) -> Panel:
    """A line for each of some saved profiles. Results that lack the steel show the whole depth."""
    moments, depth = Moments.saved("profile", arrays), arrays["depth"]
    variable = arrays.variables[f"profile_{quantity}"]
    steel = float(arrays["steel_depth"]) if "steel_depth" in arrays.variables else None
    panel = Panel(
        "Depth (mm)",
        quantity_label(quantity, variable),
        xlim=(0, min(depth[-1], 3 * (steel or math.inf))),
        ylim=(0, None) if quantity == "chloride" else None,
    )
    for place in shown:
        panel.line(moments.label(place), depth, variable.values[place])
    if steel is not None:
        panel.vertical("steel", steel)
    if quantity == "chloride":
        panel.limit("chloride threshold", float(arrays["threshold"]))
    return panel


def _depths(length: float, steel: float) -> Floats:
    """Round depths in mm, close together down to well past the steel."""
    near = min(length, 3 * steel)
    step = next(s * 10.0**k for k in range(-3, 9) for s in (1, 2, 5) if near <= 400 * s * 10.0**k)
    depths = [np.arange(0, near, step), np.linspace(near, length, 41), np.array([steel])]
    return np.unique(np.concatenate(depths).round(6))


def _figures(record: SimulationRecord, moments: Moments, arrays: Arrays) -> Iterator[Figure]:
    def panels(*quantities: str) -> list[Panel]:
        return [profile_panel(arrays, each, moments.overview) for each in quantities]

    repairs, bar = moments.repairs, one_line(critical_bar(record).name)
    where = f'along a line from the surface (at a corner, the diagonal) through "{bar}"'
    caption = f"Chloride {where}" + ", up to the first repair and at the end" * bool(repairs) + "."
    yield chart(caption, *panels("chloride"))
    if repairs and record.model.mesh.dimension == 1:
        caption = f"Chloride {moments.around_repairs}."
        yield chart(caption, profile_panel(arrays, "chloride", repairs))
    if record.model.moisture_moves:
        caption = "Pore humidity and temperature on the same line, at the same times."
        yield chart(caption, *panels("humidity", "temperature"), height=3.0)
    for name, saved in added_names(record).items():
        caption = f"The added field {name} on the same line, at the same times."
        yield chart(caption, *panels(saved), height=3.0)
