"""Chloride on any basis, from the fields that an engine gives."""

from chlorfem.arrays import Floats, Ints
from chlorfem.laws.basis import IN_SOLUTION, TOTAL, Basis
from chlorfem.laws.concrete import Concrete
from chlorfem.transport.engine import Fields


def chloride_on(
    basis: Basis, fields: Fields, concrete: Concrete, region: int, nodes: Ints | slice
) -> Floats:
    """The chloride at `nodes` of a region that is made of `concrete`.

    The total is the engine's own, since only the engine knows all that binding depends on.
    """
    if basis.counts == IN_SOLUTION:
        return fields.free[nodes]
    if basis.counts == TOTAL:
        return fields.total[region][nodes] / concrete.scale(basis)
    water = concrete.moisture.water(fields.humidity[nodes], fields.temperature[nodes])
    return water * fields.free[nodes] / concrete.scale(basis)
