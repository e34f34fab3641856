"""Trying the user's terms and fields on plain numbers, so that an unfit one fails at once."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import ufl

from chlorfem.arrays import Floats
from chlorfem.laws.concrete import Concrete
from chlorfem.laws.ops import Value
from chlorfem.physics import symbols as names
from chlorfem.physics.added import AddedPhysics, Entry
from chlorfem.physics.pointwise import UnknownSymbolError, evaluate
from chlorfem.physics.symbols import Symbols
from chlorfem.physics.terms import Field, Term
from chlorfem.physics.tracing import is_directed, is_nodal, part_of, surface_of, with_safe_roots
from chlorfem.transport.dolfinx.assembly.terms import CLIMATE, Terms, is_zero
from chlorfem.transport.dolfinx.extended_laws import extended

SURFACE = "surface condition"
_NUDGE = 1e-4  # relative, for slopes by differences


class Traced(NamedTuple):
    """One part of an entry, in one concrete."""

    entry: Entry
    part: str  # "storage", "flux", "source" or SURFACE
    expression: Value
    terms: Terms
    faces: tuple[str, ...] = ()  # those of a surface condition
    holds: bool = False  # whether it is the value at which a face holds a field


def trace_all(
    physics: AddedPhysics, concretes: Iterable[Concrete], dimension: int, faces: Iterable[str]
) -> list[Traced]:
    """Every part of every entry. This checks all that needs no mesh."""
    found: list[Traced] = []
    for concrete in concretes:
        terms = Terms(extended(concrete), physics, Symbols(dimension, physics.unknowns))
        for entry in physics.entries:
            if entry.applies_in(concrete.name):
                _check_solved(entry, concrete)
                found += _trace(entry, terms, faces)
    for each in found:
        _check_reads(each)
    _check_determined(physics, found)
    return found


def tells_sides_apart(traced: Iterable[Traced]) -> bool:
    """Whether a mirror of the section may change the equations."""
    return any(is_directed(each.expression) or _varies(each.entry.given) for each in traced)


def _varies(given: Term | Field) -> bool:
    """Whether a field's conditions are given by face, or its starting values by position."""
    return isinstance(given, Field) and (
        isinstance(given.surface, Mapping) or callable(given.initial) or callable(given.renewed)
    )


def _trace(entry: Entry, terms: Terms, faces: Iterable[str]) -> Iterator[Traced]:
    u = trial_unknowns(terms, entry.unknown)
    for part in ("storage", "flux", "source"):
        if (expression := part_of(entry, part, u)) is not None:
            yield Traced(entry, part, expression, terms)
    for alike in entry.given.faces_alike(faces) if isinstance(entry.given, Field) else ():
        held, inflow = surface_of(entry, alike[0], u)
        yield Traced(entry, SURFACE, inflow if held is None else held, terms, alike, inflow is None)


def _check_solved(entry: Entry, concrete: Concrete) -> None:
    table = f"materials.{concrete.name}"
    if entry.unknown in CLIMATE and concrete.moisture.flux is None:
        raise entry.error(
            f'adds to an equation that is not solved: with {table}.moisture.law = "ambient", the '
            "temperature and humidity everywhere are the air's. Choose a law of moisture transport."
        )
    if entry.unknown == "temperature" and concrete.heat is None:
        raise entry.error(f"adds to the heat equation, which is not solved. Add [{table}.heat].")


def _check_reads(traced: Traced) -> None:
    entry, part, expression, terms = traced[:4]
    state = TrialState(terms.symbols, np.ones((terms.symbols.dimension, 1)), {}, np.ones(1))
    try:
        state.values(expression)
    except UnknownSymbolError as error:
        (node,) = error.args
        if isinstance(node, ufl.classes.Grad) and isinstance(
            node.ufl_operands[0], ufl.classes.Grad
        ):
            problem = "a second derivative, which linear elements lack. Give it as a flux"
        else:
            problem = (
                f"a {type(node).__name__} that does not come from u. Use numbers, u.x, or a Field"
            )
        raise entry.error(f"has a {part} that reads {problem}.") from None
    if part in ("storage", SURFACE) and not is_nodal(expression, terms.symbols):
        raise entry.error(
            f"has a {part} that reads a gradient, a flux or the diffusion coefficient, which have "
            "no single value at a node."
        )
    if part == "storage" and names.TAU in terms.symbols.read_by([expression]):
        raise entry.error("has a storage that reads a rate. Give that as a source.")


def _check_determined(physics: AddedPhysics, traced: list[Traced]) -> None:
    """A steady field that only its gradient enters is known up to a constant."""
    for name in physics.fields:
        own = [each for each in traced if each.entry.unknown == name]
        anchors = (
            each.holds
            or (
                each.part != "flux"
                and each.terms.symbols.read_by([each.expression])
                & ({name} if any(e.part == "flux" for e in own) else set(physics.unknowns[2:]))
            )
            for each in own
        )
        if not any(anchors):
            raise physics.entry_of(name).error(
                "has an equation that does not determine it: neither its storage, nor its source, "
                "nor a surface condition depends on its value."
            )


