"""Tables as people save them: any common encoding, separator, number and date spelling.

An error's key, where it has one, is the argument that would settle the matter.
"""

from chlorfem.tables.columns import Column, Columns, find_columns, unit_in, words
from chlorfem.tables.dates import Dates, read_dates
from chlorfem.tables.grid import Grid, read_grids
from chlorfem.tables.numbers import Numbers, read_numbers

__all__ = [
    "Column",
    "Columns",
    "Dates",
    "Grid",
    "Numbers",
    "find_columns",
    "read_dates",
    "read_grids",
    "read_numbers",
    "unit_in",
    "words",
]
