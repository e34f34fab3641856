"""Maps of a field over a section, or over a cut through a solid. Lengths are in mm."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colorbar import Colorbar
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from chlorfem.arrays import Floats
from chlorfem.errors import InputError
from chlorfem.report.figures import section, solid, style
from chlorfem.report.text import number
from chlorfem.report.variables import Arrays

_IN_THE_CUT = 1e-3  # of the solid's size: steel this near to a cut is marked on it
_UNIFORM = 1e-5  # relative: fields are saved in single precision


class Scale(NamedTuple):
    """The colours of one or several maps."""

    label: str
    levels: Floats
    colours: str | None  # matplotlib's name for them, or None for its default
    threshold: float | None

    def mark(self, key: Colorbar) -> None:
        key.ax.grid(False)
        low, high = key.ax.get_ylim()
        if self.threshold is not None and low <= self.threshold <= high:
            key.ax.axhline(self.threshold, color=style.ALARM, lw=2)


class SectionMap:
    """The mesh and the steel in the arrays of a run, as they lie in the plane of a map.

    A solid is `cut` across an axis at a position: by default, through the critical bar.
    """

    def __init__(self, arrays: Arrays, cut: tuple[int, float] | None = None) -> None:
        names = [name for name in "xyz" if name in arrays.variables]
        points, cells = np.column_stack([arrays[name] for name in names]), arrays["cell_nodes"]
        centres = np.column_stack([arrays[f"bar_{name}"] for name in names])
        known = "bar_diameter" in arrays.variables and len(names) == 2
        self._sizes = arrays["bar_diameter"] if known else np.zeros(len(centres))
        self._slice, self._threshold = None, float(arrays["threshold"])
        self.cut = (cut or critical_cut(arrays)) if len(names) == 3 else None
        if self.cut:
            axis, position = self.cut
            heights = points[:, axis]
            self._slice = solid.cut(heights, cells, position)
            if not len(cells := self._slice.cells):
                raise InputError("gives a cut that passes through no concrete.", names[axis])
            near = np.abs(centres[:, axis] - position) <= _IN_THE_CUT * np.ptp(heights)
            points = self._slice.of(np.delete(points, axis, axis=1).T).T
            centres, self._sizes = np.delete(centres[near], axis, axis=1), self._sizes[near]
            del names[axis]
        self._points, self._cells, self._centres = points, cells, centres
        self._axisymmetric = "axis_of_revolution" in arrays.attributes
        self.axis_labels = [f"{name} (mm)" for name in names]

    @property
    def cut_text(self) -> str:
        return f"{'xyz'[self.cut[0]]} = {number(self.cut[1], 4)} mm" if self.cut else ""

    def scale(self, quantity: str, fields: Floats, label: str) -> Scale:
        """Round levels that hold all the `fields` of a quantity. Chloride starts at zero."""
        values = self._in_plane(fields)
        low, high = float(values.min()), float(values.max())
        is_chloride = quantity in ("chloride", "free_chloride", "total_chloride")
        threshold = self._threshold if quantity == "chloride" else None
        if is_chloride:
            low, high = 0.0, max(high, threshold or 0.0) or 1.0
        elif high - low <= _UNIFORM * abs(high):
            low, high = low - (0.05 * abs(low) or 1), high + (0.05 * abs(high) or 1)
        levels = np.asarray(MaxNLocator(14).tick_values(low, high))
        return Scale(label, levels, style.CHLORIDE_MAP if is_chloride else None, threshold)

    def draw(self, axes: style.Axes, field: Floats, scale: Scale, look: Mapping[str, Any]) -> Any:
        """Gives the filled contours. `look` goes to `tricontourf`, and may set other levels."""
        triangles = Triangulation(self._points[:, 0], self._points[:, 1], self._cells)
        field, levels = self._in_plane(field).astype(float), scale.levels
        usual: dict[str, Any] = {"levels": levels, "cmap": scale.colours}
        if "colors" in look:
            del usual["cmap"]
        if "levels" in look:  # they may not hold the whole field
            usual["extend"], lifted = "both", field
        else:  # a value at the lowest level would get no colour
            lifted = np.maximum(field, levels[0] + 1e-9 * np.ptp(levels))
        colours = axes.tricontourf(triangles, lifted, **{**usual, **look})
        if scale.threshold is not None and field.min() < scale.threshold < field.max():
            axes.tricontour(triangles, field, [scale.threshold], colors=style.ALARM, linewidths=1.3)
        section.draw_edges(axes, self._points, self._cells)
        section.draw_steel(axes, self._centres, self._sizes)
        if self._axisymmetric:
            section.draw_axis(axes)
        axes.set_aspect(section.aspect_of(self._points) if self._axisymmetric else "equal")
        return colours

    def _in_plane(self, values: Floats) -> Floats:
        return self._slice.of(values) if self._slice else values


def critical_cut(arrays: Arrays) -> tuple[int, float]:
    """Results that name no axis for it are cut across z."""
    name = arrays.attributes.get("map_axis", "z")
    bar = arrays["bar"].tolist().index(arrays.attributes["profile_bar"])
    return "xyz".index(name), float(arrays[f"bar_{name}"][bar])


def draw_maps(
    figure: style.Canvas,
    plan: SectionMap,
    fields: Floats,
    titles: Iterable[str],
    scale: Scale,
    columns: int,
) -> None:
    """The `fields` side by side, on one colour scale."""
    panels = style.panels(figure, len(fields) // columns, columns, wspace=0.1)
    for axes, field, title in zip(panels, fields, titles, strict=True):
        colours = plan.draw(axes, field, scale, {})
        axes.set_title(title)
        axes.set_axis_off()
    beside = figure.add_axes((0.82, 0.15, 0.02, 0.7))
    scale.mark(figure.colorbar(colours, beside, label=scale.label))
