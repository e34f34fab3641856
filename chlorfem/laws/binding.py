"""Bound chloride in kg per m³ of concrete, from free chloride in kg per m³ of pore water."""

from chlorfem.laws.ops import Value

# Below about this concentration, in kg/m³, Freundlich's infinite slope turns into a finite one.
FREUNDLICH_TOE = 1e-4


def linear(free: Value, alpha: float) -> Value:
    return alpha * free


def langmuir(free: Value, alpha: float, beta: float) -> Value:
    """`beta` is in m³/kg."""
    return alpha * free / (1 + beta * free)


def freundlich(free: Value, alpha: float, beta: float) -> Value:
    """alpha C^beta, within 0.1 % above 0.1 kg/m³, and a straight line through zero."""
    return alpha * free * (free + FREUNDLICH_TOE) ** (beta - 1)
