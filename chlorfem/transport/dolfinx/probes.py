"""The readings at the monitoring points, to which each rank adds the share of its own nodes."""

import numpy as np
from scipy import sparse

from chlorfem.arrays import Floats
from chlorfem.laws import basis
from chlorfem.transport.dolfinx.assembly import store as kept
from chlorfem.transport.dolfinx.body import CHLORIDE, Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.engine import FREE, HUMIDITY, READINGS, TEMPERATURE, THRESHOLD_RATIO, TOTAL

_COUNTED = {basis.IN_SOLUTION: CHLORIDE, basis.FREE: kept.DISSOLVED, basis.TOTAL: kept.TOTAL}


class Monitor:
    def __init__(self, domain: Domain, body: Body, threshold: basis.Amount) -> None:
        mesh, probes, store = domain.whole, domain.whole.probes, body.store
        self._domain, self._flat = domain, store.flat
        local = np.full(len(mesh.points), -1)
        local[domain.nodes[: domain.owned]] = np.arange(domain.owned)
        nodes = local[mesh.cells[probes.cell]]
        names = {
            THRESHOLD_RATIO: _COUNTED[threshold.basis.counts],
            FREE: CHLORIDE,
            TOTAL: kept.TOTAL,
            TEMPERATURE: "temperature",
            HUMIDITY: "humidity",
        }
        entries = []
        for place, part in enumerate(body.parts):
            inside = np.isin(mesh.cell_region[probes.cell], part.regions)
            probe, corner = np.nonzero(inside[:, None] & (nodes >= 0))
            limit = threshold.value * part.concrete.scale(threshold.basis)
            for reading, name in names.items():
                weights = probes.weights[probe, corner] / (
                    limit if reading == THRESHOLD_RATIO else 1
                )
                columns = store.start(name, place) + nodes[probe, corner]
                entries.append((weights, READINGS * probe + reading, columns))
        weights, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        shape = READINGS * len(probes.cell), len(store.flat)
        self._matrix = sparse.csr_array((weights, (rows, columns)), shape)
        # Each bar's probes in a row, with its last one repeated to fill the row.
        counts = np.bincount(probes.bar, minlength=len(probes.names))
        self._first = counts.cumsum() - counts
        self._of_bar = self._first[:, None] + np.minimum(
            np.arange(counts.max()), counts[:, None] - 1
        )
        self._highest = np.where(np.arange(READINGS) == HUMIDITY, 1.0, np.inf)

    def read(self) -> Floats:
        """(bars, READINGS) from the store. The same on every rank."""
        readings = self._domain.sum(self._matrix @ self._flat).reshape(-1, READINGS)
        critical = readings[:, THRESHOLD_RATIO].take(self._of_bar).argmax(axis=1)
        return np.minimum(readings.take(self._first + critical, axis=0), self._highest)
