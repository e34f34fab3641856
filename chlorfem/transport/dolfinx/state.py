"""What one step hands to the next."""

from typing import NamedTuple

from chlorfem.arrays import Floats
from chlorfem.laws.ops import Value
from chlorfem.transport.engine import Steps


class State(NamedTuple):
    temperature: Floats  # at the local nodes, as are the next two
    humidity: Floats
    free: Floats
    water: Floats  # in the volume of each owned node
    mass: Floats  # of chloride, likewise
    net: float  # inflow of chloride to the whole member
    gross: float
    readings: Floats


class Step:
    """One of `Steps`, and the two states that came before it."""

    def __init__(self, steps: Steps, place: int, now: State, before: State) -> None:
        a0, a1, a2, self._reach = steps.weights[place].tolist()
        self._shares = a1 / a0, a2 / a0
        self.tau = float(steps.length[place]) / a0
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
