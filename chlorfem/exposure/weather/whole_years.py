"""From dated readings to whole years of even steps that start on 1 January.

Times here are seconds on a calendar with no leap days, so that every year is as long as the next.
"""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.constants import DAY, HOUR
from chlorfem.errors import InputError
from chlorfem.exposure.weather.readings import Readings, Remarks
from chlorfem.tables import Dates

_MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_CLASHES = 0.1  # the share of times that may come twice with different values


@dataclass(frozen=True, eq=False)
class Series:
    """Valid readings of one quantity, in order of time."""

    name: str
    times: Floats
    values: Floats

    @property
    def spacing(self) -> float:
        return float(np.median(np.diff(self.times)))


@dataclass(frozen=True)
class Steps:
    """The even times at which a record is kept, and how it is turned to start on 1 January."""

    first: float
    step: float
    count: int
    per_year: int
    turn: int
    left_over: float  # the length of record that is not used

    @property
    def times(self) -> Floats:
        return self.first + self.step * np.arange(self.count)

    @property
    def monthly(self) -> bool:
        return self.per_year == 12


def timeline(readings: Readings, remarks: Remarks) -> Floats:
    """The time of each reading, with NaN on 29 February. Days and months are timed at their end."""
    dates, year = readings.dates, readings.days_in_year * DAY
    starts = 30 * np.arange(12) if readings.days_in_year == 360 else _MONTH_STARTS
    within = (starts[dates.month - 1] + dates.day - 1) * DAY + np.round(dates.seconds / 60) * 60
    years = dates.year
    if _is_typical_year(years * year + within, within, year) and _one_year_a_month(dates):
        years = np.zeros_like(years)
        remarks.notes.append(
            "its dates come from several years, and are taken as one typical year."
        )
    distinct = np.unique(years * year + within)
    spacing = np.median(np.diff(distinct)) if len(distinct) > 1 else 0.0
    if spacing > 32 * DAY:
        raise InputError("has readings more than a month apart. Check the column of dates.", "time")
    if spacing > 27 * DAY:
        return years * year + dates.month * (year / 12)
    if spacing > 0.9 * DAY:
        within = (starts[dates.month - 1] + dates.day) * DAY
    leap_day = (dates.month == 2) & (dates.day == 29) & (readings.days_in_year != 360)
    if leap_day.any():
        remarks.notes.append("29 February is left out.")
    return np.where(leap_day, np.nan, years * year + within)


def _is_typical_year(times: Floats, within: Floats, year: float) -> bool:
    """Whether the readings come from several years, yet give each date about once."""
    once = len(np.unique(within)) > 0.99 * len(np.unique(times))
    return bool(once and np.ptp(times) > 1.02 * year)


def _one_year_a_month(dates: Dates) -> bool:
    """Not so in a record whose hours only differ from year to year, as when a logger restarts."""
    counts = (np.unique(dates.year[dates.month == m], return_counts=True)[1] for m in range(1, 13))
    return sum(int(each.max(initial=0)) for each in counts) > 0.9 * len(dates.year)


def make_series(name: str, times: Floats, values: Floats, remarks: Remarks) -> Series:
    """The valid readings in order, with the mean of any that share a time."""
    valid = np.isfinite(times) & np.isfinite(values)
    distinct, which, counts = np.unique(times[valid], return_inverse=True, return_counts=True)
    means = np.bincount(which, values[valid], len(distinct)) / counts
    if len(np.unique(which[np.abs(values[valid] - means[which]) > 1e-6])) > _CLASHES * len(means):
        raise InputError(
            f"gives several values of {name} for the same time. If the hour has a column of its "
            'own, name both, as in time = ["Date", "Hour"]. If it has several stations, keep one.',
            "time",
        )
    if len(distinct) < 2:
        raise InputError(f"has fewer than two readings of {name}.")
    if empty := int((np.isfinite(times) & ~valid).sum()):
        remarks.notes.append(f"{empty} of its {len(times)} rows have no valid {name}.")
    if repeats := int((counts > 1).sum()):
        remarks.notes.append(
            f"{repeats} times occur more than once, and their readings are averaged."
        )
    return Series(name, distinct, np.where(counts > 1, means.round(10), means))


def choose_steps(series: list[Series], span: Floats, days: int, allow_short: bool) -> Steps:
    """Whole years from the start of `span`, at the spacing of the readings or an hour."""
    year, spacing = days * DAY, min(each.spacing for each in series)
    if spacing > 27 * DAY:
        step = year / 12
    elif spacing >= DAY:
        step = DAY
    else:
        step = spacing if spacing >= HOUR and DAY % spacing == 0 else HOUR
    phase = _phase(series[0].times, step) if step < DAY else 0.0
    first = math.ceil((span[0] - phase) / step - 1e-6)
    available = math.floor((span[1] - phase) / step + 1e-6) - first + 1
    per_year, per_day = round(year / step), max(1, round(DAY / step))
    slack = 0 if per_year == 12 else max(per_day, round(spacing / step))
    count = (available + slack) // per_year * per_year
    if count > limits.WEATHER_READINGS:
        raise InputError(f"spans {count // per_year} years, which is too many. Check its dates.")
    if count > 0:
        # The 1 January nearest before the start serves if it is within a month.
        new_year = math.ceil(first / per_year - 1 / 12 - 1e-9) * per_year
        turn = new_year + 1 - first
    elif allow_short and available >= max(per_day, 2):
        count, turn = available // per_day * per_day, (1 - first) % per_day
    else:
        remedy = "" if allow_short else ", or set allow_short = true to repeat it anyway"
        raise InputError(
            f"covers {max(available, 0) * step / DAY:.4g} days, less than a year, so it misses "
            f"some seasons. If it is incomplete, get the whole file. Give a longer record{remedy}.",
            "allow_short",
        )
    left_over = max(available - count, 0) * step
    return Steps(first * step + phase, step, count, per_year, turn, left_over)


def _phase(times: Floats, step: float) -> float:
    """The usual offset of the readings from the even steps, so that none need smoothing."""
    offsets, counts = np.unique(times % step, return_counts=True)
    offset = float(offsets[np.argmax(counts > 0.9 * counts.max())])
    return offset if offset < step / 2 else offset - step


def show_date(time: float, days: int) -> str:
    """The day of a time, as 2020-12-31, or in a typical year as 31 December."""
    year, within = divmod(time, days * DAY)
    day = date(2001, 1, 1) + timedelta(days=int(within * 365 / days // DAY))
    return f"{year:.0f}{str(day)[4:]}" if year > 1 else f"{day.day} {day:%B}"
