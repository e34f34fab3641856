"""The events of a simulation, and how much their times differ between two simulations."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.life.member import CLEARLY_UNDER
from chlorfem.life.record import SimulationRecord
from chlorfem.transport.engine import THRESHOLD_RATIO

NEAR = 0.02  # a peak of C/C_crit further than this from one has no effect on events
_DIP = 0.002  # the least fall of C/C_crit after what counts as a peak


class Peak(NamedTuple):
    """A peak of chloride that would move an event if it lay on the other side of the threshold."""

    event: int  # the number of repairs before it
    time: float
    ratio: float  # C/C_crit

    @property
    def margin(self) -> float:
        return abs(self.ratio - 1)


class _Interval(NamedTuple):
    """The highest C/C_crit of any bar, from one repair to the next."""

    times: Floats
    ratios: Floats


def event_times(record: SimulationRecord) -> list[float]:
    """When chloride reaches the threshold, corroding steel is repaired, or the cover cracks."""
    reached = {time for time, _ in _paired_times(record, record) if 0 < time < math.inf}
    return sorted(reached | {each.time for each in record.repairs if each.level_before >= 1 - _DIP})


def difference(record: SimulationRecord, other: SimulationRecord) -> float:
    """The greatest relative difference in the time of an event, positive if `record` is later.

    An event that only one has counts as coming at the last moment in the other. If one is shorter,
    they are compared up to its end.
    """
    end = min(record.model.duration, other.model.duration)
    pairs = [(min(a, end), min(b, end)) for a, b in _paired_times(record, other) if min(a, b) < end]
    gaps = [(a - b) / max(a, b) for a, b in pairs if a or b]
    return max(gaps, key=abs) if gaps else _peak_difference(record, other, end)


def _peak_difference(record: SimulationRecord, other: SimulationRecord, end: float) -> float:
    """With no event: the difference in the highest chloride, or in its time if that is smaller.

    The first is relative to the threshold, or to a greater content.
    """
    own, theirs = (
        (
            each.times[each.times <= end],
            each.readings[each.times <= end, :, THRESHOLD_RATIO].max(axis=1),
        )
        for each in (record, other)
    )
    peaks = float(own[1].max()), float(theirs[1].max())
    gap = (peaks[1] - peaks[0]) / max(*peaks, 1.0)
    a, b = (np.interp(min(peaks), np.maximum.accumulate(y), t) for t, y in (own, theirs))
    rises_to_the_end = all(ratios.argmax() == len(ratios) - 1 for _, ratios in (own, theirs))
    return min(gap, float(a - b) / end, key=abs) if rises_to_the_end else gap


def near_peaks(record: SimulationRecord, tolerance: float) -> list[Peak]:
    """For each event, the peak nearest the threshold that could move it by over `tolerance`."""
    found = []
    for number, interval in enumerate(_intervals(record)):
        if len(interval.ratios) and interval.ratios[0] >= CLEARLY_UNDER:
            continue  # the steel corrodes from the start, or the repair has failed
        crossing = _or_never(_crossing(record, number, interval))
        times, ratios = interval
        if number < len(record.repairs) and (beyond := record.repairs[number].unrepaired):
            times, ratios = np.append(times, beyond[0]), np.append(ratios, beyond[1])
        places = _peaks_near(times, ratios, crossing, tolerance)
        peaks = [Peak(number, float(times[place]), float(ratios[place])) for place in places]
        found += sorted(peaks, key=lambda peak: peak.margin)[:1]
    return found


def _peaks_near(times: Floats, ratios: Floats, crossing: float, tolerance: float) -> Iterator[int]:
    risen = ratios - np.minimum.accumulate(ratios) > _DIP
    falls = ratios - np.minimum.accumulate(ratios[::-1])[::-1] > _DIP
    missed = np.flatnonzero(risen & falls & (times < crossing * (1 - tolerance)))
    if len(missed) and 1 - NEAR < ratios[missed].max() < 1:
        yield int(missed[ratios[missed].argmax()])
    # The first peak over the threshold, if chloride is back under it before it gets far over.
    after = np.flatnonzero(times >= crossing)
    highest = np.maximum.accumulate(ratios[after])
    late = times[after] > crossing * (1 + tolerance)
    back = np.flatnonzero(late & (ratios[after] < np.minimum(highest, 1) - _DIP))
    if len(back) and highest[back[0]] < 1 + NEAR:
        yield int(after[ratios[after[: back[0]]].argmax()])


def _paired_times(
    record: SimulationRecord, other: SimulationRecord
) -> Iterator[tuple[float, float]]:
    """Infinity stands for an event that does not come."""
    both = record, other
    yield _or_never(record.initiation), _or_never(other.initiation)
    if record.corroded and other.corroded:
        yield _or_never(record.corroded.cracking), _or_never(other.corroded.cracking)
    for number, (own, theirs) in enumerate(zip(*map(_intervals, both), strict=False)):
        first, second = _crossing(record, number, own), _crossing(other, number, theirs)
        repair, other_repair = ((*each.repair_times, math.inf)[number] for each in both)
        if first is not None or second is not None:
            yield (repair if first is None else first), (other_repair if second is None else second)
        if repair != other_repair:  # equal times come from a schedule, and are not a result
            yield repair, other_repair


def _or_never(time: float | None) -> float:
    return math.inf if time is None else time


def _intervals(record: SimulationRecord) -> list[_Interval]:
    starts = np.searchsorted(record.times, record.repair_times, "right") - 1
    ratios = record.readings[:, :, THRESHOLD_RATIO].max(axis=1)
    return list(map(_Interval, np.split(record.times, starts), np.split(ratios, starts)))


def _crossing(record: SimulationRecord, number: int, interval: _Interval) -> float | None:
    """When chloride first rises to the threshold after `number` repairs."""
    times, ratios = interval
    if not len(times):
        return None
    if record.initiation is not None and number == np.searchsorted(
        record.repair_times, record.initiation
    ):
        return record.initiation
    if ratios[0] >= CLEARLY_UNDER:
        return float(times[0])
    rising = np.flatnonzero((ratios[:-1] < 1) & (ratios[1:] >= 1))
    if len(rising):
        pair = slice(rising[0], rising[0] + 2)
        return float(np.interp(1.0, ratios[pair], times[pair]))
    cut_short = number < len(record.repairs) or times[-1] < record.model.duration
    triggered = cut_short and abs(ratios[-1] - 1) < _DIP
    return float(times[-1]) if triggered else None
