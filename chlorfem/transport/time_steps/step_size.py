"""The arithmetic of time steps: where each ends, and its weights.

It is compiled, since on the few dozen steps between two repairs NumPy's calls would cost more
than solving a slab does.
"""

import math
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.transport.jit import cached

# After a far shorter step, the two-step formula would magnify rounding errors.
_LARGEST_RATIO = 20.0
# Steps that grow faster than this follow a sudden change. The formula would overshoot there, so
# it remembers the step before no more than it does at even steps.
_SUDDEN_RATIO, _EVEN_MEMORY = 1.15, 0.5
# Where ageing cuts the diffusivity to less than this from one step to the next, the formula
# restarts, since its factor could turn negative.
_STEEPEST_AGEING = 0.6


class StepSizeRule(NamedTuple):
    """Steps of `first` + `growth` × (the time since an origin), up to `longest`."""

    first: float
    growth: float
    longest: float

    def ends(self, origin: float, start: float, end: float, breaks: Floats) -> Floats:
        """The ends of the steps from `start` to `end`, which land on each of `breaks`."""
        ordered = np.sort(breaks) if len(breaks) > 1 else breaks
        return _ends(*self, float(origin), float(start), float(end), ordered)


@cached
def _ends(
    first: float,
    growth: float,
    longest: float,
    origin: float,
    start: float,
    end: float,
    breaks: Floats,
) -> Floats:
    knots, used, margin, before = np.empty(len(breaks) + 2), 1, 1e-6 * first, start
    knots[0] = start
    for time in breaks:
        if start + margin < time < end - margin:
            if time - before > margin:
                knots[used] = time
                used += 1
            before = time
    knots[used] = end

    ramp_time, ramp_steps = (longest - first) / growth, math.log(longest / first) / growth
    counts = np.empty(used + 1)  # of steps from the origin, not rounded
    pieces, total = np.empty(used, np.int64), 0
    for k in range(used + 1):
        since = knots[k] - origin
        growing = min(since, ramp_time)
        counts[k] = math.log1p(growing * (growth / first)) / growth + (since - growing) / longest
        if k:
            pieces[k - 1] = max(math.ceil(counts[k] - counts[k - 1] - 1e-6), 1)
            total += pieces[k - 1]

    ends, done = np.empty(total), 0
    for k in range(used):
        for piece in range(1, pieces[k]):
            count = counts[k] + piece * ((counts[k + 1] - counts[k]) / pieces[k])
            growing = min(count, ramp_steps)
            since = math.expm1(growing * growth) * (first / growth) + (count - growing) * longest
            ends[done + piece - 1] = origin + since
        done += pieces[k]
        ends[done - 1] = knots[k + 1]
    return ends


@cached
def step_lengths(start: float, ends: Floats) -> Floats:
    lengths = np.empty(len(ends))
    for k in range(len(ends)):
        lengths[k] = ends[k] - (ends[k - 1] if k else start)
    return lengths


def bdf_weights(lengths: Floats, previous: float, restarts: Bools | None = None) -> Floats:
    """The weights of variable-step BDF2 for `Steps`, or of backward Euler where it restarts.

    `previous` is the length of the step before the first; infinity if there was none.
    """
    weights = _bdf_weights(lengths, previous)
    if restarts is not None:
        weights[restarts] = 1.0, 1.0, 0.0, 0.0
    return weights


@cached
def _bdf_weights(lengths: Floats, previous: float) -> Floats:
    weights = np.empty((len(lengths), 4))
    for k in range(len(lengths)):
        ratio = lengths[k] / (lengths[k - 1] if k else previous)
        if ratio > _LARGEST_RATIO:
            ratio = 0.0
        memory = _EVEN_MEMORY if ratio > _SUDDEN_RATIO else ratio * ratio / (1 + ratio)
        lead = 1 + memory / ratio if ratio else 1.0
        weights[k, 0], weights[k, 1] = lead, lead + memory
        weights[k, 2], weights[k, 3] = memory, ratio
    return weights


@cached
def step_ageing(means: Floats, last: Floats, weights: Floats) -> Floats:
    """The factors on diffusivity with which the steps sum ageing exactly. It may change `weights`.

    `means` holds the mean factor by step and region, and `last` that of the step before them.
    Each factor is the formula's own derivative of the integral of ageing.
    """
    factors = np.empty(means.shape)
    for k in range(len(means)):
        before = means[k - 1] if k else last
        for region in range(len(last)):
            if means[k, region] < _STEEPEST_AGEING * before[region]:
                weights[k, 0], weights[k, 1], weights[k, 2] = 1.0, 1.0, 0.0
        for region in range(len(last)):
            fall = before[region] - means[k, region]
            factors[k, region] = max(means[k, region] - (weights[k, 0] - 1) * fall, 0.0)
    return factors
