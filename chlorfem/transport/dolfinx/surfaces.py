"""The exposed faces, lumped onto their nodes by vertex quadrature."""

import math

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.exposure.boundary import CHLORIDE, CHLORIDE_TRANSFER
from chlorfem.laws.basis import IN_SOLUTION
from chlorfem.transport.dolfinx.body import Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.equation import Surface
from chlorfem.transport.elements import facet_shares
from chlorfem.transport.model import Model


class Surfaces:
    """Turns the conditions of the boundaries, one row each, into what each field meets."""

    def __init__(self, domain: Domain, model: Model) -> None:
        mesh = model.mesh
        shares = facet_shares(mesh)
        areas = np.zeros((len(model.boundaries), len(mesh.points)))
        boundary = model.face_boundary[mesh.facet_face]
        np.add.at(areas, (boundary[:, None], mesh.facets), shares)
        areas = domain.own(areas)
        self._nodes = np.flatnonzero(areas.any(axis=0))
        self._areas = areas[:, self._nodes]  # (boundaries, nodes)
        self._touches = self._areas > 0
        self._bases = [each.basis for each in model.boundaries]

    def exchange(self, outside: Floats, transfer: Floats) -> Surface:
        """For T or h, given a value and a transfer coefficient for each boundary."""
        return Surface(self._nodes, transfer @ self._areas, (transfer * outside) @ self._areas)

    def chloride(self, conditions: Floats, body: Body) -> Surface:
        """For C, with the water that `body` has now."""
        transfer, supply = np.zeros((2, len(self._nodes)))
        highest = np.full(len(self._nodes), -math.inf)
        for place, row in enumerate(conditions.tolist()):
            if not row[CHLORIDE_TRANSFER]:
                continue
            free, basis = row[CHLORIDE], self._bases[place]
            if basis.counts != IN_SOLUTION:
                free = body.free_at(free, basis, self._nodes)
            if row[CHLORIDE_TRANSFER] == math.inf:
                np.maximum(highest, free, out=highest, where=self._touches[place])
            else:
                transfer += row[CHLORIDE_TRANSFER] * self._areas[place]
                supply += row[CHLORIDE_TRANSFER] * self._areas[place] * free
        held = highest > -math.inf
        return Surface(self._nodes, transfer, supply, self._nodes[held], highest[held])
