"""The figures of a ranking."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from chlorfem.decision import ranking
from chlorfem.decision.comparison import Comparison
from chlorfem.report import style
from chlorfem.report.compare.answer import label
from chlorfem.report.plan.figures import PLAIN_NUMBERS, looks, roomy_panels
from chlorfem.report.plan.sections import headings
from chlorfem.report.text import one_line


def _looks(shown: Mapping[str, object]) -> dict[str, dict[str, Any]]:
    return dict(zip(shown, looks(), strict=False))


def _labels(found: Comparison) -> list[str]:
    return [label(found, place) for place in range(len(found.names))]


def draw_front(figure: Figure, subject: tuple[Comparison, Mapping[str, object]]) -> None:
    found, own = subject[0], _looks(subject[1])
    labels = [one_line(each, 30) for each in headings(found.plans[found.names[0]])]
    panels = roomy_panels(figure, 2)
    entries = {}
    for criterion, axes in enumerate(panels, 1):
        for name, row, on_front in zip(_labels(found), found.matrix, found.front, strict=True):
            look = own.get(name, {"color": style.MUTED, "ls": "-"})
            face, marker = look["color"] if on_front else "none", "o" if look["ls"] == "-" else "s"
            point = axes.plot(row[0], row[criterion], marker, color=look["color"], mfc=face, ms=8)
            entries[name] = point[0]
        axes.set(xlabel=labels[0], ylabel=labels[criterion])
        axes.margins(0.12)
        axes.xaxis.set_major_locator(MaxNLocator(3))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(PLAIN_NUMBERS)
    style.legend(panels[-1], [(entries[name], name) for name in own])


def draw_weights(figure: Figure, subject: tuple[Comparison, Mapping[str, object]]) -> None:
    found, own = subject[0], _looks(subject[1])
    (axes,) = roomy_panels(figure)
    rows = ranking.sweep(found.weights, 0)
    index = dict(
        zip(_labels(found), np.transpose(ranking.indices(found.matrix, rows)[2]), strict=True)
    )
    entries = [(axes.plot(rows[:, 0], index[name], lw=1.4, **own[name])[0], name) for name in own]
    entries.append((axes.axvline(found.weights[0], color=style.MUTED, lw=1), "weight used"))
    axes.set(xlim=(0, 1), ylim=(-0.03, 1.03), xlabel="Weight of cost", ylabel="Q (lowest wins)")
    style.legend(axes, entries)
