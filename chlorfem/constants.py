"""Physical constants and lengths of time, in SI units."""

__all__ = [
    "CHLORIDE_MOLAR_MASS",
    "DAY",
    "GAS_CONSTANT",
    "HOUR",
    "VAPOUR_CONSTANT",
    "WATER_DENSITY",
    "YEAR",
    "ZERO_CELSIUS",
]

HOUR = 3600.0  # s
DAY = 24 * HOUR  # s
YEAR = 365.25 * DAY  # s

ZERO_CELSIUS = 273.15  # K
GAS_CONSTANT = 8.314  # J/(mol K)
VAPOUR_CONSTANT = 461.89  # J/(kg K)
WATER_DENSITY = 1000.0  # kg/m³
CHLORIDE_MOLAR_MASS = 0.035453  # kg/mol
