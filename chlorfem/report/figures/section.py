"""Drawing a section: its outline, joints, bars and mesh. Lengths are in mm."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from chlorfem import geometry
from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.mesh import Mesh
from chlorfem.report.figures import style
from chlorfem.report.figures.style import Canvas, Entries
from chlorfem.report.text import one_line
from chlorfem.report.variables import MM

_REGION_COLOURS = ("#e9edf0", "#fbe3b8", "#d3ecdf", "#ecd9e6")
_MOST_NAMED = 12
_SLIMMEST = 3.0  # the height of an axisymmetric section over its radius, as drawn
_MOST_CELLS_DRAWN = 150_000


def draw_edges(axes: Axes, points: Floats, cells: Ints) -> None:
    """Every side that only one triangle has: in a split section, the outline and the joints."""
    sides = np.sort(cells[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1).astype(np.int64)
    _, first, count = np.unique(
        sides[:, 0] * len(points) + sides[:, 1], return_index=True, return_counts=True
    )
    lines = list(points[sides[first[count == 1]]])
    axes.add_collection(LineCollection(lines, colors=style.INK, linewidths=0.6, clip_on=False))


def draw_bars(axes: Axes, mesh: Mesh) -> None:
    """Bars to scale, and a cross at each monitoring point."""
    centres = np.array([bar.centre for bar in mesh.monitoring_points]) * MM
    draw_steel(axes, centres, np.array([bar.diameter for bar in mesh.monitoring_points]) * MM)


def draw_steel(axes: Axes, centres: Floats, sizes: Floats) -> None:
    bars = EllipseCollection(
        sizes, sizes, 0, units="xy", offsets=centres, offset_transform=axes.transData
    )
    bars.set(facecolor=style.INK, zorder=3)
    axes.add_collection(bars)
    axes.plot(*centres[sizes == 0].T, "+", color=style.INK, markersize=6)


def draw_axis(axes: Axes) -> None:
    """The axis of an axisymmetric section."""
    axes.axvline(0, color=style.INK, linestyle="-.", linewidth=1.0, clip_on=False)
    axes.update_datalim([(0, 0)], updatey=False)
    axes.autoscale_view()


def aspect_of(points: Floats) -> float:
    """The scale of height over radius. A long pile is drawn wider, or its cover would not show."""
    return min(_SLIMMEST * float(points[:, 0].max() / np.ptp(points[:, 1])), 1.0)


def draw_mesh(figure: Canvas, mesh: Mesh) -> None:
    """Regions, exposed faces and bars, on the whole section."""
    (axes,) = style.panels(figure)
    axes.grid(False)
    whole = geometry.whole(mesh)
    colours = np.resize(_REGION_COLOURS, len(mesh.regions))
    entries: Entries = [
        (Patch(facecolor=colour, edgecolor=style.MUTED), region.name)
        for region, colour in zip(mesh.regions, colours, strict=True)
    ]
    draw = _draw_slab if mesh.dimension == 1 else _draw_plane
    draw(axes, mesh, whole, list(colours[whole.cell_region]))
    entries += _draw_faces(axes, whole)
    if len(mesh.monitoring_points) <= _MOST_NAMED:
        _name_bars(axes, mesh)
    if mesh.axisymmetric:
        draw_axis(axes)
    axes.set_xlabel("Radius x (mm)" if mesh.axisymmetric else "x (mm)")
    style.legend(axes, entries)


def _draw_plane(axes: Axes, mesh: Mesh, whole: geometry.Whole, colours: list[str]) -> None:
    corners = list(whole.points[whole.cells] * MM)
    lines = style.MUTED if len(corners) <= _MOST_CELLS_DRAWN else "face"
    axes.add_collection(PolyCollection(corners, facecolors=colours, edgecolors=lines, lw=0.2))
    draw_edges(axes, whole.points * MM, whole.cells)
    draw_bars(axes, mesh)
    label = "Height y (mm)" if mesh.axisymmetric else "y (mm)"
    axes.set(aspect=aspect_of(whole.points) if mesh.axisymmetric else 1.0, ylabel=label)
    axes.autoscale_view()


def _draw_slab(axes: Axes, mesh: Mesh, whole: geometry.Whole, colours: list[str]) -> None:
    ends = whole.points[whole.cells, 0] * MM
    boxes = [[(a, 0), (b, 0), (b, 1), (a, 1)] for a, b in ends]
    axes.add_collection(PolyCollection(boxes, facecolors=colours, edgecolors=style.MUTED, lw=0.3))
    steel = [bar.centre[0] * MM for bar in mesh.monitoring_points]
    axes.plot(steel, [0.5] * len(steel), "o", color=style.INK)
    axes.set(ylim=(0, 1), yticks=[])
    axes.spines["left"].set_visible(False)


def _draw_faces(axes: Axes, whole: geometry.Whole) -> Entries:
    sides = whole.points[whole.facets] * MM
    if sides.shape[2] == 1:
        sides = np.array([[(x, 0), (x, 1)] for x in sides.ravel()])
    palette = np.resize(style.COLOURS, len(whole.faces))
    axes.add_collection(LineCollection(list(sides), colors=list(palette[whole.facet_face]), lw=2.5))
    named = list(zip(palette, whole.faces, strict=True))[:_MOST_NAMED]
    return [(Line2D([], [], color=colour, lw=2.5), f"exposed: {name}") for colour, name in named]


def _name_bars(axes: Axes, mesh: Mesh) -> None:
    for bar in mesh.monitoring_points:
        x = bar.centre[0] * MM
        y = (bar.centre[1] + bar.diameter / 2) * MM if mesh.dimension > 1 else 0.5
        axes.annotate(
            one_line(bar.name, 22),
            (x, y),
            (0, 7),
            textcoords="offset points",
            ha="center",
            fontsize=7.5,
            bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1},
        )
