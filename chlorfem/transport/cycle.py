"""One stored period of the heat and moisture fields, which is replayed under periodic weather.

Neither depends on chloride, so under repeating weather they settle into a cycle. Diffusion only
shrinks differences, so once the fields match those of a period ago they will go on matching, and
the cycle is played back instead of solved. After a repair in the same material, the fields are
solved until they have come back to that cycle. Both engines decide this with the functions here.
"""

from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints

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


def settled(cycle: Cycle) -> bool:
    """Whether the next step can be replayed."""
    return cycle.progress[_MATCHED] >= _MATCHES


def recording(cycle: Cycle) -> bool:
    """Whether the fields of each step take the place of those stored."""
    return cycle.progress[_KEPT] == 0


def meet(cycle: Cycle, time: float) -> int:
    """Note a step that was solved, and give the row to compare it with, or −1 if there is none.

    A step between two instants, as after a tide, rules out a replay.
    """
    if len(cycle.fields) == 0:
        return -1
    progress, instant = cycle.progress, round(time / cycle.spacing)
    if abs(time / cycle.spacing - instant) > 1e-6:
        progress[_RUN] = progress[_MATCHED] = 0
        return -1
    progress[_RUN] = progress[_RUN] + 1 if instant == progress[_LAST] + 1 else 1
    progress[_LAST] = instant
    if progress[_KEPT] and progress[_RUN] > _PATIENCE * len(cycle.fields):
        progress[_KEPT] = progress[_RUN] = 0
    return instant % len(cycle.fields)


def judge(cycle: Cycle, temperature_drift: float, humidity_drift: float, tolerance: float) -> None:
    """After `meet`, take the greatest differences of the fields from that row."""
    progress = cycle.progress
    slack = tolerance * (1 + progress[_KEPT])
    matches = (
        (progress[_KEPT] > 0 or progress[_RUN] > len(cycle.fields))
        and temperature_drift < _TEMPERATURE_DRIFT * slack
        and humidity_drift < _HUMIDITY_DRIFT * slack
    )
    progress[_MATCHED] = progress[_MATCHED] + 1 if matches else 0
    if progress[_MATCHED] >= _MATCHES:
        progress[_KEPT] = 1


def rows_at(cycle: Cycle, time: float) -> tuple[Floats, Floats, float]:
    """The rows before and after `time`, and its share of the way between them."""
    instant, count = int(time / cycle.spacing), len(cycle.fields)
    share = time / cycle.spacing - instant
    return cycle.fields[instant % count], cycle.fields[(instant + 1) % count], share
