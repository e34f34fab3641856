"""The case file: reading it, checking it and converting it to SI units.

- `schema`: the tables and their keys. `units` and `chloride_content` parse their values.
- `load`, `overrides`, `error_messages`: from TOML to a validated `Case`.
- `objects`: the tables as classes for scripts, written from the schema on `written_table`.
  `python_values` and `quantities` turn objects, quantities and arrays into what a file holds.
- `presets`: published values that fill keys. `templates`: the files that `chlorfem new` writes.
- `checks`: checks across tables. `idle_keys`: warnings of keys with no effect.
- `drawing`: a section read from a DXF file.
- `numeric_keys`, `values`, `uncertain_keys`, `random_variable`, `assess_inputs`: numbers and
  distributions by dotted key, for sampling.
- `describe`: the case as understood, for reports.
"""

from chlorfem.case.load import CaseLike, load_case
from chlorfem.case.schema import Case
from chlorfem.case.values import with_values

__all__ = ["Case", "CaseLike", "load_case", "with_values"]
