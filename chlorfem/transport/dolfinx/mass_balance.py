"""The mass balance of chloride in one time step."""

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.errors import InputError
from chlorfem.transport.dolfinx.assembly.equations import Equations
from chlorfem.transport.dolfinx.body import CHLORIDE, Body
from chlorfem.transport.dolfinx.domain import Domain

# The share of all the chloride that Newton's method may leave unaccounted for. It is carried into
# the next step, so it does not add up.
UNBALANCED = 1e-8
_OVERDRAWN = 1e-5  # the share that a sink may take from nodes that have none


class MassBalance:
    """What the equation lacks at a node of an open face is the inflow, and elsewhere an error.

    B (C_s − C) would give the same inflow, but loses its digits when B is large.
    """

    def __init__(self, equations: Equations, has_sources: bool, given: float, gross: float) -> None:
        """`given` is what the model's own array of sources adds on this rank."""
        self._equations, surface = equations, equations.surface
        self._gates = surface.held
        if surface.transfer is not None:
            self._gates = np.union1d(np.flatnonzero(surface.transfer), surface.held)
        self._has_sources, self._given, self._gross = has_sources, given, gross

    def balance(self) -> bool:
        """Find `gained` and each node's `remainder`, and say whether those nearly cancel."""
        equations = self._equations
        self.remainder = remainder = equations.excess
        gained = remainder[self._gates].sum() + self._given
        remainder[self._gates] = 0.0
        if self._has_sources:
            gained += equations.created()
        sums = np.array([gained, remainder.sum(), equations.load[0].sum()])
        self.gained, unbalanced, held = equations.domain.sum(sums).tolist()
        self.scale = max(abs(held), abs(self.gained), self._gross)
        return bool(abs(unbalanced) <= UNBALANCED * self.scale)

    def check_sinks(self, body: Body) -> None:
        """Refuse a sink that goes on where the chloride is used up, which no step could follow."""
        equations = self._equations
        created = equations.lumped.created[0]
        empty = (equations.values[0] < 0) & (created < 0)
        overdrawn = np.minimum(-equations.tau * created, -equations.lumped.stored[0])[empty]
        if equations.domain.sum(np.array([overdrawn.sum()]))[0] > _OVERDRAWN * self.scale:
            sinks = [
                each
                for each in body.physics.entries
                if each.unknown == CHLORIDE and each.given.source is not None
            ]
            others = f", or one of {len(sinks) - 1} more of that equation," * (len(sinks) > 1)
            raise InputError(
                f"{sinks[0].given.label}{others} removes chloride where there is none. A sink must "
                "vanish with the chloride: multiply it by u.free_chloride, or by "
                "u.free_chloride / (u.free_chloride + 0.01) for a constant rate.",
                sinks[0].key,
            )


def remove_undershoot(domain: Domain, body: Body, mass: Floats, held: Ints) -> tuple[Floats, float]:
    """Raise negative C to zero in the store, at the cost of the other nodes that are not `held`.

    `mass` is what the owned nodes hold at that C. Gives their new masses, and the chloride that
    those nodes lacked and the surface must supply.
    """
    free = body.store.array(CHLORIDE)
    if not domain.anywhere(np.minimum.reduce(free, initial=0.0) < 0):
        return mass, 0.0
    np.maximum(free, 0.0, out=free)
    kept = body.chloride()[: domain.owned].copy()
    spare = kept * (free[: domain.owned] > 0)
    spare[held] = 0.0
    owed, available = domain.sum(np.array([(kept - mass).sum(), spare.sum()])).tolist()
    if owed > 0:
        share = owed / available if available > owed else 1.0
        kept -= share * spare
        if share > UNBALANCED:
            hold(domain, body, kept)
    return kept, max(owed - available, 0.0)


def hold(domain: Domain, body: Body, mass: Floats) -> None:
    """Set C in the store to that at which the owned nodes hold `mass`."""
    free = body.store.array(CHLORIDE)
    free[: domain.owned] = body.free_holding(mass, slice(domain.owned))
    domain.share(free[None])
    body.chloride()


def without_debts(domain: Domain, mass: Floats) -> Floats:
    """`mass` with the same sum, and none negative."""
    kept = np.maximum(mass, 0.0)
    wanted, found = domain.sum(np.array([mass.sum(), kept.sum()])).tolist()
    return kept * (wanted / found) if found > wanted > 0 else kept
