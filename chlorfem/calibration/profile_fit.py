"""The least-squares fit of ASTM C1556 and NT Build 443: C = Ci + (Cs − Ci) erfc(x / √(4 D t)).

A layer is compared with the curve's mean over its depths. A value under a detection limit counts
by the probability of lying there, with the same normal scatter as the other points.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import erfc, fdtrc, log_ndtr

from chlorfem.arrays import Floats
from chlorfem.calibration.fit_intervals import reaches
from chlorfem.errors import InputError
from chlorfem.tables.profiles import Profile

_LEAST_FALL = 0.2  # of the curve over the measured depths, as a share of its height at the first
_SIGNIFICANCE = 0.1  # the probability that scatter alone would give such a fall
_FURTHEST = 10.0  # the surface value over the highest one measured
_WIDEST = 10.0  # the factor from the diffusivity to either end of its interval
_CLEAN = 0.95  # the least R² of a profile that is fitted however wide that interval is
_FAINT = 0.01  # the share of the first depth's chloride under which the second's may be background
_DIFFUSIVITIES = (1e-16, 1e-8)  # m²/s; chloride in open water has 2e-9


@dataclass(frozen=True, eq=False)
class Fit:
    profile: Profile  # the points that were fitted
    surface: float
    diffusivity: float  # apparent: the mean over the time of exposure
    initial: float
    scatter: float  # the standard deviation of a point about the curve
    reach: Floats  # half-widths of the confidence intervals of the surface value and of ln D
    freedom: int

    @property
    def age(self) -> float:
        return self.profile.age or math.nan

    @property
    def surface_interval(self) -> Floats:
        """It stops at the initial chloride, under which the profile would not fall."""
        return np.maximum(self.surface + self.reach[0] * np.array([-1, 1]), self.initial)

    @property
    def diffusivity_interval(self) -> Floats:
        return self.diffusivity * np.exp(min(self.reach[1], 50) * np.array([-1, 1]))

    def curve(self, top: Floats, bottom: Floats) -> Floats:
        length = math.sqrt(4 * self.diffusivity * self.age)
        return self.initial + (self.surface - self.initial) * mean_erfc(top, bottom, length)

    @property
    def is_vague(self) -> bool:
        """Whether too few points determine the diffusion coefficient, as in a steep profile."""
        first, second, _ = _first_three(self.profile, self.profile.values - self.initial)
        return self.diffusivity_interval[1] > _WIDEST * self.diffusivity or second < _FAINT * first

    @property
    def r_squared(self) -> float:
        exact = self.profile.only(~self.profile.below)
        misses = exact.values - self.curve(exact.top, exact.bottom)
        return float(1 - (misses**2).mean() / exact.values.var())


def mean_erfc(top: Floats, bottom: Floats, length: float | Floats) -> Floats:
    """The mean of erfc(x / length) over each layer."""
    start, end = top / length, bottom / length
    thin = end - start < 1e-5
    areas = [np.exp(-(z**2)) / math.sqrt(math.pi) - z * erfc(z) for z in (start, end)]
    return np.where(thin, erfc(start), (areas[0] - areas[1]) / np.where(thin, 1, end - start))


def fit_profile(profile: Profile, initial: float | None) -> Fit:
    """Fit the surface value and diffusion coefficient, and the initial chloride if it is None.

    Raises `InputError` where the points do not determine a diffusion coefficient.
    """
    exact = profile.only(~profile.below)
    unknowns = 2 + (initial is None)
    if (depths := len(np.unique(exact.depth))) <= unknowns:
        raise InputError(
            f"has {depths} depth(s) with a measured value to fit, and needs at least "
            f"{unknowns + 1}. Skip fewer points, or measure at more depths."
        )
    if np.ptp(exact.values) == 0 or np.cov(exact.depth, exact.values)[0, 1] >= 0:
        raise InputError(
            "is flat or rises with depth, so no diffusion coefficient can be fitted. Check that "
            "depth is counted from the exposed face, and skip any washed-out zone."
        )
    if initial is not None and exact.values.max() <= initial:
        raise InputError(f"never exceeds the initial chloride, {initial:g}. Check that value.")
    fit = _Problem(profile, initial).solve(len(exact) - unknowns)
    _refuse_implausible(fit, exact, unknowns)
    return fit


class _Problem:
    """Unknowns: the surface value, ln √(4 D t) and perhaps Ci, with chloride over its highest."""

    def __init__(self, profile: Profile, initial: float | None) -> None:
        self.profile, self.scale = profile, float(profile.values.max())
        self.values = profile.values / self.scale
        self.initial = None if initial is None else initial / self.scale
        self.lengths = np.log(profile.bottom.max() * np.geomspace(1e-3, 1e2, 121))

    def misses(self, unknowns: Floats) -> Floats:
        base = unknowns[2] if self.initial is None else self.initial
        shape = mean_erfc(self.profile.top, self.profile.bottom, math.exp(unknowns[1]))
        return self.values - base - (unknowns[0] - base) * shape

    def residuals(self, unknowns: Floats, scatter: float) -> Floats:
        """Their squares add up to −2 σ² times the log-likelihood, less a constant."""
        misses, below = self.misses(unknowns), self.profile.below
        misses[below] = scatter * np.sqrt(-2 * log_ndtr(misses[below] / scatter))
        return misses

    def start(self) -> Floats:
        """The best of a grid of lengths, for each of which the surface value is linear."""
        exact = self.profile.only(~self.profile.below)
        base = max(self.values.min() / 2, 0) if self.initial is None else self.initial
        excess = exact.values / self.scale - base
        shapes = mean_erfc(exact.top, exact.bottom, np.exp(self.lengths)[:, None])
        heights = (shapes @ excess / ((shapes**2).sum(axis=1) + 1e-12)).clip(0, 1e3)
        best = ((excess - heights[:, None] * shapes) ** 2).sum(axis=1).argmin()
        guess = [base + heights[best], self.lengths[best], base]
        return np.array(guess[: 2 + (self.initial is None)])

    def reach(self, unknowns: Floats, pulls: Floats, weights: Floats) -> Floats:
        """The half-widths. `pulls` and `weights` are the derivatives of each half square."""
        steps = 1e-6 * np.eye(len(unknowns))
        slopes = np.array([self.misses(unknowns - h) - self.misses(unknowns + h) for h in steps])
        roots, curve = np.sqrt(weights + 1e-12), self.values - self.misses(unknowns)
        return reaches((slopes * roots).T / 2e-6, pulls / roots, curve, ~self.profile.below)

    def solve(self, freedom: int) -> Fit:
        unknowns, below, scatter = self.start(), self.profile.below, 0.05
        ends = np.array([[0, self.lengths[0] - 1, 0], [2e3, self.lengths[-1] + 1, 1]])
        bounds, tight = tuple(ends[:, : len(unknowns)]), dict.fromkeys(("ftol", "gtol"), 1e-11)
        for _ in range(40 if below.any() else 1):
            unknowns = least_squares(
                self.residuals, unknowns, bounds=bounds, args=(scatter,), **tight
            ).x
            misses, before = self.misses(unknowns), scatter
            z = misses[below] / scatter
            hazard = np.exp(-(z**2) / 2 - log_ndtr(z)) / math.sqrt(2 * math.pi)
            # Each value under a limit adds the square that it is expected to miss by.
            squares = (misses[~below] ** 2).sum() + scatter**2 * (1 - z * hazard).sum()
            scatter = max(math.sqrt(squares / (freedom + below.sum())), 1e-6)
            if abs(scatter / before - 1) < 1e-3:
                break
        weights = np.ones(len(misses))
        weights[below], misses[below] = (hazard * (z + hazard)).clip(0, 1), -scatter * hazard
        return Fit(
            self.profile,
            float(unknowns[0] * self.scale),
            math.exp(2 * unknowns[1]) / (4 * (self.profile.age or math.nan)),
            float((unknowns[2] if self.initial is None else self.initial) * self.scale),
            scatter * self.scale,
            self.reach(unknowns, misses, weights)[:2] * [self.scale, 2],
            freedom,
        )


def _first_three(profile: Profile, values: Floats) -> list[float]:
    """The mean of the values at each of the three least depths."""
    return [float(values[profile.depth == each].mean()) for each in np.unique(profile.depth)[:3]]


def _refuse_implausible(fit: Fit, exact: Profile, unknowns: int) -> None:
    excess = fit.curve(exact.top, exact.bottom) - fit.initial
    explained = fit.r_squared / max(1 - fit.r_squared, 1e-12) * fit.freedom / (unknowns - 1)
    by_chance = explained <= 0 or fdtrc(unknowns - 1, fit.freedom, explained) > _SIGNIFICANCE
    if excess[0] <= 0 or excess[-1] > (1 - _LEAST_FALL) * excess[0] or by_chance:
        raise InputError(
            "is too flat, or scatters too much, to fit a diffusion coefficient. Skip any "
            "washed-out zone, check the initial chloride, or sample deeper."
        )
    first, second, _ = _first_three(exact, excess)
    _, measured, third = _first_three(exact, exact.values - fit.initial)
    still_falls = min(second, measured) > 3 * max(third, fit.scatter)
    determined = still_falls or second >= max(fit.scatter, _FAINT * first)
    if fit.surface > _FURTHEST * exact.values.max() or not determined:
        raise InputError(
            "has too few points in the falling part of the curve to fit a diffusion coefficient. "
            "Skip fewer points, or sample thinner layers near the surface."
        )
    if fit.diffusivity_interval[1] > _WIDEST * fit.diffusivity and fit.r_squared < _CLEAN:
        raise InputError(
            f"leaves the diffusion coefficient uncertain by more than a factor of {_WIDEST:g}. "
            "Skip any washed-out zone, or measure at more depths."
        )
    if not _DIFFUSIVITIES[0] < fit.diffusivity < _DIFFUSIVITIES[1]:
        raise InputError(
            "gives a diffusion coefficient that no concrete has. Check its age and depth unit."
        )
