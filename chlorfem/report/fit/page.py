"""The report of a fit."""

from collections.abc import Collection, Iterator
from typing import Any

from chlorfem.calibration.ageing import CEMENTS, oldest_of
from chlorfem.calibration.core_fits import CoreFits
from chlorfem.calibration.fitted_case import fragment
from chlorfem.calibration.profile_fit import Fit
from chlorfem.report.page import Block, Section, Table, Words, late_figure
from chlorfem.report.text import counted, number, span, typeset
from chlorfem.tables.columns import listing

_MOST_DRAWN = 12
_METHOD = (
    "Each core is fitted by least squares to C = Ci + (Cs − Ci) erfc(x / √(4 D t)), as in ASTM "
    "C1556 and NT Build 443. D is apparent: a mean over the exposure, with binding and weather in "
    "it. The 90 % intervals take the points to scatter independently about the curve. "
    "They say how well this core is known, and not how the next would differ."
)
_INITIAL = {
    "given": "The initial chloride Ci is the one given.",
    "file": "The initial chloride Ci is the one in the file.",
    "fit": "The initial chloride Ci is fitted too.",
    "none": "No initial chloride is given, so Ci is taken as zero.",
}
_ROLES = {
    "depth": "the depth",
    "chloride": "the chloride",
    "core": "the names of cores",
    "age": "the time of exposure",
    "initial": "the initial chloride",
    "unit": "units",
}


def answer(survey: CoreFits, unit: str) -> Iterator[str]:
    law, unit = survey.law, f" {typeset(unit)}".rstrip()
    if len(survey.fits) == 1:
        (fit,) = survey.fits.values()
        yield (
            f"The apparent diffusivity is {fit.diffusivity:.3g} m²/s after {span(fit.age)}, and "
            f"the surface chloride {number(fit.surface)}{unit}."
        )
        ranges = _ranges(fit.diffusivity_interval, fit.surface_interval)
        yield f"Their 90 % intervals are {ranges}{unit}."
    else:
        yield (
            f"From {counted(len(survey.fits), 'core', 4)}, the apparent diffusivity is "
            f"{law.apparent:.3g} m²/s after {span(law.age)}, and the surface chloride "
            f"{number(law.surface)}{unit}."
        )
        if len(oldest := oldest_of(list(survey.fits.values()))) > 1:
            ranges = _ranges([fit.diffusivity for fit in oldest], [fit.surface for fit in oldest])
            which = "" if len(oldest) == len(survey.fits) else "oldest "
            yield f"These are means: the {which}cores give {ranges}{unit}."
    if trend := survey.trend:
        ends = f"{trend.exponent - trend.reach:.2f} to {trend.exponent + trend.reach:.2f}"
        yield f"The cores give an ageing exponent of {trend.exponent:.2f} (90 % interval {ends})."
    if law.source == "none":
        yield (
            "No ageing is assumed, which errs toward a short life. "
            + "One age cannot tell the exponent: " * (trend is None)
            + ("give" if trend is None else "Give")
            + f" --ageing, as a number or as one of {', '.join(CEMENTS)}."
        )
    else:
        whose = {"given": "the given exponent", "cores": "that exponent"}.get(
            law.source, f"fib Bulletin 34's mean exponent for {law.source} cement"
        )
        yield (
            f"With {whose}, {law.exponent:.2f}, the instantaneous diffusivity at that age is "
            f"{law.diffusivity:.3g} m²/s."
        )
    if survey.initial_source in ("none", "file"):
        yield _INITIAL[survey.initial_source]
    if columns := survey.profiles.columns:
        used = (f"{listing(names)} for {_ROLES[role]}" for role, names in columns.items())
        yield f"The columns used are {'; '.join(used)}."


def _ranges(diffusivities: Collection[float], surfaces: Collection[float]) -> str:
    return (
        f"{min(diffusivities):.3g} to {max(diffusivities):.3g} m²/s, and "
        f"{number(min(surfaces))} to {number(max(surfaces))}"
    )


def sections(survey: CoreFits, unit: str, basis: str | None) -> Iterator[Section]:
    columns = ("Core", "Exposed", "Points", "Ci", "Cs", "90 % interval", "D (m²/s)")
    rows = [_row(name, fit) for name, fit in survey.fits.items()]
    yield Section("Fits", [Table((*columns, "90 % interval", "R²"), rows)], brief=True)
    yield Section("Profiles and residuals", list(_profiles(survey, typeset(unit))))
    if survey.trend:
        caption = "Apparent diffusivities with their 90 % intervals, and the law that is kept."
        yield Section("Ageing", [late_figure("fit.draw_ageing", caption, survey, height=3.0)])
    if basis:
        words = Words(
            "fragment.toml holds these keys. Its diffusivity is the apparent one times (1 − the "
            "ageing exponent), with age counted from first exposure. The water content, and the "
            "density or cement content, are stand-ins that cancel out if the threshold is on the "
            "basis of the cores."
        )
        keys = list(_flat(fragment(survey.law, basis)))
        yield Section("For a case", [words, Table(("Key", "Value"), keys)])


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


def _profiles(survey: CoreFits, unit: str) -> Iterator[Block]:
    fitted = [fit.profile for fit in survey.fits.values()]
    said = [_METHOD, _INITIAL[survey.initial_source]]
    if any((core.bottom > core.top).any() for core in fitted):
        said.append("A range of depths is compared with the mean of the curve over that range.")
    if under := sum(int(core.below.sum()) for core in fitted):
        said.append(
            f"For {counted(under, 'value', 6)} under a detection limit, the fit counts the "
            "probability of lying under it, and puts no number in its place. Where the file names "
            "no limit, the least value of the column stands for it."
        )
    yield Words(" ".join(said))
    for core in survey.profiles.cores[:_MOST_DRAWN]:
        fit = survey.fits.get(core.name)
        caption = f"{core.name}: " + ("the fit, and measured less fitted." if fit else "no fit.")
        yield late_figure("fit.draw_fit", caption, core, fit, unit, height=3.0)
    if len(survey.profiles.cores) > _MOST_DRAWN:
        yield Words(f"The first {_MOST_DRAWN} cores are drawn. points.csv has them all.")


def _flat(tables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, item in tables.items():
        if isinstance(item, dict):
            yield from _flat(item, f"{prefix}{key}.")
        else:
            yield prefix + key, str(item)
