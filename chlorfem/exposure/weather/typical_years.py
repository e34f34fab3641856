"""The fixed layouts of typical years: EPW and TMY2. TMY3 has a header, and is read as a table."""

import re

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import HOUR
from chlorfem.errors import InputError
from chlorfem.exposure.weather.readings import Reading, Readings, Role
from chlorfem.tables import Columns, Dates, Grid, read_numbers

_EPW_NAMES = [
    "year",
    "month",
    "day",
    "hour",
    "minute",
    "flags",
    "dry bulb",
    "dew point",
    "humidity",
]
_EPW_CODES = {6: 99.9, 7: 99.9, 8: 999.0}
_TMY2_LINE = re.compile(r"\d{20}[A-I?]\d{5}[A-I?]")
# Counted from the first digit of a line.
TMY2_TEMPERATURE, _TMY2_DEW_POINT, TMY2_HUMIDITY = slice(66, 70), slice(72, 76), slice(78, 81)


def is_epw(grid: Grid) -> bool:
    return any(row[0].strip().upper() == "DATA PERIODS" for row in grid.rows[:40])


def is_tmy2(grid: Grid) -> bool:
    return any(_TMY2_LINE.match(row[0].strip()) for row in grid.rows[:40])


def read_epw(grid: Grid) -> Readings:
    """The readings of an EnergyPlus file. Hour 1 is the hour that ends at 01:00."""
    rows = [i for i, row in enumerate(grid.rows) if row[0].strip()[:1].isdigit() and len(row) > 9]
    table = Columns(_EPW_NAMES, grid.rows, grid.lines).keep(rows)
    numbers = {i: read_numbers(table[i], True).values for i in (0, 1, 2, 3, 4, *_EPW_CODES)}
    for index, code in _EPW_CODES.items():
        numbers[index][numbers[index] >= code] = np.nan
    minute = np.nan_to_num(numbers[4])
    several_an_hour = len(rows) > 1 and np.mean(np.diff(numbers[3]) == 0) > 0.4
    hours = numbers[3] - 1 + minute / 60 if several_an_hour else numbers[3]
    dates = _dates(table, numbers[0], numbers[1], numbers[2], hours)
    return _readings(dates, numbers[6], numbers[7], numbers[8])


def read_tmy2(grid: Grid) -> Readings:
    """The readings of a TMY2 file, whose temperatures are in tenths of a degree."""
    fields = [slice(i, i + 2) for i in (0, 2, 4, 6)]
    fields += [TMY2_TEMPERATURE, _TMY2_DEW_POINT, TMY2_HUMIDITY]
    rows, lines = [], []
    for row, line in zip(grid.rows, grid.lines, strict=True):
        text = row[0].strip()
        if _TMY2_LINE.match(text) and len(text) > TMY2_HUMIDITY.stop:
            rows.append([text[field] for field in fields])
            lines.append(line)
    table = Columns([""] * len(fields), rows, lines)
    year, month, day, hour, dry, dew, humidity = (
        read_numbers(table[index], True).values for index in range(len(fields))
    )
    return _readings(_dates(table, year + 1900, month, day, hour), dry / 10, dew / 10, humidity)


def _dates(table: Columns, year: Floats, month: Floats, day: Floats, hours: Floats) -> Dates:
    if not table.rows:
        raise InputError("has no complete row of readings. The file may be incomplete.")
    whole = (np.nan_to_num(part).clip(0, 9999).astype(int) for part in (year, month, day))
    seconds = np.where((hours >= 0) & (hours <= 24), hours * HOUR, np.nan)
    dates = Dates(next(whole), next(whole), next(whole), seconds)
    if not dates.valid.all():
        line = table.lines[int(np.argmin(dates.valid))]
        raise InputError(f"line {line} does not start with a year, month, day and hour.")
    return dates


def _readings(dates: Dates, celsius: Floats, dew_point: Floats, percent: Floats) -> Readings:
    quantities: dict[Role, Reading] = {"temperature": Reading("dry bulb", celsius, "degC")}
    if (percent <= 110).any():
        quantities["humidity"] = Reading("relative humidity", percent)
    elif (dew_point < 70).any():
        quantities["dew_point"] = Reading("dew point", dew_point, "degC")
    return Readings(dates, quantities)
