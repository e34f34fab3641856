"""Sorption isotherms and laws of moisture transport.

Humidity and saturation run from 0 to 1. Temperatures are in K, and curing times in s.
"""

from collections.abc import Iterable

from chlorfem.constants import DAY, VAPOUR_CONSTANT, WATER_DENSITY
from chlorfem.laws.ops import Value, exp, log, maximum, sqrt

# The constants V_ct and N_ct of the BSB isotherm, by ASTM cement type.
_CEMENT_TYPES = {"I": (0.9, 1.1), "II": (1.0, 1.0), "III": (0.85, 1.15), "IV": (0.6, 1.5)}


def bsb(
    humidity: Value,
    temperature: Value,
    water_cement: float,
    cement_type: str,
    paste: float,
    curing: float,
) -> Value:
    """The Brunauer–Skalny–Bodor (BSB) isotherm: water in m³ per m³ of concrete.

    `paste` is in kg per m³ of concrete. The constants hold for at least 5 days of `curing` and
    for `water_cement` from 0.3 to 0.7.
    """
    volume_factor, layer_factor = _CEMENT_TYPES[cement_type]
    days = curing / DAY
    monolayer = (0.068 - 0.22 / days) * (0.85 + 0.45 * water_cement) * volume_factor
    layers = (2.5 + 15 / days) * (0.33 + 2.2 * water_cement) * layer_factor
    c = exp(855 / temperature)
    kh = ((1 - 1 / layers) * c - 1) / (c - 1) * humidity
    return c * monolayer * kh / ((1 - kh) * (1 + (c - 1) * kh)) * paste / WATER_DENSITY


def bazant_najjar(humidity: Value, dry_ratio: float, critical: float, exponent: float) -> Value:
    """Bažant and Najjar's factor on the moisture diffusion coefficient (Bastidas-Arteaga 2018).

    It runs from `dry_ratio` in dry concrete to 1 at saturation, and is halfway at `critical`.
    """
    return dry_ratio + (1 - dry_ratio) / (1 + ((1 - humidity) / (1 - critical)) ** exponent)


def curing_factor(curing: float) -> float:
    """The factor on the moisture diffusion coefficient for curing. Its constants are assumed."""
    return float(0.3 + (13 * DAY / curing) ** 0.5)


def capillary_pressure(humidity: Value, temperature: Value) -> Value:
    """Kelvin's law: capillary pressure in Pa, kept above zero so that slopes stay finite."""
    return maximum(-WATER_DENSITY * VAPOUR_CONSTANT * temperature * log(humidity), 1e-3)


def van_genuchten(suction: Value, pressure: float, exponent: float) -> Value:
    """Van Genuchten's isotherm: the saturation S at which `suction` = a (S^−b − 1)^(1 − 1/b).

    a is `pressure`, in Pa as `suction` is, and b is `exponent`.
    """
    return (1 + (suction / pressure) ** (exponent / (exponent - 1))) ** (-1 / exponent)


def van_genuchten_sum(suction: Value, curves: Iterable[tuple[float, float, float]]) -> Value:
    """Saturation as a weighted sum of van Genuchten's curves (Flint et al. 2014, Eq. A.8).

    Each curve is (l, a, n), with a in 1/Pa, and gives l [1 + (a `suction`)^n]^(1/n − 1).
    """
    return sum(weight * van_genuchten(suction, 1 / a, n / (n - 1)) for weight, a, n in curves)


def mualem(suction: Value, pressure: float, exponent: float) -> Value:
    """Mualem's relative permeability √S [1 − (1 − S^b)^(1/b)]², on van Genuchten's isotherm."""
    drained = (suction / pressure) ** (exponent / (exponent - 1))
    empty = drained / (1 + drained)  # 1 − S^b, without the loss of digits near saturation
    return sqrt(van_genuchten(suction, pressure, exponent)) * (1 - empty ** (1 / exponent)) ** 2


def darcy(humidity: Value, temperature: Value, mobility: Value) -> tuple[Value, Value]:
    """Darcy's law (Bastidas-Arteaga et al. 2020): K_h and K_T of the flux `mobility` × grad p_c.

    `mobility` is permeability over viscosity, in m²/(Pa s). K_h is in m²/s, and K_T in m²/(s K).
    """
    scale = mobility * (WATER_DENSITY * VAPOUR_CONSTANT)
    return scale * temperature / humidity, scale * log(humidity)
