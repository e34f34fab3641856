"""The fields of a simulation at one time, by name and in SI units."""

from functools import cached_property

import numpy as np

from chlorfem import geometry
from chlorfem.arrays import Floats
from chlorfem.errors import InputError, suggest
from chlorfem.laws import basis
from chlorfem.life.record import Snapshot
from chlorfem.transport.elements import lumped_volumes
from chlorfem.transport.model import Model


class FieldValues:
    """It holds the whole mesh, so that one rank can read it without the others."""

    def __init__(self, model: Model, snapshot: Snapshot) -> None:
        self._model, self._snapshot = model, snapshot

    def at(self, name: str, points: Floats) -> Floats:
        """At `points` of shape (..., dimension), each in the concrete of its own cell."""
        mesh, values = self._model.mesh, self._named(name)
        if not points.size:
            return np.empty(points.shape[:-1])
        cell, weights = geometry.locate(mesh, points)
        nodes = mesh.cells[cell]
        corners = values[nodes] if values.ndim == 1 else values[mesh.cell_region[cell, None], nodes]
        return np.vecdot(corners, weights).reshape(points.shape[:-1])

    def at_nodes(self, name: str) -> Floats:
        """A node on a joint has the mean of its concretes by volume, which keeps the integral."""
        values = self._named(name)
        if values.ndim == 1:
            return values
        volumes = lumped_volumes(self._model.mesh)
        return (volumes * values).sum(axis=0) / volumes.sum(axis=0)

    def _named(self, name: str) -> Floats:
        if not isinstance(name, str) or name not in self._fields:
            hint = 'Write "free_chloride" or "total_chloride".' * (name == "chloride")
            raise InputError(
                f'there is no field "{name}". {hint or suggest(name, self._fields)}', "name"
            )
        return self._fields[name]

    @cached_property
    def _fields(self) -> dict[str, Floats]:
        """(nodes,), or (regions, nodes) for a field that jumps at a joint."""
        temperature, humidity, free, total = self._snapshot.fields
        concretes = [self._model.concretes[name] for name in self._snapshot.materials]
        water = np.empty(total.shape)
        for region, concrete in enumerate(concretes):
            water[region] = concrete.moisture.water(humidity, temperature)
        threshold = self._model.threshold
        counted = {basis.IN_SOLUTION: free, basis.FREE: water * free, basis.TOTAL: total}
        limits = np.array([[threshold.value * each.scale(threshold.basis)] for each in concretes])
        return {
            "temperature": temperature,
            "humidity": humidity,
            "water": water,
            "free_chloride": free,
            "bound_chloride": total - water * free,
            "total_chloride": total,
            "threshold_ratio": counted[threshold.basis.counts] / limits,
            **self._snapshot.added,
        }
