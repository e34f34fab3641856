"""Stress–strain laws of concrete and steel (Biondini et al. 2006), in Pa. Tension is positive."""

from typing import NamedTuple

PEAK_STRAIN = 0.002  # the compressive strain at the peak stress of concrete


class Strengths(NamedTuple):
    concrete: float
    concrete_modulus: float
    concrete_limit: float  # the ultimate compressive strain, as a positive number
    tensile: float
    steel: float
    steel_modulus: float
    steel_limit: float


def strengths(
    concrete: float,
    steel: float,
    steel_modulus: float = 206e9,
    concrete_limit: float = 0.0035,
    steel_limit: float = 0.01,
) -> Strengths:
    """The material constants, from the compressive strength and the steel's yield strength."""
    modulus, tensile = 9500e6 * (concrete / 1e6) ** (1 / 3), 0.25e6 * (concrete / 1e6) ** (2 / 3)
    given = (concrete, modulus, concrete_limit, tensile, steel, steel_modulus, steel_limit)
    return Strengths(*map(float, given))


def cracking_strain(laws: Strengths) -> float:
    """The tensile strain at which concrete cracks: twice its elastic limit."""
    return 2 * laws.tensile / laws.concrete_modulus


def concrete_stress(strain: float, laws: Strengths) -> float:
    """Saenz's curve in compression. In tension it is elastic, then plastic until it cracks."""
    elastic = laws.concrete_modulus * strain
    if strain >= 0:
        return min(elastic, laws.tensile) if elastic <= 2.000001 * laws.tensile else 0.0
    ratio = -strain / PEAK_STRAIN
    stiffness = laws.concrete_modulus * PEAK_STRAIN / laws.concrete
    return elastic / (1 + (stiffness - 2 + ratio) * ratio)


def steel_stress(strain: float, laws: Strengths) -> float:
    """The elastic–perfectly plastic law of steel."""
    return max(min(laws.steel_modulus * strain, laws.steel), -laws.steel)
