"""The exposed faces, lumped onto their nodes by vertex quadrature."""

import math
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.exposure.boundary import CHLORIDE, CHLORIDE_TRANSFER
from chlorfem.laws.basis import IN_SOLUTION
from chlorfem.transport.dolfinx.body import Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.elements import facet_shares
from chlorfem.transport.model import Model

NO_NODES = np.empty(0, dtype=np.int64)


class Surface(NamedTuple):
    """What T, h or C meets at the owned nodes."""

    # The inflow is supply − transfer u, which is ∫ B (outside − u) v. None stands for zeros.
    transfer: Floats | None
    supply: Floats | None
    coefficients: list[float]  # B of each boundary, which every rank knows alike
    held: Ints = NO_NODES
    held_at: Floats = np.empty(0)


def face_areas(domain: Domain) -> Floats:
    """(faces, local nodes): the area of each exposed face that each node stands for."""
    mesh = domain.whole
    areas = np.zeros((len(mesh.faces), len(mesh.points)))
    np.add.at(areas, (mesh.facet_face[:, None], mesh.facets), facet_shares(mesh))
    return areas[:, domain.nodes]


class Surfaces:
    """Turns the conditions of the boundaries, one row each, into what T, h and C meet."""

    def __init__(self, domain: Domain, model: Model) -> None:
        self._areas = np.zeros((len(model.boundaries), domain.owned))
        np.add.at(self._areas, model.face_boundary, face_areas(domain)[:, : domain.owned])
        self._nodes = [np.flatnonzero(each) for each in self._areas]
        self._bases = [each.basis for each in model.boundaries]

    def exchange(self, outside: Floats, transfer: Floats) -> Surface:
        """For T or h, given a value and a transfer coefficient for each boundary."""
        areas = self._areas
        return Surface(transfer.dot(areas), (transfer * outside).dot(areas), transfer.tolist())

    def chloride(self, conditions: Floats, body: Body, last_step: float) -> Surface:
        """For C, with the water that `body` has now. `last_step` is that of `Body.free_holding`."""
        transfer = supply = None
        holds = []
        rates = conditions[:, CHLORIDE_TRANSFER].tolist()
        for place, rate in enumerate(rates):
            if not rate:
                continue
            nodes, basis, value = (
                self._nodes[place],
                self._bases[place],
                conditions[place, CHLORIDE],
            )
            if basis.counts == IN_SOLUTION:
                free = np.full(len(nodes), value)
            else:
                free = body.free_at(value, basis, nodes, last_step)
            if rate == math.inf:
                holds.append((nodes, free))
                continue
            if transfer is None or supply is None:
                transfer, supply = np.zeros((2, self._areas.shape[1]))
            transfer += rate * self._areas[place]
            supply[nodes] += rate * self._areas[place, nodes] * free
        if len(holds) > 1:
            highest = np.full(self._areas.shape[1], -math.inf)
            for nodes, free in holds:
                highest[nodes] = np.maximum(highest[nodes], free)
            held = np.flatnonzero(highest > -math.inf)
            holds = [(held, highest[held])]
        return Surface(transfer, supply, rates, *(holds[0] if holds else ()))
