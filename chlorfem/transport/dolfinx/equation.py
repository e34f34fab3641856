"""One field's equation for one step, solved by Newton's method with a Jacobian that is reused."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from dolfinx import fem, la

from chlorfem.arrays import Floats, Ints
from chlorfem.transport.dolfinx.domain import Domain, cpp
from chlorfem.transport.dolfinx.jit import Compiled
from chlorfem.transport.dolfinx.linear import LinearSolver

_ITERATIONS = 100
_RESOLVED = 1e-8  # of the largest correction: no tolerance need be tighter
_SLOW = 0.1  # a correction this large against the last one calls for a new Jacobian


class Surface(NamedTuple):
    """What a field meets at the owned nodes of the exposed faces."""

    nodes: Ints
    # The inflow at `nodes` is supply − transfer u, which is ∫ B (outside − u) v.
    transfer: Floats
    supply: Floats
    held: Ints = np.empty(0, dtype=np.int64)
    held_at: Floats = np.empty(0)


class Equation:
    """forms(u) − load − τ inflow(u) = 0 at each owned node."""

    def __init__(
        self,
        name: str,
        domain: Domain,
        unknown: fem.Function,
        forms: Sequence[Compiled],
        stride: float = math.inf,
    ) -> None:
        """No iteration moves a node by more than `stride`."""
        self._domain = domain
        self._unknown = unknown
        self._values = unknown.x.array[: domain.owned]
        self._forms = [each.residual for each in forms]
        self._stride = stride
        self._solver = LinearSolver(domain, [each.jacobian for each in forms], f"chlorfem_{name}_")
        self._vector = la.vector(domain.space.dofmap.index_map)
        self._assembled = self._vector.array
        self._correction = np.zeros(domain.owned)
        self._built_for: tuple[float, bytes] | None = None
        # After `solve`: forms(u) − load, which at the surface is τ times the inflow.
        self.excess = np.zeros(domain.owned)

    def prepare(
        self, tau: float, load: Floats | float, surface: Surface, transfers: Floats
    ) -> None:
        """Set the step. `transfers` are those of all boundaries, which every rank knows alike."""
        self._tau, self._load, self._surface = tau, load, surface
        self._transfers = transfers.tobytes()
        built = self._built_for
        if built and (built[1] != self._transfers or abs(tau / built[0] - 1) > _SLOW):
            self.forget()
        self._values[surface.held] = surface.held_at

    def solve(self, tolerance: float, settled: Callable[[], bool] = lambda: True) -> bool:
        """Iterate until no correction is over `tolerance` and `settled()`. All ranks agree."""
        stride, last = self._stride, math.inf
        for _ in range(_ITERATIONS):
            self._domain.share(self._unknown)
            residual = self._residual()
            size = self._correct(residual) if self._built_for else math.inf
            if size <= tolerance and settled():
                return True
            if size >= _SLOW * last:
                size = self._correct(residual) if self._linearise() else math.inf
                if size <= tolerance and settled():
                    return True
            if size == math.inf:
                break
            if size > stride:
                self._correction.clip(-stride, stride, out=self._correction)
            self._values -= self._correction
            if size > _SLOW * last:
                self.forget()
            last = size
            tolerance = max(tolerance, _RESOLVED * min(size, stride))
        self.forget()
        return False

    def polish(self) -> None:
        """Apply the correction that `solve` found small enough. `excess` does not follow it."""
        self._values -= self._correction
        self._domain.share(self._unknown)

    def forget(self) -> None:
        """Make a new Jacobian when one is next needed."""
        self._built_for = None

    def close(self) -> None:
        self._solver.close()

    def _residual(self) -> Floats:
        assembled, surface = self._assembled, self._surface
        assembled[:] = 0.0
        for form in self._forms:
            add_form(assembled, form)
        if self._domain.parallel:
            self._vector.scatter_reverse(la.InsertMode.add)
        self.excess = assembled[: self._domain.owned] - self._load
        residual, nodes = self.excess.copy(), surface.nodes
        residual[nodes] += self._tau * (surface.transfer * self._values[nodes] - surface.supply)
        residual[surface.held] = 0.0
        return residual

    def _linearise(self) -> bool:
        diagonal = np.zeros(self._domain.owned)
        diagonal[self._surface.nodes] = self._tau * self._surface.transfer
        self._built_for = self._tau, self._transfers
        return self._solver.assemble(diagonal, self._surface.held)

    def _correct(self, residual: Floats) -> float:
        self._solver.solve(residual, self._correction)
        return self._domain.largest(self._correction)


def add_form(values: Floats, form: fem.Form) -> None:
    """`fem.assemble_vector`, less the dispatch that costs more than a small mesh does."""
    compiled = form._cpp_object
    cpp.fem.assemble_vector(
        values, compiled, cpp.fem.pack_constants(compiled), cpp.fem.pack_coefficients(compiled)
    )
