"""Chloride binding isotherms.

Each gives the bound chloride Cb in kg per m³ of concrete, from the free chloride C in kg per m³ of
pore water.
"""

from chlorfem.constants import GAS_CONSTANT
from chlorfem.laws.ops import Value, exp

# Below about this concentration, in kg/m³, Freundlich's infinite slope turns into a finite one.
FREUNDLICH_TOE = 1e-4


def linear(free: Value, alpha: float) -> Value:
    """The linear isotherm α C. `alpha` is in m³ of pore water per m³ of concrete."""
    return alpha * free


def langmuir(free: Value, alpha: float, beta: float) -> Value:
    """The Langmuir isotherm α C / (1 + β C). `alpha` is in m³/m³, and `beta` in m³/kg."""
    return alpha * free / (1 + beta * free)


def freundlich(free: Value, alpha: float, beta: float) -> Value:
    """The Freundlich isotherm α C^β, with `alpha` for C in kg/m³ and `beta` dimensionless.

    It is within 0.1 % of the power law above 0.1 kg/m³, and is a straight line through zero.
    """
    return alpha * free * (free + FREUNDLICH_TOE) ** (beta - 1)


def van_t_hoff(temperature: Value, energy: float, reference: float) -> Value:
    """The factor of temperature on bound chloride, which is one at the `reference` temperature.

    `energy` is the heat that binding releases, in J/mol. Above zero, warm concrete binds less.
    """
    return exp(energy / GAS_CONSTANT * (1 / temperature - 1 / reference))
