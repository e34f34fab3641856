"""Telling rows of measurements from rows of text."""

import re

_NUMBER = re.compile(r"""[\s'="<]*[-+]?[.,]?\d[^a-z]*(e[-+]?\d+|mm|cm)?\W*""", re.I)


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number, a range or a limit."""
    return _NUMBER.fullmatch(cell[:100]) is not None


def has_numbers(row: list[str]) -> bool:
    return any(map(is_number, row))


def is_data(row: list[str]) -> bool:
    return sum(map(is_number, row)) > 1
