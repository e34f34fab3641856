"""Dates and times of day in the common spellings of English, French and German."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from chlorfem.arrays import Bools, Floats, Ints
from chlorfem.errors import InputError
from chlorfem.tables.columns import Column
from chlorfem.tables.glossary import words

_MONTHS = (
    "jan",
    "feb|fev",
    "mar|mrz|maer",
    "apr|avr",
    "ma[yi]",
    "jun|juin",
    "jul|juil",
    "aug|aou",
    "sep",
    "o[ck]t",
    "nov",
    "de[cz]",
)
_CLOCK = re.compile(
    r"(?:^|[\s,T_-])(\d\d?)(?:\s?h\s?(\d\d)?|:(\d\d?)(?::(\d\d?(?:[.,]\d+)?))?|(?=\s?[ap]\.?m\b))"
    r"\s*(?:([ap])\.?m\.?)?\s*(?:uhr|z|utc|gmt|[a-z]{1,3}[te]z?)?\s*(?:([-+])(\d\d?):?(\d\d)?)?$",
    re.I,
)
_PACKED = re.compile(r"(\d{4})(\d\d)(?:(\d\d)(?:[T:_ ]?(\d\d):?(\d\d)?:?(\d\d)?)?)?Z?")
_BARE_HOUR = re.compile(r"(.*\d[-/.]\d+[-/.]\d+)[T ]+(\d\d?)(\d\d)?Z?")
_LENGTHS = np.array([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])

_Day = tuple[int, int, int]
_NO_DAY = (0, 0, 0)


@dataclass(frozen=True, eq=False)
class Dates:
    """Calendar dates and times of day, as arrays with one entry for each row.

    Attributes:
        year: The year.
        month: The month, from 1 to 12.
        day: The day of the month, from 1.
        seconds: The time since midnight in s, which may reach a whole day.
    """

    year: Ints
    month: Ints
    day: Ints
    seconds: Floats

    @property
    def valid(self) -> Bools:
        """Whether each entry is a valid date."""
        month = np.where((self.month >= 1) & (self.month <= 12), self.month, 0)
        return (self.day >= 1) & (self.day <= _LENGTHS[month]) & np.isfinite(self.seconds)

    def __getitem__(self, rows: Bools | Ints) -> "Dates":
        return Dates(self.year[rows], self.month[rows], self.day[rows], self.seconds[rows])


def read_dates(column: Column, day_first: bool | None = None) -> Dates:
    """Read the dates and times in a column.

    Times with different offsets from UTC are converted to the lowest offset. A cell that is not a
    date is false in `Dates.valid`.

    Args:
        column: The column to read.
        day_first: Whether 01/02 is 1 February. With `None`, this is found from the other cells, and
            it is an error if they do not show it.
    """
    texts, seconds, zones = zip(*map(_split, column.cells), strict=True)
    fields = {text: _fields(text) for text in set(texts)}
    open_order = {text: day for text, (day, settled) in fields.items() if not settled}
    if open_order and day_first is None:
        day_first = _day_comes_first(column.name, open_order)
    days = {
        text: day if settled or not day_first else (day[0], day[2], day[1])
        for text, (day, settled) in fields.items()
    }
    year, month, day = np.array([days[text] for text in texts]).T
    offsets = np.array(zones)
    shift = np.nan_to_num(offsets - np.nanmin(offsets)) if np.isfinite(offsets).any() else 0
    return Dates(year, month, day, np.array(seconds) - shift)


def month_number(name: str) -> int:
    """1 to 12 for a month's name or its usual short form, and otherwise 0."""
    word = "".join(words(name))
    return next((i for i, start in enumerate(_MONTHS, 1) if re.match(start, word)), 0)


def clock_seconds(cell: str) -> float:
    """The seconds since midnight of a time of day such as 13:30 or 1:30 PM, or NaN."""
    match = _CLOCK.search(" ".join(cell[:60].split()))
    return _seconds(match) if match else np.nan


