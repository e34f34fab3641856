"""The readings at the monitoring points, each rank for those in its own cells."""

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.laws import basis
from chlorfem.transport.dolfinx.body import Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.engine import FREE, HUMIDITY, READINGS, TEMPERATURE, THRESHOLD_RATIO, TOTAL


class Monitor:
    def __init__(self, domain: Domain, body: Body, threshold: basis.Amount) -> None:
        mesh, probes = domain.whole, domain.whole.probes
        self._domain = domain
        self._counts = threshold.basis.counts
        self._probes = len(probes.cell)
        local = np.zeros(len(mesh.points), dtype=np.int64)
        local[domain.nodes] = np.arange(len(domain.nodes))
        here = np.isin(probes.cell, domain.cells)
        self._groups = []
        for part in body.parts:
            rows = np.flatnonzero(here & np.isin(mesh.cell_region[probes.cell], part.regions))
            if len(rows):
                nodes = local[mesh.cells[probes.cell[rows]]]
                limit = threshold.value * part.concrete.scale(threshold.basis)
                self._groups.append((part, rows, nodes, probes.weights[rows], limit))
        # Each bar's probes in a row, with its last one repeated to fill the row.
        counts = np.bincount(probes.bar, minlength=len(probes.names))
        self._first = counts.cumsum() - counts
        self._of_bar = self._first[:, None] + np.minimum(
            np.arange(counts.max()), counts[:, None] - 1
        )

    def read(self, temperature: Floats, humidity: Floats, free: Floats) -> Floats:
        """(bars, READINGS) from local nodal values. The same on every rank."""
        readings = np.zeros((self._probes, READINGS))
        for part, rows, nodes, weights, limit in self._groups:
            corners = np.empty((READINGS, *nodes.shape))
            corners[FREE] = amount = free[nodes]
            corners[TOTAL] = total = part.total(amount, nodes)
            if self._counts != basis.IN_SOLUTION:
                amount = total if self._counts == basis.TOTAL else amount * part.water[nodes]
            corners[THRESHOLD_RATIO] = amount / limit
            corners[TEMPERATURE] = temperature[nodes]
            corners[HUMIDITY] = np.minimum(humidity[nodes], 1.0)
            readings[rows] = np.vecdot(corners, weights).T
        self._domain.sum(readings)
        return readings[self._first + readings[self._of_bar, THRESHOLD_RATIO].argmax(axis=1)]
