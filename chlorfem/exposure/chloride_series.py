"""A measured series of surface chloride, listed in the case or read from a table."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case.chloride_content import parse_amount, parse_basis
from chlorfem.case.schema.exposure.chloride import ChlorideFile, ListedChloride
from chlorfem.case.units import conversion
from chlorfem.constants import DAY, YEAR
from chlorfem.errors import InputError
from chlorfem.exposure.files import Stamp, naming, stamp
from chlorfem.exposure.signals import Polyline
from chlorfem.exposure.weather.readings import Remarks
from chlorfem.tables import (
    Column,
    Columns,
    find_columns,
    read_dates,
    read_grids,
    read_numbers,
    unit_in,
)
from chlorfem.tables.columns import listing, the_only
from chlorfem.tables.durations import time_units
from chlorfem.tables.glossary import has
from chlorfem.tables.grid import reporting
from chlorfem.tables.workbook import refuse_unsaved

_NAMES = {
    "time": r"t|time|age|date|datum|temps|duree|zeit|alter|years?|days?|annees?|jahre?",
    "column": r"chlor\w*|cs|cl|c",
}
_MISSING_CODES = (-99, -999, -9999, 9999)


def chloride_series(
    salt: ListedChloride | ChlorideFile, life: float, key: str, remarks: Remarks
) -> Polyline:
    """The series from time zero on, in SI units."""
    if isinstance(salt, ListedChloride):
        times, values = np.array(salt.times) * _seconds(salt.time_unit), np.array(salt.values)
    else:
        with naming(salt.file, key):
            times, values, warnings = _read(salt, stamp(salt.file, ""))
        remarks.warnings += [f"{salt.file.name}: {warning}" for warning in warnings]
    times, values = times.round(), values * parse_basis(salt.unit)[0]
    if times[0] > limits.LIFE_YEARS * YEAR:
        raise InputError(
            "has calendar years as its times. Count the times from first exposure.", key
        )
    if salt.repeat:
        return _repeated(times, values, round(salt.repeat), life, key)
    if times[0] > 0:
        remarks.warnings.append(
            f"{key} starts at {times[0] / YEAR:.3g} years, and so rises from zero until then."
        )
        times, values = np.append(0, times), np.append(0, values)
    if times[-1] < life:
        remarks.notes.append(f"{key} keeps its last value after {times[-1] / YEAR:.3g} years.")
    return Polyline(times, values)


def _repeated(times: Floats, values: Floats, period: float, life: float, key: str) -> Polyline:
    if times[-1] > period:
        raise InputError("is shorter than the series. Lengthen it.", f"{key}.repeat")
    if len(times) * life / period > limits.STEPS:
        raise InputError(f"asks for over {limits.STEPS:,} steps. Lengthen it.", f"{key}.repeat")
    closed = np.union1d(times, (0, period))
    around = np.interp(closed, times, values, period=period)
    around[np.searchsorted(closed, times)] = values
    return Polyline(closed, around, period)


def _seconds(unit: str) -> float:
    factors = conversion(unit, "s")
    assert factors is not None  # the case has checked it
    return factors[0]


@lru_cache(maxsize=16)
def _read(spec: ChlorideFile, _: Stamp) -> tuple[Floats, Floats, tuple[str, ...]]:
    grids = read_grids(spec.file, limits.WEATHER_BYTES // 10, spec.sheet, spec.encoding)
    grid = the_only(grids, [each.sheet for each in grids], "sheets", "sheet")
    warnings: list[str] = []
    with reporting([grid], warnings):
        times, values = _series(find_columns(grid, _score), spec, warnings)
    return times, values, tuple(warnings)


def _series(table: Columns, spec: ChlorideFile, warnings: list[str]) -> tuple[Floats, Floats]:
    if len(table.rows) > limits.SERIES_POINTS:
        raise InputError(f"has over {limits.SERIES_POINTS:,} rows. Average them.")
    time, chloride = _columns(table, spec)
    for column in (time, chloride):
        refuse_unsaved(column.cells, f'under "{column.name}"')
    numbers, legend = read_numbers(chloride), table.legend.get(chloride.name, "")
    _check_unit(numbers.unit or unit_in(chloride.name) or unit_in(legend) or legend, spec.unit)
    values = np.where(np.isin(numbers.values, _MISSING_CODES), np.nan, numbers.values)
    times = _times(time, table.legend.get(time.name, ""), spec)
    valid = np.isfinite(times) & np.isfinite(values)
    for column, wrong, problem in (
        (time, np.isnan(times) & np.isfinite(values), "is not a time"),
        (time, valid & (times < 0), "comes before first exposure"),
        (chloride, valid & (values < 0), "is negative"),
        (
            chloride,
            np.isin(range(len(times)), numbers.unreadable) & (times >= 0),
            "is not a number",
        ),
    ):
        if wrong.any():
            raise InputError(f'{column.quote(int(wrong.argmax()))} {problem}, in "{column.name}".')
    if not valid.any():
        raise InputError("has no row with a time and a chloride value.")
    parse_amount(f"{values[valid].max()} {spec.unit}")
    distinct, which, counts = np.unique(times[valid], return_inverse=True, return_counts=True)
    if empty := int((np.isfinite(times) & ~valid).sum()):
        warnings.append(f"{empty} rows have no chloride value and are left out.")
    if counts.max() > 1:
        warnings.append("values that share a time are averaged.")
    return distinct, np.bincount(which, values[valid]) / counts


def _score(cells: Sequence[str]) -> int:
    if sum(bool(cell.strip()) for cell in cells) < 2:
        return 0
    return sum(any(has(cell, _NAMES[kind]) for cell in cells) for kind in _NAMES)


def _columns(table: Columns, spec: ChlorideFile) -> tuple[Column, Column]:
    free = [at for at, name in enumerate(table.names) if name]
    found = []
    for key, given in (("time", spec.time), ("column", spec.column)):
        indices = [at for at in free if has(table.names[at], _NAMES[key])] or free
        if given is not None:
            indices = [table.place(given, key)]
        if len(indices) != 1:
            what = "time" if key == "time" else "chloride"
            raise InputError(f"has {listing(table.names)}. Name the column of the {what}.", key)
        found.append(table[indices[0]])
        free = [at for at in free if at != indices[0]]
    return found[0], found[1]


def _check_unit(stated: str, given: str) -> None:
    own = None
    with suppress(InputError):
        own = parse_basis(stated)
    if own and own != parse_basis(given):
        raise InputError(f'gives its chloride in "{stated}", not "{given}".', "unit")


def _times(column: Column, legend: str, spec: ChlorideFile) -> Floats:
    if spec.start is not None:
        dates = read_dates(column, spec.day_first)
        if not dates.valid.any():
            raise InputError(f'has no dates in "{column.name}". Remove this key.', "start")
        months = (12 * (dates.year - 1970) + dates.month - 1).astype("M8[M]")
        days = (months.astype("M8[D]") - np.datetime64(spec.start)).astype(int) + dates.day - 1
        return np.where(dates.valid, days * DAY + dates.seconds, np.nan)
    numbers = read_numbers(column)
    if 2 * len(numbers.unreadable) > len(column.cells):
        raise InputError(
            f"has {column.quote(numbers.unreadable[0])} for a time. If these are dates, give the "
            "date of first exposure, as in start = 2005-06-30.",
            "start",
        )
    if spec.time_unit is not None:
        return numbers.values * _seconds(spec.time_unit)
    units = set(time_units(numbers.unit or column.name) or time_units(legend))
    if len(units) != 1:
        raise InputError(
            f'gives no unit for "{column.name}". Set it, for example to "year".', "time_unit"
        )
    return numbers.values * units.pop()
