"""Chloride binding isotherms.

Each gives the bound chloride Cb in kg per m³ of concrete, from the free chloride C in kg per m³ of
pore water.
"""

from chlorfem.laws.ops import Value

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
