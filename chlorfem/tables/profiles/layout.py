"""Where the profiles stand in a sheet: its tables, and the columns of each."""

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
    named: dict[str, list[int]]  # the places that the user gives, by role

    @property
    def titles(self) -> list[str]:
        return [" ".join(" ".join(row).split()).lstrip("# ") for row in self.above]

    def places(self, *roles: str) -> list[int]:
        return [place for place, role in enumerate(self.roles) if role in roles]

    def with_units(self, place: int, size_of: Callable[[str], float | None]) -> Column:
        """A column, with the units that another holds for it written into its cells."""
        column = self.table[place]
        for at in sorted(self.places("unit"), key=lambda at: (at < place, abs(at - place))):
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

    def chloride_places(self, notes: list[str]) -> list[int]:
        """The columns that are called chloride or cores, or else all that hold numbers."""
        if "chloride" in self.named:
            return self.named["chloride"]
        names = self.table.names
        filled = [
            place
            for place in self.places("chloride", "content", "")
            if names[place] and _holds_numbers(self.table[place])
        ]
        named = [place for place in filled if self.roles[place] == "chloride"]
        named = named or [place for place in filled if self.roles[place] == "content"]
        # Under one-letter names, C is a core like A and B.
        if not named or all(len(names[place]) == 1 for place in filled):
            named = filled
        if not named:
            raise InputError(
                f"has no chloride values under any of {listing(names)}. Name their column.",
                "column",
            )
        # Beside a column that says chloride, a bare percentage may be of anything.
        sure = [place for place in named if has(names[place], headers.CHLORIDE)] or named
        chosen = [place for place in filled if place in sure or headers.names_a_core(names[place])]
        if unsure := [names[place] for place in named if place not in chosen]:
            notes.append(
                f"Not called chloride, and left out: {listing(unsure)}. See {flag('chloride')}."
            )
        blank = [
            name
            for at, name in enumerate(names)
            if at not in chosen
            and headers.names_a_core(name)
            and all(map(is_missing, self.table[at].cells))
        ]
        if blank and any(headers.names_a_core(names[at]) for at in chosen):
            notes.append(f"With no chloride value, and {LEFT_OUT}: {listing(blank)}.")
        return chosen

    def depth_places(self, chloride: int) -> list[int]:
        """The run of depth columns on the left of a chloride column, or else the first run."""
        if "depth" in self.named:
            return self.named["depth"]
        places = [
            place
            for place in self.places("depth")
            if np.isfinite(read_ranges(self.table[place])[0].values).any()
        ] or self.places("depth")
        taken = [place for place in self.places("chloride", "content", "") if place < chloride]
        left = [place for place in places if place < chloride] or places
        cut = max((place for place in taken if place < left[-1]), default=-1)
        run = [place for place in left if place > cut]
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
            if not roles[at] and (told := headers.role(table.legend.get(name, ""))) not in named:
                roles[at] = told if told in ("chloride", "age", "initial", "other") else ""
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
