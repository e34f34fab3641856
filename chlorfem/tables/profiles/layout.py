"""Finding the tables of profiles in a sheet, and the columns of each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from chlorfem.errors import InputError
from chlorfem.tables.bounds import read_limited, read_ranges
from chlorfem.tables.columns import Column, Columns, columns_under, has, listing
from chlorfem.tables.grid import Grid
from chlorfem.tables.numbers import is_missing
from chlorfem.tables.profiles import headers
from chlorfem.tables.profiles.choices import LEFT_OUT, OPTIONS, Reading, flag
from chlorfem.tables.profiles.rows import filled_down, has_numbers, is_data, is_number
from chlorfem.tables.profiles.turning import lengthwise, upright
from chlorfem.tables.profiles.units import depth_unit, scale_of
from chlorfem.tables.workbook import UNSAVED


@dataclass(frozen=True, eq=False)
class Block:
    """One table, with the rows of text that stand over it."""

    table: Columns
    roles: list[str]
    above: list[list[str]]
    named: dict[str, list[int]]  # the indices of the columns that the user gives, by role

    @property
    def titles(self) -> list[str]:
        return [" ".join(" ".join(row).split()).lstrip("# ") for row in self.above]

    def indices(self, *roles: str) -> list[int]:
        return [index for index, role in enumerate(self.roles) if role in roles]

    def with_units(self, index: int, size_of: Callable[[str], float | None]) -> Column:
        """A column, with the units that another holds for it written into its cells."""
        column = self.table[index]
        for at in sorted(self.indices("unit"), key=lambda at: (at < index, abs(at - index))):
            units = filled_down(self.table[at].cells)
            if any(units) and all(
                size_of(unit) and not scale_of(unit) for unit in set(units) - {""}
            ):
                pairs = zip(column.cells, units, strict=True)
                return replace(
                    column, cells=[f"{c} {u}" if c[-1:].isdigit() else c for c, u in pairs]
                )
        return column

    def legend(self, column: Column) -> str:
        return self.table.legend.get(column.name, "")

    def chloride_indices(self, notes: list[str]) -> list[int]:
        """The columns that are called chloride or cores, or else all that hold numbers."""
        if "chloride" in self.named:
            return self.named["chloride"]
        names = self.table.names
        filled = [
            index
            for index in self.indices("chloride", "content", "")
            if names[index] and _holds_numbers(self.table[index])
        ]
        named = [index for index in filled if self.roles[index] == "chloride"]
        named = named or [index for index in filled if self.roles[index] == "content"]
        # Under one-letter names, C is a core like A and B.
        if not named or all(len(names[index]) == 1 for index in filled):
            named = filled
        if not named:
            raise InputError(
                f"has no chloride values under any of {listing(names)}. Name their column.",
                "column",
            )
        # Beside a column that says chloride, a bare percentage may be of anything.
        sure = [index for index in named if has(names[index], headers.CHLORIDE)] or named
        chosen = [index for index in filled if index in sure or headers.names_a_core(names[index])]
        if unsure := [names[index] for index in named if index not in chosen]:
            notes.append(
                f"These columns are not named as chloride, and are left out: {listing(unsure)}. "
                f"See {flag('chloride')}."
            )
        blank = [
            name
            for at, name in enumerate(names)
            if at not in chosen
            and headers.names_a_core(name)
            and all(map(is_missing, self.table[at].cells))
        ]
        if blank and any(headers.names_a_core(names[at]) for at in chosen):
            notes.append(
                f"These cores have no chloride value, and are {LEFT_OUT}: {listing(blank)}."
            )
        return chosen

    def depth_indices(self, chloride: int) -> list[int]:
        """The run of depth columns on the left of a chloride column, or else the first run."""
        if "depth" in self.named:
            return self.named["depth"]
        indices = [
            index
            for index in self.indices("depth")
            if np.isfinite(read_ranges(self.table[index])[0].values).any()
        ] or self.indices("depth")
        taken = [index for index in self.indices("chloride", "content", "") if index < chloride]
        left = [index for index in indices if index < chloride] or indices
        cut = max((index for index in taken if index < left[-1]), default=-1)
        run = [index for index in left if index > cut]
        # Under a merged heading, the layer's other end has no name of its own.
        spanned = takewhile(lambda at: not self.table.names[at], range(run[-1] + 1, chloride))
        return [*run, *spanned]


def blocks_of(grid: Grid, reading: Reading) -> list[Block]:
    """The tables of a sheet: none, one, or several under one another, each with its header."""
    return list(_blocks(upright(grid, reading), reading)) or list(
        _blocks(lengthwise(grid), reading)
    )


def _blocks(grid: Grid, reading: Reading) -> Iterator[Block]:
    scores = [0 if has_numbers(row) else reading.score(row) for row in grid.rows]
    starts = [row for row, score in enumerate(scores) if score >= 2 and _heads_numbers(grid, row)]
    # Of header rows in a run, the first names the columns and the others hold their units.
    starts = [row for row in starts if row - 1 not in starts or scores[row] > scores[row - 1]]
    starts = [row for row in starts if row + 1 not in starts]
    tops = [0, *(_top_of_titles(grid, row) for row in starts[1:])]
    for top, start, end in zip(tops, starts, [*tops[1:], len(grid.rows)], strict=False):
        rows, lines, above = grid.rows[start:end], grid.lines[start:end], grid.rows[top:start]
        if len(rows) > 1 and _is_label(rows[1]):  # a core's name, and not a row of units
            above.append(rows.pop(1))
            lines.pop(1)
        table = columns_under(
            replace(grid, rows=above + rows, lines=[0] * len(above) + lines), len(above)
        )
        named = {
            role: [table.place(each, OPTIONS[role]) for each in given]
            for role, given in reading.named.items()
        }
        roles = reading.roles(table.names)
        for at, name in enumerate(table.names):
            if (
                not roles[at]
                and (described := headers.role(table.legend.get(name, ""))) not in named
            ):
                roles[at] = (
                    described if described in ("chloride", "age", "initial", "other") else ""
                )
        if "depth" in roles:
            yield Block(table, roles, above, named)


def _holds_numbers(column: Column) -> bool:
    if any(cell.startswith(UNSAVED) for cell in column.cells):
        return True
    try:
        return bool(np.isfinite(read_limited(column, True)[0].values).any())
    except InputError:  # over their marks, which matter only if the column is used
        return True


def _is_label(row: list[str]) -> bool:
    filled = [cell for cell in row if cell.strip()]
    alone = len(filled) == 1 and filled[0] is row[0] and not is_number(row[0])
    return alone and not depth_unit(row[0])


def _heads_numbers(grid: Grid, row: int) -> bool:
    return any(map(has_numbers, grid.rows[row + 1 : row + 4]))


def _top_of_titles(grid: Grid, header: int) -> int:
    while header and not is_data(grid.rows[header - 1]):
        if is_number(grid.rows[header - 1][0]):
            break
        header -= 1
    return header
