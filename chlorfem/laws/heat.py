"""The thermal conductivity of moist concrete."""

from chlorfem.constants import ZERO_CELSIUS
from chlorfem.laws.ops import Value, where


def moist_conductivity(saturation: Value, temperature: Value, reference: float) -> Value:
    """The thermal conductivity λ in W/(m K) (Bastidas-Arteaga et al. 2020, Eq. 4).

    `reference` is its value in saturated concrete at 20 °C, and `temperature` is in K.
    """
    celsius = temperature - ZERO_CELSIUS
    thawed = reference * (1 + 0.244 * (saturation - 1)) * (1 + 0.0015 * (celsius - 20))
    return where(celsius < -4, 1.5, thawed)
