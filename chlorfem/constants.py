"""Physical constants and lengths of time, in SI units."""

HOUR = 3600.0
DAY = 24 * HOUR
YEAR = 365.25 * DAY

ZERO_CELSIUS = 273.15  # K
GAS_CONSTANT = 8.314  # J/(mol K)
VAPOUR_CONSTANT = 461.89  # J/(kg K)
WATER_DENSITY = 1000.0  # kg/m³
CHLORIDE_MOLAR_MASS = 0.035453  # kg/mol
