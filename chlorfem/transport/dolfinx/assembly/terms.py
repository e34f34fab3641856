"""The terms of each equation in one concrete, built-in and added, as UFL expressions."""

import ufl

from chlorfem.laws.concrete import Concrete
from chlorfem.laws.ops import Value
from chlorfem.physics.added import AddedPhysics
from chlorfem.physics.symbols import Symbols
from chlorfem.physics.tracing import part_of, with_safe_roots
from chlorfem.physics.unknowns import Unknowns
from chlorfem.transport.dolfinx import forms

CLIMATE = ("temperature", "humidity")  # solved before the others


class Terms:
    """`part` is "storage", "flux" or "source". What an equation lacks is UFL's zero."""

    def __init__(self, concrete: Concrete, physics: AddedPhysics, symbols: Symbols) -> None:
        self.concrete, self.symbols, self._physics = concrete, symbols, physics

    def unknowns(self, solved: bool, edge: Value = None) -> Unknowns:
        return Unknowns(self.symbols, self.concrete, solved, edge, self._added_flow)

    def built_in(self, unknown: str, part: str, u: Unknowns) -> Value:
        form = {
            "temperature": forms.heat,
            "humidity": forms.moisture,
            "free_chloride": forms.chloride,
        }.get(unknown)
        with u.for_laws():
            found = form and getattr(form(self.concrete, u), part)
        return self._zero(part) if found is None else found

    def each_added(self, unknown: str, part: str, u: Unknowns) -> list[Value]:
        found = (part_of(each, part, u) for each in self._physics.of(unknown, self.concrete.name))
        return [with_safe_roots(each) for each in found if each is not None]

    def added(self, unknown: str, part: str, u: Unknowns) -> Value:
        return sum(self.each_added(unknown, part, u), self._zero(part))

    def whole(self, unknown: str, part: str, u: Unknowns) -> Value:
        return self.built_in(unknown, part, u) + self.added(unknown, part, u)

    def of(self, unknown: str, edge: Value = None) -> Unknowns:
        """The `u` of an unknown's equation."""
        if unknown == "humidity":  # whose own terms cannot read the flow that they add
            return Unknowns(self.symbols, self.concrete, edge=edge)
        return self.unknowns(unknown not in CLIMATE, edge)

    def _added_flow(self) -> Value:
        if not self._physics:
            return self._zero("flux")
        return self.added("humidity", "flux", self.of("humidity"))

    def _zero(self, part: str) -> Value:
        return ufl.zero(self.symbols.dimension) if part == "flux" else ufl.zero()


def is_zero(expression: Value) -> bool:
    return isinstance(expression, ufl.classes.Zero)
