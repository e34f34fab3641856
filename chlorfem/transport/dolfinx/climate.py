"""Heat and moisture in one step: the air's, solved, or replayed from a cycle."""

import math

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.exposure import boundary
from chlorfem.laws.concrete import Concrete
from chlorfem.physics import symbols as names
from chlorfem.transport import cycle as cycles
from chlorfem.transport.dolfinx.assembly.equations import Equations
from chlorfem.transport.dolfinx.assembly.newton import Newton
from chlorfem.transport.dolfinx.body import Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.state import H, Step, T
from chlorfem.transport.dolfinx.surfaces import Surfaces
from chlorfem.transport.model import Model
from chlorfem.transport.time_steps.bounds import common_period, longest_step

# The size of a last Newton correction. It is then applied, which leaves far less.
_HEAT_TOLERANCE = 1e-3  # K
_HUMIDITY_TOLERANCE = 1e-5
_HUMIDITY_STRIDE = 0.1
# In short steps: the imbalance that a node may take into the next step, over the water it holds.
_WATER_REMAINDER, _MILD_WATER_REMAINDER = 1e-3, 1e-2
_NO_WATER = 1e-4  # m³/m³
# Gauss points on an edge. Six follow a conductivity that changes a thousandfold along it.
_KIRCHHOFF_POINTS, _SMOOTH_POINTS = 6, 2
_MILD_CONTRAST = 100.0  # between the conductivities of wet and dry concrete
_FRESH_JACOBIAN = 24  # steps, counted from time zero, so that each period is solved alike


