"""The state that one time step hands to the next."""

import math
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.laws.ops import Value
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.engine import TRACE, Steps

T, H, C, FIELDS = range(4)  # rows of the unknowns; the user's fields come last


class State(NamedTuple):
    time: float
    values: Floats  # (unknowns, local nodes)
    stored: Floats  # (unknowns, owned nodes): in the volume of each, less Newton's remainder
    total: Floats  # w C + Cb, in the mean over that volume
    held: Ints  # the nodes whose chloride the surface held
    net: float  # inflow of chloride to the whole member
    gross: float
    readings: Floats


class Step:
    """One of `Steps`, and the two states that came before it."""

    def __init__(self, domain: Domain, steps: Steps, place: int, now: State, before: State) -> None:
        a0, a1, a2, self._reach = steps.weights[place].tolist()
        if a2 and (allowed := _largest_memory(domain, now, before, self._reach)) < a2:
            a0, a2 = 1 + allowed / self._reach, allowed
            a1 = a0 + a2
        self._shares = a1 / a0, a2 / a0
        self.time = steps.time.item(place)
        self.tau = steps.length.item(place) / a0
        self.air = steps.air[place].tolist()
        self.surface = steps.surface[place]
        self.ageing = steps.ageing[place]
        self.sources = steps.sources[place] if len(steps.sources) else None
        self.now, self.before = now, before

    def history(self, now: Value, before: Value) -> Value:
        """The value from which ∂u/∂t = (u − history) / τ."""
        return self._shares[0] * now - self._shares[1] * before

    def guess(self, now: Floats, before: Floats) -> Floats:
        return now + self._reach * (now - before)


def _largest_memory(domain: Domain, now: State, before: State, ratio: float) -> float:
    """The largest a2 that leaves the chloride history positive at the nodes that are not held."""
    fall = before.total - now.total * (1 + 1 / ratio)
    fall[now.held] = 0.0
    if not domain.anywhere(np.maximum.reduce(fall, initial=0.0) > 0):
        return math.inf
    falling = np.flatnonzero(fall > TRACE * domain.largest(before.total))
    steepest = domain.largest(fall[falling] / now.total[falling])
    return 1 / steepest if steepest else math.inf
