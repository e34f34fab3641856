"""Cells that give a range, such as 5-10, or only an upper limit, such as <0.01."""

import re
from dataclasses import replace

import numpy as np

from chlorfem.arrays import Bools
from chlorfem.tables.columns import Column
from chlorfem.tables.numbers import Numbers, read_numbers

_RANGE = re.compile(
    r"""[\s'="(\[]*([\d.,]*\d)\s*(mm|cm|m|in\w*\.?|["″])?\s*(?:[-‐‑–—−~～〜…÷]+|\.{2,3}|to|à|a|bis)\s*"""
    r"""([\d.,]*\d)[\])]?(\D*)""",
    re.I,
)
_UNDER = re.compile(r"""[\s'"]*(?:<=?|≤|＜|less than|under|below)\s*""", re.I)
_UNDETECTED = re.compile(
    r"(?:<|b|below)\s*(?:lo[dq]|[dr]l|l[dq]|bg|nw?g|detection.*)|not detected|n\.\s?n\.?|traces?",
    re.I,
)


def read_ranges(column: Column) -> tuple[Numbers, Numbers]:
    """The two ends of each cell's range, under a thousand. A single number is both ends."""
    found = [(_RANGE.fullmatch(cell[:100]), cell) for cell in column.cells]
    starts = [match[1] + (match[2] or match[4]) if match else cell for match, cell in found]
    ends = [match[3] + match[4] if match else cell for match, cell in found]
    return (
        read_numbers(replace(column, cells=starts), below_thousand=True, mixed=True),
        read_numbers(replace(column, cells=ends), below_thousand=True, mixed=True),
    )


def read_limited(column: Column, below_thousand: bool = False) -> tuple[Numbers, Bools]:
    """The numbers of a column, and which of them the true value only lies under.

    A cell that says "under the limit" and gives none takes the least number above zero.
    """
    unnamed = np.array([bool(_UNDETECTED.fullmatch(cell)) for cell in column.cells], bool)
    marks = [_UNDER.match(cell) for cell in column.cells]
    cells = [
        "" if blank else cell[mark.end() :] if mark else cell
        for cell, mark, blank in zip(column.cells, marks, unnamed, strict=True)
    ]
    numbers = read_numbers(replace(column, cells=cells), below_thousand)
    if (numbers.values > 0).any():
        numbers.values[unnamed] = numbers.values[numbers.values > 0].min()
    return numbers, unnamed | np.array([bool(mark) for mark in marks], bool)
