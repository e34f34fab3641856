"""One step for given concretes: heat, then moisture, then chloride."""

import math
from collections.abc import Callable

import numpy as np
import ufl
from dolfinx import fem

from chlorfem.arrays import Floats, Ints
from chlorfem.exposure import boundary
from chlorfem.laws.ops import Value
from chlorfem.transport.dolfinx import forms
from chlorfem.transport.dolfinx.body import Body, Part
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.equation import Equation, Surface, add_form
from chlorfem.transport.dolfinx.extended_laws import DRY
from chlorfem.transport.dolfinx.jit import compile_form, compile_residual
from chlorfem.transport.dolfinx.mass_balance import MassBalance, remove_undershoot
from chlorfem.transport.dolfinx.probes import Monitor
from chlorfem.transport.dolfinx.state import State, Step
from chlorfem.transport.dolfinx.surfaces import Surfaces
from chlorfem.transport.model import Model

# The size of a last Newton correction. Those of T and h are then applied, which leaves far less.
_HEAT_TOLERANCE = 1e-3  # K
_HUMIDITY_TOLERANCE = 1e-5
_CHLORIDE_TOLERANCE = 1e-5  # over the highest C
_NO_CHLORIDE = 1e-12  # kg/m³
_HUMIDITY_STRIDE = 0.1
_HEAT, _WATER, _CHLORIDE = range(3)


