"""Tables as people save them: any common encoding, separator, number and date spelling.

All that a file says of a column counts: its cells, its name, the rows under that, and any legend.
Where one reading fits that and the values, it is taken. Where several do, the user is asked.
An error's key, where it has one, is the argument that would settle the matter.
"""

from chlorfem.tables.columns import Column, Columns, find_columns, unit_in
from chlorfem.tables.dates import Dates, read_dates
from chlorfem.tables.glossary import words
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
