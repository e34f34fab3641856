"""UFL expressions evaluated at points, as a list of NumPy calls that allocate nothing.

Storage, sources and surfaces are lumped at the nodes. Evaluating them once for each node, and not
once for each corner of each cell, takes a sixth of the work in a plane and needs no compiler.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
from scipy import special
from ufl import classes

from chlorfem.arrays import Floats
from chlorfem.laws.ops import Value
from chlorfem.physics.tracing import lowered


def _choose(condition: Any, then: Floats, otherwise: Floats, out: Floats) -> None:
    np.copyto(out, otherwise)
    np.copyto(out, then, where=condition)


def _copy(values: Floats, out: Floats) -> None:
    np.copyto(out, values)


# By UFL's name for each operator.
_TESTS: dict[str, Callable[..., Any]] = {
    "lt": np.less,
    "le": np.less_equal,
    "gt": np.greater,
    "ge": np.greater_equal,
    "eq": np.equal,
    "ne": np.not_equal,
    "and_condition": np.logical_and,
    "or_condition": np.logical_or,
    "not_condition": np.logical_not,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sum": np.add,
    "product": np.multiply,
    "division": np.divide,
    "power": np.power,
    "min_value": np.minimum,
    "max_value": np.maximum,
    "conditional": _choose,
    "ln": np.log,
    "erf": special.erf,
    "bessel_j": special.jv,
    "bessel_y": special.yv,
    **{name: getattr(np, name) for name in ("abs", "sqrt", "exp", "sin", "cos", "tan", "atan2")},
    **{name: getattr(np, name) for name in ("sinh", "cosh", "tanh", "asin", "acos", "atan")},
    **_TESTS,
}


class UnknownSymbolError(Exception):
    """Its argument is the part of an expression that has no value at a point."""


class Pointwise:
    """Calling it evaluates `expressions` from the present `inputs`, into the arrays of `out`.

    Args:
        expressions: Scalar UFL expressions.
        inputs: The array of each symbol, with the components of a vector on its first axis. An
            array of no dimensions holds one value for all points.
        out: An array for each expression. None of them may be an input.
    """

    def __init__(
        self, expressions: Sequence[Value], inputs: Mapping[Value, Floats], out: Sequence[Floats]
    ) -> None:
        tape = _Tape(inputs)
        self._calls = tape.calls([tape.record(each) for each in expressions], out)

    def __call__(self) -> None:
        for call in self._calls:
            call()


def evaluate(expression: Value, inputs: Mapping[Value, Floats], points: int) -> Floats:
    """The values of a scalar expression, once."""
    out = np.empty(points)
    with np.errstate(all="ignore"):
        Pointwise([expression], inputs, [out])()
    return out


class _Tape:
    """Operations on numbered slots. The same operation on the same slots is recorded once."""

    def __init__(self, inputs: Mapping[Value, Floats]) -> None:
        self._inputs = inputs
        self._slots: dict[Any, int] = {}
        self._arrays: dict[int, Any] = {}  # of the inputs and numbers
        self._shapes: list[tuple[int, ...]] = []
        self._steps: list[tuple[Callable[..., Any], tuple[int, ...], int]] = []
        # Each node is kept with its slot. Comparing expressions makes UFL drop nodes that are
        # equal, and the id of such a node would pass to another.
        self._seen: dict[Any, tuple[Value, int]] = {}

    def record(self, expression: Value) -> int:
        return self._slot(lowered(expression), (), {})

    def calls(self, results: Sequence[int], out: Sequence[Floats]) -> list[Callable[[], Any]]:
        """Give each slot an array, and use that array again once nothing needs the slot."""
        arrays, steps, final = dict(self._arrays), list(self._steps), set()
        for slot, array in zip(results, out, strict=True):
            if slot in arrays or self._shapes[slot] != array.shape:
                steps.append((_copy, (slot,), slot := len(self._shapes) + len(steps)))
            arrays[slot] = array
            final.add(slot)
        last = {slot: place for place, (_, operands, _) in enumerate(steps) for slot in operands}
        spare: defaultdict[Any, list[Any]] = defaultdict(list)
        calls: list[Callable[[], Any]] = []
        for place, (function, operands, slot) in enumerate(steps):
            if slot not in arrays:
                kind = self._shapes[slot], np.dtype(bool if function in _TESTS.values() else float)
                arrays[slot] = spare[kind].pop() if spare[kind] else np.empty(*kind)
            calls.append(partial(function, *(arrays[each] for each in operands), out=arrays[slot]))
            for each in set(operands) - final - self._arrays.keys():
                if last[each] == place:
                    spare[arrays[each].shape, arrays[each].dtype].append(arrays[each])
        return calls

    def _slot(self, node: Value, component: tuple[int, ...], indices: dict[int, int]) -> int:
        key = id(node), component, tuple(indices[each] for each in node.ufl_free_indices)
        if key not in self._seen:
            self._seen[key] = node, self._visit(node, component, indices)
        return self._seen[key][1]

    def _visit(self, node: Value, component: tuple[int, ...], indices: dict[int, int]) -> int:
        operands, name = node.ufl_operands, node._ufl_handler_name_
        if isinstance(node, classes.Zero | classes.RealValue | classes.Identity):
            number = float(node.evaluate(None, {}, component, {}))
            return self._leaf(number, np.array(number))
        if isinstance(node, classes.Indexed):
            chosen = (
                int(each) if isinstance(each, classes.FixedIndex) else indices[each.count()]
                for each in operands[1]
            )
            return self._slot(operands[0], tuple(chosen), indices)
        if isinstance(node, classes.ComponentTensor):
            bound = dict(zip((each.count() for each in operands[1]), component, strict=True))
            return self._slot(operands[0], (), indices | bound)
        if isinstance(node, classes.IndexSum):
            index = operands[1][0].count()
            terms = (
                self._slot(operands[0], component, indices | {index: each})
                for each in range(node.dimension())
            )
            return reduce(partial(self._step, np.add), terms)
        if isinstance(node, classes.ListTensor):
            return self._slot(operands[component[0]], component[1:], indices)
        if isinstance(node, classes.Variable | classes.Conj | classes.Real):
            return self._slot(operands[0], component, indices)
        if name in _FUNCTIONS:
            slots = (self._slot(e, component if e.ufl_shape else (), indices) for e in operands)
            return self._step(_FUNCTIONS[name], *slots)
        if node not in self._inputs:
            raise UnknownSymbolError(node)
        values = self._inputs[node]
        return self._leaf((node, component), values[component] if component else values)

    def _leaf(self, key: Any, array: Floats) -> int:
        if key not in self._slots:
            self._slots[key] = len(self._shapes)
            self._arrays[len(self._shapes)] = array
            self._shapes.append(array.shape)
        return self._slots[key]

    def _step(self, function: Callable[..., Any], *operands: int) -> int:
        if function is np.power:  # which is twenty times slower than a product
            base, power = operands
            if power == self._slots.get(2.0):
                return self._step(np.multiply, base, base)
            if power == self._slots.get(4.0):
                square = self._step(np.multiply, base, base)
                return self._step(np.multiply, square, square)
        if (function, operands) not in self._slots:
            self._slots[function, operands] = len(self._shapes)
            self._steps.append((function, operands, len(self._shapes)))
            self._shapes.append(np.broadcast_shapes(*(self._shapes[each] for each in operands)))
        return self._slots[function, operands]
