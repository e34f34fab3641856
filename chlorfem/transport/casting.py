"""The state of each node when new concrete is cast, alone or against old concrete."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.laws import basis
from chlorfem.laws.concrete import Concrete
from chlorfem.transport.engine import Fields
from chlorfem.transport.model import Start


class Cast(NamedTuple):
    temperature: Floats
    humidity: Floats
    mass: Floats  # of chloride in each node's volume
    cast_in: float  # how much of it came with the new concrete
    added: Mapping[str, Floats] | None = None  # the user's fields


def cast(volumes: Floats, concretes: Sequence[Concrete], start: Start) -> Cast:
    """Fill `volumes`, by region and node, with new concrete."""
    mass = _chloride_in(volumes, concretes, start)
    ones = np.ones(len(mass))
    fields = start.temperature * ones, start.humidity * ones
    return Cast(*fields, mass, float(mass.sum()), start.added)


class Recasting:
    """Replaces the concrete of some regions, as often as need be.

    A node on the joint keeps exactly the chloride of its share of the old concrete.
    """

    def __init__(self, volumes: Floats, replaced: Sequence[bool]) -> None:
        self._new = volumes * np.array(replaced)[:, None]
        self._kept = volumes - self._new
        self._share = self._new.sum(axis=0) / volumes.sum(axis=0)

    def __call__(
        self,
        old: Fields,
        concretes: Sequence[Concrete],
        start: Start,
        added: Mapping[str, Floats],
    ) -> Cast:
        mass, cast_in = np.add.reduce(self._kept * old.total), 0.0
        if start.chloride.value or start.total:
            fresh = _chloride_in(self._new, concretes, start)
            mass, cast_in = mass + fresh, float(fresh.sum())
        return Cast(
            self._blend(old.temperature, start.temperature),
            self._blend(old.humidity, start.humidity),
            mass,
            cast_in,
            {name: self._blend(values, start.added[name]) for name, values in added.items()},
        )

    def _blend(self, old: Floats, new: Floats | float) -> Floats:
        return old + self._share * (new - old)


def _chloride_in(volumes: Floats, concretes: Sequence[Concrete], start: Start) -> Floats:
    mass = np.zeros(volumes.shape[1])
    if start.chloride.value or start.total:
        for volume, concrete in zip(volumes, concretes, strict=True):
            mass += volume * total_chloride(concrete, start)
    return mass


def total_chloride(concrete: Concrete, start: Start) -> Floats:
    """In kg per m³ of concrete."""
    if concrete.name in start.total:
        return start.total[concrete.name]
    given = start.chloride
    amount = given.value * concrete.scale(given.basis)
    amounts = np.asarray(amount if start.profile is None else amount * start.profile)
    if given.basis.counts == basis.TOTAL:
        return amounts
    water = concrete.moisture.water(start.humidity, start.temperature)
    free = amounts if given.basis.counts == basis.IN_SOLUTION else amounts / water
    return water * free + concrete.chloride.bound(free)
