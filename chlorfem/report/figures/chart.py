"""Charts, described as panels of lines and marks. Nothing is drawn until the chart is shown."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from chlorfem.report.figures import style
from chlorfem.report.page import Figure
from chlorfem.report.text import number

YEARS = "Years from first exposure"


class Panel:
    """One pair of axes. `settings` are those of matplotlib's Axes, such as `title` and `xlim`.

    Unless they say otherwise, an axis of `YEARS` runs from zero to the last time, and y starts
    at zero if no value is negative; None leaves a limit to matplotlib. `percent` shows y in per
    cent. `adjust` does anything else.

    Each mark has a `name` for the legend, or "" for none. Marks of one name have one colour in
    every panel of a chart, unless their `look` gives a "color".
    """

    def __init__(
        self,
        xlabel: str,
        ylabel: str,
        *,
        percent: bool = False,
        adjust: Callable[[style.Axes], None] | None = None,
        **settings: Any,
    ) -> None:
        self.settings = {"xlabel": xlabel, "ylabel": ylabel, **settings}
        self.percent, self.adjust = percent, adjust
        self.marks: list[tuple[str, str, Sequence[Any], dict[str, Any]]] = []

    def add(self, method: str, name: str, *data: Any, **look: Any) -> None:
        """Any mark, by the method of matplotlib's Axes that draws it."""
        self.marks.append((method, name, data, look))

    def line(self, name: str, x: Any, y: Any, **look: Any) -> None:
        self.add("plot", name, x, y, **{"lw": 1.4} | look)

    def steps(self, name: str, x: Any, y: Any, **look: Any) -> None:
        self.line(name, x, y, drawstyle="steps-post", **look)

    def points(self, name: str, x: Any, y: Any, **look: Any) -> None:
        self.add("plot", name, x, y, **{"marker": "o", "ms": 4} | look | {"ls": ""})

    def shade(self, name: str, x: Any, lower: Any, upper: Any, **look: Any) -> None:
        self.add("fill_between", name, x, lower, upper, **{"alpha": 0.2, "lw": 0} | look)

    def shaded_line(self, name: str, x: Any, estimate: Sequence[Any], **look: Any) -> None:
        """A line with shading around it, from an `estimate` of (value, lower, upper)."""
        self.line(name, x, estimate[0], **look)
        self.shade(name, x, *estimate[1:], **look)

    def limit(self, name: str, y: float) -> None:
        """A horizontal line, such as a threshold or a target."""
        self.add("axhline", name, y, color=style.ALARM, ls="--", lw=1.2)

    def vertical(self, name: str, x: float, **look: Any) -> None:
        self.add("axvline", name, x, **{"color": style.INK, "ls": ":", "lw": 1} | look)


def chart(caption: str, *panels: Panel, height: float = 3.4, wide: bool = False) -> Figure:
    """Panels two by two, with one legend. `wide` margins hold long numbers and names."""
    rows = math.ceil(len(panels) / 2)
    return Figure(partial(_draw, panels, rows, wide), caption, height + 2.6 * (rows - 1))


def plain_number(value: float, _: object) -> str:
    """The label of a tick, with no common factor taken out."""
    return number(value, 6)


def _draw(panels: Sequence[Panel], rows: int, wide: bool, canvas: style.Canvas) -> None:
    from matplotlib.ticker import PercentFormatter

    columns = min(len(panels), 2)
    spacing = {"left": 0.11, "right": 0.73, "wspace": 0.38} if wide else {}
    grid = style.panels(canvas, rows, columns, hspace=0.4, **spacing)
    usual: dict[str, dict[str, Any]] = {}
    artists: dict[tuple[str, str], Any] = {}
    for axes, panel in zip(grid, panels, strict=True):
        for method, name, data, look in panel.marks:
            if "color" not in look:
                look = usual.setdefault(name, style.look_of(len(usual))) | look
            drawn = getattr(axes, method)(*data, **look)
            artists.setdefault((name, look["color"]), drawn[0] if type(drawn) is list else drawn)
        axes.ticklabel_format(axis="y", scilimits=(-3, 4))
        if panel.percent or wide:
            axes.yaxis.set_major_formatter(PercentFormatter(1) if panel.percent else plain_number)
        settings = _limits(axes, panel) | panel.settings
        axes.set(**{key: value for key, value in settings.items() if value is not None})
        if panel.adjust:
            panel.adjust(axes)
    if entries := [(artist, name) for (name, _), artist in artists.items() if name]:
        style.legend(grid[columns - 1], entries)


def on_axes(panel: Panel, axes: style.Axes, look: Mapping[str, Any]) -> style.Axes:
    """Add a panel to the user's axes, in the user's colours, and keep in view what is there.

    `look` changes the curves, which are the marks with no colour of their own. Its "label" tells
    this panel from others: it precedes the names, and vertical marks take the first curve's colour.
    """
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    look = normalize_kwargs(dict(look), Line2D)
    prefix, curves = str(look.pop("label", None) or ""), []
    earlier, (left, right) = axes.has_data(), axes.get_xlim()
    for method, name, data, given in panel.marks:
        own = normalize_kwargs(given, Line2D)
        if is_curve := "color" not in own:
            own = {key: value for key, value in own.items() if key != "linewidth"} | look
        elif prefix and curves and method == "axvline":
            own["color"] = curves[0].get_color()
        if method == "axhline" and _has_limit(axes, name, *data):
            continue
        drawn = getattr(axes, method)(*data, **own)
        artist = drawn[0] if type(drawn) is list else drawn
        curves += [artist] * is_curve
        shared = method == "axhline" and name not in axes.get_legend_handles_labels()[1]
        label = literal(f"{prefix}, {name}" if prefix and not shared else name)
        if is_curve or label not in axes.get_legend_handles_labels()[1]:
            artist.set_label(label)
    # Curves in other units may be there already, and their label must stay.
    labels = [*axes.get_ylabel().splitlines() * earlier, literal(panel.settings["ylabel"])]
    axes.set(xlabel=panel.settings["xlabel"], ylabel="\n".join(dict.fromkeys(labels)))
    if span := panel.settings.get("xlim"):
        axes.set_xlim((min(span[0], left), max(span[1], right)) if earlier else span)
    axes.legend()
    return axes


def _has_limit(axes: style.Axes, name: str, y: float) -> bool:
    named = (line for line in axes.lines if str(line.get_label()).endswith(name))
    return any(np.array_equal(line.get_ydata(), [y, y]) for line in named)


def literal(text: str) -> str:
    """Text that matplotlib neither reads as mathematics nor leaves out of a legend."""
    return " " * text.startswith("_") + text.replace("$", r"\$")


def _limits(axes: style.Axes, panel: Panel) -> dict[str, Any]:
    data = axes.dataLim
    limits: dict[str, Any] = {}
    if panel.settings["xlabel"] == YEARS:
        times = (x for method, _, (x, *_), _ in panel.marks if method == "plot")
        limits["xlim"] = (0, max((np.max(x, initial=0) for x in times), default=0) or None)
    if data.ymin >= 0:
        limits["ylim"] = (0, 1.08 * data.ymax if 0 < data.ymax < math.inf else 1)
    return limits
