"""Which rows of a table belong to the same core."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np

from chlorfem.arrays import Bools, Floats, Ints
from chlorfem.errors import InputError
from chlorfem.tables.columns import has, words
from chlorfem.tables.profiles import cells, headers
from chlorfem.tables.profiles.choices import Reading, flag
from chlorfem.tables.profiles.layout import Block
from chlorfem.tables.profiles.rows import filled_down, is_number

_FEWEST = 3  # points in a run of rows, for it to be a core
_MOST_TRIED = 40
_REPEATS = r"rep|repl\w*|repeat\w*|dupl\w*|run|trial"  # of the analysis, on one core
_REMARKS = r"notes?|comments?|remarks?|observations?|bemerkung\w*"

Groups = dict[tuple[str, float], list[int]]  # rows, by name and age


def summary_rows(block: Block) -> Bools:
    """The rows that have "Mean" for a core's name among others, or a lone "Total"."""
    found = np.zeros(len(block.table.rows), bool)
    for index in block.indices("core", ""):
        called = bool(block.roles[index])
        names = filled_down(block.table[index].cells) if called else block.table[index].cells
        counts = Counter(names)
        summaries = {
            name
            for name, count in counts.items()
            if len(words(name)) == 1
            and has(name, headers.SUMMARY)
            and (count < _FEWEST or (called and not has(name, "total")))  # or else total chloride
        }
        if len(summaries) < len(counts):
            found |= [name in summaries for name in names]
    return found


def groups_of(
    block: Block, measured: Bools, depth: Floats, ages: Floats, spare: list[int], reading: Reading
) -> Iterator[tuple[str, Ints]]:
    """The rows of each core: by its names and its age, and where depths start again.

    `spare` are the columns that hold neither its depths nor its chloride.
    """
    table, rows = block.table, np.flatnonzero(measured)
    _refuse_bare_dates(block, rows, ages)
    given = block.named.get("core")
    names = {at: filled_down(table[at].cells) for at in given or block.indices("core")}
    labels = _labels(block, measured, depth)
    if given is None:
        # A column that numbers the samples does not name cores.
        names = {
            at: own for at, own in names.items() if 2 * len({own[r] for r in rows}) <= len(rows)
        }
    groups = _gather([*names.values(), labels], rows, ages)
    spare = [at for at in spare if at not in names and not has(table.names[at], _REMARKS)]
    repeats = [at for at in spare if has(table.names[at], _REPEATS)]
    tried = [at for at in spare if at not in repeats and given is None and rows.size]
    for index in sorted(tried, key=lambda at: bool(block.roles[at]))[:_MOST_TRIED]:
        own = filled_down(table[index].cells)
        # A number, or a property such as the moisture, separates cores only if nothing else does.
        sure = not block.roles[index] and not is_number(own[rows[0]]) and own[rows[0]][:1] != "<"
        if own[rows[0]] and (sure or not _in_order(groups, depth)):
            trial = names | {index: own}
            finer = _gather([*(trial[at] for at in sorted(trial)), labels], rows, ages)
            if _divides(groups, own, depth):
                names, groups = trial, finer
    reading.use("core", *(table.names[at] for at in sorted(names)))
    for (name, _), members in _respelt(groups, depth).items():
        runs = [np.array(members)]
        if given is None:
            runs = _runs(runs[0], depth, table.lines, reading.notes, bool(repeats))
        yield from ((name, run) for run in runs)


def _refuse_bare_dates(block: Block, rows: Ints, ages: Floats) -> None:
    table = block.table
    timed = [each for each in block.indices("age") if cells.is_calendar(table[each])]
    dates = [filled_down(table[each].cells) for each in (*block.indices("date"), *timed)]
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


def _respelt(groups: Groups, depth: Floats) -> Groups:
    """Names that differ only as "Pier 1" and "pier 1." do are one core, if no depth is in both."""
    alike: dict[tuple[str, float], Groups] = {}
    for (name, age), rows in groups.items():
        plain = unicodedata.normalize("NFKC", name).casefold()
        alike.setdefault((re.sub(r"\s|\.(?!\d)", "", plain), age), {})[name, age] = rows
    found: Groups = {}
    for own in alike.values():
        rows = sorted(chain(*own.values()))
        apart = sum(len(set(depth[each])) for each in own.values()) == len(set(depth[rows]))
        found |= {max(own, key=lambda key: len(own[key])): rows} if apart else own
    return found


def _in_order(groups: Groups, depth: Floats) -> bool:
    """Whether each group runs one way in depth, as a single core does."""
    steps = (np.diff(depth[rows]) for rows in groups.values())
    return all((step > 0).all() or (step < 0).all() for step in steps)


def _divides(groups: Groups, names: list[str], depth: Floats) -> bool:
    """Whether a column sorts most rows into profiles: each of several depths, and side by side."""
    whole, split = 0, False
    for rows in groups.values():
        parts: dict[str, set[float]] = {}
        for row in rows:
            parts.setdefault(names[row], set()).add(depth[row])
        whole += sum(len(parts[names[row]]) >= _FEWEST for row in rows)
        spans = sorted((min(each), max(each)) for each in parts.values())
        split |= any(after[0] < before[1] for before, after in pairwise(spans))
    return split and 2 * whole > sum(map(len, groups.values()))


def _labels(block: Block, measured: Bools, depth: Floats) -> list[str]:
    """For each row, the nearest line above that holds a name and nothing else.

    A line after which the depths go on rising is a remark within a core.
    """
    labels, reached = [""] * len(measured), np.inf
    for index, row in enumerate(block.table.rows[:-1]):
        texts = [cell.strip() for cell in row if cell.strip()]
        if measured[index]:
            reached = depth[index]
        elif len(texts) == 1 and texts[0][0].isalpha() and measured[index + 1]:
            remark = depth[index + 1] > reached or has(texts[0], "notes?|remarks?")
            labels[index] = "" if remark else texts[0]
    if any(labels) and block.titles:
        labels[0] = labels[0] or block.titles[-1]
    return filled_down(labels)


def _runs(
    rows: Ints, depth: Floats, lines: list[int], notes: list[str], repeats: bool
) -> list[Ints]:
    """Several cores, if the depths rise, start again and rise through some of the same values."""
    runs = np.split(rows, np.flatnonzero(np.diff(depth[rows]) < 0) + 1)
    remedy = (
        f"If they are several cores, add a column of their names, or name it with {flag('core')}."
    )
    if len(runs) == 1 or min(map(len, runs)) < _FEWEST:
        if not repeats and 1.5 * len(np.unique(depth[rows])) < len(rows):
            notes.append(
                f"Some depths occur more than once, but the rows are taken as one core. {remedy}"
            )
        return [rows]
    overlap = all(depth[after[0]] <= depth[before[1]] for before, after in pairwise(runs))
    if overlap and len(np.unique(depth[rows])) < len(rows):
        return runs
    notes.append(
        f"The depths start again on line {lines[runs[1][0]]}, but the rows are taken as one core. "
        + remedy
    )
    return [rows]
