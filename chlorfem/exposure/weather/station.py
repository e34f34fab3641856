"""A table of readings under a header: a weather station's export, a spreadsheet, or TMY3."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from chlorfem.case.schema.exposure.weather import WeatherFile
from chlorfem.errors import InputError
from chlorfem.exposure.weather import column_choice, units
from chlorfem.exposure.weather.headers import extreme, is_short, role, surely_air
from chlorfem.exposure.weather.quantities import is_humidity
from chlorfem.exposure.weather.readings import Reading, Readings, Remarks, Role
from chlorfem.exposure.weather.timing import read_times
from chlorfem.tables import Column, Columns, Grid, find_columns, read_numbers, words
from chlorfem.tables.columns import is_called, listing, the_only
from chlorfem.tables.workbook import UNSAVED, refuse_unsaved

_STRAY_ROWS = 0.02


def header_score(cells: Sequence[str], spec: WeatherFile) -> int:
    """How many kinds of weather column a row names."""
    keys = (spec.time, spec.temperature, spec.humidity, spec.dew_point)
    given = [name for key in keys for name in (key if isinstance(key, tuple) else [key])]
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
    refuse_unsaved(quoted.cells, f'under "{quoted.name}"')
    stray = [int(row) for row in np.flatnonzero(~dates.valid) if quoted.cells[row][:1].isdigit()]
    if not dates.valid.any() or len(stray) > max(3, _STRAY_ROWS * len(table.rows)):
        raise InputError(
            f"cannot read the time of {quoted.quote(stray[0] if stray else 0)}. Name the right "
            "column, or write dates as in 2020-12-31 23:00.",
            "time",
        )
    if stray:
        remarks.warnings.append(
            f"{len(stray)} rows were left out because they have no valid time. The first is "
            f"{quoted.quote(stray[0])}."
        )
    between = np.flatnonzero(~dates.valid[: np.flatnonzero(dates.valid)[-1]]).tolist()
    again = table.keep(row for row in between if header_score(table.rows[row], spec) > 1)
    table = table.keep(np.flatnonzero(dates.valid))
    chosen = column_choice.choose(
        spec, wanted, table.names, partial(_candidates, table), table.place
    )
    quantities = {}
    for quantity, indices in chosen.items():
        for at in indices:
            _refuse_other_names(again[at])
        readings = [_reading(table, at, quantity, remarks) for at in indices]
        quantities[quantity] = column_choice.merged(readings, quantity, spec, remarks)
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
    return replace(table, names=names)


def _one_station(table: Columns, place: str | int | None) -> tuple[Columns, str]:
    columns = [table[at] for at, name in enumerate(table.names) if role(name) == "station"]
    if place is None:
        for column in columns:
            if stations := _stations(column.cells):
                the_only(stations, stations, "stations", "place")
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


def _candidates(table: Columns, quantity: Role) -> list[column_choice.Candidate]:
    """The columns whose names and values both suit a quantity."""
    found, counts = [], {}
    for at, name in enumerate(table.names):
        legend = table.legend.get(name, "") if is_short(name) else ""
        if role(name, legend) == quantity:
            values = read_numbers(table[at], True).values
            unsaved = sum(cell.startswith(UNSAVED) for cell in table[at].cells)
            counts[at] = int((np.abs(values) < 999).sum()) + unsaved
            suits = quantity != "humidity" or bool(unsaved) or is_humidity(values)
            said = f"{name} {legend}"
            found.append(column_choice.Candidate(at, extreme(said), (suits, surely_air(said))))
    # Daily and monthly summaries fill few rows of their columns.
    return [each for each in found if counts[each.at] > max(counts.values()) / 2]


def _reading(table: Columns, at: int, quantity: Role, remarks: Remarks) -> Reading:
    column = table[at]
    refuse_unsaved(column.cells, f'under "{column.name}"')
    if marked := [
        row for row, cell in enumerate(column.cells) if cell[-2:-1].isdigit() and cell[-1] == "*"
    ]:
        remarks.notes.append(
            f'{len(marked)} values of "{column.name}" are marked with *, and are used as they are.'
        )
        column = replace(column, cells=[cell.rstrip("*") for cell in column.cells])
    numbers = read_numbers(column, below_thousand=True)
    if numbers.unreadable:
        remarks.warnings.append(
            f'{len(numbers.unreadable)} cells of "{column.name}" are not numbers and count as '
            f"missing. The first is {column.quote(numbers.unreadable[0])}."
        )
    legend = table.legend.get(column.name, "")
    unit = units.stated([numbers.unit, column.name], table.statements, quantity, legend)
    return Reading(column.name, numbers.values, unit)
