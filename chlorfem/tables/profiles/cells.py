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
from chlorfem.tables.durations import UNITS, time_unit
from chlorfem.tables.numbers import is_missing, number_and_unit, read_numbers
from chlorfem.tables.profiles import units
from chlorfem.tables.profiles.choices import Reading

_MISSING_CODES = (-9.0, -99.0, -999.0, -9999.0, -99.9, -999.9, 9999.0)
_FACTOR = re.compile(r"(?<![\w.])[x×*]\s*10+\b|\b10\s*[\^⁻]|%\s*x\s*10")


def chloride_of(column: Column, at_depth: Bools, unit: str) -> tuple[Floats, Bools, str]:
    """The values, which of them are detection limits, and the unit that the cells hold.

    `unit` is what the rest of the table says.
    """
    if _FACTOR.search(unit_in(column.name)):
        raise InputError(
            f'column "{column.name}" has a factor in its unit, which may multiply or divide. '
            "Write the actual values, and remove the factor."
        )
    in_ppm = "ppm" in map(units.scale_of, (unit, *column.cells[:20]))
    numbers, below = read_limited(_ungrouped(column) if in_ppm else column, not in_ppm)
    values = np.where(np.isin(numbers.values, _MISSING_CODES), np.nan, numbers.values)
    for row in (*numbers.unreadable, *np.flatnonzero(values < 0)):
        if at_depth[row]:
            raise InputError(
                f'{column.quote(row)} in column "{column.name}" is not an amount of chloride. '
                "Write a number of 0 or more, a limit such as <0.01, or nothing, all in one unit."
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


def ages_of(column: Column, legend: str, titled: float | None, reading: Reading) -> Floats | None:
    """Seconds of exposure, with NaN for an empty cell. None if the column holds no times.

    `titled` is the age that a title row states.
    """
    if not any(cell[:1].isdigit() for cell in column.cells):
        return None
    filled = [
        row
        for row, cell in enumerate(column.cells)
        if re.search(r"\d", cell) and not is_missing(cell)
    ]
    stated = time_unit(column.name) or time_unit(legend)
    if stated and reading.age_unit and stated != reading.age_unit:
        raise InputError(f'is not the unit that "{column.name}" states.', "age_unit")
    unit = stated or reading.age_unit
    if not unit and all(not number_and_unit(column.cells[row])[1] for row in filled):
        unit = _unit_of_bare(column, filled, reading.age or titled, reading.notes)
        if unit is None:
            return None
    ages = np.full(len(column.cells), np.nan)
    for row in filled:
        ages[row] = _age(column, row, unit)
    return ages


def _age(column: Column, row: int, unit: float | None) -> float:
    single = Column(column.name, [column.cells[row]], [column.lines[row]])
    own = number_and_unit(column.cells[row])[1]
    unit = time_unit(own) if own else unit
    number = read_numbers(_ungrouped(single) if unit and unit <= DAY else single, True).values[0]
    if unit is None or not number > 0:
        raise InputError(
            f'{column.quote(row)} in column "{column.name}" is not a time of exposure. Give '
            'numbers above zero with their unit, or name another column, or none with "".',
            "age_column",
        )
    return float(number * unit)


def _unit_of_bare(
    column: Column, rows: list[int], age: float | None, notes: list[str]
) -> float | None:
    """The unit in which the column holds the `age` known otherwise. None leaves the column out."""
    distinct = {column.cells[row]: row for row in rows}
    for name, unit in UNITS.items():
        if age and any(abs(_age(column, row, unit) / age - 1) < 0.01 for row in distinct.values()):
            if len(distinct) > 1:
                notes.append(
                    f'"{column.name}" has no unit, and is taken in {name}s, like the age given.'
                )
            return unit
    if age and len(distinct) == 1:
        notes.append(f'"{column.name}" has no unit and is not the age given, so it is not used.')
        return None
    raise InputError(
        f'is needed, since column "{column.name}" has no unit. Give year, month, week or day, or '
        'call the column "Age (years)".',
        "age_unit",
    )


def is_calendar(column: Column) -> bool:
    """Whether a column that may be of ages holds years such as 2015."""
    filled = [cell for cell in column.cells if cell]
    years = all(re.fullmatch(r"(19|20)\d\d(\.0)?", cell) for cell in filled)
    return bool(filled) and years and (time_unit(column.name) or math.inf) > 3e7
