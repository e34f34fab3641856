"""A table of readings under a header: a station's export, a spreadsheet, or TMY3."""

from collections.abc import Sequence

import numpy as np

from chlorfem.case.weather import WeatherFile
from chlorfem.errors import InputError
from chlorfem.exposure.weather.headers import role, surely_air
from chlorfem.exposure.weather.readings import Reading, Readings, Remarks, Role
from chlorfem.exposure.weather.timing import read_times
from chlorfem.tables import Column, Columns, Grid, find_columns, read_numbers, words
from chlorfem.tables.columns import is_called, listing

# Columns whose unit their publisher fixes: Germany's DWD and NASA POWER.
_IN_CELSIUS = ("TT_TU", "TMK", "T2M", "T2MDEW")
_STRAY_ROWS = 0.02


def header_score(cells: Sequence[str], spec: WeatherFile) -> int:
    """How many kinds of weather column a row names."""
    given = [spec.time, spec.temperature, spec.humidity, spec.dew_point]
    named = sum(any(is_called(c, name) for c in cells) for name in given if isinstance(name, str))
    return len({role(cell) for cell in cells[:500]} - {"", "station"}) + 2 * named


def _rank(cells: Sequence[str], spec: WeatherFile) -> int:
    """A row that names the temperature goes before the row of units below it."""
    score = header_score(cells, spec)
    return score + 2 * (score > 1 and any(role(cell) == "temperature" for cell in cells[:500]))


def read_table(grid: Grid, spec: WeatherFile, wanted: Sequence[Role], remarks: Remarks) -> Readings:
    table = find_columns(grid, lambda cells: _rank(cells, spec))
    if grid.open_ended and len(table.rows) > 1 and len(table.rows[-1]) < len(table.rows[-2]):
        table.rows[-1] = table.rows[-1][:-1]  # its last cell may have lost digits
    table, place = _one_station(table, spec.place)
    table = _rename_hr(table)
    dates, quoted = read_times(table, spec)
    stray = [int(row) for row in np.flatnonzero(~dates.valid) if quoted.cells[row][:1].isdigit()]
    if not dates.valid.any() or len(stray) > max(3, _STRAY_ROWS * len(table.rows)):
        raise InputError(
            f"cannot read the time of {quoted.quote(stray[0] if stray else 0)}. Name the right "
            "column, or write dates as in 2020-12-31 23:00.",
            "time",
        )
    if stray:
        remarks.warnings.append(
            f"{len(stray)} rows were left out for want of a valid time, "
            f"first {quoted.quote(stray[0])}."
        )
    between = np.flatnonzero(~dates.valid[: np.flatnonzero(dates.valid)[-1]]).tolist()
    again = table.keep(row for row in between if header_score(table.rows[row], spec) > 1)
    table = table.keep(np.flatnonzero(dates.valid))
    quantities: dict[Role, Reading] = {}
    for quantity in wanted:
        if quantity == "humidity" and spec.dew_point is not None:
            continue
        if quantity == "dew_point" and "humidity" in quantities:
            continue
        if (at := _column(table, quantity, getattr(spec, quantity))) is not None:
            _refuse_other_names(again[at])
            quantities[quantity] = _reading(table, at, remarks)
        elif quantity == "temperature":
            raise InputError(
                f"has no column that can be told as the air temperature among "
                f'{listing(table.names)}. Name it, as in temperature = "T".',
                "temperature",
            )
    return Readings(dates[dates.valid], quantities, place=place)


def _refuse_other_names(headers: Column) -> None:
    """Files that were joined end to end may differ in their units, or in the order of columns."""
    own = words(headers.name)
    for row, cell in enumerate(headers.cells):
        said = words(cell)
        if said and said != own[: len(said)] and said != own[-len(said) :]:
            raise InputError(
                f'has a second header, with {headers.quote(row)} under "{headers.name}". Give '
                "all rows the same columns and units."
            )


def _rename_hr(table: Columns) -> Columns:
    """HR is the hour in English, and in French the humidity, which goes well over 24."""
    names = list(table.names)
    for at, name in enumerate(names):
        if name.lower() == "hr":
            values = read_numbers(table[at], True).values
            if np.mean((values > 24) & (values < 100)) > 0.3 or np.mean(values % 1 > 0) > 0.6:
                names[at] = f"{name} (humidité)"
    return Columns(names, table.rows, table.lines)


def _one_station(table: Columns, place: str | int | None) -> tuple[Columns, str]:
    columns = [table[at] for at, name in enumerate(table.names) if role(name) == "station"]
    if place is None:
        for column in columns:
            if len(stations := _stations(column.cells)) > 1:
                raise InputError(
                    f"holds several stations: {listing(stations)}. Choose one, as in "
                    f'place = "{stations[0]}".',
                    "place",
                )
        return table, ""
    wanted = str(place).casefold().lstrip("0")
    for column in columns:
        rows = [i for i, cell in enumerate(column.cells) if cell.casefold().lstrip("0") == wanted]
        if rows:
            return table.keep(rows), str(place)
    found = f"It has {listing(_stations(columns[0].cells))}." if columns else "Remove this key."
    raise InputError(f'has no station "{place}". {found}', "place")


def _stations(cells: list[str]) -> list[str]:
    """The names that stand on several rows, unlike those of a footer or a repeated header."""
    names, counts = np.unique(cells, return_counts=True)
    return [str(name) for name in names[counts > 2] if name and role(name) != "station"]


def _column(table: Columns, quantity: Role, given: str | int | None) -> int | None:
    if given is not None:
        return table.place(given, quantity)
    counts = {
        at: int((np.abs(read_numbers(table[at], True).values) < 999).sum())
        for at, name in enumerate(table.names)
        if role(name) == quantity
    }
    # Daily and monthly summaries fill few rows of their columns.
    full = [at for at, count in counts.items() if count > max(counts.values()) / 2]
    full = [at for at in full if surely_air(table.names[at])] or full
    if len(full) > 1:
        raise InputError(
            f"has several columns that may be the {quantity.replace('_', ' ')}: "
            f"{listing(table.names[at] for at in full)}. Choose one, as in "
            f'{quantity} = "{table.names[full[0]]}".',
            quantity,
        )
    return full[0] if full else None


def _reading(table: Columns, at: int, remarks: Remarks) -> Reading:
    column = table[at]
    numbers = read_numbers(column, below_thousand=True)
    if numbers.unreadable:
        remarks.warnings.append(
            f'{len(numbers.unreadable)} cells of "{column.name}" are not numbers and count as '
            f"missing, first {column.quote(numbers.unreadable[0])}."
        )
    unit = numbers.unit or ("°C" if column.name in _IN_CELSIUS else column.name)
    return Reading(column.name, numbers.values, unit)
