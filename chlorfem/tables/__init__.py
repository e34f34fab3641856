"""Tables as people save them: any common encoding, separator, number and date spelling.

`read_grids` gives the cells of a CSV or xlsx file, `find_columns` finds the table among them, and
`read_numbers` and `read_dates` read a column. `profiles` reads chloride profiles. The other modules
are helpers: `text` and `workbook` open files, `legend` and `glossary` interpret the names of
columns, and `bounds` and `durations` read ranges, detection limits and units of time.

All that a file says about a column is used: its cells, its name, the rows under the name, and any
legend. If only one interpretation fits, it is taken. If several do, an `InputError` asks the user,
and its key, if it has one, is the argument that decides between them.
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
