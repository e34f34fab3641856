"""Functions that take numbers, NumPy arrays and UFL expressions alike.

A law written with these and ordinary arithmetic serves both engines.
"""

from typing import Any

import numpy as np

__all__ = ["Value", "exp", "log", "maximum", "minimum", "sqrt", "tanh", "where"]

Value = Any  # a number, a NumPy array or a UFL expression


def _apply(numeric: Any, symbolic: str, *arguments: Value) -> Value:
    for each in arguments:
        if hasattr(each, "ufl_shape"):
            import ufl

            return getattr(ufl, symbolic)(*arguments)
    result = numeric(*arguments)
    return result if result.ndim else float(result)


def exp(x: Value) -> Value:
    """The exponential function."""
    return _apply(np.exp, "exp", x)


def log(x: Value) -> Value:
    """The natural logarithm."""
    return _apply(np.log, "ln", x)


def sqrt(x: Value) -> Value:
    """The square root."""
    return _apply(np.sqrt, "sqrt", x)


def tanh(x: Value) -> Value:
    """The hyperbolic tangent."""
    return _apply(np.tanh, "tanh", x)


def minimum(x: Value, y: Value) -> Value:
    """The smaller of two values, at each point."""
    return _apply(np.minimum, "min_value", x, y)


def maximum(x: Value, y: Value) -> Value:
    """The larger of two values, at each point."""
    return _apply(np.maximum, "max_value", x, y)


def where(condition: Value, then: Value, otherwise: Value) -> Value:
    """`then` where one comparison, such as `x < 3`, holds, and `otherwise` elsewhere."""
    return _apply(np.where, "conditional", condition, then, otherwise)
