"""What drives each time step: the weather, the faces and the age of each region's concrete."""

import math
from collections.abc import Sequence

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.exposure.boundary import COLUMNS, HEAT_TRANSFER
from chlorfem.laws.concrete import Concrete
from chlorfem.transport.engine import Steps
from chlorfem.transport.model import Model
from chlorfem.transport.pace import bdf_weights, step_lengths

_NO_SOURCES = np.empty((0, 3, 0))


class Forcing:
    """Makes the `Steps` of a model. It remembers the last one taken, which the next builds on."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.varies = any(boundary.interval < math.inf for boundary in model.boundaries)
        self.last_step = math.inf
        self._transfers: Floats | None = None
        self._ages: list[tuple[Concrete, float]] = []

    def restart(self, concretes: Sequence[Concrete], exposed: Sequence[float]) -> None:
        """Begin anew, with each region's concrete and the time when it was first exposed."""
        self.last_step = math.inf
        self._ages = [(c, c.age - time) for c, time in zip(concretes, exposed, strict=True)]

    def steps(self, start: float, ends: Floats) -> Steps:
        model, count = self._model, len(ends)
        lengths = step_lengths(float(start), ends)
        air = np.empty((count, 2))
        air[:, 0], air[:, 1] = model.climate.air(ends)
        surface = np.empty((count, len(model.boundaries), COLUMNS))
        for place, boundary in enumerate(model.boundaries):
            surface[:, place] = boundary.conditions(ends)
        ageing = np.empty((count, len(self._ages)))
        for place, (concrete, offset) in enumerate(self._ages):
            ageing[:, place] = concrete.chloride.ageing(ends + offset)
        sources = np.array([model.sources(end) for end in ends]) if model.sources else _NO_SOURCES
        switches = self._switches(surface) if self.varies else None
        weights = bdf_weights(lengths, self.last_step, switches)
        return Steps(ends, lengths, weights, air, surface, ageing, sources)

    def took(self, steps: Steps, count: int) -> None:
        """The first `count` of `steps` have been taken."""
        self.last_step = steps.length.item(count - 1)
        if self.varies:
            self._transfers = steps.surface[count - 1, :, HEAT_TRANSFER:]

    def _switches(self, surface: Floats) -> Bools:
        """Which steps begin with a face wetted, dried, opened or closed."""
        transfers = surface[:, :, HEAT_TRANSFER:]
        previous = transfers[0] if self._transfers is None else self._transfers
        return (transfers != np.concatenate([previous[None], transfers[:-1]])).any(axis=(1, 2))
