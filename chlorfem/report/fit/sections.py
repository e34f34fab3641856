"""The tables and figures of a fit."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from chlorfem.calibration.core_fits import CoreFits
from chlorfem.calibration.fitted_case import fragment
from chlorfem.calibration.profile_fit import Fit
from chlorfem.constants import YEAR
from chlorfem.report.figures.chart import Panel, chart
from chlorfem.report.figures.cores import core_panel
from chlorfem.report.figures.style import COLOURS, INK, Axes
from chlorfem.report.fit.answer import INITIAL
from chlorfem.report.page import Block, Figure, Section, Table, Words
from chlorfem.report.text import counted, number, span, typeset
from chlorfem.report.variables import MM
from chlorfem.tables.profiles import Profile

_MOST_DRAWN = 12
_METHOD = (
    "Each core is fitted by least squares to C = Ci + (Cs − Ci) erfc(x / √(4 D t)), as in ASTM "
    "C1556 and NT Build 443. D is the apparent diffusion coefficient: a mean over the time of "
    "exposure, which includes the effects of binding and weather. The 90 % confidence intervals "
    "assume that the points scatter independently about the curve. They show how well this core is "
    "known, and not how much another core would differ."
)


def sections(found: CoreFits, unit: str, basis: str | None) -> Iterator[Section]:
    columns = ("Core", "Exposure", "Points", "Ci", "Cs", "90 % CI", "D (m²/s)")
    rows = [_row(name, fit) for name, fit in found.fits.items()]
    yield Section("Fits", [Table((*columns, "90 % CI", "R²"), rows)], brief=True)
    yield Section("Profiles and residuals", _profiles(found, typeset(unit)))
    if found.trend:
        yield Section("Ageing", [_ageing_figure(found)])
    if basis:
        words = Words(
            "fragment.toml holds these keys. Its `diffusivity` is the apparent diffusion "
            "coefficient times (1 − the ageing exponent), with age counted from first exposure. "
            "The water content, and the density or cement content, are placeholder values. They "
            "cancel out if the chloride threshold (critical chloride content) has the same basis "
            "as the cores, such as % cement."
        )
        keys = list(_flat(fragment(found.law, basis)))
        yield Section("Keys for a case file", [words, Table(("Key", "Value"), keys)])


def _row(name: str, fit: Fit) -> tuple[str, ...]:
    return (
        name,
        span(fit.age),
        str(len(fit.profile)),
        number(fit.initial),
        number(fit.surface, 4),
        " to ".join(map(number, fit.surface_interval)),
        f"{fit.diffusivity:.4g}",
        " to ".join(f"{end:.3g}" for end in fit.diffusivity_interval),
        f"{fit.r_squared:.3f}",
    )


def _profiles(found: CoreFits, unit: str) -> Iterator[Block]:
    fitted = [fit.profile for fit in found.fits.values()]
    said = [_METHOD, INITIAL[found.initial_source]]
    if any((core.bottom > core.top).any() for core in fitted):
        said.append("A range of depths is compared with the mean of the curve over that range.")
    if under := sum(int(core.below.sum()) for core in fitted):
        said.append(
            f"For {counted(under, 'value', 6)} under a detection limit, the fit uses the "
            "probability of being under the limit, and does not substitute a number. Where the "
            "file gives no limit, the lowest value in the column is used as the limit."
        )
    yield Words(" ".join(said))
    for core in found.profiles.cores[:_MOST_DRAWN]:
        yield _core_figure(core, found.fits.get(core.name), unit)
    if len(found.profiles.cores) > _MOST_DRAWN:
        yield Words(f"The first {_MOST_DRAWN} cores are drawn. points.csv has them all.")


def _core_figure(core: Profile, fit: Fit | None, unit: str) -> Figure:
    left = core_panel(core, core.depth >= (fit.profile.depth[0] if fit else 0), unit)
    if fit is None:
        return chart(f"{core.name}: no fit.", left, height=3.0)
    depth = np.linspace(0, 1.05 * core.bottom.max(), 200)
    left.line("fit", depth * MM, fit.curve(depth, depth), zorder=1)
    exact, sd = fit.profile.only(~fit.profile.below), fit.scatter
    misses = exact.values - fit.curve(exact.top, exact.bottom)
    right = Panel("Depth (mm)", "Residual", xlim=left.settings["xlim"], ylim=None)
    right.add("axhline", "", 0, color=COLOURS[0], lw=1)
    right.add("axhspan", "± standard deviation", -sd, sd, color=COLOURS[0], alpha=0.12, lw=0)
    right.points("", exact.depth * MM, misses, color=INK, ms=4.5)
    caption = f"{core.name}: the fit, and the residuals (measured minus fitted)."
    return chart(caption, left, right, height=3.0)


def _ageing_figure(found: CoreFits) -> Figure:
    fits, law, pico = list(found.fits.values()), found.law, 1e12
    years = np.array([fit.age for fit in fits]) / YEAR
    low, high = np.array([fit.diffusivity_interval for fit in fits]).T * pico
    ends = np.array([years.min() / 1.2, years.max() * 1.2])
    kept = law.apparent * pico * (law.age / YEAR / ends) ** law.exponent
    panel = Panel("Years of exposure", "Apparent D (10⁻¹² m²/s)", ylim=None, adjust=_logarithmic)
    panel.add("vlines", "", years, low, high, color=INK, lw=0.8)
    panel.points("cores", years, [fit.diffusivity * pico for fit in fits], color=INK, ms=6)
    panel.line(f"exponent {law.exponent:.2f}", ends, kept)
    caption = (
        "Apparent diffusion coefficients with their 90 % confidence intervals, and the ageing law "
        "that is used."
    )
    return chart(caption, panel, height=3.0)


def _logarithmic(axes: Axes) -> None:
    from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

    axes.loglog()
    for axis, (least, most) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if most > 8 * least else range(1, 10)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())


def _flat(tables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, item in tables.items():
        if isinstance(item, dict):
            yield from _flat(item, f"{prefix}{key}.")
        else:
            yield prefix + key, str(item)