class Climate:
    """It sets T, h and what follows from them in the store.

    Attributes:
        mild: Whether the steps are short, and no law or term can make a sharp wetting front.
        reads: The unknowns solved after them that their equations read.
        stored: (2, owned nodes): the heat and water stored after the step.
    """

    def __init__(
        self, model: Model, domain: Domain, body: Body, surfaces: Surfaces, short_steps: bool
    ) -> None:
        self._domain, self._body, self._surfaces = domain, body, surfaces
        self._strictness = strictness(model)
        self._values, self._flow = body.store.unknowns[: H + 1], body.store.array(names.FLOW)
        self.stored = np.zeros((2, domain.owned))
        self._air: list[float] | None = None
        self._heat = self._moisture = None
        concretes = [part.concrete for part in body.parts]
        self.mild = short_steps and not body.physics and all(map(_is_mild, concretes))
        points = _SMOOTH_POINTS if self.mild else _KIRCHHOFF_POINTS
        self._remainder = _MILD_WATER_REMAINDER if self.mild else _WATER_REMAINDER
        reads: set[str] = set()
        if model.heat_moves:
            latent = any(each.moisture.vapour for each in concretes)
            heat_points = points if latent else _SMOOTH_POINTS
            self._heat = Newton(Equations("heat", domain, body, ["temperature"], heat_points))
            reads |= self._heat.equations.reads
            if not any(each.unknown == "temperature" for each in body.physics.entries):
                reads.discard("humidity")  # for the built-in terms, its extrapolation will do
        if model.moisture_moves:
            moisture = Equations("moisture", domain, body, ["humidity"], points)
            self._moisture = Newton(moisture, _HUMIDITY_STRIDE)
            reads |= moisture.reads - {"humidity"}
        self.reads = reads & set(body.physics.unknowns[H:])
        self._short_steps = short_steps and not self.reads
        repeats = model.moisture_moves and self.reads <= {"humidity"} and names.TIME not in reads
        nodes = int(domain.largest(np.array([len(domain.nodes)])))
        period = common_period(model) if repeats else None
        cycle = cycles.empty_cycle(period, longest_step(model), nodes)
        self._cycle = cycle._replace(fields=cycle.fields[..., : len(domain.nodes)])

    @property
    def solvers(self) -> list[Newton]:
        return [each for each in (self._heat, self._moisture) if each]

    def follow(self) -> None:
        """Find what follows from the T and h in the store."""
        self._air = None
        self._body.follow()
        self.stored[H] = self._body.water[: self._domain.owned]
        if self._heat and self._heat.equations.lumped.transient[0]:
            self._heat.equations.lumped.evaluate()
            self.stored[T] = self._heat.equations.lumped.stored[0]

    def interrupt(self) -> None:
        """The fields have been changed from outside."""
        cycles.interrupt(self._cycle)

    def step(self, step: Step, loads: Floats) -> bool:
        if self._moisture is None:
            self._values[T], self._values[H] = step.air
            if step.air != self._air:
                self.follow()
                self._air = step.air
            return True
        if cycles.settled(self._cycle):
            before, after, share = cycles.rows_at(self._cycle, step.time)
            self._values[:] = before + share * (after - before) if share else before
            self.follow()
            self._find_flow(self._moisture.equations, assemble=True)
            return True
        if not (self._step_heat(step, loads) and self._step_moisture(self._moisture, step, loads)):
            return False
        self.follow()
        if self._short_steps:  # only an open face makes up for a remainder at once
            closed = self._moisture.equations.surface.transfer == 0
            self.stored[H] -= closed * self._moisture.residual[0]
        self._find_flow(self._moisture.equations, assemble=not self._short_steps)
        return True

    def accept(self, time: float, values: Floats) -> None:
        """Note a step that has been taken, for the cycle."""
        cycle = self._cycle
        if cycles.settled(cycle) or (row := cycles.meet(cycle, time)) < 0:
            return
        drift = values[: H + 1] - cycle.fields[row]
        if cycles.recording(cycle):
            cycle.fields[row] = values[: H + 1]
        largest = self._domain.largest
        cycles.judge(cycle, largest(drift[T]), largest(drift[H]), self._strictness)
        if self._moisture and row % _FRESH_JACOBIAN == 0:
            self._moisture.forget()

    def _step_heat(self, step: Step, loads: Floats) -> bool:
        if (heat := self._heat) is None:
            self._values[T] = step.air[0]
            return True
        surface = self._surfaces.exchange(
            step.surface[:, boundary.TEMPERATURE], step.surface[:, boundary.HEAT_TRANSFER]
        )
        heat.equations.prepare(step.tau, loads[T], surface)
        if heat.equations.linear and heat.equations.solver.direct:
            return heat.solve_linear()
        if not heat.solve(_HEAT_TOLERANCE * self._strictness):
            return False
        heat.polish()
        return True

    def _step_moisture(self, moisture: Newton, step: Step, loads: Floats) -> bool:
        surface = self._surfaces.exchange(
            step.surface[:, boundary.HUMIDITY], step.surface[:, boundary.MOISTURE_TRANSFER]
        )
        moisture.equations.prepare(step.tau, loads[H], surface)
        if self._short_steps:
            assert surface.transfer is not None
            water = step.now.stored[H] + _NO_WATER * self._body.volume[: self._domain.owned]
            exchange = step.tau * _HUMIDITY_TOLERANCE * surface.transfer
            allowed = self._strictness * (self._remainder * np.abs(water) + exchange)
            return moisture.solve_short_step(allowed)
        if not moisture.solve(_HUMIDITY_TOLERANCE * self._strictness):
            return False
        moisture.polish()
        return True

    def _find_flow(self, moisture: Equations, assemble: bool) -> None:
        """The mean of q · t on each link, so that chloride rides on the flow that moved water."""
        flow = self._flow
        for integral in moisture.integrals:
            sites = integral.sites
            if sites.link is None:
                continue
            if assemble:
                integral.assemble()
            if sites.cell is None:
                flow[sites.link] = integral.means()
            else:
                added = np.bincount(sites.link, sites.weight * integral.means(), len(flow))
                flow += added / self._body.edges.link_conductance


def strictness(model: Model) -> float:
    """The factor on the solver's tolerances, which fall with the error of the method."""
    return 1 / max(model.refinement, 1.0) ** 2


def _is_mild(concrete: Concrete) -> bool:
    if concrete.moisture.flux is None:
        return True
    conductivity = concrete.moisture.flux(np.linspace(0.3, 1.0, 50), 293.0)[0]
    return bool(np.max(conductivity) < _MILD_CONTRAST * np.min(conductivity) < math.inf)
