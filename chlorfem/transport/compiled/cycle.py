"""One remembered period of heat and moisture.

Neither depends on chloride, so under repeating weather they settle into a cycle. Once a whole
period has matched the one before it, the cycle is played back instead of solved.
"""

from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.transport.compiled.jit import kernel
from chlorfem.transport.compiled.state import NEW, NOW, System

_MOST_BYTES = 400e6
_HUMIDITY_DRIFT = 5e-5  # from one period to the next
_TEMPERATURE_DRIFT = 5e-3
_LAST, _MATCHED = range(2)


class Cycle(NamedTuple):
    fields: Floats  # (instants, 2, nodes): T and h, with no instants when there is no cycle
    spacing: float
    progress: Ints  # the last instant stored, and how many in a row have matched


def empty_cycle(period: float | None, step: float, nodes: int) -> Cycle:
    """Room for a period at intervals of `step`, if that divides it and fits in memory."""
    instants = round(period / step) if period else 0
    if period and (abs(instants * step / period - 1) > 1e-9 or instants * nodes * 16 > _MOST_BYTES):
        instants = 0
    return Cycle(np.zeros((instants, 2, nodes)), step, np.zeros(2, np.int64))


@kernel
def settled(cycle: Cycle) -> bool:
    return 0 < len(cycle.fields) <= cycle.progress[_MATCHED]


@kernel
def remember(s: System, cycle: Cycle, time: float) -> None:
    """Store the NOW fields. A step between two instants, as after a tide, rules out a replay."""
    if len(cycle.fields) == 0:
        return
    instant = round(time / cycle.spacing)
    if abs(time / cycle.spacing - instant) > 1e-6:
        cycle.progress[_MATCHED] = 0
        return
    stored = cycle.fields[instant % len(cycle.fields)]
    matches = instant == cycle.progress[_LAST] + 1
    for i in range(stored.shape[1]):
        temperature, humidity = s.state.temperature[NOW, i], s.state.humidity[NOW, i]
        matches &= abs(temperature - stored[0, i]) < _TEMPERATURE_DRIFT * s.tolerance
        matches &= abs(humidity - stored[1, i]) < _HUMIDITY_DRIFT * s.tolerance
        stored[0, i], stored[1, i] = temperature, humidity
    cycle.progress[_LAST] = instant
    cycle.progress[_MATCHED] = cycle.progress[_MATCHED] + 1 if matches else 0


@kernel
def recall(s: System, cycle: Cycle, time: float) -> None:
    """Set the NEW fields to those of the cycle at `time`."""
    instant = int(time / cycle.spacing)
    share = time / cycle.spacing - instant
    before = cycle.fields[instant % len(cycle.fields)]
    after = cycle.fields[(instant + 1) % len(cycle.fields)]
    for i in range(before.shape[1]):
        s.state.temperature[NEW, i] = before[0, i] + share * (after[0, i] - before[0, i])
        s.state.humidity[NEW, i] = before[1, i] + share * (after[1, i] - before[1, i])
