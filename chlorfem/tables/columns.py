"""Finding the header among title rows, and the columns under it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from chlorfem.errors import InputError
from chlorfem.tables.glossary import has as has
from chlorfem.tables.glossary import words as words
from chlorfem.tables.grid import Grid
from chlorfem.tables.legend import legend_of, statements_of

_STARTS_AS_NUMBER = re.compile(r"""[\s'="]*[-+−]?[.,]?\d""")
_BRACKETS = re.compile(r"\((.*)\)|\[(.*)\]")
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?|[AP]M", re.I)
_SCALED = re.compile(r"\W*(0[.,]1|1/10) ?([^\W\d_e]|[°%℃])")
_TITLE_ROWS = 300
_UNIT_ROWS = 3
_MOST_LISTED = 20


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table, as text.

    Attributes:
        name: The header of the column.
        cells: The text of each cell below the header.
        lines: The line or row number of each cell in the file, counted from 1.
    """

    name: str
    cells: list[str]
    lines: list[int]

    def quote(self, row: int) -> str:
        """The cell at index `row` and its line number, as text for a message."""
        return f'"{self.cells[row][:40]}" on line {self.lines[row]}'


@dataclass(frozen=True, eq=False)
class Columns:
    """The rows of a table under its header. `table[i]` is the `Column` at index `i`.

    Attributes:
        names: The header of each column. A unit in the row below it is added in brackets.
        rows: The text of the cells, row by row.
        lines: The line or row number of each row in the file, counted from 1.
        legend: What the lines above or below the table say about a column, by its name.
        statements: The rest of the text around the table.
    """

    names: list[str]
    rows: list[list[str]]
    lines: list[int]
    legend: dict[str, str] = field(default_factory=dict)
    statements: list[str] = field(default_factory=list)

    def __getitem__(self, place: int) -> Column:
        cells = [row[place].strip() if place < len(row) else "" for row in self.rows]
        return Column(self.names[place], cells, self.lines)

    def keep(self, rows: Iterable[int]) -> "Columns":
        """The same columns with only the rows at these indices."""
        kept = list(rows)
        return replace(self, rows=[self.rows[i] for i in kept], lines=[self.lines[i] for i in kept])

    def place(self, name: str | int, key: str) -> int:
        """The index, from 0, of the column that the user has named.

        Args:
            name: The header, with or without its unit, or the number of the column from 1.
            key: The key or option to name in the error if no single column matches.
        """
        if isinstance(name, int):
            found = [name - 1] if 1 <= name <= len(self.names) else []
        else:
            found = [i for i, own in enumerate(self.names) if own == name.strip()]
            found = found or [i for i, own in enumerate(self.names) if is_called(own, name)]
        if not found:
            raise InputError(f'has no column "{name}". It has {listing(self.names)}.', key)
        if len(found) > 1:
            numbers = " or ".join(str(index + 1) for index in found)
            raise InputError(
                f'has several columns "{name}". Give the number of one: {numbers}.', key
            )
        return found[0]


def listing(names: Iterable[object]) -> str:
    """Names in quotes, for a message."""
    shown = [f'"{str(name)[:50]}"' for name in names if str(name)]
    more = f" and {len(shown) - _MOST_LISTED} more" if len(shown) > _MOST_LISTED else ""
    return ", ".join(shown[:_MOST_LISTED]) + more


def the_only[T](fitting: Sequence[T], names: Sequence[str], what: str, key: str) -> T:
    """The one choice that fits. If several do, an error asks the user to choose."""
    if len(fitting) > 1:
        example = f'{key} = "{names[0]}"'
        raise InputError(f"has several {what}: {listing(names)}. Choose one, as in {example}.", key)
    return fitting[0]


def unit_in(name: str) -> str:
    """The unit in a header: the text in brackets, or else after a comma, a slash or "in"."""
    match = _BRACKETS.search(name) or re.search(r"(?:,|/|\s(?:in|en)\s)(.*)", name)
    return next((part for part in match.groups() if part), "").strip() if match else ""


def is_called(header: str, name: str) -> bool:
    """Whether `name` is the header, with or without its unit, in any case."""
    return name.strip().casefold() in (
        header.strip().casefold(),
        _BRACKETS.sub("", header).strip().casefold(),
    )


def find_columns(grid: Grid, score: Callable[[Sequence[str]], int]) -> Columns:
    """Find the header row of a grid, and return the table under it.

    The header is the row of text with the highest score, or else the fullest one. A row much
    shorter than those of the table is taken as a title or a legend.

    Args:
        grid: The cells of a file or a sheet, from `read_grids`.
        score: Rates the cells of a row: the higher, the more the row looks like the header.
    """
    texts = [i for i, row in enumerate(grid.rows[:_TITLE_ROWS]) if _is_text(row)]
    if not texts:
        raise InputError("has no header. Add a first row that names the columns.")
    least = max(1, median(map(_filled, grid.rows[:: len(grid.rows) // 100 + 1])) / 3)
    ranks = {
        i: (_filled(row) > least, score(row), _filled(row)) for i in texts for row in [grid.rows[i]]
    }
    return columns_under(grid, max(ranks, key=ranks.__getitem__))


def columns_under(grid: Grid, top: int) -> Columns:
    """The table whose header is the row `top`."""
    names = [" ".join(cell.split()).lstrip("#").strip() for cell in grid.rows[top]]
    names = names[1:] if grid.spaced and not names[0] else names  # a lone comment mark
    bare, first = names, top + 1
    while first < min(len(grid.rows), top + 1 + _UNIT_ROWS) and _holds_units(grid.rows[first]):
        units = [cell.strip(" ()[]#") for cell in grid.rows[first]] + [""] * len(names)
        names = [f"{n} ({unit})" if unit else n for n, unit in zip(names, units, strict=False)]
        first += 1
    if first == len(grid.rows):
        raise InputError(f"has no rows under its header, on line {grid.lines[top]}.")
    rows = [_join_times(row, len(names)) for row in grid.rows[first:]]
    _refuse_wide_rows(rows, grid.lines[first:], len(names))
    if grid.spaced:
        _refuse_short_rows(rows[: len(rows) - grid.open_ended], grid.lines[first:], len(names))
    foot = [row for row in rows[-_TITLE_ROWS:] if not _has_number(row[:1]) and _is_text(row)]
    legend = legend_of(around := grid.rows[:top] + foot, bare)
    own = {name: legend[short] for name, short in zip(names, bare, strict=True) if short in legend}
    return Columns(names, rows, grid.lines[first:], own, statements_of(around, legend))


def _holds_units(row: Sequence[str]) -> bool:
    """As a row of "°C" or "0.1 °C" does, and a row with any other number does not."""
    return not _has_number([cell for cell in row if not _SCALED.match(cell)])


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _has_number(row: Sequence[str]) -> bool:
    return any(_STARTS_AS_NUMBER.match(cell) for cell in row)


def _is_text(row: Sequence[str]) -> bool:
    numbers = sum(bool(_STARTS_AS_NUMBER.match(c)) and not re.search(r"[^\W\d]{4}", c) for c in row)
    return 2 * numbers < _filled(row)


def _join_times(row: list[str], width: int) -> list[str]:
    """Join a date to its time of day where spaces, as separators, split them."""
    while len(row) > width and row[-1].strip():
        at = next((i for i in range(1, len(row)) if _CLOCK.fullmatch(row[i])), None)
        if at is None:
            break
        row = [*row[: at - 1], f"{row[at - 1]} {row[at]}", *row[at + 1 :]]
    return row


def _refuse_short_rows(rows: list[list[str]], lines: list[int], width: int) -> None:
    for row, line in zip(rows, lines, strict=False):
        if len(row) < width and _has_number(row[:1]):
            raise InputError(
                f"line {line} has {len(row)} cells under a header of {width} columns, and spaces "
                "do not show which is empty. Save the file with commas or tabs between its cells."
            )


def _refuse_wide_rows(rows: list[list[str]], lines: list[int], width: int) -> None:
    """More numbers than names would put values under the wrong name."""
    for row, line in zip(rows, lines, strict=True):
        if len(row) > width and _has_number(row[width:]) and _has_number(row[:1]):
            raise InputError(
                f"line {line} has {len(row)} cells under a header of {width} columns. Name every "
                "column, and if the commas also mark decimals, save the file with semicolons."
            )
