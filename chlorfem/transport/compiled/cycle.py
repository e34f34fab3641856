"""One stored period of the heat and moisture fields, which is replayed under periodic weather.

Neither depends on chloride, so under repeating weather they settle into a cycle. Diffusion only
shrinks differences, so once the fields match those of a period ago they will go on matching, and
the cycle is played back instead of solved. After a repair in the same material, the fields are
solved until they have come back to that cycle.
"""

from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.transport.compiled.jit import kernel
from chlorfem.transport.compiled.state import NEW, NOW, System

_MOST_BYTES = 400e6
_HUMIDITY_DRIFT = 5e-5  # from one period to the next
_TEMPERATURE_DRIFT = 5e-3
_MATCHES = 48  # instants in a row
_PATIENCE = 3  # periods, after which a cycle that is not regained is recorded anew
_LAST, _RUN, _MATCHED, _KEPT = range(4)


class Cycle(NamedTuple):
    fields: Floats  # (instants, 2, nodes): T and h, with no instants when there is no cycle
    spacing: float
    # The last instant met; how many in a row were met, and matched; whether it has settled.
    progress: Ints


def empty_cycle(period: float | None, step: float, nodes: int) -> Cycle:
    """Room for a period at intervals of `step`, if that divides it and fits in memory."""
    instants = round(period / step) if period else 0
    if period and (abs(instants * step / period - 1) > 1e-9 or instants * nodes * 16 > _MOST_BYTES):
        instants = 0
    return Cycle(np.zeros((instants, 2, nodes)), step, np.zeros(4, np.int64))


def interrupt(cycle: Cycle) -> None:
    """The fields have been changed, so they must be solved again."""
    cycle.progress[[_RUN, _MATCHED]] = 0


def forget(cycle: Cycle) -> None:
    """The laws have been changed, so the cycle no longer holds."""
    cycle.progress[:] = 0


@kernel
def settled(cycle: Cycle) -> bool:
    return cycle.progress[_MATCHED] >= _MATCHES


@kernel
def remember(s: System, cycle: Cycle, time: float) -> None:
    """Store the NOW fields. A step between two instants, as after a tide, rules out a replay."""
    if len(cycle.fields) == 0:
        return
    progress, instant = cycle.progress, round(time / cycle.spacing)
    if abs(time / cycle.spacing - instant) > 1e-6:
        progress[_RUN] = progress[_MATCHED] = 0
        return
    progress[_RUN] = progress[_RUN] + 1 if instant == progress[_LAST] + 1 else 1
    progress[_LAST] = instant
    if progress[_KEPT] and progress[_RUN] > _PATIENCE * len(cycle.fields):
        progress[_KEPT] = progress[_RUN] = 0
    stored = cycle.fields[instant % len(cycle.fields)]
    matches = progress[_KEPT] > 0 or progress[_RUN] > len(cycle.fields)
    slack = s.tolerance * (1 + progress[_KEPT])
    for i in range(stored.shape[1]):
        temperature, humidity = s.state.temperature[NOW, i], s.state.humidity[NOW, i]
        matches &= abs(temperature - stored[0, i]) < _TEMPERATURE_DRIFT * slack
        matches &= abs(humidity - stored[1, i]) < _HUMIDITY_DRIFT * slack
        if not progress[_KEPT]:
            stored[0, i], stored[1, i] = temperature, humidity
    progress[_MATCHED] = progress[_MATCHED] + 1 if matches else 0
    if settled(cycle):
        progress[_KEPT] = 1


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
