"""The concretes of a member, and the water and chloride that they hold at its nodes."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from dolfinx import fem

from chlorfem.arrays import Floats, Ints
from chlorfem.laws import basis
from chlorfem.laws.concrete import Concrete
from chlorfem.laws.ops import Value
from chlorfem.transport.dolfinx.calculus import Calculus
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.extended_laws import extended
from chlorfem.transport.elements import lumped_volumes

_NOTHING = 1e-200  # kg/m³
_TRIES = 100


class Pores:
    """One concrete's coefficients for chloride, at the nodes. They follow from T and h."""

    def __init__(self, domain: Domain) -> None:
        self.water = fem.Function(domain.space)  # w
        self.diffusion = fem.Function(domain.space)  # w D
        self.carried = fem.Function(domain.space)  # κ


class Part:
    """All the regions of one concrete."""

    def __init__(self, domain: Domain, concrete: Concrete, regions: Ints, volume: Floats) -> None:
        self.concrete = extended(concrete)
        self.regions = regions
        self.volume = volume  # that each owned node stands for
        cells = np.flatnonzero(np.isin(domain.whole.cell_region[domain.cells], regions))
        self.cells = Calculus(
            domain.mesh.ufl_domain(),
            cells.astype(np.int32),
            domain.corner_weights,
            domain.thickness,
        )
        self.pores = pores = Pores(domain)
        self.water = pores.water.x.array
        self._diffusion = pores.diffusion.x.array
        self._carried = pores.carried.x.array

    def follow(self, humidity: Value, temperature: Value) -> None:
        """Bring `pores` in line with T and h."""
        concrete = self.concrete
        self.water[:] = water = concrete.moisture.water(humidity, temperature)
        self._diffusion[:] = water * concrete.chloride.diffusivity(humidity, temperature, water)
        self._carried[:] = concrete.moisture.carried(water)

    def total(self, free: Floats, nodes: Ints | slice) -> Floats:
        """w C + Cb at `nodes`, where C is `free`."""
        return self.water[nodes] * free + self.concrete.chloride.bound(free)


class Body:
    """Amounts here are of the owned nodes, each in its lumped volume."""

    def __init__(self, domain: Domain, concretes: Sequence[Concrete]) -> None:
        self.concretes = tuple(concretes)
        volumes = domain.own(lumped_volumes(domain.whole))
        self.volume = volumes.sum(axis=0)
        self._owned = slice(domain.owned)
        self.parts = []
        for concrete in {id(each): each for each in concretes}.values():
            regions = np.flatnonzero([each is concrete for each in concretes])
            self.parts.append(Part(domain, concrete, regions, volumes[regions].sum(axis=0)))

    def follow(self, humidity: Value, temperature: Value) -> None:
        for part in self.parts:
            part.follow(humidity, temperature)

    def water(self, nodes: Ints | slice | None = None) -> Floats:
        nodes = self._owned if nodes is None else nodes
        return self._sum(lambda part: part.volume[nodes] * part.water[nodes])

    def chloride(self, free: Floats, nodes: Ints | slice | None = None) -> Floats:
        nodes = self._owned if nodes is None else nodes
        return self._sum(lambda part: part.volume[nodes] * part.total(free, nodes))

    def free_holding(self, mass: Floats, nodes: Ints | slice | None = None) -> Floats:
        """The C at which `nodes` hold `mass`."""
        nodes = self._owned if nodes is None else nodes
        return _invert(partial(self.chloride, nodes=nodes), mass, mass / self.water(nodes))

    def free_at(self, value: float, given: basis.Basis, nodes: Ints) -> Floats:
        """The C at which `nodes` have `value` on the `given` basis."""
        mass = value * self._sum(lambda part: part.volume[nodes] * part.concrete.scale(given))
        if given.counts == basis.TOTAL:
            return self.free_holding(mass, nodes)
        return mass / (self.water(nodes) if given.counts == basis.FREE else self.volume[nodes])

    def _sum(self, amount: Callable[[Part], Floats]) -> Floats:
        first, *others = map(amount, self.parts)
        return sum(others, first)


def _invert(rising: Callable[[Floats], Floats], target: Floats, ceiling: Floats) -> Floats:
    """Solve rising(C) = `target` for C from 0 to `ceiling`.

    Newton's method works on logarithms, where isotherms are nearly straight, and gives way to
    bisection when it would leave the bracket.
    """
    some = ceiling > _NOTHING
    target = np.where(some, target, 1.0)
    guess = high = np.log(np.where(some, ceiling, 1.0))
    low = high - 50
    for _ in range(_TRIES):
        value = rising(np.exp(guess))
        error = np.log(value / target) * some
        if np.abs(error).max(initial=0.0) < 1e-12:
            break
        low, high = np.where(error < 0, guess, low), np.where(error > 0, guess, high)
        slope = np.log(rising(np.exp(guess + 1e-6)) / value) / 1e-6
        step = error / slope
        inside = (np.abs(step) < 0.9 * (high - low)) | (np.abs(error) < 1e-12)
        guess = np.where(inside, guess - step, (low + high) / 2)
    return np.exp(guess) * some