def _seconds(clock: re.Match[str]) -> float:
    hour, minute = int(clock[1]), int(clock[2] or clock[3] or 0)
    if clock[5] and hour <= 12:
        hour = hour % 12 + 12 * (clock[5] in "pP")
    second = round(float((clock[4] or "0").replace(",", ".")))
    return 3600.0 * hour + 60 * minute + second if hour <= 24 and minute < 60 else np.nan


def _split(cell: str) -> tuple[str, float, float]:
    """The date as text, the seconds since midnight, and the offset of the time zone or NaN."""
    text = (
        " ".join(cell[:60].replace("日", " ").replace("時", "h").replace("分", "").split())
        .lstrip("'=")
        .strip("\"'")
    )
    if packed := _PACKED.fullmatch(text.removesuffix(".0")):
        hour, minute, second = (int(part or 0) for part in packed.groups()[3:])
        if 1600 < int(packed[1]) < 2500 and int(packed[2]) <= 12 and hour <= 24:
            day = f"{packed[1]}-{packed[2]}-{packed[3] or 1}"
            return day, 3600.0 * hour + 60 * minute + second, np.nan
    if moment := _counted(text):
        since_midnight = 3600.0 * moment.hour + 60 * moment.minute + moment.second
        return moment.date().isoformat(), since_midnight, np.nan
    if clock := _CLOCK.search(text):
        zone = int(f"{clock[6]}1") * (int(clock[7]) * 60 + int(clock[8] or 0)) if clock[6] else None
        return text[: clock.start()], _seconds(clock), np.nan if zone is None else 60.0 * zone
    if (bare := _BARE_HOUR.fullmatch(text)) and int(bare[2]) <= 24:
        return bare[1], 3600.0 * int(bare[2]) + 60 * int(bare[3] or 0), np.nan
    return text, 0.0, np.nan


def _counted(text: str) -> datetime | None:
    """A spreadsheet's count of days, or Unix time in seconds or milliseconds."""
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text):
        minutes = round(float(text.replace(",", ".")) * 1440)
        return datetime(1899, 12, 30) + timedelta(minutes=minutes)
    if re.fullmatch(r"\d{9,10}(000)?", text):
        return datetime(1970, 1, 1) + timedelta(seconds=int(text[:-3] if text[10:] else text))
    return None


def _fields(text: str) -> tuple[_Day, bool]:
    """Year, month and day, and whether month and day are surely in that order."""
    parts = re.findall(r"\d+", text)
    if not parts or max(map(len, parts)) > 4:
        return _NO_DAY, True
    names = [number for word in re.findall(r"[^\W\d]+", text) if (number := month_number(word))]
    year_first = len(parts[0]) == 4
    year, rest = (parts[0], parts[1:]) if year_first else (parts[-1], parts[:-1])
    full = int(year) if len(year) == 4 else int(year) + (1900 if int(year) > 68 else 2000)
    numbers = [int(part) for part in rest]
    # The last name is the month: a weekday before it, such as mardi, may look like one.
    if names and (len(numbers) == 1 or (not numbers and len(year) == 4)):
        return (full, names[-1], (numbers or [1])[0]), True
    if len(numbers) == 1 and len(year) == 4:
        return (full, numbers[0], 1), True
    if len(numbers) == 2 and len(year) in (2, 4):
        return (full, numbers[0], numbers[1]), year_first
    return _NO_DAY, True


def _day_comes_first(name: str, days: dict[str, _Day]) -> bool:
    day_first = sorted(text for text, day in days.items() if day[1] > 12)
    month_first = sorted(text for text, day in days.items() if day[2] > 12)
    if day_first and month_first:
        raise InputError(
            f'column "{name}" has the day first in "{day_first[0]}" and the month first in '
            f'"{month_first[0]}". Write all dates in the same order.'
        )
    doubtful = sorted(text for text, day in days.items() if day[1] != day[2] and "." not in text)
    if doubtful and not day_first and not month_first:
        raise InputError(
            f'"{doubtful[0]}" in column "{name}" may have the day or the month first. '
            "Set day_first to true or false.",
            "day_first",
        )
    return not month_first
