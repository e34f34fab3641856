"""A fit in sentences."""

from collections.abc import Collection, Iterator

from chlorfem.calibration.ageing import CEMENTS, oldest_of
from chlorfem.calibration.core_fits import CoreFits
from chlorfem.report.text import counted, number, span, typeset
from chlorfem.tables.columns import listing

INITIAL = {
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


def answer(found: CoreFits, unit: str) -> Iterator[str]:
    law, unit = found.law, f" {typeset(unit)}".rstrip()
    if len(found.fits) == 1:
        (fit,) = found.fits.values()
        yield (
            f"The apparent diffusion coefficient is {fit.diffusivity:.3g} m²/s after "
            f"{span(fit.age)}, and the surface chloride content is {number(fit.surface)}{unit}."
        )
        ranges = _ranges(fit.diffusivity_interval, fit.surface_interval)
        yield f"Their 90 % confidence intervals are {ranges}{unit}."
    else:
        yield (
            f"From {counted(len(found.fits), 'core', 4)}, the apparent diffusion coefficient is "
            f"{law.apparent:.3g} m²/s after {span(law.age)}, and the surface chloride content is "
            f"{number(law.surface)}{unit}."
        )
        if len(oldest := oldest_of(list(found.fits.values()))) > 1:
            ranges = _ranges([fit.diffusivity for fit in oldest], [fit.surface for fit in oldest])
            which = "" if len(oldest) == len(found.fits) else "oldest "
            yield f"These are means: the {which}cores give {ranges}{unit}."
    if trend := found.trend:
        ends = f"{trend.exponent - trend.reach:.2f} to {trend.exponent + trend.reach:.2f}"
        yield (
            f"The cores give an ageing exponent of {trend.exponent:.2f} (90 % confidence interval "
            f"{ends})."
        )
    if law.source == "none":
        yield (
            "No ageing is assumed, which tends to underestimate the service life. "
            + "Cores of one age cannot give the exponent: " * (trend is None)
            + ("give" if trend is None else "Give")
            + f" --ageing, as a number or as one of {', '.join(CEMENTS)}."
        )
    else:
        whose = {"given": "the given exponent", "cores": "that exponent"}.get(
            law.source, f"fib Bulletin 34's mean exponent for {law.source} cement"
        )
        yield (
            f"With {whose}, {law.exponent:.2f}, the instantaneous diffusion coefficient at that "
            f"age is {law.diffusivity:.3g} m²/s."
        )
    if found.initial_source in ("none", "file"):
        yield INITIAL[found.initial_source]
    if columns := found.profiles.columns:
        used = (f"{listing(names)} for {_ROLES[role]}" for role, names in columns.items())
        yield f"The columns used are {'; '.join(used)}."


def _ranges(diffusivities: Collection[float], surfaces: Collection[float]) -> str:
    return (
        f"{min(diffusivities):.3g} to {max(diffusivities):.3g} m²/s, and "
        f"{number(min(surfaces))} to {number(max(surfaces))}"
    )
