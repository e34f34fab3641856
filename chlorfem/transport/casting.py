"""The state of each node when new concrete is placed, alone or against old concrete."""

from collections.abc import Sequence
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


def cast(
    volumes: Floats,
    concretes: Sequence[Concrete],
    start: Start,
    old: Fields | None = None,
    replaced: Sequence[bool] = (),
) -> Cast:
    """Fill the `replaced` regions with new concrete, or all of them if there is no `old`.

    A node on the joint keeps exactly the chloride of its share of the old concrete.
    """
    new = volumes if old is None else volumes * np.array(replaced)[:, None]
    mass = np.zeros(volumes.shape[1])
    if start.chloride.value:
        for volume, concrete in zip(new, concretes, strict=True):
            mass += volume * _total_chloride(concrete, start)
    cast_in = float(mass.sum())
    if old is None:
        ones = np.ones(len(mass))
        return Cast(start.temperature * ones, start.humidity * ones, mass, cast_in)
    share = new.sum(axis=0) / volumes.sum(axis=0)
    return Cast(
        old.temperature + share * (start.temperature - old.temperature),
        old.humidity + share * (start.humidity - old.humidity),
        mass + ((volumes - new) * old.total).sum(axis=0),
        cast_in,
    )


def _total_chloride(concrete: Concrete, start: Start) -> Floats:
    given = start.chloride
    amount = given.value * concrete.scale(given.basis)
    amounts = np.asarray(amount if start.profile is None else amount * start.profile)
    if given.basis.counts == basis.TOTAL:
        return amounts
    water = concrete.moisture.water(start.humidity, start.temperature)
    free = amounts if given.basis.counts == basis.IN_SOLUTION else amounts / water
    return water * free + concrete.chloride.bound(free)
