"""Filling the gaps of a record without flattening its daily cycle."""

import math

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.constants import DAY, HOUR
from chlorfem.errors import InputError
from chlorfem.exposure.weather.readings import Remarks
from chlorfem.exposure.weather.whole_years import Series, Steps, show_date

_SHORT = 6 * HOUR  # a straight line bridges a gap up to this long
_STUCK = 5 * DAY
_MOST_COPIED = 0.25


def fill(series: Series, steps: Steps, days: int, longest: float, remarks: Remarks) -> Floats:
    """The series at every step, starting on 1 January."""
    times = steps.times
    values = np.interp(times, series.times, series.values)
    missing = _missing(series, times, steps.step)
    runs = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2)
    if len(runs):
        lengths = np.diff(runs).ravel() * steps.step
        worst = int(np.argmax(lengths))
        date = show_date(times[runs[worst, 0]] - (steps.step >= DAY) * steps.step, days)
        gap = f"{show_length(lengths[worst])} from {date}"
        if lengths[worst] > longest:
            raise InputError(
                f"has no {series.name} for {gap}. Check its dates, or raise longest_gap to have "
                "that filled from other days.",
                "longest_gap",
            )
        long = lengths > _SHORT
        if lengths[long].sum() > _MOST_COPIED * steps.count * steps.step:
            raise InputError(f"lacks {missing.mean():.0%} of its {series.name}, too much to fill.")
        for start, stop in runs[long]:
            _copy_into(values, missing, start, stop, steps)
        remarks.warnings.append(
            f"{missing.sum()} of {steps.count} values of {series.name} were missing and have been "
            f"filled. The longest gap is {gap}."
        )
    return np.roll(values, -steps.turn)


def warn_if_stuck(series: Series, days: int, remarks: Remarks) -> None:
    """A sensor that has failed, or a gap filled with zeros, gives one value for days on end."""
    starts = np.append(0, np.flatnonzero(np.diff(series.values)) + 1)
    counts = np.diff(starts, append=len(series.values))
    first, length = starts[counts.argmax()], counts.max() * series.spacing
    # Monthly means that are given for every hour stay the same on purpose.
    if length >= _STUCK and counts.max() >= 20 * np.median(counts):
        remarks.warnings.append(
            f"its {series.name} stays the same for {show_length(length)} from "
            f"{show_date(series.times[first], days)}. If these are not real readings, empty those "
            "cells."
        )


def show_length(time: float) -> str:
    count, unit = (time / HOUR, "hour") if time < DAY else (time / DAY, "day")
    return f"{round(count, 1):g} {unit}" + ("" if round(count, 1) == 1 else "s")


def _missing(series: Series, times: Floats, step: float) -> Bools:
    """The times with no reading near, and none on both sides at about the usual spacing."""
    padded = np.concatenate([[-math.inf], series.times, [math.inf]])
    after = np.searchsorted(padded, times)
    back, ahead = times - padded[after - 1], padded[after] - times
    return (np.minimum(back, ahead) > 0.45 * step) & (
        back + ahead > 1.5 * max(step, series.spacing)
    )


def _copy_into(values: Floats, missing: Bools, start: int, stop: int, steps: Steps) -> None:
    """Take the same hours of a neighbouring year, or else of the days on either side."""
    shifts = [-steps.per_year, steps.per_year] if steps.count > steps.per_year else []
    if not steps.monthly:
        per_day = round(DAY / steps.step)
        near = math.ceil((stop - start) / per_day) * per_day
        shifts += [-near, near, -2 * near, 2 * near]
    empty = np.arange(start, stop)
    for shift in shifts:
        source = (empty + shift) % steps.count
        found = ~missing[source]
        values[empty[found]] = values[source[found]]
        empty = empty[~found]
