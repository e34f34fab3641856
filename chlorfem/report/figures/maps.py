"""Maps of chloride over a section, or over a cut through a solid. Lengths are in mm."""

from collections.abc import Iterable

import numpy as np
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from chlorfem.arrays import Floats
from chlorfem.geometry.mesh import Mesh
from chlorfem.report.figures import section, solid, style
from chlorfem.report.variables import MM
from chlorfem.report.whole_section import SplitSection


def draw_maps(
    figure: style.Canvas,
    mesh: Mesh,
    whole: SplitSection,
    fields: Floats,
    titles: Iterable[str],
    scale: tuple[str, float],
    columns: int,
    cut: tuple[int, Floats] | None,
) -> None:
    """The `fields` on one colour `scale`, which has a label and a threshold.

    A solid is `cut` across an axis, through a point.
    """
    label, threshold = scale
    points, cells = (whole.points * MM).round(9), whole.cells
    if cut:
        axis, steel = cut
        flat = solid.cut(points[:, axis], cells, steel[axis])
        points = flat.of(np.delete(points, axis, axis=1).T).T
        cells, fields = flat.cells, flat.of(fields)
    triangles = Triangulation(points[:, 0], points[:, 1], cells)
    levels = MaxNLocator(14).tick_values(0, max(float(fields.max()), threshold))
    panels = style.panels(figure, len(fields) // columns, columns, wspace=0.1)
    for axes, field, title in zip(panels, fields, titles, strict=True):
        lifted = np.maximum(field, 1e-9 * threshold)  # an exact zero would get no colour
        colours = axes.tricontourf(triangles, lifted, levels=levels, cmap=style.CHLORIDE_MAP)
        if field.min() < threshold < field.max():
            axes.tricontour(triangles, field, [threshold], colors=style.ALARM, linewidths=1.3)
        section.draw_edges(axes, points, cells)
        if cut:
            axes.plot(*np.delete(steel, axis), "+", color=style.INK, markersize=6)
        else:
            section.draw_bars(axes, mesh)
        if mesh.axisymmetric:
            section.draw_axis(axes)
        axes.set(aspect=section.aspect_of(mesh, points), title=title)
        axes.set_axis_off()
    key = figure.colorbar(colours, figure.add_axes((0.82, 0.15, 0.02, 0.7)), label=label)
    key.ax.grid(False)
    key.ax.axhline(threshold, color=style.ALARM, lw=2)
