"""Weather files, from their bytes to whole years that repeat."""

from chlorfem.exposure.weather.load import load_weather
from chlorfem.exposure.weather.readings import Weather

__all__ = ["Weather", "load_weather"]
