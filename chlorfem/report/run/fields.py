"""Fields over the whole section: as maps, as arrays and for ParaView."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.life.record import SimulationRecord, Snapshot
from chlorfem.report.figures.style import Canvas
from chlorfem.report.files.xdmf import write_xdmf
from chlorfem.report.page import Figure, Section
from chlorfem.report.part import Part
from chlorfem.report.run.state import (
    Moments,
    chloride_label,
    critical_bar,
    state_at,
    state_variables,
    threshold_of,
)
from chlorfem.report.text import number
from chlorfem.report.variables import MM
from chlorfem.report.whole_section import SplitSection, mesh_variables, split_section

_MOST_FIELD_VALUES = 4_000_000  # nodes × times, past which some snapshots keep only their profile
_FEWEST_FIELDS = 6


def fields_part(record: SimulationRecord) -> Part:
    model, snapshots, whole = record.model, record.snapshots, split_section(record.model.mesh)
    room = max(_MOST_FIELD_VALUES // len(whole.points), _FEWEST_FIELDS)
    kept = sorted(_by_interest(snapshots)[:room])
    rows = [state_at(model, snapshots[k], whole.source_node, whole.node_region) for k in kept]
    values = np.stack(rows, axis=1, dtype=np.float32)
    moments = Moments("field", snapshots, kept)
    fields = state_variables("field", "field_time node", values, model)
    write = partial(
        write_xdmf,
        points=((whole.points * MM).round(9) + 0.0) / MM,  # as in results.nc
        cells=whole.cells,
        times=moments.years,
        at_nodes={name: each.values for name, each in fields.items()},
        in_cells={"region": whole.cell_region},
    )
    maps = []
    if model.mesh.dimension > 1:
        maps.append(_maps(record, whole, moments, fields["chloride"].values))
    return Part(
        sections=[Section("Section maps", maps)],
        variables=[*mesh_variables(model.mesh, whole), *moments.coordinates, *fields.values()],
        files={"fields.xdmf": write},
    )


def _by_interest(snapshots: Sequence[Snapshot]) -> list[int]:
    """The first and the last repair, then other events, then round years, then other repairs."""
    repairs = [place for place, each in enumerate(snapshots) if "repair" in each.event]
    outer = {*repairs[:2], *repairs[-2:]}
    ranks = {"initiation": 1, "end": 1, "start": 2, "time": 3}
    return sorted(
        range(len(snapshots)),
        key=lambda place: 0 if place in outer else ranks.get(snapshots[place].event, 4),
    )


def _maps(
    record: SimulationRecord, whole: SplitSection, moments: Moments, chloride: Floats
) -> Figure:
    model, shown, when = record.model, moments.repairs, moments.around_repairs
    if not shown:
        (started,), last = np.nonzero(moments.events == "initiation"), len(moments.events) - 1
        shown, when = [int(started[0]) if len(started) else last // 2, last], "over time"
    sizes, where, cut = np.ptp(whole.points, axis=0) * MM, "the section", None
    if model.mesh.dimension == 3:  # cut across the axis that lies least along the profile
        bar = critical_bar(record)
        axis = 2 - int(np.abs(np.subtract(bar.centre, bar.surface))[::-1].round(6).argmin())
        sizes, cut = np.delete(sizes, axis), (axis, np.array(bar.centre) * MM)
        position = f"{'xyz'[axis]} = {number(bar.centre[axis] * MM, 4)} mm"
        where = f"a cut through the critical monitoring point at {position}, in a box"
    width, height = sizes
    columns = 1 if width > 2.5 * height else 2
    row = min(6.2 / columns * height / width, 4.0) + 0.45
    caption = (
        f"Chloride {when}, on {where} of {number(width, 4)} × {number(height, 4)} mm. The orange "
        "line is the chloride threshold, and dots or crosses mark the steel."
    )
    if model.mesh.axisymmetric:
        caption += " The dash-dotted line is the axis. A long member is drawn wider than to scale."

    def draw(canvas: Canvas) -> None:
        from chlorfem.report.figures.maps import draw_maps  # this loads matplotlib

        titles, scale = map(moments.label, shown), (chloride_label(model), threshold_of(model))
        draw_maps(canvas, model.mesh, whole, chloride[shown], titles, scale, columns, cut)

    return Figure(draw, caption, max(row * len(shown) / columns + 0.5, 2.8))
