"""Fields over the whole section: as maps, as arrays and for ParaView."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from chlorfem.life.record import SimulationRecord, Snapshot
from chlorfem.report.figures.style import Canvas
from chlorfem.report.files.xdmf import write_xdmf
from chlorfem.report.page import Figure, Section
from chlorfem.report.part import Part
from chlorfem.report.run.moments import Moments
from chlorfem.report.run.state import (
    added_names,
    critical_bar,
    quantity_label,
    state_at,
    state_variables,
)
from chlorfem.report.run.steel import steel_variables
from chlorfem.report.text import number, printable
from chlorfem.report.variables import MM, Arrays
from chlorfem.report.whole_section import mesh_variables, split_section

# Nodes × times, past which some snapshots keep only their profile.
_MOST_FIELD_VALUES = 4_000_000
_MOST_CHOSEN_VALUES = 20_000_000  # if the case chooses the times
_FEWEST_FIELDS = 6


def fields_part(record: SimulationRecord, chosen: bool = False) -> Part:
    """`chosen` says that the user asked for the times, and must be told if any is left out."""
    model, snapshots, whole = record.model, record.snapshots, split_section(record.model.mesh)
    most = _MOST_CHOSEN_VALUES if chosen else _MOST_FIELD_VALUES
    ranked, room = _by_interest(snapshots), max(most // len(whole.points), _FEWEST_FIELDS)
    kept, lost = sorted(ranked[:room]), [k for k in ranked[room:] if snapshots[k].event == "time"]
    rows = [
        state_at(model, snapshots[k], whole.source_node, whole.node_region).astype(np.float32)
        for k in kept
    ]
    moments = Moments.of("field", snapshots, kept)
    fields = state_variables("field", "field_time node", np.stack(rows, axis=1), record)
    write = partial(
        write_xdmf,
        points=((whole.points * MM).round(9) + 0.0) / MM,  # as in results.nc
        cells=whole.cells,
        times=moments.years,
        at_nodes={name: each.values for name, each in fields.items()},
        in_cells={"region": whole.cell_region},
    )
    variables = [*mesh_variables(model.mesh, whole), *moments.coordinates, *fields.values()]
    bar, attributes, maps, warnings = critical_bar(record), {}, [], []
    if model.mesh.dimension == 3:  # a map cuts across the axis that lies least along the profile
        along = np.abs(np.subtract(bar.centre, bar.surface)).round(6)
        attributes["map_axis"] = "zyx"[along[::-1].argmin()]
    if model.mesh.axisymmetric:
        attributes["axis_of_revolution"] = "x = 0"
    if model.mesh.dimension > 1:
        named = {"profile_bar": printable(bar.name), **attributes}
        arrays = Arrays([*variables, *steel_variables(record)], named)
        maps = [_maps(record, arrays, each) for each in ("chloride", *added_names(record).values())]
    if chosen and lost:
        warnings.append(
            f"Only profiles, and no fields, are saved at the last {len(lost):,} of the times in "
            f"[output]: on this mesh, the results have room for {room:,} fields. Ask for fewer."
        )
    return Part(
        warnings=warnings,
        sections=[Section("Section maps", maps)],
        variables=variables,
        attributes=attributes,
        files={"fields.xdmf": write},
    )


def _by_interest(snapshots: Sequence[Snapshot]) -> list[int]:
    """The first and the last repair, then other events, then output times, then other repairs."""
    repairs = [place for place, each in enumerate(snapshots) if "repair" in each.event]
    outer = {*repairs[:2], *repairs[-2:]}
    ranks = {"initiation": 1, "end": 1, "start": 2, "time": 3}
    return sorted(
        range(len(snapshots)),
        key=lambda place: 0 if place in outer else ranks.get(snapshots[place].event, 4),
    )


def _maps(record: SimulationRecord, arrays: Arrays, quantity: str) -> Figure:
    model, moments = record.model, Moments.saved("field", arrays)
    shown, when = moments.repairs, moments.around_repairs
    if not shown:
        (started,), last = np.nonzero(moments.events == "initiation"), len(moments.events) - 1
        shown, when = [int(started[0]) if len(started) else last // 2, last], "over time"
    sizes = {name: np.ptp(arrays[name]) for name in "xyz"[: model.mesh.dimension]}
    where = "the section"
    if axis := arrays.attributes.get("map_axis"):
        del sizes[axis]
        position = f"{axis} = {number(critical_bar(record).centre['xyz'.index(axis)] * MM, 4)} mm"
        where = f"a cut through the critical monitoring point at {position}, in a box"
    width, height = sizes.values()
    columns = 1 if width > 2.5 * height else 2
    row = min(6.2 / columns * height / width, 4.0) + 0.45
    subject, marks = f"The added field {quantity}", "Dots"
    if quantity == "chloride":
        subject, marks = "Chloride", "The orange line is the chloride threshold, and dots"
    caption = (
        f"{subject} {when}, on {where} of {number(width, 4)} × {number(height, 4)} mm. {marks} "
        "or crosses mark the steel."
    )
    if model.mesh.axisymmetric:
        caption += " The dash-dotted line is the axis. A long member is drawn wider than to scale."

    def draw(canvas: Canvas) -> None:
        from chlorfem.report.figures.maps import SectionMap, draw_maps  # this loads matplotlib

        plan, variable = SectionMap(arrays), arrays.variables[f"field_{quantity}"]
        fields = variable.values[shown]
        scale = plan.scale(quantity, fields, quantity_label(quantity, variable))
        draw_maps(canvas, plan, fields, map(moments.label, shown), scale, columns)

    return Figure(draw, caption, max(row * len(shown) / columns + 0.5, 2.8))
