"""Solving a step again, until what its earlier equations read of later unknowns is right."""

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.transport.dolfinx.domain import Domain

_REMEMBERED = 6


class Sweeps:
    """Anderson's acceleration, which converges even where plain repetition would overshoot."""

    def __init__(self, domain: Domain, first: Floats, tolerance: float) -> None:
        """`first` holds the rows of local values that the first sweep reads."""
        self._domain, self._read, self._tolerance = domain, first, tolerance
        self._found: list[Floats] = []
        self._changes: list[Floats] = []

    def next(self, found: Floats) -> Floats | None:
        """What the next sweep should read after one that `found` these, or None if they agree."""
        domain, change = self._domain, found - self._read
        sizes = np.array([domain.largest(row) or 1.0 for row in found])[:, None]
        if domain.largest(change / sizes) <= self._tolerance:
            return None
        self._found = [*self._found[-_REMEMBERED:], found]
        self._changes = [*self._changes[-_REMEMBERED:], change]
        changes = (np.array(self._changes) / sizes)[..., : domain.owned]
        changes = changes.reshape(len(changes), changes[0].size)
        steps = np.diff(changes, axis=0)
        products = domain.sum(steps @ np.vstack([steps, changes[-1:]]).T)
        weights = np.linalg.lstsq(products[:, :-1], products[:, -1], rcond=1e-12)[0]
        self._read = found - np.tensordot(weights, np.diff(self._found, axis=0), 1)
        return self._read
