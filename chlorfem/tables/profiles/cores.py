"""Dividing the rows and columns of one table into cores."""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.errors import InputError
from chlorfem.tables.bounds import read_ranges
from chlorfem.tables.columns import Column, has, listing
from chlorfem.tables.durations import time_unit
from chlorfem.tables.profiles import cells, headers, titles, units
from chlorfem.tables.profiles.choices import LEFT_OUT, Reading
from chlorfem.tables.profiles.depths import depth_columns, depths_of
from chlorfem.tables.profiles.grouping import groups_of, summary_rows
from chlorfem.tables.profiles.layout import Block
from chlorfem.tables.profiles.profile import Profile
from chlorfem.tables.profiles.rows import filled_down
from chlorfem.tables.workbook import refuse_unsaved


class Found(NamedTuple):
    core: Profile
    unit: str
    origin: tuple[str, ...]  # the same for one core that is given on two bases
    column: str


def cores_of(block: Block, label: str, reading: Reading) -> Iterator[Found]:
    """Each core of a table with its unit. `label` names the table, if there are several."""
    table, notes = block.table, reading.notes
    indices, summary = block.chloride_indices(notes), summary_rows(block)
    refuse_unsaved((cell for row in block.above for cell in row), "above its table")
    ages = _ages(block, reading)
    if summary.any():
        notes.append(f"Means and totals are left out, from line {table.lines[summary.argmax()]}.")
    for index in indices:
        column, depths = table[index], block.depth_indices(index)
        ends = [block.with_units(each, units.length_of) for each in depths]
        first, last = (ends[0], ends[-1]) if "depth" in block.named else depth_columns(ends, notes)
        at_depth = np.isfinite(read_ranges(first)[0].values) & ~summary
        _refuse_formulas(block, [first, last], index, at_depth)
        said = _unit_texts(block, index, indices, reading)
        values, below, in_cells = cells.chloride_of(column, at_depth, units.chloride_unit(*said))
        given = np.isfinite(values) & ~summary
        titled = units.depth_unit(block.legend(first)) or titles.depth_unit(block.titles)
        top, bottom = depths_of(first, last, given, reading.depth_unit, notes, titled)
        measured = given & np.isfinite(top)
        reading.use("depth", first.name, last.name)
        if len(indices) == 1 and (empty := np.flatnonzero(at_depth & ~measured)).size:
            notes.append(
                f"{len(empty)} depth(s) have no chloride value and are left out, the first on "
                f"line {column.lines[empty[0]]}."
            )
        if len(indices) == 1 and "nacl" in column.name.lower():
            notes.append(f'"{column.name}" is taken as chloride. NaCl is 61 % chloride by mass.')
        heading, unit = _heading(block, index, indices), units.chloride_unit(in_cells, *said)
        initials = _initials(block, values, first.cells, unit, reading)
        spare = [
            at
            for at, name in enumerate(table.names)
            if at not in indices and name not in (first.name, last.name)
        ]
        groups = list(groups_of(block, measured, top + bottom, ages, spare, reading))
        _note_empty_cores(block, at_depth, measured, reading)
        own = heading * (headers.names_a_core(column.name) or headers.role(heading) != "chloride")
        for name, rows in groups:
            named = (units.age_in(each) for each in (name, heading, column.name, label))
            age = _first(ages[rows]) or next(filter(None, named), None)
            title = ", ".join(filter(None, (label, name, heading)))
            whole = Profile(title, top, bottom, values, below, age, _first(initials[rows]))
            core = whole.only(rows[np.argsort(whole.depth[rows], kind="stable")])
            yield Found(core, unit, (label, name, own), column.name)


def other_unit(text: str, unit: str) -> str:
    """The note on an initial chloride that cannot be used."""
    return f'"{text[:80]}" is not in {unit}, as the cores are, so it is not used.'


def _refuse_formulas(block: Block, depths: list[Column], index: int, at_depth: Bools) -> None:
    """Those with no saved value, where the fit would use them. One in a footer does no harm."""
    others = [block.table[at] for at in (index, *block.indices("age", "core", "initial"))]
    for column in (*depths, *others):
        used = column.cells if column in depths else compress(column.cells, at_depth)
        refuse_unsaved(used, f'under "{column.name}"')


def _note_empty_cores(block: Block, at_depth: Bools, measured: Bools, reading: Reading) -> None:
    columns = [
        block.table[at] for at, name in enumerate(block.table.names) if name in reading.used["core"]
    ]
    names = [
        ", ".join(row) for row in zip(*(filled_down(each.cells) for each in columns), strict=True)
    ]
    if empty := set(compress(names, at_depth)) - set(compress(names, measured)):
        reading.notes.append(
            f"These cores have no chloride value, and are {LEFT_OUT}: {listing(sorted(empty))}."
        )


def _unit_texts(block: Block, index: int, indices: list[int], reading: Reading) -> list[str]:
    """Whatever may give the unit of a column, the surest first."""
    table, name = block.table, block.table.names[index]
    stated = [cell for each in block.indices("unit") for cell in sorted(set(table[each].cells))]
    if len({units.chloride_unit(cell) for cell in stated} - {""}) > 1:
        raise InputError("mixes units of chloride. Give every row on one basis.")
    for column in (table[each] for each in block.indices("unit")):
        if any(units.is_unit(cell) or time_unit(cell) for cell in column.cells[:1]):
            reading.use("unit", column.name)
    shared = table.names[indices[0]] if name.lstrip().startswith("(") else ""
    return [name, *stated, shared, block.legend(table[index]), titles.chloride_unit(block.titles)]


def _first(values: Floats) -> float | None:
    return next((float(value) for value in values if np.isfinite(value)), None)


def _heading(block: Block, index: int, indices: list[int]) -> str:
    """The name of a column of several: its own, or else the one over it."""
    names = block.table.names
    if len(indices) == 1:
        return ""
    if [names[each] for each in indices].count(names[index]) == 1:
        name = names[index].strip()
        return name[1:-1] if name.startswith("(") and name.endswith(")") else name
    after = max((each for each in indices if each < index), default=-1) + 1
    over = block.above[-1][after : index + 1] if block.above else []
    return next((cell.strip() for cell in over if cell.strip()), f"column {index + 1}")


def _ages(block: Block, reading: Reading) -> Floats:
    """The age of each row. One given for a core's first row holds for those under it."""
    columns = [block.with_units(index, time_unit) for index in block.indices("age")]
    columns.sort(key=lambda column: not has(column.name, r"expos\w*"))
    for column in columns:
        if "age" in block.named or not cells.is_calendar(column):
            ages = cells.ages_of(column, block.legend(column), titles.age(block.titles), reading)
            if ages is not None:
                reading.use("age", column.name)
                return ages
    return np.full(len(block.table.rows), np.nan)


def _initials(
    block: Block, values: Floats, depths: list[str], unit: str, reading: Reading
) -> Floats:
    """From a column, or from a row that says "initial" in the place of a depth."""
    for column in (block.table[index] for index in block.indices("initial")):
        numbers, below, in_cells = cells.chloride_of(column, np.zeros(len(values), bool), unit)
        if not units.at_odds(units.chloride_unit(in_cells, column.name), unit):
            reading.use("initial", column.name)
            return np.where(below, numbers / 2, numbers)
        reading.notes.append(other_unit(column.name, unit))
    rows = [row for row, cell in enumerate(depths) if has(cell, headers.INITIAL)]
    return np.full(len(values), values[rows[0]] if len(rows) == 1 else np.nan)
