"""Distinguishing rows of measurements from rows of text."""

import re

from chlorfem.tables.numbers import number_and_unit
from chlorfem.tables.profiles.units import is_unit

_NUMBER = re.compile(r"""[\s'="<]*[-+]?[.,]?\d[^a-z]*(e[-+]?\d+|mm|cm)?\W*""", re.I)


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number, a range or a limit, with or without its unit."""
    return bool(_NUMBER.fullmatch(cell[:100])) or is_unit(number_and_unit(cell.lstrip("<≤"))[1])


def has_numbers(row: list[str]) -> bool:
    return any(map(is_number, row))


def filled_down(column: list[str]) -> list[str]:
    """Merged cells hold their text in the first row only."""
    filled = [""]
    for cell in column:
        filled.append(cell or filled[-1])
    return filled[1:]


def is_data(row: list[str]) -> bool:
    return sum(map(is_number, row)) > 1
