"""The figures of one life."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from chlorfem.constants import YEAR
from chlorfem.life.record import SimulationRecord
from chlorfem.report import drawing, style
from chlorfem.report.formats import Arrays
from chlorfem.report.run.arrays import map_plane, steel_depth, worst_bar
from chlorfem.report.section import MM
from chlorfem.report.text import number, one_line, typeset

_MOST_GREY_LINES = 40


def draw_bars(figure: Figure, life: SimulationRecord, arrays: Arrays) -> None:
    """Chloride at each bar over time. Bars that symmetry makes equal share a line."""
    (axes,) = style.panels(figure)
    time, chloride, watched = (
        arrays["time"],
        arrays["bar_chloride"],
        life.model.mesh.monitoring_points,
    )
    copies = Counter(bar.twin for bar in watched)
    names = life.model.mesh.probes.names
    column = {bar.twin: place for place, bar in enumerate(watched)}
    worst, peaks = worst_bar(life).twin, chloride.max(axis=0)
    order = sorted(column, key=lambda twin: (twin != worst, -peaks[column[twin]]))
    named, rest = order[: len(style.COLOURS)], order[len(style.COLOURS) :]
    entries: drawing.Entries = []
    for place, twin in enumerate(named):
        (line,) = axes.plot(time, chloride[:, column[twin]], lw=1.4, zorder=3 - place / 10)
        times = f" ×{copies[twin]}" if copies[twin] > 1 else ""
        entries.append((line, one_line(names[twin], 26 - len(times)) + times))
    if rest:
        others = chloride[:, [column[twin] for twin in rest]]
        artist: Any
        if len(rest) <= _MOST_GREY_LINES:
            artist = axes.plot(time, others, color=style.MUTED, lw=0.5)[0]
        else:
            band = (others.min(axis=1), others.max(axis=1))
            artist = axes.fill_between(time, *band, color=style.MUTED, alpha=0.4, lw=0)
        entries.append((artist, f"{sum(copies[twin] for twin in rest)} others"))
    entries.append(_threshold(axes, arrays))
    if life.repairs:
        years = np.array(life.repair_times) / YEAR
        along_top: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        (marks,) = axes.plot(years, np.ones_like(years), "v", c=style.INK, ms=5, **along_top)
        entries.append((marks, "repair"))
    axes.set(xlim=(0, time[-1]), xlabel="Years from first exposure", ylabel=_label(arrays))
    axes.set_ylim(0, 1.1 * max(peaks.max(), float(arrays["threshold"])))
    style.legend(axes, entries)


def draw_profiles(
    figure: Figure,
    life: SimulationRecord,
    arrays: Arrays,
    moments: Sequence[int],
    names: Sequence[str],
) -> None:
    """One panel for each of the variables `names`, with a line for each of the `moments`."""
    steel = steel_depth(worst_bar(life)) * MM
    depth = arrays["depth"]
    panels = style.panels(figure, 1, len(names))
    for axes, name in zip(panels, names, strict=True):
        lines = axes.plot(depth, arrays[name][list(moments)].T, lw=1.4)
        entries: drawing.Entries = [
            (line, _moment(arrays, "profile", each))
            for line, each in zip(lines, moments, strict=True)
        ]
        entries.append((axes.axvline(steel, color=style.INK, ls=":", lw=1), "steel"))
        variable = arrays.variables[name]
        label = f"{name.removeprefix('profile_').capitalize()} ({typeset(variable.units or '')})"
        axes.set(xlabel="Depth (mm)", ylabel=label.removesuffix(" (1)"))
        axes.set_xlim(0, min(depth[-1], 3 * steel))
        if name == "profile_chloride":
            entries.append(_threshold(axes, arrays))
            axes.set_ylim(bottom=0)
    style.legend(panels[-1], entries)


def draw_maps(
    figure: Figure, life: SimulationRecord, arrays: Arrays, moments: Sequence[int], columns: int
) -> None:
    """Chloride over the whole section at each of the `moments`, on one colour scale."""
    points, cells = np.column_stack([arrays["x"], arrays["y"]]), arrays["cell_nodes"]
    fields, threshold = arrays["field_chloride"][list(moments)], float(arrays["threshold"])
    steel = None
    if life.model.mesh.dimension == 3:
        from chlorfem.report.solid import cut

        axis, level = map_plane(life)
        flat = cut(arrays["xyz"[axis]], cells, level)
        points = flat.of(np.array([arrays[name] for name in "xyz" if name != "xyz"[axis]])).T
        cells, fields = flat.cells, flat.of(fields)
        steel = np.delete(worst_bar(life).centre, axis) * MM
    triangles = Triangulation(points[:, 0], points[:, 1], cells)
    levels = MaxNLocator(14).tick_values(0, max(float(fields.max()), threshold))
    panels = style.panels(figure, len(moments) // columns, columns, gap=0.1)
    for axes, field, moment in zip(panels, fields, moments, strict=True):
        lifted = np.maximum(field, 1e-9 * threshold)  # an exact zero would fall under every band
        bands = axes.tricontourf(triangles, lifted, levels=levels, cmap=style.CHLORIDE_MAP)
        if field.min() < threshold < field.max():
            axes.tricontour(triangles, field, [threshold], colors=style.ALARM, linewidths=1.3)
        drawing.draw_edges(axes, points, cells)
        if steel is None:
            drawing.draw_bars(axes, life.model.mesh)
        else:
            axes.plot(*steel, "+", color=style.INK, markersize=6)
        axes.set(aspect="equal", title=_moment(arrays, "field", moment))
        axes.set_axis_off()
    scale = figure.colorbar(bands, figure.add_axes((0.82, 0.15, 0.02, 0.7)), label=_label(arrays))
    scale.ax.grid(False)
    scale.ax.axhline(threshold, color=style.ALARM, lw=2)


def _threshold(axes: Axes, arrays: Arrays) -> tuple[Any, str]:
    return axes.axhline(float(arrays["threshold"]), color=style.ALARM, ls="--", lw=1.2), "threshold"


def _label(arrays: Arrays) -> str:
    return f"Chloride ({typeset(arrays.variables['threshold'].units or '')})"


def _moment(arrays: Arrays, group: str, place: int) -> str:
    year = f"year {number(round(float(arrays[f'{group}_time'][place]), 4))}"
    event = arrays[f"{group}_event"][place]
    return year if event == "time" else f"{year}, {event}"
