"""The depths, chloride and ages in the columns of one table."""

import math
import re

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.errors import InputError
from chlorfem.tables.bounds import read_limited, read_ranges
from chlorfem.tables.columns import Column
from chlorfem.tables.numbers import is_missing, read_numbers
from chlorfem.tables.profiles import headers
from chlorfem.tables.profiles.headers import DEPTH_UNITS

_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[-. ]+[a-zäéû]{3,4}\.?|[a-zäéû]{3,4}[-. ]+\d\d?", re.I)
_FOOTER = rf"mean|average|moyenne|mittel\w*|total|sum|max\w*|min\w*|notes?|{headers.INITIAL}"
_DEEPEST = 2.0  # m
_SURELY_MM = 10.0  # a deepest sample under this, with no unit, may well be in cm or inches
_MISSING_CODES = (-9.0, -99.0, -999.0, -9999.0, -99.9, -999.9, 9999.0)


def depths_of(
    columns: list[Column], measured: Bools, unit: str | None, notes: list[str]
) -> tuple[Floats, Floats]:
    """The top and bottom of each row's layer in m, from one column or a pair. NaN if no layer."""
    starts = [each for each in columns if headers.has(each.name, headers.START)]
    ends = [each for each in columns if headers.has(each.name, headers.END) and each not in starts]
    if starts and ends:
        first, last = starts[0], ends[0]
    else:  # a range says more than its middle, and a depth more than a layer's number
        first = last = max(columns, key=_worth)
    upper, lower = read_ranges(first)[0], read_ranges(last)[1]
    top, bottom = np.minimum(upper.values, lower.values), np.maximum(upper.values, lower.values)
    for row in np.flatnonzero(measured & ~(top >= 0)).tolist():
        _refuse_depth(last if upper.values[row] >= 0 else first, row)
    said = [upper.unit, first.name, last.name]
    found = next(filter(None, map(headers.depth_unit, said)), None)
    if unit and found and unit != found:
        raise InputError(f'is {unit}, but column "{first.name}" is in {found}.', "depth_unit")
    deepest = float(np.nanmax(bottom, initial=0))
    if not (unit or found):
        if deepest < _SURELY_MM:
            problem = f'is needed, since column "{first.name}" has no unit. Give mm, cm, m or in.'
            raise InputError(problem, "depth_unit")
        notes.append("The depths have no unit, and are taken to be in mm.")
    unit = unit or found or "mm"
    if deepest * DEPTH_UNITS[unit] > _DEEPEST:
        raise InputError(f'column "{first.name}" reaches {deepest:g} {unit}. Check its unit.')
    return top * DEPTH_UNITS[unit], bottom * DEPTH_UNITS[unit]


def _worth(column: Column) -> tuple[bool, bool]:
    top, bottom = read_ranges(column)
    return bool((bottom.values > top.values).any()), bool(headers.depth_unit(column.name))


def _refuse_depth(column: Column, row: int) -> None:
    cell = column.cells[row]
    if headers.has(cell, _FOOTER):
        return
    advice = "Write a depth, or a range such as 5-10."
    if _DATE.fullmatch(cell):
        advice = "A spreadsheet has turned a range into a date. Write it as in 5 to 10."
    raise InputError(f'{column.quote(row)} in column "{column.name}" is not a depth. {advice}')


def chloride_of(column: Column, at_depth: Bools) -> tuple[Floats, Bools, str]:
    """The values, which of them are detection limits, and the unit that the cells hold."""
    small = not headers.chloride_unit(column.name).startswith("ppm")
    numbers, below = read_limited(column, below_thousand=small)
    values = np.where(np.isin(numbers.values, _MISSING_CODES), np.nan, numbers.values)
    for row in (*numbers.unreadable, *np.flatnonzero(values < 0)):
        if at_depth[row]:
            raise InputError(
                f'{column.quote(row)} in column "{column.name}" is not an amount of chloride. '
                "Write a number from 0 up, a limit such as <0.01, or nothing."
            )
    return values, below, numbers.unit


def ages_of(column: Column) -> Floats | None:
    """Seconds of exposure, with NaN for an empty cell. None if the column holds no times."""
    if not any(cell[:1].isdigit() for cell in column.cells):
        return None
    ages = np.full(len(column.cells), np.nan)
    for row, cell in enumerate(column.cells):
        if is_missing(cell) or not re.search(r"\d", cell):
            continue
        number = read_numbers(Column(column.name, [cell], [column.lines[row]]))
        unit = headers.time_unit(number.unit or column.name)
        if unit is None or not number.values[0] > 0:
            raise InputError(
                f'{column.quote(row)} in column "{column.name}" is not a time of exposure. Give '
                'numbers above zero, under a name with their unit, such as "Age (years)".'
            )
        ages[row] = number.values[0] * unit
    return ages


def is_calendar(column: Column) -> bool:
    """Whether a column that may be of ages holds years such as 2015."""
    filled = [cell for cell in column.cells if cell]
    years = all(re.fullmatch(r"(19|20)\d\d(\.0)?", cell) for cell in filled)
    return bool(filled) and years and (headers.time_unit(column.name) or math.inf) > 3e7
