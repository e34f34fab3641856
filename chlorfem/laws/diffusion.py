"""The factors of chloride diffusivity, D = D_ref f1(T) f2(age) f3(h)."""

import math

from chlorfem.constants import GAS_CONSTANT
from chlorfem.laws.ops import Value, exp, maximum, minimum


def arrhenius(temperature: Value, energy: float, reference: float) -> Value:
    """Speed of a process against that at `reference`. Temperatures in K, `energy` in J/mol."""
    return exp(energy / GAS_CONSTANT * (1 / reference - 1 / temperature))


def ageing(
    age: Value, exponent: float, reference: float, ends: float = math.inf, floor: float = 0.0
) -> Value:
    """The factor (reference / age)^exponent, held from the age `ends` on and kept above `floor`."""
    return maximum((reference / minimum(age, ends)) ** exponent, floor)


def dryness(humidity: Value, critical: float) -> Value:
    """The fall of diffusion in dry pores, one half at `critical` (Saetta's law in Truong 2023)."""
    return 1 / (1 + ((1 - humidity) / (1 - critical)) ** 4)
