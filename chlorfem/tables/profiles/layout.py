"""Where the profiles stand in a sheet: its tables, and the columns of each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile
from operator import is_

import numpy as np

from chlorfem.errors import InputError
from chlorfem.tables.bounds import read_limited, read_ranges
from chlorfem.tables.columns import Column, Columns, find_columns, has, listing
from chlorfem.tables.grid import Grid
from chlorfem.tables.profiles import headers
from chlorfem.tables.profiles.rows import has_numbers, is_data, is_number
from chlorfem.tables.profiles.turning import lengthwise, upright
from chlorfem.tables.profiles.units import depth_unit


@dataclass(frozen=True, eq=False)
class Block:
    """One table, with the rows of text that stand over it."""

    table: Columns
    roles: list[str]
    above: list[list[str]]

    @property
    def titles(self) -> list[str]:
        return [" ".join(" ".join(row).split()).lstrip("# ") for row in self.above]

    def places(self, *roles: str) -> list[int]:
        return [place for place, role in enumerate(self.roles) if role in roles]

    def chloride_places(self, column: str | int | None, notes: list[str]) -> list[int]:
        """The columns that are called chloride or cores, or else all that hold numbers."""
        if column is not None:
            return [self.table.place(column, "column")]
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
            notes.append(f"Not called chloride, and left out: {listing(unsure)}.")
        return chosen

    def depth_places(self, chloride: int) -> list[int]:
        """The run of depth columns on the left of a chloride column, or else the first run."""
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


def blocks_of(grid: Grid) -> list[Block]:
    """The tables of a sheet: none, one, or several under one another, each with its header."""
    return list(_blocks(upright(grid))) or list(_blocks(lengthwise(grid)))


def _blocks(grid: Grid) -> Iterator[Block]:
    scores = [0 if has_numbers(row) else headers.score(row) for row in grid.rows]
    starts = [row for row, score in enumerate(scores) if score >= 2 and _heads_numbers(grid, row)]
    # Of header rows in a run, the first names the columns and the others hold their units.
    starts = [row for row in starts if row - 1 not in starts or scores[row] > scores[row - 1]]
    starts = [row for row in starts if row + 1 not in starts]
    tops = [0, *(_top_of_titles(grid, row) for row in starts[1:])]
    for top, start, end in zip(tops, starts, [*tops[1:], len(grid.rows)], strict=False):
        header = grid.rows[start]
        rows, lines, above = grid.rows[start:end], grid.lines[start:end], grid.rows[top:start]
        if len(rows) > 1 and _is_label(rows[1]):  # a core's name, and not a row of units
            above.append(rows.pop(1))
            lines.pop(1)
        table = find_columns(replace(grid, rows=rows, lines=lines), partial(is_, header))
        roles = [headers.role(name) for name in table.names]
        if "depth" in roles:
            yield Block(table, roles, above)


def _holds_numbers(column: Column) -> bool:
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