class Stepper:
    def __init__(self, model: Model, domain: Domain, body: Body, u: forms.Variables) -> None:
        self.body = body
        self._domain = domain
        self._u = u
        self._strictness = 1 / max(model.refinement, 1.0) ** 2
        self._temperature, self._humidity, self._free = (
            np.asarray(each.x.array, float) for each in (u.temperature, u.humidity, u.free)
        )
        self._surfaces = Surfaces(domain, model)
        self._monitor = Monitor(domain, body, model.threshold)
        self._cell_region = model.mesh.cell_region[domain.cells]
        self._heat = self._moisture = None
        self._flows = []
        if model.heat_moves:
            self._heat = self._equation("heat", u.temperature, forms.heat)
        if model.moisture_moves:
            self._moisture = self._equation(
                "moisture", u.humidity, forms.moisture, _HUMIDITY_STRIDE
            )
            self._flows = [compile_form(forms.flow(part, u), domain) for part in body.parts]
        self._chloride = self._equation("chloride", u.free, forms.chloride)

    def _equation(
        self,
        name: str,
        unknown: fem.Function,
        form: Callable[..., ufl.Form],
        stride: float = math.inf,
    ) -> Equation:
        def compiled(part: Part) -> Value:
            residual = form(part, self._u)
            return compile_residual(residual, unknown, self._domain)

        return Equation(name, self._domain, unknown, list(map(compiled, self.body.parts)), stride)

    def start(self, temperature: Floats, humidity: Floats, mass: Floats) -> State:
        """The state with these values over the whole mesh."""
        domain = self._domain
        self._temperature[:] = temperature[domain.nodes]
        self._humidity[:] = humidity[domain.nodes]
        self.body.follow(self._humidity, self._temperature)
        mass = domain.own(mass)
        self._free[: domain.owned] = self.body.free_holding(mass)
        domain.share(self._u.free)
        self.forget()
        return self._state(mass, 0.0, np.empty(0, dtype=int), 0.0, 0.0)

    def take(self, step: Step, damage: Floats) -> State | None:
        """The state after `step`, or None on every rank if it does not converge."""
        self._u.tau.value = step.tau
        if self._moisture is None:
            self._temperature[:], self._humidity[:] = step.air
            self.body.follow(*step.air[::-1])
        elif not (self._step_heat(step) and self._step_moisture(self._moisture, step)):
            return None
        np.multiply(step.ageing[self._cell_region], damage, out=self._u.factor.x.array)
        return self._step_chloride(step)

    def _step_heat(self, step: Step) -> bool:
        now, before = step.now, step.before
        self._humidity[:] = step.guess(now.humidity, before.humidity).clip(DRY, 1.0)
        if self._heat is None:
            self._temperature[:] = step.air[0]
            return True
        self._temperature[:] = step.guess(now.temperature, before.temperature)
        self._u.past_temperature.x.array[:] = step.history(now.temperature, before.temperature)
        outside, transfer = (
            step.surface[:, boundary.TEMPERATURE],
            step.surface[:, boundary.HEAT_TRANSFER],
        )
        surface = self._surfaces.exchange(outside, transfer)
        self._heat.prepare(step.tau, self._source(step, _HEAT), surface, transfer)
        if not self._heat.solve(_HEAT_TOLERANCE * self._strictness):
            return False
        self._heat.polish()
        return True

    def _step_moisture(self, equation: Equation, step: Step) -> bool:
        load = step.history(step.now.water, step.before.water) + self._source(step, _WATER)
        outside, transfer = (
            step.surface[:, boundary.HUMIDITY],
            step.surface[:, boundary.MOISTURE_TRANSFER],
        )
        equation.prepare(step.tau, load, self._surfaces.exchange(outside, transfer), transfer)
        if not equation.solve(_HUMIDITY_TOLERANCE * self._strictness):
            return False
        equation.polish()
        self.body.follow(self._humidity, self._temperature)
        flow: Value = self._u.flow.x.array
        flow[:] = 0.0
        for form in self._flows:
            add_form(flow, form)
        return True

    def _step_chloride(self, step: Step) -> State | None:
        now, before, equation = step.now, step.before, self._chloride
        np.maximum(step.guess(now.free, before.free), 0.0, out=self._free)
        source = self._source(step, _CHLORIDE)
        load = step.history(now.mass, before.mass) + source
        surface = self._surfaces.chloride(step.surface, self.body)
        if self._moisture:
            self._foresee(step, surface)
        equation.prepare(step.tau, load, surface, step.surface[:, boundary.CHLORIDE_TRANSFER])
        balance = MassBalance(self._domain, equation, surface, load, source, now.gross)
        tolerance = _CHLORIDE_TOLERANCE * self._strictness * self._domain.largest(self._free)
        if not equation.solve(max(tolerance, _NO_CHLORIDE), balance.balance):
            return None
        mass, supplied = remove_undershoot(
            self._domain, self.body, self._free[: self._domain.owned], surface.held
        )
        self._domain.share(self._u.free)
        net = step.history(now.net, before.net) + balance.gained + supplied
        return self._state(
            mass, balance.remainder, surface.held, net, now.gross + abs(net - now.net)
        )

    def _foresee(self, step: Step, surface: Surface) -> None:
        """About the C that holds the extrapolated chloride in the new water. It marks fronts."""
        foreseen, guess = self._u.foreseen_free, self._free[: self._domain.owned]
        mass = np.maximum(step.guess(step.now.mass, step.before.mass), 0.0)
        free = guess * mass / np.maximum(self.body.chloride(guess), 1e-300)
        free[surface.held] = surface.held_at
        foreseen.x.array[: self._domain.owned] = free
        self._domain.share(foreseen)

    def _source(self, step: Step, field: int) -> Value:
        if step.sources is None:
            return 0.0
        return step.tau * self.body.volume * self._domain.own(step.sources[field])

    def _state(self, mass: Floats, remainder: Value, held: Ints, net: float, gross: float) -> State:
        fields = self._temperature.copy(), self._humidity.copy(), self._free.copy()
        # Newton's remainder stays in the mass balance, so the next step makes up for it.
        amounts = self.body.water(), mass - remainder, mass / self.body.volume
        return State(*fields, *amounts, held, net, gross, self._monitor.read(*fields))

    def forget(self) -> None:
        """Start the next step with new Jacobians."""
        for equation in filter(None, (self._heat, self._moisture, self._chloride)):
            equation.forget()

    def close(self) -> None:
        for equation in filter(None, (self._heat, self._moisture, self._chloride)):
            equation.close()
