"""The mass balance of chloride in one time step."""

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.laws.ops import Value
from chlorfem.transport.dolfinx.body import Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.equation import Equation, Surface

# The share of all the chloride that Newton's method may leave unaccounted for. It is carried into
# the next step, so it does not add up.
UNBALANCED = 1e-8


class MassBalance:
    """What the equation lacks at a node of an open face is the inflow, and elsewhere an error.

    B (C_s − C) would give the same inflow, but loses its digits when B is large.
    """

    def __init__(
        self,
        domain: Domain,
        equation: Equation,
        surface: Surface,
        history: Floats,
        source: Value,
        gross: float,
    ) -> None:
        self._domain = domain
        self._equation = equation
        self._gates = np.zeros(domain.owned, dtype=bool)
        self._gates[surface.nodes] = surface.transfer > 0
        self._gates[surface.held] = True
        self._source = source.sum() if isinstance(source, np.ndarray) else 0.0
        self._held = history.sum()
        self._gross = gross

    def balance(self) -> bool:
        """Find `gained` and each node's `remainder`, and say whether those nearly cancel."""
        excess = self._equation.excess
        self.remainder = np.where(self._gates, 0.0, excess)
        sums = np.array([excess @ self._gates + self._source, self.remainder.sum(), self._held])
        self.gained, unbalanced, held = self._domain.sum(sums).tolist()
        return bool(abs(unbalanced) <= UNBALANCED * max(abs(held), abs(self.gained), self._gross))


def remove_undershoot(domain: Domain, body: Body, free: Floats, held: Ints) -> tuple[Floats, float]:
    """Raise negative `free` to zero in place, at the cost of the other nodes that are not `held`.

    Gives the masses, and the chloride that those nodes lacked and the surface must supply.
    """
    mass = body.chloride(free)
    kept = np.maximum(mass, 0.0)
    spare = kept.copy()
    spare[held] = 0.0
    owed, available = domain.sum(np.array([(kept - mass).sum(), spare.sum()])).tolist()
    np.maximum(free, 0.0, out=free)
    if owed:
        share = owed / available if available > owed else 1.0
        kept -= share * spare
        if share > UNBALANCED:
            free[:] = body.free_holding(kept)
    return kept, max(owed - available, 0.0)
