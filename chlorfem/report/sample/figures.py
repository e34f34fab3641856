"""The figures of a study."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from chlorfem.arrays import Floats
from chlorfem.constants import YEAR
from chlorfem.report import style
from chlorfem.report.text import printable
from chlorfem.uncertainty.confidence_intervals import reliability
from chlorfem.uncertainty.corrosion_probability import CorrosionProbability
from chlorfem.uncertainty.sensitivity import POOR, Sensitivity

_YEARS = "Years from first exposure"
_MOST_BARS = 12
_MOST_CURVES = 30


def draw_risk(figure: Figure, risk: CorrosionProbability) -> None:
    (axes,) = style.panels(figure)
    years, entries = risk.times / YEAR, []
    for band, name, colour in (
        (risk.initiated, "has ever started", style.COLOURS[0]),
        (risk.over, "risk: over the threshold", style.ALARM),
    ):
        axes.fill_between(years, band.lower, band.upper, color=colour, alpha=0.2, lw=0)
        entries.append((axes.plot(years, band.value, color=colour, lw=1.4)[0], name))
    axes.set(xlim=(0, years[-1]), xlabel=_YEARS, ylabel="Probability")
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    style.legend(axes, entries)


def draw_reliability(figure: Figure, risk: CorrosionProbability) -> None:
    (axes,) = style.panels(figure)
    years, index, colour = risk.times / YEAR, reliability(risk.over), style.COLOURS[0]
    ends = np.concatenate(index)
    low, high = ends[np.isfinite(ends)].min() - 0.3, ends[np.isfinite(ends)].max() + 0.3
    lower, upper = (np.clip(each, low, high) for each in (index.lower, index.upper))
    axes.fill_between(years, lower, upper, color=colour, alpha=0.2, lw=0)
    (line,) = axes.plot(years, np.where(np.isinf(index.value), np.nan, index.value), lw=1.4)
    bounded = np.isposinf(index.value)
    (marks,) = axes.plot(years[bounded], index.lower[bounded], "^", color=colour, ms=3)
    axes.set(xlim=(0, years[-1]), ylim=(low, high), xlabel=_YEARS, ylabel="Reliability index")
    style.legend(axes, [(line, "index"), *[(marks, "at least this")] * bool(bounded.any())])


def draw_events(figure: Figure, names: Sequence[str], years: Floats, life: float) -> None:
    (axes,) = style.panels(figure)
    grid = np.linspace(0, life, 400)
    entries: list[tuple[Any, str]] = []
    distinct = 1 if len(names) > 1 and np.array_equal(years[:, 0], years[:, 1], True) else 0
    for place, name in list(enumerate(names))[distinct:_MOST_CURVES]:
        share = np.searchsorted(np.sort(years[:, place]), grid, "right") / len(years)
        named = len(entries) < len(style.COLOURS)
        look: dict[str, Any] = {"lw": 1.4} if named else {"lw": 0.6, "color": style.MUTED}
        (line,) = axes.plot(grid, share, **look)
        if len(entries) <= len(style.COLOURS):
            entries.append((line, name if named else "later ones"))
    axes.set(xlim=(0, life), ylim=(0, 1), xlabel=_YEARS, ylabel="Probability")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    style.legend(axes, entries)


def draw_levels(figure: Figure, years: Floats, levels: Floats) -> None:
    (axes,) = style.panels(figure)
    low, middle, high = np.quantile(levels, [0.05, 0.5, 0.95], axis=0)
    entries = [
        (axes.plot(years, middle, "o", ms=4)[0], "median"),
        (axes.vlines(years, low, high, lw=1.2), "5 to 95 % of lives"),
        (axes.axhline(1, color=style.ALARM, ls="--", lw=1.2), "threshold"),
    ]
    axes.set(xlabel=_YEARS, ylabel="Chloride / threshold", xlim=(0, 1.02 * years[-1]))
    axes.set_ylim(bottom=0)
    style.legend(axes, entries)


def draw_sobol(figure: Figure, found: Sensitivity) -> None:
    (axes,) = style.panels(figure)
    box = axes.get_position()
    axes.set_position((0.36, box.y0, box.x1 - 0.36, box.height))
    order = np.argsort(-found.total, kind="stable")[:_MOST_BARS][::-1]
    rows = np.arange(len(order))
    total = axes.barh(rows + 0.19, found.total[order], 0.36)
    first = axes.barh(rows - 0.19, found.first[order], 0.36)
    axes.set_yticks(rows, [_ending(found.names[place], 44) for place in order])
    axes.set(xlabel="Share of the variance", axisbelow=True)
    style.legend(axes, [(total, "total"), (first, "first order")])


def draw_sobol_over_time(figure: Figure, found: Sensitivity) -> None:
    (axes,) = style.panels(figure)
    years, totals, good = found.times / YEAR, found.total_over_time, found.errors <= POOR
    entries = []
    for place in np.argsort(-np.nanmax(totals, axis=0), kind="stable")[: len(style.COLOURS)]:
        (line,) = axes.plot(years, totals[:, place], "o-", lw=1.2, ms=4, mfc="white")
        axes.plot(years[good], totals[good, place], "o", ms=4, color=line.get_color())
        short = found.names[place].replace("materials.", "").replace(".chloride.", ".")
        entries.append((line, _ending(short, 23)))
    axes.set(xlim=(0, 1.02 * years[-1]), ylim=(0, 1.02), xlabel=_YEARS, ylabel="Total index")
    style.legend(axes, entries)


def draw_check(figure: Figure, pairs: Floats) -> None:
    (axes,) = style.panels(figure)
    axes.plot(*pairs, ".", ms=3)
    axes.plot([pairs.min(), pairs.max()], [pairs.min(), pairs.max()], color=style.MUTED, lw=0.8)
    axes.set(xlabel="Model", ylabel="Surrogate", aspect="equal")


def _ending(key: str, longest: int) -> str:
    """A key cut in its middle, since its ends say most."""
    key = " ".join(printable(key).split())
    return (
        key if len(key) <= longest else f"{key[: longest // 3]}…{key[longest // 3 + 1 - longest :]}"
    )
