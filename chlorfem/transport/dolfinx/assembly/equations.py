"""The residual and the Jacobian of equations that are solved together, in one time step.

With τ = dt / a0, a step asks at each owned node that

    stored − load + τ (outflow − created − inflow) = 0,

where the load is the history of what the node stored.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import ufl

from chlorfem.arrays import Floats
from chlorfem.physics import symbols as names
from chlorfem.transport.dolfinx.assembly.integrals import Integral
from chlorfem.transport.dolfinx.assembly.lumped import Lumped, nodal_source
from chlorfem.transport.dolfinx.assembly.terms import is_zero
from chlorfem.transport.dolfinx.body import Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.linear import LinearSolver
from chlorfem.transport.dolfinx.surfaces import Surface


class Equations:
    """Those of `unknowns`, of which the first meets the `Surface`, and the others are fields.

    Args:
        name: That of the first, for the prefix of PETSc's options.
        points: The number of Gauss points on an edge.

    Attributes:
        values: (unknowns, owned nodes), in the store.
        excess: After `residual`, what the first equation lacks before its surface is counted.
        reads: The names of all that the terms read.
        linear: Whether the Jacobian depends on nothing but the step and the surface.
    """

    def __init__(
        self, name: str, domain: Domain, body: Body, unknowns: Sequence[str], points: int
    ) -> None:
        self.domain, self.unknowns = domain, unknowns
        first = body.physics.unknowns.index(unknowns[0])
        self.rows = slice(first, first + len(unknowns))
        self._local = body.store.unknowns[self.rows]
        self.values = self._local[:, : domain.owned]
        self.lumped = lumped = Lumped(domain, body, unknowns)
        self.integrals = list(_integrals(body, unknowns, points))
        self.reads = lumped.reads.union(*(each.reads for each in self.integrals))
        slope_reads = lumped.slope_reads.union(*(each.slope_reads for each in self.integrals))
        self.linear = slope_reads <= {names.TAU}

        row, column, node = np.indices(lumped.slopes.shape).reshape(3, -1)
        entries = [(row, node, column, node), *(each.entries for each in self.integrals)]
        ends = np.cumsum([len(each[0]) for each in entries])
        self._slopes = np.zeros(ends[-1])
        self._diagonal, *self._of_integrals = np.split(self._slopes, ends[:-1])
        self._assembled = self._slopes[ends[0] :]
        joined = [np.concatenate(each) for each in zip(*entries, strict=True)]
        self.solver = LinearSolver(domain, len(unknowns), joined, f"chlorfem_{name}_")

    def prepare(self, tau: float, load: Floats, surface: Surface) -> None:
        self.tau, self.load, self.surface = tau, load, surface
        if len(surface.held):
            self.values[0, surface.held] = surface.held_at

    def residual(self) -> Floats:
        """(unknowns, owned nodes), at the present values. Held nodes have none."""
        surface, lumped = self.surface, self.lumped
        lumped.hold(self.values)
        self.share()
        lumped.evaluate()
        residual = lumped.kept - self.load
        if self.integrals:
            residual += self.tau * self._outflow()
        self.excess = residual[0].copy()
        if surface.transfer is not None:
            residual[0] += self.tau * (surface.transfer * self.values[0] - surface.supply)
        if len(surface.held):
            residual[0, surface.held] = 0.0
        for row in range(1, len(residual)):
            residual[row, lumped.held[row]] = 0.0
        return residual

    def linearise(self) -> bool:
        """Make the Jacobian at the values of the last `residual`. False if it is not finite."""
        self.lumped.differentiate()
        self._diagonal[:] = self.lumped.slopes.ravel()
        if self.surface.transfer is not None:
            self._diagonal[: self.domain.owned] += self.tau * self.surface.transfer
        for integral, slopes in zip(self.integrals, self._of_integrals, strict=True):
            integral.slopes(slopes)
        self._assembled *= self.tau
        return self.solver.assemble(self._slopes, [self.surface.held, *self.lumped.held[1:]])

    def share(self) -> None:
        self.domain.share(self._local)

    def created(self) -> float:
        """What this rank's sources added to the first equation in the step, by `residual`."""
        nodes = self._local.shape[1]
        in_cells = (each.outflow()[:nodes] for each in self.integrals if each.sites.link is None)
        return self.tau * float(self.lumped.created[0].sum() - sum(map(np.sum, in_cells)))

    def _outflow(self) -> Floats:
        for integral in self.integrals:
            integral.assemble()
        outflow = self.integrals[0].outflow()
        for integral in self.integrals[1:]:
            outflow += integral.outflow()
        return self.domain.collect(outflow.reshape(self._local.shape))


def _integrals(body: Body, unknowns: Sequence[str], points: int) -> Iterator[Integral]:
    """The built-in fluxes on links, the user's on edges, and sources with gradients at corners."""
    for place, part in enumerate(body.parts):
        terms, line, where = part.terms, part.line_terms, (body.store, place)
        edge = part.links.edge
        own = [line.built_in(name, "flux", line.of(name, edge))[0] for name in unknowns]
        if not all(map(is_zero, own)):
            yield Integral(own, unknowns, points, part.links, *where)
        if not body.physics:
            continue
        if not all(is_zero(terms.added(name, "flux", terms.of(name))) for name in unknowns):
            edge = part.edges.edge
            added = [ufl.dot(terms.added(n, "flux", terms.of(n, edge)), edge) for n in unknowns]
            yield Integral(added, unknowns, points, part.edges, *where)
        sources = [nodal_source(terms, name, nodal=False) for name in unknowns]
        if not all(map(is_zero, sources)):
            yield Integral(sources, unknowns, 1, part.corners, *where)
