"""Tables whose depths run along a row, transposed to have a row for each depth."""

import re
from dataclasses import replace
from itertools import zip_longest

from chlorfem.tables.grid import Grid
from chlorfem.tables.profiles.choices import Reading
from chlorfem.tables.profiles.rows import has_numbers, is_data, is_number

_DEPTH = re.compile(r"(?:\d[\d.,]*\s*(?:mm|cm)?\s*(?:[-–—]|to|à|bis)\s*)?\d[\d.,]*\s*(?:mm|cm)\b")
_TITLE_ROWS = 50
_MOST_KEPT = 20  # columns beside the depths, which are repeated for each


def upright(grid: Grid, reading: Reading) -> Grid:
    """Turn a table under a row such as "Depth, 5, 15, 25", and name bare columns of numbers."""
    if all(map(is_data, grid.rows)) and ("depth" in reading.named or len(grid.rows[0]) == 2):
        names = [f"column {at + 1}" for at in range(max(map(len, grid.rows)))]
        names = names if "depth" in reading.named else ["depth", "chloride"]
        return replace(grid, rows=[names, *grid.rows], lines=[0, *grid.lines])
    for index, row in enumerate(grid.rows[:_TITLE_ROWS]):
        numbers = sum(map(is_number, row[1:]))
        if numbers >= 3 and reading.roles(row[:1]) == ["depth"] and not is_number(row[0]):
            if any(has_numbers(each[:1]) for each in grid.rows[index + 1 :]):
                break
            turned = [list(cells) for cells in zip_longest(*grid.rows[index:], fillvalue="")]
            lines = [*grid.lines[:index], *[grid.lines[index]] * len(turned)]
            return replace(grid, rows=[*grid.rows[:index], *turned], lines=lines, spaced=False)
    return grid


def lengthwise(grid: Grid) -> Grid:
    """Turn a table under a row such as "Core, Age (years), Cl 0-10 mm, Cl 10-20 mm, ..."."""
    for index, header in enumerate(grid.rows[:_TITLE_ROWS]):
        depths = {at: m[0] for at, cell in enumerate(header) if (m := _DEPTH.search(cell[:100]))}
        names = {" ".join(header[at].replace(depth, "").split()) for at, depth in depths.items()}
        if len(set(depths.values())) < max(3, len(depths)) or len(names) > 1:
            continue
        kept = [at for at in range(len(header)) if at not in depths][:_MOST_KEPT]
        rows = [[*(header[at] or "Core" for at in kept), "Depth", f"Chloride {names.pop()}"]]
        lines = grid.lines[: index + 1]
        for row, line in zip(grid.rows[index + 1 :], grid.lines[index + 1 :], strict=True):
            cells = row + [""] * len(header)
            if has_numbers([cells[at] for at in depths]):
                rows += [[*(cells[k] for k in kept), mm, cells[at]] for at, mm in depths.items()]
                lines += [line] * len(depths)
        return replace(grid, rows=[*grid.rows[:index], *rows], lines=lines, spaced=False)
    return grid
