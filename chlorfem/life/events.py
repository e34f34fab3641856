"""The events of a simulation, and how far those of two simulations are apart."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.life.member import CLEARLY_UNDER
from chlorfem.life.record import SimulationRecord
from chlorfem.transport.engine import THRESHOLD_RATIO

NEAR = 0.02  # of the threshold: a peak further from it than this decides nothing
_DIP = 0.002  # the least fall, of the threshold, after what counts as a peak


class Peak(NamedTuple):
    """A peak of chloride that would move an event if it lay on the other side of the threshold."""

    event: int  # the number of repairs before it
    time: float
    level: float  # C/C_crit

    @property
    def margin(self) -> float:
        return abs(self.level - 1)


class _Stretch(NamedTuple):
    """The highest level of any bar, from one repair to the next."""

    times: Floats
    levels: Floats


def event_times(life: SimulationRecord) -> list[float]:
    """When chloride reaches the threshold, corroding steel is repaired, or the cover cracks."""
    reached = {time for time, _ in _paired_times(life, life) if 0 < time < math.inf}
    return sorted(reached | {each.time for each in life.repairs if each.level_before >= 1 - _DIP})


def difference(life: SimulationRecord, other: SimulationRecord) -> float:
    """The greatest relative difference in the time of an event, positive if `life` is later.

    An event that only one has counts as coming at the last moment in the other. If one is shorter,
    they are compared up to its end.
    """
    end = min(life.model.duration, other.model.duration)
    pairs = [(min(a, end), min(b, end)) for a, b in _paired_times(life, other) if min(a, b) < end]
    gaps = [(a - b) / max(a, b) for a, b in pairs if a or b]
    return max(gaps, key=abs) if gaps else _peak_difference(life, other, end)


def _peak_difference(life: SimulationRecord, other: SimulationRecord, end: float) -> float:
    """With no event: the gap in the highest chloride, or in the time that it takes, if smaller.

    The first is relative to the threshold, or to a greater content.
    """
    own, theirs = (
        (
            each.times[each.times <= end],
            each.readings[each.times <= end, :, THRESHOLD_RATIO].max(axis=1),
        )
        for each in (life, other)
    )
    peaks = float(own[1].max()), float(theirs[1].max())
    gap = (peaks[1] - peaks[0]) / max(*peaks, 1.0)
    a, b = (np.interp(min(peaks), np.maximum.accumulate(y), t) for t, y in (own, theirs))
    rises_to_the_end = all(levels.argmax() == len(levels) - 1 for _, levels in (own, theirs))
    return min(gap, float(a - b) / end, key=abs) if rises_to_the_end else gap


def near_peaks(life: SimulationRecord, tolerance: float) -> list[Peak]:
    """For each event, the peak nearest the threshold that could move it by over `tolerance`."""
    found = []
    for number, stretch in enumerate(_stretches(life)):
        if len(stretch.levels) and stretch.levels[0] >= CLEARLY_UNDER:
            continue  # the steel corrodes from the start, or the repair has failed
        crossing = _or_never(_crossing(life, number, stretch))
        times, levels = stretch
        if number < len(life.repairs) and (beyond := life.repairs[number].unrepaired):
            times, levels = np.append(times, beyond[0]), np.append(levels, beyond[1])
        places = _peaks_near(times, levels, crossing, tolerance)
        peaks = [Peak(number, float(times[place]), float(levels[place])) for place in places]
        found += sorted(peaks, key=lambda peak: peak.margin)[:1]
    return found


def _peaks_near(times: Floats, levels: Floats, crossing: float, tolerance: float) -> Iterator[int]:
    risen = levels - np.minimum.accumulate(levels) > _DIP
    falls = levels - np.minimum.accumulate(levels[::-1])[::-1] > _DIP
    missed = np.flatnonzero(risen & falls & (times < crossing * (1 - tolerance)))
    if len(missed) and 1 - NEAR < levels[missed].max() < 1:
        yield int(missed[levels[missed].argmax()])
    # The first peak over the threshold, if chloride is back under it before it gets far over.
    after = np.flatnonzero(times >= crossing)
    highest = np.maximum.accumulate(levels[after])
    late = times[after] > crossing * (1 + tolerance)
    back = np.flatnonzero(late & (levels[after] < np.minimum(highest, 1) - _DIP))
    if len(back) and highest[back[0]] < 1 + NEAR:
        yield int(after[levels[after[: back[0]]].argmax()])


def _paired_times(life: SimulationRecord, other: SimulationRecord) -> Iterator[tuple[float, float]]:
    """Infinity stands for an event that does not come."""
    both = life, other
    yield _or_never(life.initiation), _or_never(other.initiation)
    if life.corroded and other.corroded:
        yield _or_never(life.corroded.cracking), _or_never(other.corroded.cracking)
    for number, (own, theirs) in enumerate(zip(*map(_stretches, both), strict=False)):
        first, second = _crossing(life, number, own), _crossing(other, number, theirs)
        repair, other_repair = ((*each.repair_times, math.inf)[number] for each in both)
        if first is not None or second is not None:
            yield (repair if first is None else first), (other_repair if second is None else second)
        if repair != other_repair:  # else they are on a schedule, and no result
            yield repair, other_repair


def _or_never(time: float | None) -> float:
    return math.inf if time is None else time


def _stretches(life: SimulationRecord) -> list[_Stretch]:
    starts = np.searchsorted(life.times, life.repair_times, "right") - 1
    levels = life.readings[:, :, THRESHOLD_RATIO].max(axis=1)
    return list(map(_Stretch, np.split(life.times, starts), np.split(levels, starts)))


def _crossing(life: SimulationRecord, number: int, stretch: _Stretch) -> float | None:
    """When chloride first rises to the threshold after `number` repairs."""
    times, levels = stretch
    if not len(times):
        return None
    if life.initiation is not None and number == np.searchsorted(
        life.repair_times, life.initiation
    ):
        return life.initiation
    if levels[0] >= CLEARLY_UNDER:
        return float(times[0])
    rising = np.flatnonzero((levels[:-1] < 1) & (levels[1:] >= 1))
    if len(rising):
        pair = slice(rising[0], rising[0] + 2)
        return float(np.interp(1.0, levels[pair], times[pair]))
    triggered = number < len(life.repairs) and abs(levels[-1] - 1) < _DIP
    return float(times[-1]) if triggered else None
