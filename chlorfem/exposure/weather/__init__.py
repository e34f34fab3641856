"""Weather files, read into whole years of temperature and humidity that repeat.

- `load` runs the steps, and `readings` holds the values that pass between them.
- `typical_years` (EPW, TMY2), `station` (tables), `netcdf` and `bundled` read the formats.
- `headers`, `column_choice` and `timing` find the columns; `cf` and `locations` serve NetCDF.
- `units` and `quantities` convert to SI units; `whole_years` and `gaps` give even time steps.
"""

from chlorfem.exposure.weather.load import load_weather
from chlorfem.exposure.weather.readings import Weather

__all__ = ["Weather", "load_weather"]
