"""Which rows of a table belong to the same core."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from chlorfem.arrays import Bools, Floats, Ints
from chlorfem.errors import InputError
from chlorfem.tables.columns import has, words
from chlorfem.tables.profiles import cells, headers
from chlorfem.tables.profiles.layout import Block

_FEWEST = 3  # points in a run of rows, for it to be a core
_MOST_TRIED = 20
_REPEATS = r"rep|repl\w*|repeat\w*|dupl\w*|run|trial"  # of the analysis, on one core

Groups = dict[tuple[str, float], list[int]]  # rows, by name and age


def summary_rows(block: Block) -> Bools:
    """The rows that have "Mean" for a core's name among others, or a lone "Total"."""
    found = np.zeros(len(block.table.rows), bool)
    for column in (block.table[place] for place in block.places("core")):
        names = _filled_down(column.cells)
        counts = Counter(names)
        summaries = {
            name
            for name, count in counts.items()
            if len(words(name)) == 1
            and has(name, headers.SUMMARY)
            and (count < _FEWEST or not has(name, "total"))  # or else total chloride
        }
        if len(summaries) < len(counts):
            found |= [name in summaries for name in names]
    return found


def groups_of(
    block: Block, measured: Bools, depth: Floats, ages: Floats, notes: list[str]
) -> Iterator[tuple[str, Ints]]:
    """The rows of each core: by its names, its age and its date, and where depths start again."""
    table, rows = block.table, np.flatnonzero(measured)
    _refuse_bare_dates(block, rows, ages)
    names = [_filled_down(table[place].cells) for place in block.places("core")]
    # A column that numbers the samples does not name cores.
    names = [each for each in names if 2 * len({each[row] for row in rows}) <= len(rows)]
    names.append(_labels(block, measured, depth))
    groups = _gather(names, rows, ages)
    unknown = block.places("", "age")[:_MOST_TRIED]
    for place in (each for each in unknown if not has(table.names[each], _REPEATS)):
        if _in_order(groups, depth):
            break
        trial = [*names, _filled_down(table[place].cells)]
        if _divides(finer := _gather(trial, rows, ages), groups, depth):
            names, groups = trial, finer
    for (name, _), members in groups.items():
        yield from ((name, run) for run in _runs(np.array(members), depth, table.lines, notes))


def _refuse_bare_dates(block: Block, rows: Ints, ages: Floats) -> None:
    table = block.table
    timed = [each for each in block.places("age") if cells.is_calendar(table[each])]
    dates = [_filled_down(table[each].cells) for each in (*block.places("date"), *timed)]
    if np.isnan(ages).all() and any(len({each[row] for row in rows}) > 1 for each in dates):
        raise InputError(
            'has cores of several dates, but not their times of exposure. Add a column "Age '
            '(years)".'
        )


def _gather(names: list[list[str]], rows: Ints, ages: Floats) -> Groups:
    groups: Groups = {}
    last = ("", 0.0)
    for row in rows.tolist():
        name = ", ".join(each[row] for each in names if each[row])
        last = (name, ages[row] if ages[row] > 0 else last[1] * (name == last[0]))
        groups.setdefault(last, []).append(row)
    return groups


def _in_order(groups: Groups, depth: Floats) -> bool:
    """Whether each group runs one way in depth, as a single core does."""
    steps = (np.diff(depth[rows]) for rows in groups.values())
    return all((step > 0).all() or (step < 0).all() for step in steps)


def _divides(finer: Groups, groups: Groups, depth: Floats) -> bool:
    """Whether a column with an unknown name, such as "Pile", sorts the rows into whole cores."""
    usual = float(np.median([len(rows) for rows in finer.values()]))
    return len(finer) > len(groups) and usual >= _FEWEST and _in_order(finer, depth)


def _filled_down(column: list[str]) -> list[str]:
    """Merged cells hold their text in the first row only."""
    filled = [""]
    for cell in column:
        filled.append(cell or filled[-1])
    return filled[1:]


def _labels(block: Block, measured: Bools, depth: Floats) -> list[str]:
    """For each row, the nearest line above that holds a name and nothing else.

    A line after which the depths go on rising is a remark within a core.
    """
    labels, reached = [""] * len(measured), np.inf
    for place, row in enumerate(block.table.rows[:-1]):
        texts = [cell.strip() for cell in row if cell.strip()]
        if measured[place]:
            reached = depth[place]
        elif len(texts) == 1 and texts[0][0].isalpha() and measured[place + 1]:
            remark = depth[place + 1] > reached or has(texts[0], "notes?|remarks?")
            labels[place] = "" if remark else texts[0]
    if any(labels) and block.titles:
        labels[0] = labels[0] or block.titles[-1]
    return _filled_down(labels)


def _runs(rows: Ints, depth: Floats, lines: list[int], notes: list[str]) -> list[Ints]:
    """Several cores, if the depths rise, start again and rise through some of the same values."""
    runs = np.split(rows, np.flatnonzero(np.diff(depth[rows]) < 0) + 1)
    if len(runs) == 1 or min(map(len, runs)) < _FEWEST:
        return [rows]
    overlap = all(depth[after[0]] <= depth[before[1]] for before, after in pairwise(runs))
    if overlap and len(np.unique(depth[rows])) < len(rows):
        return runs
    notes.append(
        f"The depths start again on line {lines[runs[1][0]]}, but the rows are taken as one core. "
        'If they are several, add a column "Core".'
    )
    return [rows]
