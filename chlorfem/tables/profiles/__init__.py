"""Chloride profiles of concrete cores, read from files as laboratories save them.

`DEPTH_UNITS` gives the length in m of each unit of depth that is understood.

- `load` runs the steps, with the user's `choices`, and returns the values of `profile`.
- `layout`, `turning`, `rows`, `headers` and `titles` find the tables and the roles of their
  columns.
- `cores` and `grouping` divide a table into cores; `depths`, `cells` and `units` read the values.
"""

from chlorfem.tables.profiles.load import read_profiles
from chlorfem.tables.profiles.profile import Profile, Profiles
from chlorfem.tables.profiles.units import DEPTH_UNITS

__all__ = ["DEPTH_UNITS", "Profile", "Profiles", "read_profiles"]
