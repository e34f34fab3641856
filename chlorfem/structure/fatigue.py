"""Corrosion-fatigue: pits turn into cracks, which grow until the section fails in bending.

A flaw deepens by corrosion or by fatigue, whichever is faster (Bastidas-Arteaga 2018, Eq. 13).
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.laws import fatigue as laws
from chlorfem.life.record import SimulationRecord
from chlorfem.structure.jit import entry, inner
from chlorfem.structure.traffic import Loaded

_STEPS = 2000  # from the first pit to failure
_RATIOS = np.append(np.geomspace(1e-5, 0.05, 750)[:-1], np.linspace(0.05, laws.SNAPS - 1e-4, 250))
_UNSTRESSED = 500.0  # the logarithm of more cycles than any stress gives

type _Tables = Callable[[bytes], Floats]


class Failure(NamedTuple):
    """The fatigue life at one frequency, for the bar with the deepest flaw. Infinity is never."""

    time: float
    initiation: float
    transition: float  # from pit to crack
    times: Floats
    flaw: Floats  # its depth at `times`

    @property
    def stages(self) -> tuple[float, float, float]:
        """The times to initiation, as a pit and as a crack; NaN for a stage that does not end."""
        start, turn = min(self.initiation, self.time), min(self.transition, self.time)
        spans = (start, turn - start, self.time - turn)
        first, second, third = (each if each < math.inf else math.nan for each in spans)
        return first, second, third


def failures(case: Case, record: SimulationRecord, loaded: Loaded) -> list[Failure]:
    """One for each frequency of the case."""
    assert case.fatigue is not None

    @lru_cache(maxsize=16)
    def tables(snapped: bytes) -> Floats:
        """(bars, sizes): log(1 + the cycles left) once the marked bars have snapped."""
        ranges = loaded.stress_ranges(np.frombuffer(snapped, bool)).tolist()
        pairs = zip(ranges, loaded.diameters.tolist(), strict=True)
        return np.log1p([laws.cycles_left(_RATIOS * size, stress, size) for stress, size in pairs])

    return [_follow(record, loaded, tables, each) for each in case.fatigue.frequency]


def _follow(record: SimulationRecord, loaded: Loaded, tables: _Tables, frequency: float) -> Failure:
    corroded = record.corroded
    assert corroded and corroded.pitting
    started, end = corroded.started[loaded.twins], record.model.duration
    if loaded.margin(np.zeros(len(started))) <= 0:
        return Failure(0.0, math.inf, math.inf, np.zeros(1), np.zeros(1))
    for _ in range(2):  # the second pass spends all its steps before the failure
        times = np.linspace(min(started.min(), end), end, _STEPS + 1)
        pits = corroded.pitting * corroded.radius_loss_at(times).T[loaded.twins]
        flaws, failed = _until_failure(loaded, tables, pits, frequency * (times[1] - times[0]))
        if failed > _STEPS:
            break
        end = float(times[min(failed + 2, _STEPS)])
    pulled = tables(bytes(len(started)))[:, 0] < _UNSTRESSED
    bar = int((flaws[:, : failed + 1].sum(axis=1) * pulled).argmax())
    transition = _transition(times, flaws[bar, : failed + 1], pits[bar, : failed + 1])
    time = math.inf if failed > _STEPS else float(times[max(failed - 1, 0) : failed + 1].mean())
    kept = slice(max(failed, 1))
    return Failure(time, float(started[bar]), transition, times[kept], flaws[bar, kept])


def _until_failure(
    loaded: Loaded, tables: _Tables, pits: Floats, cycles: float
) -> tuple[Floats, int]:
    """The flaws (bars, steps) and the first step that fails. A bar that snaps sheds its load."""
    sizes = loaded.diameters[:, None]
    pits = np.ascontiguousarray(pits / sizes)
    flaws, step, steps = pits.copy(), 0, range(pits.shape[1])

    def fails(at: int) -> bool:
        return loaded.margin(flaws[:, at] * loaded.diameters) <= 0

    while step < len(steps) and not fails(step):
        step = _grow(flaws, pits, step, tables((flaws[:, step] >= 1).tobytes()), cycles)
    return flaws * sizes, bisect_left(steps, True, hi=step, key=fails)


def _transition(times: Floats, flaw: Floats, pit: Floats) -> float:
    """When fatigue last became faster than corrosion. A broken bar is past both."""
    growth, corrosion = np.diff(flaw), np.diff(pit)
    (moving,) = np.nonzero(growth > 1e-12)
    leads = growth[moving] > corrosion[moving] * (1 + 1e-6) + 1e-12
    if not len(moving) or not leads[-1]:
        return math.inf
    return float(times[moving[~leads][-1] + 1 if not leads.all() else moving[0]])


@inner
def _size(log_left: Floats, place: int, left: float) -> float:
    """The flaw with `left` cycles to go, which lies at or past the table's row before `place`."""
    wanted = math.log1p(left)
    while log_left[place] > wanted:
        place += 1
    share = (wanted - log_left[place - 1]) / (log_left[place] - log_left[place - 1])
    return float(_RATIOS[place - 1] + share * (_RATIOS[place] - _RATIOS[place - 1]))


@entry
def _grow(flaws: Floats, pits: Floats, start: int, log_left: Floats, cycles: float) -> int:
    """Fill in flaws, in diameters, after `start`, up to the step at which a bar snaps and has 1."""
    for step in range(start + 1, pits.shape[1]):
        snaps = False
        for bar in range(len(pits)):
            flaw, table = flaws[bar, step - 1], log_left[bar]
            grown = flaw + pits[bar, step] - pits[bar, step - 1]
            if cycles > 0 and _RATIOS[0] < flaw < 1 and table[0] < _UNSTRESSED:
                place = min(int(np.searchsorted(_RATIOS, flaw)), len(_RATIOS) - 1)
                share = (flaw - _RATIOS[place - 1]) / (_RATIOS[place] - _RATIOS[place - 1])
                left = math.expm1(table[place - 1] + share * (table[place] - table[place - 1]))
                grown = max(grown, 1.0 if left <= cycles else _size(table, place, left - cycles))
            flaws[bar, step] = min(grown, 1.0)
            snaps |= flaw < 1 <= grown
        if snaps:
            return step
    return pits.shape[1]
