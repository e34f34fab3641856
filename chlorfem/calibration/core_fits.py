"""The fits of all the cores in a file, and the warnings about them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from scipy.special import fdtrc

from chlorfem.calibration.ageing import HIGHEST, Law, Trend, law_of, oldest_of, trend_of
from chlorfem.calibration.profile_fit import Fit, fit_profile
from chlorfem.constants import YEAR
from chlorfem.errors import InputError
from chlorfem.tables.profiles import Profiles

FITTED = "fit"  # as the initial chloride
_ENOUGH_POINTS = 5
_POOR_R_SQUARED = 0.9
_VAGUE_EXPONENT = 0.2
_STEEP = 0.7
_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class CoreFits:
    profiles: Profiles
    fits: dict[str, Fit]  # by the name of the core
    refused: dict[str, str]  # why each other core has no fit
    trend: Trend | None
    law: Law
    initial_source: str  # "given", "file", "fit" or "none"
    warnings: tuple[str, ...]


def fit_cores(
    profiles: Profiles, initial: float | str | None, skip: float, ageing: tuple[float, str] | None
) -> CoreFits:
    """Fit every core that can be fitted. Raises `InputError` if there is none."""
    fits, refused = {}, {}
    for core in profiles.cores:
        base = None if initial == FITTED else core.initial or 0.0
        try:
            fits[core.name] = fit_profile(core.only(core.past(skip)), base)
        except InputError as error:
            refused[core.name] = error.problem
    if not fits:
        name, problem = next(iter(refused.items()))
        if len(refused) == 1:
            raise InputError(f"the profile {problem}")
        raise InputError(f'none of its {len(refused)} profiles can be fitted. "{name}" {problem}')
    trend = trend_of(list(fits.values()))
    law = law_of(list(fits.values()), trend, ageing)
    warnings = (
        *profiles.notes,
        *(f'"{name}" is left out of the fit: it {problem}' for name, problem in refused.items()),
        *_of_cores(fits, initial == FITTED),
        *_of_ageing(list(fits.values()), trend, law),
    )
    return CoreFits(profiles, fits, refused, trend, law, _source(profiles, initial), warnings)


def _source(profiles: Profiles, initial: float | str | None) -> str:
    if initial == FITTED:
        return FITTED
    if any(core.initial not in (None, initial) for core in profiles.cores):
        return "file"
    return "none" if initial is None else "given"


def _of_cores(fits: dict[str, Fit], initial_fitted: bool) -> Iterator[str]:
    doubts = {
        "Chloride rises under the surface before it falls, as in a convection zone where rain "
        "washes it out. Leave that zone out with --skip.": _washed,
        "The deepest values level off above the initial chloride, which makes the diffusion "
        "coefficient too high. Give the measured initial chloride as --initial, or use --initial "
        "fit.": (lambda fit: not initial_fitted and _levels_off(fit)),
        f"Fewer than {_ENOUGH_POINTS} values are fitted, so there is little data to check the "
        "curve against.": (lambda fit: (~fit.profile.below).sum() < _ENOUGH_POINTS),
        "The chloride falls within so few layers that the fitted values are uncertain. Sample "
        "thinner layers near the surface.": lambda fit: fit.is_vague,
        f"The curve explains under {100 * _POOR_R_SQUARED:g} % of the variance: see the "
        "residuals.": lambda fit: fit.r_squared < _POOR_R_SQUARED,
    }
    for doubt, holds in doubts.items():
        names = [f'"{name}"' for name, fit in fits.items() if holds(fit)]
        if names:
            shown = ", ".join(names[:_MOST_NAMED]) + " and others" * (len(names) > _MOST_NAMED)
            yield doubt + f" This concerns {shown}." * (len(fits) > 1)


def _washed(fit: Fit) -> bool:
    values, depth = fit.profile.values, fit.profile.depth
    return bool(values[depth == depth[0]].mean() < 0.95 * values[depth > depth[0]].max())


def _levels_off(fit: Fit) -> bool:
    """Whether a higher initial chloride would fit significantly better, and change the result."""
    with suppress(InputError):
        free = fit_profile(fit.profile, None)
        gain = fit.freedom * (fit.scatter / free.scatter) ** 2 - free.freedom
        matters = free.initial > fit.initial and free.diffusivity < 0.9 * fit.diffusivity
        return bool(matters and fdtrc(1, free.freedom, max(gain, 0)) < 0.05)
    return False


def _of_ageing(fits: list[Fit], trend: Trend | None, law: Law) -> Iterator[str]:
    if trend and law.source == "none":
        yield (
            f"The cores give an ageing exponent of {trend.exponent:.2f}, outside 0 to "
            f"{HIGHEST:g}, so it is not used. They may not all have the same concrete and "
            "exposure. Give --ageing."
        )
    elif trend and law.source == "cores" and trend.reach > _VAGUE_EXPONENT:
        yield (
            "The cores determine the ageing exponent poorly, and the service life is very "
            "sensitive to it."
        )
    elif trend and law.source == "cores" and len(fits) == 2:
        yield (
            "With only two cores, ageing cannot be separated from a difference between their "
            "locations."
        )
    if law.exponent > _STEEP:
        yield (
            f"With an ageing exponent over {_STEEP:g}, much chloride enters in the first seconds, "
            "and the solver then underestimates the chloride by up to 2 % of the surface value."
        )
    if law.age < 2 * YEAR:
        yield (
            "The cores are young. The fitted diffusion coefficient holds for their own "
            "temperature, wetting and curing, and may not apply to decades on site."
        )
    oldest = [fit.diffusivity for fit in oldest_of(fits)]
    if max(oldest) > 3 * min(oldest):
        yield (
            "Cores of one age differ in diffusion coefficient by a factor of "
            f"{max(oldest) / min(oldest):.2g}. Their mean describes none of them well: fit each "
            "zone on its own."
        )
