"""The time steps of a life: short after each new surface, and never longer than the weather allows.

They follow a rule rather than an error estimate. Every rank and both engines thus take the same
steps, and results vary smoothly from one sample to the next.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.exposure.boundary import MOISTURE_TRANSFER, Boundary
from chlorfem.transport.model import Model

_GROWTH = 0.06  # a step, over the time since the concrete was exposed
_FIRST_REACH = 4e-3  # D dt / cover² of the first step
_WATER_REACH = 5e-4  # the same for water, whose diffusivity may be far higher at a front
_WETTING_HALVINGS, _OTHER_HALVINGS = 8, 2  # of the step that follows a switch at a face
_WETTED = 0.95
_FEWEST_STEPS = 30  # in a life
# After a far shorter step, the two-step formula would magnify rounding errors.
_LARGEST_RATIO = 20.0
# Steps that grow faster than this follow a sudden change. The formula would overshoot there, so
# it remembers the step before no more than it does at even steps.
_SUDDEN_RATIO, _EVEN_MEMORY = 1.15, 0.5


def longest_step(model: Model) -> float:
    interval = min(each.interval for each in model.drivers)
    return min(
        interval / math.ceil(model.refinement), model.duration / _FEWEST_STEPS / model.refinement
    )


def common_period(model: Model) -> float | None:
    """The time after which heat and moisture conditions repeat on every face, if they do."""
    varying = [each for each in model.drivers if each.interval < math.inf]
    periods = [each.period for each in varying if each.period]
    if model.sources or not periods or len(periods) < len(varying):
        return None
    longest = max(periods)
    fits = all(abs(longest / each - round(longest / each)) < 1e-9 for each in periods)
    return longest if fits else None


def breaks_of(model: Model, start: float, end: float) -> Floats:
    """The times on which steps must land, in no order, and some beyond `start` and `end`."""
    found = [model.climate.breaks(start, end)]
    for boundary in model.boundaries:
        if boundary.interval == math.inf:
            found.append(boundary.breaks(start, end))
            continue
        own = boundary.breaks(max(start - 2 * boundary.interval, 0.0), end)
        found += [own, *_after_switches(model, boundary, own)]
    return np.concatenate(found)


def _after_switches(model: Model, boundary: Boundary, breaks: Floats) -> Iterator[Floats]:
    """Growing steps after a face is wetted, dried, salted or washed.

    What crosses the face then goes as √t. At wetting, the first seconds decide how much of the
    salt left by evaporation is drawn inward, and how much returns to the sea.
    """
    before, after = (boundary.conditions(breaks + lag)[:, MOISTURE_TRANSFER:] for lag in (0, 1))
    switched = (before != after).any(axis=1)
    wetted = (after[:, 0] > before[:, 0]) & model.moisture_moves
    for chosen, halvings in ((wetted, _WETTING_HALVINGS), (switched & ~wetted, _OTHER_HALVINGS)):
        count = round(halvings * model.refinement)
        lags = boundary.interval * 2.0 ** (-np.arange(1, count + 1) / model.refinement)
        yield np.add.outer(breaks[chosen], lags).ravel()


def first_step(model: Model, temperature: float, humidity: float) -> float:
    """A step in which chloride, and any moving water, get a small way into the fastest concrete."""
    area = model.mesh.cover**2
    step = math.inf
    if model.moisture_moves:  # the surface may be wetted at once
        humidity = max(humidity, _WETTED)
    for concrete in model.concretes.values():
        law, moisture = concrete.chloride, concrete.moisture
        water = moisture.water(humidity, temperature)
        unaged = _FIRST_REACH * area / max(law.diffusivity(humidity, temperature, water), 1e-30)
        own = unaged
        for _ in range(3):
            own = unaged / float(law.ageing(concrete.age + own))
        # Diffusivity falls steeply during the first step of concrete exposed when very young.
        step = min(step, own, max(concrete.age, own / 100), law.first_step)
        if moisture.flux:
            conductivity = float(moisture.flux(humidity, temperature)[0])
            step = min(step, _WATER_REACH * area * water / max(conductivity, 1e-30))
    return max(step, 1.0)


class Pace(NamedTuple):
    """Steps of `first` + `growth` × (t − `origin`), up to `longest`."""

    origin: float
    first: float
    growth: float
    longest: float

    @classmethod
    def starting(cls, model: Model, first: float) -> "Pace":
        longest = longest_step(model)
        return cls(0.0, min(first / model.refinement, longest), _GROWTH / model.refinement, longest)

    @property
    def ramp(self) -> tuple[float, float]:
        """How long the steps grow, and how many of them that takes."""
        return (
            (self.longest - self.first) / self.growth,
            math.log(self.longest / self.first) / self.growth,
        )

    def steps_to(self, times: Floats) -> Floats:
        """The number of steps, not rounded, from the origin to each time."""
        span, since = self.ramp[0], times - self.origin
        growing = np.minimum(since, span)
        return np.log1p(growing * (self.growth / self.first)) / self.growth + (
            (since - growing) / self.longest
        )

    def time(self, counts: Floats) -> Floats:
        """The inverse of `steps_to`."""
        growing = np.minimum(counts, self.ramp[1])
        return (
            np.expm1(growing * self.growth) * (self.first / self.growth)
            + (counts - growing) * self.longest
            + self.origin
        )

    def ends(self, start: float, end: float, breaks: Floats) -> Floats:
        """The ends of the steps from `start` to `end`, which land on each of `breaks`."""
        if not len(breaks):
            return self._even_ends(start, end)
        margin = 1e-6 * self.first
        inner = np.unique(breaks[(breaks > start + margin) & (breaks < end - margin)])
        inner = inner[np.diff(inner, prepend=start) > margin]
        knots = np.concatenate([[start], inner, [end]])
        counts = self.steps_to(knots)
        spans = counts[1:] - counts[:-1]
        pieces = np.maximum(np.ceil(spans - 1e-6), 1).astype(int)
        if len(pieces) == pieces.sum():
            return knots[1:]
        last = pieces.cumsum()
        ends = self.time(np.interp(np.arange(1, last[-1] + 1), np.append(0, last), counts))
        ends[last - 1] = knots[1:]
        return ends

    def _even_ends(self, start: float, end: float) -> Floats:
        first, last = self.steps_to(np.array([start, end])).tolist()
        pieces = max(math.ceil(last - first - 1e-6), 1)
        ends = self.time(np.arange(1.0, pieces + 1) * ((last - first) / pieces) + first)
        ends[-1] = end
        return ends


def bdf_weights(lengths: Floats, previous: float, restarts: Bools | None = None) -> Floats:
    """The weights of variable-step BDF2 for `Steps`, or of backward Euler where it restarts.

    `previous` is the length of the step before the first; infinity if there was none.
    """
    ratio = lengths / previous
    ratio[1:] = lengths[1:] / lengths[:-1]
    smooth = ratio <= _LARGEST_RATIO
    ratio *= smooth if restarts is None else smooth & ~restarts
    memory = np.where(ratio > _SUDDEN_RATIO, _EVEN_MEMORY, ratio * ratio / (1 + ratio))
    lead = 1 + memory / (ratio + 1e-300)
    return np.array([lead, lead + memory, memory, ratio]).T.copy()
