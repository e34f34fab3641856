"""A mesh in three dimensions: a view of its surface, and a flat cut through it."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.mesh import Mesh
from chlorfem.geometry.simplices import rim_of
from chlorfem.report.figures import style
from chlorfem.report.variables import MM

_MOST_NAMED = 12
_MOST_EDGED = 30_000  # facets
_SEALED = "#e9edf0"
# The edges that a plane cuts in a tetrahedron whose corners are sorted by height, as triangles,
# by the number of corners below it.
_CUTS = {1: ["01 02 03"], 2: ["02 03 13", "02 13 12"], 3: ["03 13 23"]}


class Slice(NamedTuple):
    """Triangles whose points each lie on an edge of the mesh."""

    cells: Ints
    ends: Ints  # (points, 2)
    share: Floats  # of the way from the first end to the second

    def of(self, values: Floats) -> Floats:
        """From values at the nodes, along the last axis, those at the points of the cut."""
        return values[..., self.ends[:, 0]] * (1 - self.share) + (
            values[..., self.ends[:, 1]] * self.share
        )


def cut(heights: Floats, cells: Ints, height: float) -> Slice:
    """The cut at `height`, moved slightly towards the middle so that it passes through no node."""
    height += 1e-6 * np.ptp(heights) * (1 if height < heights.mean() else -1)
    cells = np.take_along_axis(cells, np.argsort(heights[cells], axis=1), axis=1)
    below = (heights[cells] < height).sum(axis=1)
    edges = [
        cells[below == count][:, [list(map(int, edge)) for edge in triangle.split()]]
        for count, triangles in _CUTS.items()
        for triangle in triangles
    ]
    ends, point = np.unique(np.vstack(edges).reshape(-1, 2), axis=0, return_inverse=True)
    low, high = heights[ends].T
    return Slice(point.reshape(-1, 3), ends, (height - low) / (high - low))


def draw_solid(figure: style.Canvas, mesh: Mesh) -> None:
    """The surface from two opposite sides, with the exposed faces in colour."""
    rim = rim_of(mesh.cells).nodes
    face = dict(zip(map(tuple, np.sort(mesh.facets).tolist()), mesh.facet_face, strict=True))
    palette = [*np.resize(style.COLOURS[:-1], len(mesh.faces)), _SEALED]
    colours = [palette[face.get(tuple(nodes), -1)] for nodes in rim.tolist()]
    points, steel = mesh.points * MM, np.array([bar.centre for bar in mesh.monitoring_points]) * MM
    limits = zip(
        ("xlim", "ylim", "zlim"), zip(points.min(0), points.max(0), strict=True), strict=True
    )
    shared = {"xlabel": "x (mm)", "ylabel": "y (mm)", "zlabel": "z (mm)", **dict(limits)}
    for left, (up, around) in ((0.03, (25, 35)), (0.42, (-25, 215))):
        axes: Any = figure.add_axes(
            (left, 0.08, 0.34, 0.88), projection="3d", computed_zorder=False
        )
        surface = Poly3DCollection(points[rim], facecolors=_shaded(colours, points[rim]))
        surface.set(edgecolor=style.INK, linewidth=0.1 * (len(rim) <= _MOST_EDGED))
        axes.add_collection3d(surface)
        axes.plot(*steel.T, "+", color=style.INK, markersize=7, zorder=3)
        axes.set(**shared)
        axes.set_box_aspect(np.ptp(points, axis=0), zoom=0.9)
        axes.locator_params(nbins=3)
        axes.view_init(up, around)
    entries: style.Entries = [
        (Patch(facecolor=colour), f"exposed: {name}")
        for colour, name in zip(palette, mesh.faces[:_MOST_NAMED], strict=False)
    ]
    entries.append((Line2D([], [], color=style.INK, marker="+", ls=""), "steel (inside)"))
    style.legend(axes, entries)


def _shaded(colours: list[str], corners: Floats) -> Floats:
    """Matplotlib's own shading depends on the order of each facet's corners."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    lit = np.abs(normals @ [0.2, 0.55, 0.81]) / np.linalg.norm(normals, axis=1)
    return to_rgba_array(colours)[:, :3] * (0.72 + 0.28 * lit[:, None])