class TrialState:
    """Values for every symbol at some points. Unknowns that `values` lacks are one."""

    def __init__(
        self, symbols: Symbols, x: Floats, values: Mapping[str, Floats], time: Floats
    ) -> None:
        self.symbols, self.points = symbols, len(time)
        ones = np.ones(self.points)
        self.inputs: dict[Value, Floats] = dict.fromkeys(symbols.names, ones)
        for name in symbols.unknowns:
            for each in (name, names.past(name), names.foreseen(name)):
                self.inputs[symbols[each]] = values.get(name, ones)
                self.inputs[ufl.grad(symbols[each])] = np.zeros(x.shape)
        self.inputs |= {symbols.x: x, symbols[names.TIME]: time}

    def values(self, expression: Value, changed: Mapping[Value, Floats] | None = None) -> Floats:
        """(components, points)."""
        parts = list(expression) if expression.ufl_shape else [expression]
        inputs = {**self.inputs, **(changed or {})}
        return np.array([evaluate(each, inputs, self.points) for each in parts])

    def sloping(self) -> dict[Value, Floats]:
        """Changes that give every unknown a small gradient."""
        gradients = (ufl.grad(self.symbols[name]) for name in self.symbols.unknowns)
        return {each: self.inputs[each] + 1e-3 for each in gradients}

    def slope(self, expression: Value, unknown: str) -> Floats:
        """(components, points): the derivative by an unknown."""
        symbol = self.symbols[unknown]
        value, safe = self.inputs[symbol], with_safe_roots(expression)
        nudge = _NUDGE * np.where(value, np.abs(value), 1.0) * (-1 if unknown == "humidity" else 1)
        return (self.values(safe, {symbol: value + nudge}) - self.values(safe)) / nudge

    def conductivity(self, flux: Value, unknown: str) -> Floats:
        """(axes, points): the flux along each axis for a unit fall of an unknown along it."""
        gradient, safe = ufl.grad(self.symbols[unknown]), with_safe_roots(flux)
        level = self.values(safe)
        falls = -np.eye(self.symbols.dimension)[..., None] * np.ones(self.points)
        return np.array(
            [(self.values(safe, {gradient: each}) - level)[k] for k, each in enumerate(falls)]
        )

    def described(self, point: int, expression: Value) -> str:
        """The values at a point of what `expression` reads."""
        read = self.symbols.read_by([expression])
        said = [
            f"{name} = {self.inputs[self.symbols[name]][point]:.4g}"
            for name in (*self.symbols.unknowns, names.TIME)
            if name in read
        ]
        if is_directed(expression):
            said.append(f"x = {self.inputs[self.symbols.x][:, point].round(4).tolist()}")
        return f" at {', '.join(said)}" if said else ""


def check_values(traced: Traced, state: TrialState) -> None:
    """Refuse what is not finite, and what would make its equation unstable."""
    entry, part, expression, terms = traced[:4]
    level = state.values(with_safe_roots(expression))
    for values in (state.values(expression, state.sloping()), level):
        if not (finite := np.isfinite(values).all(axis=0)).all():
            where = state.described(int(finite.argmin()), expression)
            raise entry.error(
                f"has a {part} that is not finite{where}. Keep its arguments in range, as with "
                "ufl.max_value."
            )
    lowers = part == "storage" and (state.slope(expression, entry.unknown) < 0).any()
    if lowers and (falls := capacity(terms, entry.unknown, state) <= 0).any():
        raise entry.error(
            f"has a storage that makes all that is stored fall as {entry.unknown} rises"
            f"{state.described(int(falls.argmax()), expression)}. Check its sign."
        )
    if part == "flux" and (state.conductivity(expression, entry.unknown) < 0).any():
        whole = terms.whole(entry.unknown, part, trial_unknowns(terms, entry.unknown))
        if (state.conductivity(whole, entry.unknown) < 0).any():
            raise entry.error(
                f"has a flux that runs from low {entry.unknown} to high, so its equation has no "
                "stable solution. Diffusion is −D × grad(…): check its sign."
            )


def capacity(terms: Terms, unknown: str, state: TrialState) -> Floats:
    """(points,): how much more is stored for a unit rise of an unknown."""
    u = trial_unknowns(terms, unknown)
    stored = terms.whole(unknown, "storage", u) - terms.built_in(unknown, "source", u)
    return np.zeros(state.points) if is_zero(stored) else state.slope(stored, unknown)[0]


def trial_unknowns(terms: Terms, unknown: str) -> Value:
    """The `u` of an equation, with everything written out in the unknowns."""
    return terms.of(unknown) if unknown == "humidity" else terms.unknowns(solved=False)
