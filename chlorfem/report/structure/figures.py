"""Drawing panels of lines."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from chlorfem.report import style
from chlorfem.report.structure.common import YEARS, Panel

_DASHES = ("-", "--", ":")


def draw_panels(figure: Figure, panels: Sequence[Panel], columns: int) -> None:
    """Lines of one name have one look in every panel."""
    grid = style.panels(figure, math.ceil(len(panels) / columns), columns)
    grid[0].get_gridspec().update(left=0.1, wspace=0.35, hspace=0.4)  # type: ignore[union-attr]
    names = list(dict.fromkeys(line.name for panel in panels for line in panel.lines))
    entries: dict[str, Any] = {}
    for axes, panel in zip(grid, panels, strict=True):
        for line in panel.lines:
            dash, colour = divmod(names.index(line.name), len(style.COLOURS))
            look: dict[str, Any] = {"color": style.COLOURS[colour]}
            entries[line.name] = axes.plot(line.x, line.y, _DASHES[dash % 3], lw=1.4, **look)[0]
            if line.band:
                axes.fill_between(line.x, *line.band, alpha=0.2, lw=0, **look)
        if panel.level:
            entries[panel.level[0]] = axes.axhline(panel.level[1], c=style.ALARM, lw=1, ls="--")
        axes.set(xlabel=panel.xlabel, ylabel=panel.ylabel, title=panel.title)
        axes.ticklabel_format(axis="y", scilimits=(-3, 4))
        if panel.xlabel == YEARS:
            axes.set_xlim(0, max(float(line.x[-1]) for line in panel.lines) or None)
        if panel.from_zero and axes.dataLim.ymin >= 0:
            axes.set_ylim(0, 1.08 * axes.dataLim.ymax if 0 < axes.dataLim.ymax < math.inf else 1)
    style.legend(grid[columns - 1], [(artist, name) for name, artist in entries.items()])
