"""The chloride and the ages in the columns of one table."""

import math
import re
from dataclasses import replace

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.constants import DAY
from chlorfem.errors import InputError
from chlorfem.tables.bounds import read_limited
from chlorfem.tables.columns import Column, unit_in
from chlorfem.tables.durations import time_unit
from chlorfem.tables.numbers import is_missing, read_numbers
from chlorfem.tables.profiles import units

_MISSING_CODES = (-9.0, -99.0, -999.0, -9999.0, -99.9, -999.9, 9999.0)
_FACTOR = re.compile(r"(?<![\w.])[x×*]\s*10+\b|\b10\s*[\^⁻]|%\s*x\s*10")


def chloride_of(column: Column, at_depth: Bools, unit: str) -> tuple[Floats, Bools, str]:
    """The values, which of them are detection limits, and the unit that the cells hold.

    `unit` is what the rest of the table says.
    """
    if _FACTOR.search(unit_in(column.name)):
        raise InputError(
            f'column "{column.name}" has a factor in its unit, which may multiply or divide. '
            "Write the values out, and remove it."
        )
    in_ppm = units.scale_of(unit) == "ppm"
    numbers, below = read_limited(_ungrouped(column) if in_ppm else column, not in_ppm)
    values = np.where(np.isin(numbers.values, _MISSING_CODES), np.nan, numbers.values)
    for row in (*numbers.unreadable, *np.flatnonzero(values < 0)):
        if at_depth[row]:
            raise InputError(
                f'{column.quote(row)} in column "{column.name}" is not an amount of chloride. '
                "Write a number from 0 up, a limit such as <0.01, or nothing."
            )
    return values, below, numbers.unit


def _ungrouped(column: Column) -> Column:
    """Without marks of thousands, for ppm and days: neither is measured to three decimals."""
    cells = column.cells
    for mark, other in (".,", ",."):
        marked = [cell for cell in cells if re.search(rf"\d[{mark}]\d", cell) and other not in cell]
        grouped = re.compile(rf"\D*[1-9]\d?[{mark}]\d{{3}}\D*")
        if all(map(grouped.fullmatch, marked)):
            cells = [cell.replace(mark, "") if grouped.fullmatch(cell) else cell for cell in cells]
    return replace(column, cells=cells)


def ages_of(column: Column) -> Floats | None:
    """Seconds of exposure, with NaN for an empty cell. None if the column holds no times."""
    if not any(cell[:1].isdigit() for cell in column.cells):
        return None
    ages = np.full(len(column.cells), np.nan)
    for row, cell in enumerate(column.cells):
        if is_missing(cell) or not re.search(r"\d", cell):
            continue
        single = Column(column.name, [cell], [column.lines[row]])
        number = read_numbers(single, below_thousand=True)
        unit = time_unit(number.unit or column.name)
        if unit and unit <= DAY:
            number = read_numbers(_ungrouped(single))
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
    return bool(filled) and years and (time_unit(column.name) or math.inf) > 3e7
