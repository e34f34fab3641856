"""Step size control: short steps after each new surface, and none longer than weather allows.

The driver shortens any whose local error is too large. Where none is, results vary smoothly from
one sample to the next.
"""

import math
from collections.abc import Iterator

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.exposure import superposition
from chlorfem.exposure.boundary import MOISTURE_TRANSFER, Boundary
from chlorfem.transport.model import Model
from chlorfem.transport.time_steps.step_size import StepSizeRule

_GROWTH = 0.06  # a step, over the time since the concrete was exposed
_FIRST_REACH = 4e-3  # D dt / cover² of the first step
_WATER_REACH = 5e-4  # the same for water, whose diffusivity may be far higher at a front
_WETTING_HALVINGS, _OTHER_HALVINGS = 8, 2  # of the step that follows a switch at a face
_WETTED = 0.95
_FEWEST_STEPS = 30  # in the analysis period
_STEPS_A_PIECE = 4
_TRIED = 2.0 ** np.arange(42)  # s: lengths among which the first step is sought


def longest_step(model: Model) -> float:
    return min(
        model.interval / math.ceil(model.refinement),
        model.duration / _FEWEST_STEPS / model.refinement,
    )


def common_period(model: Model) -> float | None:
    """The time after which heat and moisture conditions repeat on every face, if they do."""
    return None if model.sources else superposition.common_period(model.drivers)


def breaks_of(model: Model, start: float, end: float) -> Floats:
    """The times on which steps must land, in no order, and some beyond `start` and `end`."""
    found = [model.climate.breaks(start, end)]
    for boundary in model.boundaries:
        if boundary.interval == math.inf:
            found.append(_divided(start, boundary.breaks(start, end), model.refinement))
            continue
        own = boundary.breaks(max(start - 2 * boundary.interval, 0.0), end)
        found += [own, *_after_switches(model, boundary, own)]
    return np.concatenate(found) if any(map(len, found)) else found[0]


def _divided(start: float, breaks: Floats, refinement: float) -> Floats:
    """Several steps on each straight piece of a surface history, so that refining reaches them."""
    if not len(breaks):
        return breaks
    count = math.ceil(_STEPS_A_PIECE * refinement)
    lengths = np.diff(breaks, prepend=start)
    return (breaks[:, None] - np.outer(lengths, np.arange(count) / count)).ravel()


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
    step = model.physics.first_step
    if model.moisture_moves:  # the surface may be wetted at once
        humidity = max(humidity, _WETTED)
    for concrete in model.concretes.values():
        law, moisture = concrete.chloride, concrete.moisture
        water = moisture.water(humidity, temperature)
        unaged = _FIRST_REACH * area / max(law.diffusivity(humidity, temperature, water), 1e-30)
        own = float(np.interp(unaged, concrete.ageing_integral(_TRIED), _TRIED))
        step = min(step, own, law.first_step)
        if moisture.flux:
            conductivity = float(moisture.flux(humidity, temperature)[0])
            step = min(step, _WATER_REACH * area * water / max(conductivity, 1e-30))
    return max(step, 1.0)


def step_size_rule(model: Model, temperature: float, humidity: float) -> StepSizeRule:
    """The step size rule for concrete that is at most this warm and this wet when it is exposed."""
    longest, first = longest_step(model), first_step(model, temperature, humidity)
    return StepSizeRule(min(first / model.refinement, longest), _GROWTH / model.refinement, longest)
