"""The UFL symbols that terms are written in. They hold no values, and need no mesh."""

from collections.abc import Iterable, Sequence
from typing import NoReturn

import basix.ufl
import ufl
from ufl.corealg.traversal import traverse_unique_terminals

from chlorfem.laws.ops import Value

SIMPLICES = {1: "interval", 2: "triangle", 3: "tetrahedron"}

# The names of symbols, besides those of the unknowns. No field can have a name with a space.
WATER, CONDUCTANCE, CONVECTION = "water", "w D", "convection"  # at nodes, once T and h are solved
FLOW = "mean of q · t"  # along an edge
FACTOR = "ageing × damage"  # on D, in a cell
TIME, TAU = "time", "dt / a0"
PORES = WATER, CONDUCTANCE, CONVECTION


def past(unknown: str) -> str:
    """The name of the value from which ∂u/∂t = (u − past) / τ."""
    return f"past {unknown}"


def foreseen(unknown: str) -> str:
    """The name of the value that the last two steps point to."""
    return f"foreseen {unknown}"


class _Valueless:
    """Without this, float() and so math.exp() of an expression send UFL round in circles."""

    def evaluate(self, *_: object, **__: object) -> NoReturn:
        raise ValueError("an unknown has no value before it is solved")


class _Coefficient(_Valueless, ufl.Coefficient):
    pass


class _Constant(_Valueless, ufl.Constant):
    pass


class Symbols:
    """A symbol for each name, on the simplices of one dimension."""

    def __init__(self, dimension: int, unknowns: Sequence[str]) -> None:
        self.dimension, self.unknowns = dimension, tuple(unknowns)
        cell = SIMPLICES[dimension]
        self.mesh = ufl.Mesh(basix.ufl.element("Lagrange", cell, 1, shape=(dimension,)))
        self.x: Value = ufl.SpatialCoordinate(self.mesh)
        nodal = [*unknowns, *map(past, unknowns), *map(foreseen, unknowns), *PORES]
        self._by_name = {
            **{name: _Coefficient(self.space(1)) for name in nodal},
            **{name: _Coefficient(self.space(0)) for name in (FLOW, FACTOR)},
            **{name: _Constant(self.mesh) for name in (TIME, TAU)},
        }
        self.names = {symbol: name for name, symbol in self._by_name.items()}

    def __getitem__(self, name: str) -> Value:
        return self._by_name[name]

    def space(self, degree: int, count: int = 1) -> ufl.FunctionSpace:
        """For `count` values in each cell, or with degree 1 at each of its corners."""
        shape = (count,) if count > 1 else None
        element = basix.ufl.element("DG", SIMPLICES[self.dimension], degree, shape=shape)
        return ufl.FunctionSpace(self.mesh, element)

    def read_by(self, expressions: Iterable[Value]) -> set[str]:
        """The names of the symbols in `expressions`."""
        found = (end for each in expressions for end in traverse_unique_terminals(each))
        return {self.names[each] for each in found if each in self.names}
