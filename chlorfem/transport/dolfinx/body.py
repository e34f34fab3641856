"""The concretes of a member, and the water and chloride that they hold at its nodes."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import ufl

from chlorfem.arrays import Floats, Ints
from chlorfem.laws import basis
from chlorfem.laws.concrete import Concrete
from chlorfem.laws.ops import Value
from chlorfem.physics import symbols as names
from chlorfem.physics.added import AddedPhysics
from chlorfem.physics.pointwise import Pointwise
from chlorfem.physics.symbols import Symbols
from chlorfem.transport.dolfinx.assembly import sites
from chlorfem.transport.dolfinx.assembly.edges import Edges
from chlorfem.transport.dolfinx.assembly.store import DISSOLVED, TOTAL, Store
from chlorfem.transport.dolfinx.assembly.terms import Terms, is_zero
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.extended_laws import extended
from chlorfem.transport.elements import lumped_volumes

CHLORIDE = "free_chloride"
_NOTHING = 1e-200  # kg/m³
_TRIES = 100
_QUICK_TRIES = 4


class Part:
    """All the regions of one concrete."""

    def __init__(
        self, domain: Domain, edges: Edges, concrete: Concrete, regions: Ints, physics: AddedPhysics
    ) -> None:
        self.concrete, self.regions = extended(concrete), regions
        self.terms, self.line_terms = (
            Terms(self.concrete, physics, Symbols(dimension, physics.unknowns))
            for dimension in (domain.whole.dimension, 1)
        )
        self.links = sites.on_links(self.line_terms.symbols, edges, regions)
        self._domain, self._edges = domain, edges
        self._cells = np.flatnonzero(np.isin(domain.whole.cell_region[domain.cells], regions))

    @cached_property
    def edges(self) -> sites.Sites:
        return sites.on_edges(self.terms.symbols, self._domain, self._edges, self._cells)

    @cached_property
    def corners(self) -> sites.Sites:
        return sites.on_corners(self.terms.symbols, self._domain, self._cells)


class Body:
    """Amounts here are of the local nodes, each in its lumped volume.

    Attributes:
        volumes: (parts, local nodes).
        water: What `follow` last found stored in the moisture equation.
        contents: The expression and the array of each part's total and dissolved chloride.
    """

    def __init__(
        self, domain: Domain, edges: Edges, concretes: Sequence[Concrete], physics: AddedPhysics
    ) -> None:
        self.concretes, self.physics, self.edges = tuple(concretes), physics, edges
        self.parts = [
            Part(domain, edges, one, np.flatnonzero([each is one for each in concretes]), physics)
            for one in {id(each): each for each in concretes}.values()
        ]
        by_region = lumped_volumes(domain.whole)[:, domain.nodes]
        self.volumes = np.array([by_region[part.regions].sum(axis=0) for part in self.parts])
        self.volume = self.volumes.sum(axis=0)
        sizes = len(domain.nodes), len(edges.ends), len(domain.cells)
        self.store = store = Store(physics.unknowns, len(self.parts), *sizes)
        self._free = store.array(CHLORIDE)
        self._inputs: dict[Value, Floats] = {}
        for place, part in enumerate(self.parts):
            symbols = part.terms.symbols
            self._inputs |= {key: store.array(name, place) for key, name in symbols.names.items()}
            self._inputs[symbols.x] = np.ascontiguousarray(domain.points.T)
        self._weights = [self.given(volume) for volume in self.volumes]
        self.water, self._mass, self._slope = np.zeros((3, len(self.volume)))
        self.follow = self.pointwise([*self._pores(), (self.stored("humidity"), self.water)])
        self.contents = self._contents()
        mass = self.stored(CHLORIDE), self._mass
        self._weigh = self.pointwise([mass, *self.contents])
        self._weigh_with_slope = self.pointwise([mass, (self.stored(CHLORIDE, True), self._slope)])
        self._scales: dict[basis.Basis, Floats] = {}

    def given(self, values: Floats) -> Value:
        """A symbol for `values` at the local nodes, which `pointwise` reads when it is called."""
        symbol = ufl.Coefficient(self.parts[0].terms.symbols.space(1))
        self._inputs[symbol] = values
        return symbol

    def pointwise(self, outputs: Sequence[tuple[Value, Floats]]) -> Pointwise:
        """A function that evaluates each expression into its array."""
        expressions = [ufl.as_ufl(expression) for expression, _ in outputs]
        return Pointwise(expressions, self._inputs, [array for _, array in outputs])

    def lumped(self, by_part: Sequence[Value], weights: Sequence[Value] = ()) -> Value:
        """The sum of an expression of each part, times that part's volume or other weight.

        Where its weight is zero, a term of the user's need not be finite.
        """
        total = ufl.zero()
        for each, weight in zip(by_part, weights or self._weights, strict=True):
            if self.physics and not is_zero(each):
                total += ufl.conditional(weight > 0, weight * each, 0.0)
            else:
                total += weight * each
        return total

    def stored(self, unknown: str, slope: bool = False) -> Value:
        """What each node stores in the equation of `unknown`, or its derivative by `unknown`."""
        by_part = []
        for terms in (part.terms for part in self.parts):
            storage = terms.whole(unknown, "storage", terms.of(unknown))
            by_part.append(derivative(storage, terms.symbols[unknown]) if slope else storage)
        return self.lumped(by_part)

    def _pores(self) -> list[tuple[Value, Floats]]:
        outputs = []
        for place, part in enumerate(self.parts):
            u, concrete = part.terms.unknowns(solved=False), part.concrete
            water = u.water
            conductance = water * concrete.chloride.diffusivity(u.humidity, u.temperature, water)
            for name, each in zip(names.PORES, (water, conductance, u.convection), strict=True):
                outputs.append((each, self.store.array(name, place)))
        return outputs

    def _contents(self) -> list[tuple[Value, Floats]]:
        outputs = []
        for place, part in enumerate(self.parts):
            u = part.terms.of(CHLORIDE)
            total = part.terms.whole(CHLORIDE, "storage", u)
            if self.physics:
                total = ufl.conditional(self._weights[place] > 0, total, 0.0)
            outputs.append((total, self.store.array(TOTAL, place)))
            outputs.append((u.water * u.free_chloride, self.store.array(DISSOLVED, place)))
        return outputs

    def chloride(self) -> Floats:
        """The mass at the present C, until the next call. It updates the `contents` too."""
        self._weigh()
        return self._mass

    def free_holding(self, mass: Floats, nodes: Ints | slice, last_step: float = 1e-6) -> Floats:
        """The C at which `nodes` hold `mass`, or zero where they hold more even then.

        It starts from the present C, and leaves that as it was. The relative error is about the
        square of `last_step`.
        """
        free = self._free
        kept = found = np.array(free[nodes])
        for _ in range(_QUICK_TRIES):
            self._weigh_with_slope()
            step = (self._mass[nodes] - mass) / self._slope[nodes]
            free[nodes] = found = found - step
            if (np.abs(step) <= last_step * found).all():
                break
        else:
            found = self._search(mass, nodes)
        free[nodes] = kept
        return found

    def _search(self, mass: Floats, nodes: Ints | slice) -> Floats:
        def holding(trial: Floats | float) -> Floats:
            self._free[nodes] = trial
            return np.array(self.chloride()[nodes])

        least = holding(0.0)
        ceiling = (mass - least) / self._pore_water()[nodes]
        return _invert(lambda trial: holding(trial) - least, mass - least, ceiling)

    def free_at(self, value: float, given: basis.Basis, nodes: Ints, last_step: float) -> Floats:
        """The C at which `nodes` have `value` on the `given` basis."""
        if given not in self._scales:
            self._scales[given] = [part.concrete.scale(given) for part in self.parts] @ self.volumes
        mass = value * self._scales[given][nodes]
        if given.counts == basis.TOTAL:
            return self.free_holding(mass, nodes, last_step)
        return mass / (self._pore_water() if given.counts == basis.FREE else self.volume)[nodes]

    def _pore_water(self) -> Floats:
        waters = [self.store.array(names.WATER, place) for place in range(len(self.parts))]
        return (self.volumes * waters).sum(axis=0)


def derivative(expression: Value, symbol: Value) -> Value:
    """That of an expression at the nodes, which is UFL's zero if it does not read `symbol`."""
    if symbol not in ufl.algorithms.extract_coefficients(expression):
        return ufl.zero()
    return ufl.algorithms.expand_derivatives(ufl.diff(expression, symbol))


def _invert(rising: Callable[[Floats], Floats], target: Floats, ceiling: Floats) -> Floats:
    """Solve rising(C) = `target` for C, which only a negative storage can take over `ceiling`.

    Newton's method works on logarithms, where isotherms are nearly straight, and gives way to
    bisection when it would leave the bracket.
    """
    some = ceiling > _NOTHING
    target = np.where(some, target, 1.0)
    guess = np.log(np.where(some, ceiling, 1.0))
    low, high = guess - 50, guess + 10
    for _ in range(_TRIES):
        value = np.maximum(rising(np.exp(guess)), 1e-300)
        error = np.log(value / target) * some
        if np.abs(error).max(initial=0.0) < 1e-12:
            break
        low, high = np.where(error < 0, guess, low), np.where(error > 0, guess, high)
        slope = np.log(rising(np.exp(guess + 1e-6)) / value) / 1e-6
        step = np.where(some, error / slope, 0.0)
        inside = (np.abs(step) < 0.9 * (high - low)) | (np.abs(error) < 1e-12)
        guess = np.where(inside & np.isfinite(step), guess - step, (low + high) / 2)
    return np.exp(guess) * some
