"""Dividing the rows and columns of one table into cores."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from chlorfem.arrays import Bools, Floats, Ints
from chlorfem.errors import InputError
from chlorfem.tables.bounds import read_limited, read_ranges
from chlorfem.tables.profiles import cells, headers
from chlorfem.tables.profiles.layout import Block
from chlorfem.tables.profiles.profile import Profile

_FEWEST = 3  # points in a run of rows, for it to be a core


@dataclass(frozen=True, eq=False)
class Reading:
    """The user's choices, and the notes that reading adds to."""

    column: str | int | None
    depth_unit: str | None
    notes: list[str]


def cores_of(block: Block, label: str, reading: Reading) -> Iterator[tuple[Profile, str]]:
    """Each core of a table with its unit. `label` names the table, if there are several."""
    table, places = block.table, block.chloride_places(reading.column)
    for place in places:
        column, depths = table[place], [table[each] for each in block.depth_places(place)]
        at_depth = np.any([np.isfinite(read_ranges(each)[0].values) for each in depths], axis=0)
        values, below, in_cells = cells.chloride_of(column, at_depth)
        top, bottom = cells.depths_of(
            depths, np.isfinite(values), reading.depth_unit, reading.notes
        )
        measured = np.isfinite(values + top)
        if len(places) == 1 and (empty := np.flatnonzero(at_depth & ~measured)).size:
            reading.notes.append(
                f"{len(empty)} depth(s) have no chloride value and are left out, the first on "
                f"line {column.lines[empty[0]]}."
            )
        heading = _heading(block, place, places)
        stated = [cell for each in block.places("unit") for cell in set(table[each].cells) if cell]
        if len({headers.chloride_unit(cell) for cell in stated} - {""}) > 1:
            raise InputError("mixes units of chloride. Give every row on one basis.")
        shared = table.names[places[0]] if column.name.lstrip().startswith("(") else ""
        titled = headers.unit_in_titles(block.titles)
        unit = headers.chloride_unit(in_cells, column.name, *stated, shared, titled)
        ages, initials = _ages(block), _initials(block, values, depths[0].cells)
        for name, rows in _groups(block, measured, top + bottom, ages):
            named = (headers.age_in(each) for each in (name, heading, column.name, label))
            age = _first(ages[rows]) or next(filter(None, named), None)
            title = ", ".join(filter(None, (label, name, heading)))
            whole = Profile(title, top, bottom, values, below, age, _first(initials[rows]))
            yield whole.only(rows[np.argsort(whole.depth[rows], kind="stable")]), unit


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
    columns.sort(key=lambda column: not headers.has(column.name, r"expos\w*"))
    found = (cells.ages_of(column) for column in columns if not cells.is_calendar(column))
    return next(
        (ages for ages in found if ages is not None), np.full(len(block.table.rows), np.nan)
    )


def _initials(block: Block, values: Floats, depths: list[str]) -> Floats:
    """From a column, or from a row that says "initial" in the place of a depth."""
    for place in block.places("initial"):
        numbers, below = read_limited(block.table[place], below_thousand=True)
        return np.where(below, numbers.values / 2, numbers.values)
    rows = [row for row, cell in enumerate(depths) if headers.has(cell, headers.INITIAL)]
    return np.full(len(values), values[rows[0]] if len(rows) == 1 else np.nan)


def _groups(
    block: Block, measured: Bools, depth: Floats, ages: Floats
) -> Iterator[tuple[str, Ints]]:
    """The rows of each core: by its names, its age and its date, and where depths start again."""
    table, rows = block.table, np.flatnonzero(measured)
    timed = [each for each in block.places("age") if cells.is_calendar(table[each])]
    dates = [_filled_down(table[each].cells) for each in (*block.places("date"), *timed)]
    if np.isnan(ages).all() and any(len({each[row] for row in rows}) > 1 for each in dates):
        raise InputError(
            'has cores of several dates, but not their times of exposure. Add a column "Age '
            '(years)".'
        )
    names = [_filled_down(table[place].cells) for place in block.places("core")]
    # A column that numbers the samples does not name cores.
    names = [each for each in names if 2 * len({each[row] for row in rows}) <= len(rows)]
    names.append(_labels(block, measured))
    groups: dict[tuple[str, float], list[int]] = {}
    last = ("", 0.0)
    for row in rows.tolist():
        name = ", ".join(each[row] for each in names if each[row])
        last = (name, ages[row] if ages[row] > 0 else last[1] * (name == last[0]))
        groups.setdefault(last, []).append(row)
    for (name, _), members in groups.items():
        yield from ((name, run) for run in _runs(np.array(members), depth))


def _filled_down(column: list[str]) -> list[str]:
    """Merged cells hold their text in the first row only."""
    filled = [""]
    for cell in column:
        filled.append(cell or filled[-1])
    return filled[1:]


def _labels(block: Block, measured: Bools) -> list[str]:
    """For each row, the nearest line above that holds a name and nothing else."""
    texts = [[cell.strip() for cell in row if cell.strip()] for row in block.table.rows]
    labels = [
        row[0] if len(row) == 1 and row[0][0].isalpha() and measured[place + 1 :][:1].any() else ""
        for place, row in enumerate(texts)
    ]
    if any(labels) and block.titles:
        labels[0] = labels[0] or block.titles[-1]
    return _filled_down(labels)


def _runs(rows: Ints, depth: Floats) -> list[Ints]:
    """Several cores, if the depths rise, start again and rise over the same stretch."""
    runs = np.split(rows, np.flatnonzero(np.diff(depth[rows]) < 0) + 1)
    overlap = all(depth[after[0]] <= depth[before[1:2]].sum() for before, after in pairwise(runs))
    repeated = len(np.unique(depth[rows])) < len(rows)
    return runs if overlap and repeated and min(map(len, runs)) >= _FEWEST else [rows]
