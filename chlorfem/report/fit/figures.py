"""The figures of measured profiles."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from chlorfem.arrays import Bools
from chlorfem.calibration.core_fits import CoreFits
from chlorfem.calibration.profile_fit import Fit
from chlorfem.constants import YEAR
from chlorfem.report import style
from chlorfem.report.text import one_line
from chlorfem.tables.profiles import Profile

MM = 1e3


def draw_points(axes: Axes, core: Profile, used: Bools, unit: str) -> list[tuple[Any, str]]:
    """The measurements with the depths that each spans, and their entries for a legend."""
    entries = []
    for kept, mark, colour, name in (
        (used & ~core.below, "o", style.INK, "measured"),
        (used & core.below, "v", style.INK, "under this limit"),
        (~used, "x", style.MUTED, "skipped"),
    ):
        if kept.any():
            part = core.only(kept)
            axes.hlines(part.values, part.top * MM, part.bottom * MM, color=colour, lw=0.8)
            (marks,) = axes.plot(part.depth * MM, part.values, mark, color=colour, ms=4.5)
            entries.append((marks, name))
    axes.set(xlabel="Depth (mm)", ylabel=one_line(f"Chloride ({unit})" if unit else "Chloride", 36))
    axes.set_xlim(0, 1.05 * core.bottom.max() * MM or 1)
    return entries


def draw_fit(figure: Figure, core: Profile, fit: Fit | None, unit: str) -> None:
    left, right = style.panels(figure, columns=2, gap=0.35)
    used = core.depth >= (fit.profile.depth[0] if fit else 0)
    entries = draw_points(left, core, used, unit)
    if fit:
        depth = np.linspace(0, 1.05 * core.bottom.max(), 200)
        entries.append((left.plot(depth * MM, fit.curve(depth, depth), zorder=1)[0], "fit"))
        exact = fit.profile.only(~fit.profile.below)
        misses = exact.values - fit.curve(exact.top, exact.bottom)
        right.axhline(0, color=style.COLOURS[0], lw=1)
        band = right.axhspan(-fit.scatter, fit.scatter, color=style.COLOURS[0], alpha=0.12, lw=0)
        right.plot(exact.depth * MM, misses, "o", color=style.INK, ms=4.5)
        right.set(xlabel="Depth (mm)", ylabel="Residual", xlim=left.get_xlim())
        entries.append((band, "± standard deviation"))
    else:
        right.set_axis_off()
    left.set_ylim(bottom=0)
    style.legend(right, entries)


def draw_ageing(figure: Figure, survey: CoreFits) -> None:
    (axes,) = style.panels(figure)
    fits, law, pico = list(survey.fits.values()), survey.law, 1e12
    years = np.array([fit.age for fit in fits]) / YEAR
    low, high = np.array([fit.diffusivity_interval for fit in fits]).T * pico
    axes.vlines(years, low, high, color=style.INK, lw=0.8)
    (marks,) = axes.loglog(years, [fit.diffusivity * pico for fit in fits], "o", color=style.INK)
    ends = np.array([years.min() / 1.2, years.max() * 1.2])
    (line,) = axes.plot(ends, law.apparent * pico * (law.age / YEAR / ends) ** law.exponent)
    axes.set(xlabel="Years of exposure", ylabel="Apparent D (10⁻¹² m²/s)")
    for axis, (least, most) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if most > 8 * least else range(1, 10)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())
    style.legend(axes, [(marks, "cores"), (line, f"exponent {law.exponent:.2f}")])
