"""Estimates and 95 % confidence intervals that allow for the design and for failed samples."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, ndtri, stdtrit

from chlorfem.arrays import Bools, Floats, Ints

_TAIL = 0.025
# With fewer samples than this on the rarer side, the variance between groups is too uncertain to
# prove that a design beats independent samples.
_ENOUGH = 50


class Estimate(NamedTuple):
    """A value, with the lower and upper end of its 95 % confidence interval."""

    value: Floats
    lower: Floats
    upper: Floats

    def at(self, place: int) -> "Estimate":
        return Estimate(self.value[place], self.lower[place], self.upper[place])


@dataclass(frozen=True, eq=False)
class Grouping:
    """Samples of different groups are independent. Those of one group need not be."""

    group: Ints  # (samples,)
    independent: bool = False  # all of them are
    least_worth: float = 1.0  # of a sample, in independent samples, where groups cannot tell

    def sums(self, values: ArrayLike, start: int = 0) -> Floats:
        """(groups, ...): the totals of `values`, which belong to the samples from `start` on."""
        values = np.asarray(values)
        group = self.group[start : start + len(values)]
        return np.array(
            [values[group == each].sum(axis=0, dtype=float) for each in range(self.group.max() + 1)]
        )


def probability(hits: Bools, solved: Bools, grouping: Grouping) -> Estimate:
    """The fraction of samples with a hit, for `hits` of shape (samples, ...).

    The value is over the solved samples. The confidence interval holds whatever the results of the
    failed samples would have been.
    """
    hits = hits & solved.reshape(-1, *[1] * (hits.ndim - 1))
    return probability_of_sums(grouping.sums(hits), solved, grouping)


def probability_of_sums(hits: Floats, solved: Bools, grouping: Grouping) -> Estimate:
    """The same, from each group's count of hits among its solved samples."""
    sizes, failed = (
        grouping.sums(each).reshape(-1, *[1] * (hits.ndim - 1))
        for each in (np.ones(len(solved)), ~solved)
    )
    lower = _least(hits, sizes, grouping)
    upper = 1 - _least(sizes - hits - failed, sizes, grouping)
    return Estimate(hits.sum(axis=0) / solved.sum(), lower, upper)


def _least(hits: Floats, sizes: Floats, grouping: Grouping) -> Floats:
    """Clopper and Pearson's lower bound, for as many independent samples as the design is worth."""
    count = sizes.sum()
    share, variance, student = _scatter(hits, sizes)
    effective = np.full(np.shape(share), count)
    if not grouping.independent:
        cautious = count * grouping.least_worth
        with np.errstate(divide="ignore", invalid="ignore"):
            seen = share * (1 - share) / variance * (ndtri(_TAIL) / student) ** 2
        few = count * np.minimum(share, 1 - share) < _ENOUGH
        effective = np.where(variance > 1e-20, seen, cautious)
        effective = np.where(few, np.minimum(effective, cautious), effective)
    bound = betaincinv(np.maximum(effective * share, 1e-9), effective * (1 - share) + 1, _TAIL)
    return np.where(share > 0, bound, 0.0)


def _scatter(totals: Floats, sizes: Floats) -> tuple[Floats, Floats, float]:
    """The mean, its variance from the scatter between groups, and Student's factor for that."""
    count, groups = sizes.sum(), int(np.count_nonzero(sizes))
    mean = totals.sum(axis=0) / count
    if groups < 2:
        return mean, np.full(np.shape(mean), np.nan), math.nan
    variance = ((totals - mean * sizes) ** 2).sum(axis=0) / count**2 * groups / (groups - 1)
    return mean, variance, float(stdtrit(groups - 1, 1 - _TAIL))


def average(values: Floats, solved: Bools, grouping: Grouping) -> Estimate:
    """The mean over the solved samples of `values`, of shape (samples, ...)."""
    kept = solved.reshape(-1, *[1] * (values.ndim - 1))
    mean, variance, student = _scatter(
        grouping.sums(np.where(kept, values, 0)), grouping.sums(kept)
    )
    return Estimate(mean, mean - student * np.sqrt(variance), mean + student * np.sqrt(variance))


def average_count(counts: Ints, solved: Bools, grouping: Grouping) -> Estimate:
    """The mean of a random count.

    Where nearly all samples have the same count, their variance says little. The interval then
    allows for as many having one more, or one fewer, as could have been missed.
    """
    mean, lower, upper = average(counts.astype(float), solved, grouping)
    usual = int(np.bincount(counts[solved]).argmax())
    off = np.column_stack([counts < usual, counts > usual])
    if off[solved].sum() < _ENOUGH:
        share = probability(off, solved, grouping)
        fewer, more = share.upper - share.value
        lower, upper = np.fmin(lower, mean - fewer), np.fmax(upper, mean + more)
    return Estimate(mean, np.maximum(lower, 0.0), upper)


def reliability(risk: Estimate) -> Estimate:
    """The reliability index −Φ⁻¹(p). With no hit it is infinite, but its lower end is not."""
    return Estimate(-ndtri(risk.value) + 0.0, -ndtri(risk.upper), -ndtri(risk.lower))


def censored_quantiles(times: Floats, shares: ArrayLike) -> Floats:
    """Quantiles of times in which NaN means "after the end". So does NaN in the result."""
    late = np.where(np.isnan(times), np.inf, times)
    found = np.quantile(late, np.asarray(shares), axis=0, method="inverted_cdf")
    return np.where(np.isinf(found), np.nan, found)
