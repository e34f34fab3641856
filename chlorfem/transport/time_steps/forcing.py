"""What drives each time step: the weather, the faces and the age of each region's concrete."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.exposure.boundary import COLUMNS, HEAT_TRANSFER
from chlorfem.laws.concrete import Concrete
from chlorfem.transport.engine import Steps
from chlorfem.transport.model import Model
from chlorfem.transport.time_steps.step_size import bdf_weights, step_ageing, step_lengths

_NO_SOURCES = np.empty((0, 3, 0))


class Forcing:
    """Makes the `Steps` of a model. It remembers the last one taken, which the next builds on."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.varies = any(boundary.interval < math.inf for boundary in model.boundaries)
        self.last_step = math.inf
        self._transfers: Floats | None = None
        self._exposed: list[tuple[Concrete, float]] = []

    def restart(self, concretes: Sequence[Concrete], exposed: Sequence[float]) -> None:
        """Begin anew, with each region's concrete and the time when it was first exposed."""
        self.last_step = math.inf
        self._exposed = list(zip(concretes, exposed, strict=True))
        self._last_means = np.zeros(len(concretes))

    def save(self) -> dict[str, Any]:
        """What the next step builds on."""
        return {"step": self.last_step, "means": self._last_means, "transfers": self._transfers}

    def restore(self, saved: Mapping[str, Any]) -> None:
        """After `restart`, go on from what `save` gave."""
        self.last_step, self._last_means = saved["step"], saved["means"]
        self._transfers = saved["transfers"]

    def steps(self, start: float, ends: Floats) -> Steps:
        model, count = self._model, len(ends)
        lengths = step_lengths(float(start), ends)
        air = np.empty((count, 2))
        air[:, 0], air[:, 1] = model.climate.air(ends)
        surface = np.empty((count, len(model.boundaries), COLUMNS))
        for place, boundary in enumerate(model.boundaries):
            surface[:, place] = boundary.conditions(ends)
        self._means = self._mean_ageing(start, ends, lengths)
        sources = np.array([model.sources(end) for end in ends]) if model.sources else _NO_SOURCES
        switches = self._switches(surface) if self.varies else None
        weights = bdf_weights(lengths, self.last_step, switches)
        ageing = step_ageing(self._means, self._last_means, weights)
        return Steps(ends, lengths, weights, air, surface, ageing, sources)

    def took(self, steps: Steps, count: int) -> None:
        """The first `count` of `steps`, which were the last made, have been taken."""
        self.last_step = steps.length.item(count - 1)
        self._last_means = self._means[count - 1]
        if self.varies:
            self._transfers = steps.surface[count - 1, :, HEAT_TRANSFER:]

    def _mean_ageing(self, start: float, ends: Floats, lengths: Floats) -> Floats:
        """(steps, regions): the mean of the ageing factor over each step."""
        means = np.empty((len(ends), len(self._exposed)))
        times = np.concatenate(((start,), ends))
        for place, (concrete, since) in enumerate(self._exposed):
            if concrete.chloride.mean_ageing is None:
                ages = ends - lengths / 2 + (concrete.age - since)
                means[:, place] = concrete.chloride.ageing(ages)
            else:
                integral = concrete.ageing_integral(times - since)
                means[:, place] = (integral[1:] - integral[:-1]) / lengths
        return means

    def _switches(self, surface: Floats) -> Bools:
        """Which steps begin with a face wetted, dried, opened or closed."""
        transfers = surface[:, :, HEAT_TRANSFER:]
        previous = transfers[0] if self._transfers is None else self._transfers
        return (transfers != np.concatenate([previous[None], transfers[:-1]])).any(axis=(1, 2))
