"""Finding the time of each row of a weather table, in one column or several."""

from dataclasses import replace

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.case.schema.exposure.weather import WeatherFile
from chlorfem.constants import DAY, HOUR
from chlorfem.errors import InputError
from chlorfem.exposure.weather.headers import role
from chlorfem.tables import Column, Columns, Dates, read_dates, read_numbers, words
from chlorfem.tables.columns import listing
from chlorfem.tables.dates import clock_seconds, month_number

_PARTS = ("year", "month", "day", "hour", "minute")
_ANY_YEAR = 2001


def read_times(table: Columns, spec: WeatherFile) -> tuple[Dates, Column]:
    """The time of each row, and the column to quote where one is not valid."""
    indices = _named(table, spec.time) if spec.time is not None else _found(table)
    columns = {part: table[index] for part, index in indices.items()}
    if "date" in columns:
        dates = read_dates(columns["date"], spec.day_first)
    elif "hours" in columns:
        dates = _from_hours(columns["hours"])
    else:
        dates = _from_parts(columns)
    if "hour" in columns and not np.nan_to_num(dates.seconds).any():
        dates = replace(dates, seconds=_time_of_day(columns["hour"]))
        if "minute" in columns and not (np.nan_to_num(dates.seconds) % HOUR).any():
            minutes = read_numbers(columns["minute"], True).values
            dates = replace(dates, seconds=dates.seconds + 60 * minutes)
    return dates, next(iter(columns.values()))


def _named(table: Columns, given: str | int | tuple[str | int, ...]) -> dict[str, int]:
    names = given if isinstance(given, tuple) else (given,)
    parts = ("date", "hour") if len(names) <= 2 else _PARTS
    return {part: table.place(name, "time") for part, name in zip(parts, names, strict=False)}


def _found(table: Columns) -> dict[str, int]:
    roles = [role(name) for name in table.names]
    indices = {part: roles.index(part) for part in (*_PARTS, "day_of_year") if part in roles}
    indices |= _lettered(table.names)
    sample = table.keep(range(0, len(table.rows), len(table.rows) // 50 + 1))
    named = [index for index, own in enumerate(roles) if own in ("date", "day", "month", "hour")]
    clocks = [index for index in named if _holds_clocks(sample[index])]
    if clocks:
        indices["hour"] = clocks[0]
    in_parts = "month" in indices or "day_of_year" in indices
    unnamed = [] if in_parts else [index for index, own in enumerate(roles[:4]) if not own]
    for index in named + unnamed:
        if _holds_dates(sample[index]):
            clock = {part: at for part, at in indices.items() if part in _PARTS[3:] and at != index}
            # A second column named as a time may have the hour as a bare number.
            bare = [at for at in named if at != index and roles[at] == "date"]
            bare = [at for at in bare if np.isfinite(_time_of_day(sample[at])).mean() > 0.9]
            return {"date": index} | ({"hour": bare[0]} if bare else {}) | clock
    if in_parts:
        return indices
    if "hour" in indices and (read_numbers(sample[indices["hour"]]).values > 2400).any():
        return {"hours": indices["hour"]}
    raise InputError(
        f"has no column of dates that can be identified among {listing(table.names)}, whose first "
        f'row is {listing(table.rows[0][:4])}. Name it, as in time = "Date", or time = ["Date", '
        '"Hour"], with dates such as 2020-12-31 23:00.',
        "time",
    )


def _lettered(names: list[str]) -> dict[str, int]:
    """Columns YYYY, MM, and perhaps DD, hh, mm. In another order, MM may be rain and DD wind."""
    letters = [(words(name) or [""])[0].replace("yyyy", "yy") for name in names]
    for count in (5, 3, 2):
        for at in range(len(names)):
            if letters[at : at + count] == ["yy", "mm", "dd", "hh", "mm"][:count]:
                return dict(zip(_PARTS, range(at, at + count), strict=False))
    return {}


def _holds_dates(column: Column) -> bool:
    either_order = read_dates(column, True).valid | read_dates(column, False).valid
    return bool(either_order.mean() > 0.5) and len(set(column.cells)) > min(
        1, len(column.cells) - 1
    )


def _holds_clocks(column: Column) -> bool:
    bare = [len(cell) < 15 and np.isfinite(clock_seconds(cell)) for cell in column.cells]
    return bool(np.mean(bare) > 0.5)


def _time_of_day(column: Column) -> Floats:
    """Seconds from 13:30, from hours, from 1330, or from a spreadsheet's share of a day."""
    clocks = {cell: clock_seconds(cell) for cell in set(column.cells)}
    seconds = np.array([clocks[cell] for cell in column.cells])
    if np.isfinite(seconds).mean() > 0.5:
        return seconds
    numbers = read_numbers(column, True).values
    known = np.nan_to_num(numbers)
    if np.mean(known >= 100) > 0.3:
        numbers = numbers // 100 + numbers % 100 / 60
    elif known.max() <= 1 and (known % 1).any():
        numbers = np.round(numbers * DAY / 60) / 60
    return np.where((numbers >= 0) & (numbers <= 24), numbers * HOUR, np.nan)


def _from_hours(column: Column) -> Dates:
    """Dates from hours since 1 January, in years of 365 days."""
    hours = read_numbers(column).values
    seconds = np.where((hours >= 0) & (hours < 1e7), hours * HOUR, np.nan)
    years, days = np.divmod((np.nan_to_num(seconds) // DAY).astype(int), 365)
    return Dates(years, *_month_and_day(np.array(_ANY_YEAR), days + 1), seconds % DAY)


def _month_and_day(year: Ints, day_of_year: Ints) -> tuple[Ints, Ints]:
    days = np.asarray(year - 1970).astype("M8[Y]") + (day_of_year - 1).astype("m8[D]")
    months = days.astype("M8[M]")
    return months.astype(int) % 12 + 1, (days - months).astype(int) + 1


def _from_parts(columns: dict[str, Column]) -> Dates:
    count = len(next(iter(columns.values())).cells)

    def whole(part: str, default: int) -> Ints:
        if part not in columns:
            return np.full(count, default)
        return np.nan_to_num(read_numbers(columns[part], True).values).clip(0, 9999).astype(int)

    year, month, day = whole("year", _ANY_YEAR), whole("month", 0), whole("day", 1)
    unread = np.where(year == 0, np.nan, 0.0) if year.max() > 99 else np.zeros(count)
    if "month" not in columns:
        month, day = _month_and_day(year, whole("day_of_year", 1))
    elif not month.any():
        month = np.array([month_number(cell) for cell in columns["month"].cells])
    return Dates(year, month, day, unread)
