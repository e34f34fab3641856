"""How much water concrete holds, and how readily it moves."""

from chlorfem.constants import DAY, WATER_DENSITY
from chlorfem.laws.ops import Value, exp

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
    """Water in m³ per m³ of concrete, by the Brunauer–Skalny–Bodor isotherm.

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
    """Moisture diffusivity against its saturated value: `dry_ratio` when dry, 1 when wet."""
    return dry_ratio + (1 - dry_ratio) / (1 + ((1 - humidity) / (1 - critical)) ** exponent)


def curing_factor(curing: float) -> float:
    """The fall of moisture diffusivity with curing time. Its constants are assumed."""
    return float(0.3 + (13 * DAY / curing) ** 0.5)
