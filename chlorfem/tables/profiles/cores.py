"""Dividing the rows and columns of one table into cores."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.errors import InputError
from chlorfem.tables.bounds import read_ranges
from chlorfem.tables.columns import has
from chlorfem.tables.profiles import cells, headers, titles, units
from chlorfem.tables.profiles.depths import depth_columns, depths_of
from chlorfem.tables.profiles.grouping import groups_of, summary_rows
from chlorfem.tables.profiles.layout import Block
from chlorfem.tables.profiles.profile import Profile


@dataclass(frozen=True, eq=False)
class Reading:
    """The user's choices, and the notes that reading adds to."""

    column: str | int | None
    depth_unit: str | None
    notes: list[str]


def cores_of(block: Block, label: str, reading: Reading) -> Iterator[tuple[Profile, str]]:
    """Each core of a table with its unit. `label` names the table, if there are several."""
    table, notes = block.table, reading.notes
    places = block.chloride_places(reading.column, notes)
    ages, summary, titled = _ages(block), summary_rows(block), titles.depth_unit(block.titles)
    if summary.any():
        notes.append(f"Means and totals are left out, from line {table.lines[summary.argmax()]}.")
    for place in places:
        column = table[place]
        first, last = depth_columns([table[each] for each in block.depth_places(place)], notes)
        at_depth = np.isfinite(read_ranges(first)[0].values) & ~summary
        said = _said_of_unit(block, place, places)
        values, below, in_cells = cells.chloride_of(column, at_depth, units.chloride_unit(*said))
        given = np.isfinite(values) & ~summary
        top, bottom = depths_of(first, last, given, reading.depth_unit, notes, titled)
        measured = given & np.isfinite(top)
        if len(places) == 1 and (empty := np.flatnonzero(at_depth & ~measured)).size:
            notes.append(
                f"{len(empty)} depth(s) have no chloride value and are left out, the first on "
                f"line {column.lines[empty[0]]}."
            )
        if len(places) == 1 and "nacl" in column.name.lower():
            notes.append(f'"{column.name}" is taken as chloride. NaCl is 61 % chloride by mass.')
        heading, unit = _heading(block, place, places), units.chloride_unit(in_cells, *said)
        initials = _initials(block, values, first.cells, unit, notes)
        for name, rows in groups_of(block, measured, top + bottom, ages, notes):
            named = (units.age_in(each) for each in (name, heading, column.name, label))
            age = _first(ages[rows]) or next(filter(None, named), None)
            title = ", ".join(filter(None, (label, name, heading)))
            whole = Profile(title, top, bottom, values, below, age, _first(initials[rows]))
            yield whole.only(rows[np.argsort(whole.depth[rows], kind="stable")]), unit


def other_unit(text: str, unit: str) -> str:
    """The note on an initial chloride that cannot be used."""
    return f'"{text[:80]}" is not in {unit}, as the cores are, so it is not used.'


def _said_of_unit(block: Block, place: int, places: list[int]) -> list[str]:
    """Whatever may give the unit of a column, the surest first."""
    table, name = block.table, block.table.names[place]
    stated = [cell for each in block.places("unit") for cell in sorted(set(table[each].cells))]
    if len({units.chloride_unit(cell) for cell in stated} - {""}) > 1:
        raise InputError("mixes units of chloride. Give every row on one basis.")
    shared = table.names[places[0]] if name.lstrip().startswith("(") else ""
    return [name, *stated, shared, titles.chloride_unit(block.titles)]


def _first(values: Floats) -> float | None:
    return next((float(value) for value in values if np.isfinite(value)), None)


def _heading(block: Block, place: int, places: list[int]) -> str:
    """The name of a column of several: its own, or else the one over it."""
    names = block.table.names
    if len(places) == 1:
        return ""
    if [names[each] for each in places].count(names[place]) == 1:
        name = names[place].strip()
        return name[1:-1] if name.startswith("(") and name.endswith(")") else name
    after = max((each for each in places if each < place), default=-1) + 1
    over = block.above[-1][after : place + 1] if block.above else []
    return next((cell.strip() for cell in over if cell.strip()), f"column {place + 1}")


def _ages(block: Block) -> Floats:
    """The age of each row. One given for a core's first row holds for those under it."""
    columns = [block.table[place] for place in block.places("age")]
    columns.sort(key=lambda column: not has(column.name, r"expos\w*"))
    found = (cells.ages_of(column) for column in columns if not cells.is_calendar(column))
    return next(
        (ages for ages in found if ages is not None), np.full(len(block.table.rows), np.nan)
    )


def _initials(
    block: Block, values: Floats, depths: list[str], unit: str, notes: list[str]
) -> Floats:
    """From a column, or from a row that says "initial" in the place of a depth."""
    for column in (block.table[place] for place in block.places("initial")):
        numbers, below, in_cells = cells.chloride_of(column, np.zeros(len(values), bool), unit)
        if not units.at_odds(units.chloride_unit(in_cells, column.name), unit):
            return np.where(below, numbers / 2, numbers)
        notes.append(other_unit(column.name, unit))
    rows = [row for row, cell in enumerate(depths) if has(cell, headers.INITIAL)]
    return np.full(len(values), values[rows[0]] if len(rows) == 1 else np.nan)
