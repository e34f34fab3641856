"""Calling the functions of a term or field, and checking the UFL expressions that they give."""

import warnings
from numbers import Real

import ufl
from ufl import classes
from ufl.algorithms.apply_algebra_lowering import apply_algebra_lowering
from ufl.algorithms.apply_derivatives import apply_derivatives
from ufl.corealg.traversal import unique_pre_traversal

from chlorfem.errors import InputError
from chlorfem.laws.ops import Value
from chlorfem.physics import symbols as names
from chlorfem.physics.added import Entry
from chlorfem.physics.symbols import Symbols
from chlorfem.physics.terms import Exchange, Field, Inflow
from chlorfem.physics.unknowns import Unknowns

_LEAST = 1e-100  # under a root, which keeps its slope finite


def part_of(entry: Entry, part: str, u: Unknowns) -> Value:
    """The "storage", "flux" or "source" that an entry adds, or None."""
    given = getattr(entry.given, part)
    if given is None and part == "storage" and isinstance(entry.given, Field):
        return getattr(u, entry.given.name)
    return None if given is None else trace(entry, part, given, u)


def surface_of(entry: Entry, face: str, u: Unknowns) -> tuple[Value, Value]:
    """The value at which a field is held on a face, and its inflow. At least one is None."""
    assert isinstance(entry.given, Field)
    condition, part = entry.given.condition(face), "surface condition"
    if isinstance(condition, Exchange):
        transfer, outside = (trace(entry, part, each, u) for each in vars(condition).values())
        return None, transfer * (outside - getattr(u, entry.given.name))
    if isinstance(condition, Inflow):
        return None, trace(entry, part, condition.rate, u)
    return None if condition is None else trace(entry, part, condition, u), None


def trace(entry: Entry, part: str, given: Value, u: Unknowns) -> Value:
    """The expression that `given` stands for. `part` names it, and says what it must be."""
    try:
        with u.for_laws(), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # UFL warns before it refuses to be a number
            result = given(u) if callable(given) and not hasattr(given, "ufl_shape") else given
            if part == "flux" and (isinstance(result, list | tuple) or hasattr(result, "flat")):
                result = ufl.as_vector(list(result))
    except InputError:
        raise
    except Exception as error:  # the user's code may raise anything
        advice = (
            " It gets UFL expressions, so write it with arithmetic and with ufl or "
            "chlorfem.laws.ops, and without if, min, max, math or numpy."
        )
        said = str(error).rstrip(".")
        raise entry.error(
            f"failed in its {part}, with {type(error).__name__}: {said}"
            + ("" if said.endswith("?") else ".")
            + ("" if isinstance(error, AttributeError | NameError) else advice)
        ) from error
    if isinstance(result, Real) and not isinstance(result, bool):
        result = ufl.as_ufl(float(result))
    _check_shape(entry, part, result, u.x.ufl_shape if part == "flux" else ())
    return result


def _check_shape(entry: Entry, part: str, result: Value, shape: tuple[int, ...]) -> None:
    wanted = f"a vector of length {shape[0]}" if shape else "a scalar"
    if isinstance(result, ufl.Form):
        problem = "an integral. Leave out the test function and the measure"
    elif isinstance(result, classes.Condition):
        problem = "a comparison. Put it into ufl.conditional"
    elif not isinstance(result, classes.Expr):
        problem = f"{result!r}, which is neither a number in SI units nor a UFL expression"
    elif result.ufl_free_indices or result.ufl_shape != shape:
        found = f"a value of shape {result.ufl_shape}" if result.ufl_shape else "a scalar"
        problem = f"{found}, where {wanted} is needed"
    else:
        return
    raise entry.error(f"gives as its {part} {problem}.")


def lowered(expression: Value) -> Value:
    """`expression` in index notation, with derivatives of nothing but symbols."""
    return apply_derivatives(apply_algebra_lowering(expression))


def is_nodal(expression: Value, symbols: Symbols) -> bool:
    """Whether `expression` has one value at a node, and not one for each cell round it."""
    nodes = unique_pre_traversal(lowered(expression))
    by_cell = names.FACTOR in symbols.read_by([expression])
    return not by_cell and not any(isinstance(each, classes.Grad) for each in nodes)


def is_directed(expression: Value) -> bool:
    """Whether `expression` tells places or directions apart, so that a mirror may change it."""
    return any(
        isinstance(each, classes.SpatialCoordinate | classes.ListTensor)
        or (
            isinstance(each, classes.MultiIndex)
            and any(isinstance(index, classes.FixedIndex) for index in each)
        )
        for each in unique_pre_traversal(expression)
    )


def with_safe_roots(expression: Value, done: dict[int, Value] | None = None) -> Value:
    """The same with nothing negative under a root, since Newton's iterates undershoot zero."""
    done = {} if done is None else done
    if id(expression) not in done:
        old = expression.ufl_operands
        new = [with_safe_roots(each, done) for each in old]
        power = old[1] if isinstance(expression, classes.Power) else None
        fractional = isinstance(power, classes.FloatValue) and power.value() % 1
        if fractional or isinstance(expression, classes.Sqrt):
            new[0] = ufl.max_value(new[0], _LEAST)
        same = all(a is b for a, b in zip(new, old, strict=True))
        done[id(expression)] = expression if same else expression._ufl_expr_reconstruct_(*new)
    return done[id(expression)]
