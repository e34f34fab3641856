"""The material of the EN 15026 benchmark: liquid flow, vapour diffusion and latent heat."""

from chlorfem.laws.ops import exp, log

WATER_DENSITY = 1000.0  # kg/m³
RV_T = 461.89 * 293.15  # J/kg; the benchmark's curves are those of 20 °C
SATURATED = 0.146  # m³/m³


def water(h, T):
    suction = -WATER_DENSITY * RV_T * log(h)
    return SATURATED / (1 + (8e-8 * suction) ** 1.6) ** 0.375


def vapour(h, T):
    """Diffusion down the vapour pressure h p(T), with Magnus's formula for p."""
    empty = 1 - water(h, T) / SATURATED
    permeability = 26.1e-6 / (200 * RV_T) * empty / (0.503 * empty**2 + 0.497) / WATER_DENSITY
    celsius = T - 273.15
    pressure = 610.5 * exp(17.269 * celsius / (237.3 + celsius))
    slope = pressure * 17.269 * 237.3 / (237.3 + celsius) ** 2
    return permeability * pressure, permeability * h * slope


def flux(h, T):
    """Vapour, and liquid drawn up the gradient of suction."""
    u = WATER_DENSITY * water(h, T) - 73
    tail = -1.742e-4 + u * (-2.7953e-6 + u * (-1.1566e-7 + u * 2.5969e-9))
    liquid = exp(-39.2619 + u * (0.0704 + u * tail))
    by_humidity, by_temperature = vapour(h, T)
    return by_humidity + liquid * RV_T / h, by_temperature


def conductivity(w, T):
    return 1.5 + 15.8 * w


def capacity(w, T):
    return 1.824e6 + 4180 * WATER_DENSITY * w
