"""Profiles in depth, along a line from the surface through the critical bar."""

import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from chlorfem import geometry
from chlorfem.arrays import Floats
from chlorfem.life.record import SimulationRecord
from chlorfem.report.figures.chart import Panel, chart
from chlorfem.report.figures.style import look_of
from chlorfem.report.page import Figure, Section
from chlorfem.report.part import Part
from chlorfem.report.run.state import Moments, critical_bar, state_at, state_variables, threshold_of
from chlorfem.report.text import one_line, printable, typeset, with_unit
from chlorfem.report.variables import MM, Variable, axis

_MOST_PROFILES = 6


def profiles_part(record: SimulationRecord) -> Part:
    model, mesh, bar = record.model, record.model.mesh, critical_bar(record)
    start, direction, length = geometry.depth_line(mesh, bar.name)
    steel = (math.dist(bar.surface, bar.centre) - bar.diameter / 2) * MM
    depth = _depths(length * MM, steel)
    cell, weights = geometry.locate(mesh, start + np.outer(depth / MM, direction), strict=False)
    nodes = mesh.cells[cell]
    regions = np.broadcast_to(mesh.cell_region[cell, None], nodes.shape)
    rows = [(state_at(model, s, nodes, regions) * weights).sum(axis=-1) for s in record.snapshots]
    moments = Moments("profile", record.snapshots, range(len(rows)))
    state = state_variables("profile", "profile_time depth", np.stack(rows, axis=1), model)
    columns = {_heading(name, each): each for name, each in state.items()}
    return Part(
        sections=[Section("Profiles", _figures(record, moments, state, depth, steel))],
        variables=[
            *moments.coordinates,
            axis("depth", depth, "mm", "Depth along the profile"),
            *state.values(),
        ],
        attributes={"profile_bar": printable(bar.name)},
        tables={
            "profiles.csv": {
                "time_years": "profile_time",
                "event": "profile_event",
                "depth_mm": "depth",
                **columns,
            }
        },
    )


def _depths(length: float, steel: float) -> Floats:
    """Round depths in mm, close together down to well past the steel."""
    near = min(length, 3 * steel)
    step = next(s * 10.0**k for k in range(-3, 9) for s in (1, 2, 5) if near <= 400 * s * 10.0**k)
    depths = [np.arange(0, near, step), np.linspace(near, length, 41), np.array([steel])]
    return np.unique(np.concatenate(depths).round(6))


def _heading(name: str, variable: Variable) -> str:
    return with_unit(name, variable.units).removesuffix(" (1)")


def _figures(
    record: SimulationRecord,
    moments: Moments,
    state: Mapping[str, Variable],
    depth: Floats,
    steel: float,
) -> Iterator[Figure]:
    def panel(name: str, shown: Iterable[int]) -> Panel:
        label = typeset(_heading(name.capitalize(), state[name]))
        ylim = (0, None) if name == "chloride" else None
        found = Panel("Depth (mm)", label, xlim=(0, min(depth[-1], 3 * steel)), ylim=ylim)
        for place, each in enumerate(shown):
            found.line(moments.label(each), depth, state[name].values[each], **look_of(place))
        found.vertical("steel", steel)
        if name == "chloride":
            found.limit("chloride threshold", threshold_of(record.model))
        return found

    repairs = moments.repairs
    as_built = np.flatnonzero(moments.events[: repairs[0] if repairs else None] == "time")
    early = np.array([*as_built, *repairs[:1], len(moments.events) - 1])
    picks = np.linspace(0, len(early) - 1, min(len(early), _MOST_PROFILES)).round().astype(int)
    bar = one_line(critical_bar(record).name)
    where = f'along a line from the surface (at a corner, the diagonal) through "{bar}"'
    caption = f"Chloride {where}" + ", up to the first repair and at the end" * bool(repairs) + "."
    yield chart(caption, panel("chloride", early[picks]))
    if repairs and record.model.mesh.dimension == 1:
        yield chart(f"Chloride {moments.around_repairs}.", panel("chloride", repairs))
    if record.model.moisture_moves:
        caption = "Pore humidity and temperature on the same line, at the same times."
        panels = (panel(name, early[picks]) for name in ("humidity", "temperature"))
        yield chart(caption, *panels, height=3.0)
