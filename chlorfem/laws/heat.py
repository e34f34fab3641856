"""Thermal conductivity."""

from chlorfem.constants import ZERO_CELSIUS
from chlorfem.laws.ops import Value, where


def moist_conductivity(saturation: Value, temperature: Value, reference: float) -> Value:
    """λ in W/(m K), from its saturated value at 20 °C (Bastidas-Arteaga et al. 2020, Eq. 4)."""
    celsius = temperature - ZERO_CELSIUS
    thawed = reference * (1 + 0.244 * (saturation - 1)) * (1 + 0.0015 * (celsius - 20))
    return where(celsius < -4, 1.5, thawed)
