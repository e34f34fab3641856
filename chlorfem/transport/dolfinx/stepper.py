"""One step for given concretes: heat, then moisture, then chloride with the user's fields."""

import math

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.constants import HOUR
from chlorfem.laws.basis import TOTAL
from chlorfem.physics import symbols as names
from chlorfem.transport.dolfinx import mass_balance
from chlorfem.transport.dolfinx.assembly.equations import Equations
from chlorfem.transport.dolfinx.assembly.newton import Newton
from chlorfem.transport.dolfinx.assembly.sweeps import Sweeps
from chlorfem.transport.dolfinx.body import CHLORIDE, Body
from chlorfem.transport.dolfinx.climate import Climate, strictness
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.extended_laws import DRY
from chlorfem.transport.dolfinx.probes import Monitor
from chlorfem.transport.dolfinx.state import FIELDS, C, H, State, Step
from chlorfem.transport.dolfinx.surfaces import NO_NODES, Surface, Surfaces
from chlorfem.transport.model import Model

# The size of a last Newton correction, over the highest value.
_CHLORIDE_TOLERANCE = 1e-5
_FIELD_TOLERANCE = 1e-6
_NO_CHLORIDE = 1e-12  # kg/m³
# Under weather with readings this close, a node takes its imbalance into the next step. That is at
# most this share of the highest total chloride, in its own volume.
_SHORT_STEP = 3 * HOUR
_CHLORIDE_REMAINDER, _MILD_CHLORIDE_REMAINDER = 5e-4, 2e-3
# A step is solved again until what an earlier equation read of a later one is this exact.
_SWEEPS, _SWEEP_TOLERANCE = 25, 1e-5


class Stepper:
    def __init__(self, model: Model, domain: Domain, body: Body) -> None:
        self.body, self._domain, self._store = body, domain, body.store
        self._strictness, physics = strictness(model), model.physics
        short_steps = model.climate.interval <= _SHORT_STEP
        self._surfaces = Surfaces(domain, model)
        self._monitor = Monitor(domain, body, model.threshold)
        self.climate = Climate(model, domain, body, self._surfaces, short_steps)
        solutes = Equations("chloride", domain, body, physics.unknowns[C:], 1)
        self._solutes = Newton(solutes, wary=bool(physics))
        self._flows = model.moisture_moves
        self._has_sources = any(
            each.unknown == CHLORIDE and each.given.source is not None for each in physics.entries
        )
        lagging = set(self.climate.reads)
        if any(each.basis.counts == TOTAL for each in model.boundaries):
            for part in body.parts:  # the surface value then depends on all that stores chloride
                storage = part.terms.whole(CHLORIDE, "storage", part.terms.of(CHLORIDE))
                lagging |= part.terms.symbols.read_by([storage]) & set(physics.fields)
        self._lagging = sorted(map(physics.unknowns.index, lagging))
        self._short_steps = short_steps and not physics.fields and not lagging
        self._time, self._tau = self._store.array(names.TIME), self._store.array(names.TAU)
        self._link_factor = self._store.array(names.FACTOR)
        self._cell_region = model.mesh.cell_region[domain.cells]
        self._volume = body.volume[: domain.owned]
        self.damage(np.ones(len(domain.cells)))

    def damage(self, factors: Floats) -> None:
        """Set the factor on the diffusion coefficient of each local cell."""
        self._damage, self._link_damage = factors, self.body.edges.mean_by_link(factors)
        self.forget()

    def start(self, time: float, values: Floats, mass: Floats) -> State:
        """The state with these local values, but for C, which is what holds the owned `mass`."""
        self._load(time, values)
        mass_balance.hold(self._domain, self.body, mass)
        self._solutes.equations.lumped.evaluate()
        self.forget()
        self.climate.interrupt()
        return self._state(time, mass, 0.0, NO_NODES, 0.0, 0.0)

    def revisit(self, state: State) -> State:
        """`state` with the total chloride and the readings that follow from its values."""
        self._load(state.time, state.values)
        total = self.body.chloride()[: self._domain.owned] / self._volume
        return state._replace(total=total, readings=self._monitor.read())

    def show(self, state: State) -> None:
        """Fill the store from `state`. In short steps, C takes up Newton's remainder."""
        self.revisit(state)
        if self._short_steps:
            mass = mass_balance.without_debts(self._domain, state.stored[C])
            mass_balance.hold(self._domain, self.body, mass)

    def _load(self, time: float, values: Floats) -> None:
        self._time[...], self._store.unknowns[:] = time, values
        self.climate.follow()

    def take(self, step: Step) -> State | None:
        """The state after `step`, or None on every rank if it does not converge."""
        now, before, store = step.now, step.before, self._store
        self._time[...], self._tau[...] = step.time, step.tau
        values = store.unknowns
        values[:] = step.guess(now.values, before.values)
        np.minimum(np.maximum(values[H], DRY), 1.0, out=values[H])
        np.maximum(values[C], 0.0, out=values[C])
        store.past[:] = step.history(now.values, before.values)
        store.foreseen[:] = values
        loads, given = step.history(now.stored, before.stored), 0.0
        if step.sources is not None:
            sources = step.tau * self._volume * self._domain.own(step.sources)
            loads[:FIELDS] += sources
            given = sources[C].sum()
        np.multiply(step.ageing.take(self.body.edges.region), self._link_damage, self._link_factor)
        if self.body.physics:
            np.multiply(step.ageing.take(self._cell_region), self._damage, store.cell_factor)
        lagging, tolerance = self._lagging, _SWEEP_TOLERANCE * self._strictness
        sweeps = Sweeps(self._domain, values[lagging], tolerance) if lagging else None
        for sweep in range(_SWEEPS):
            if not self.climate.step(step, loads):
                return None
            balance = self._solve_solutes(step, loads[C:], given, first=not sweep)
            if balance is None:
                return None
            if sweeps is None or (better := sweeps.next(values[lagging])) is None:
                return self._finish(step, balance)
            values[lagging] = better
        return None

    def _solve_solutes(
        self, step: Step, loads: Floats, given: float, first: bool
    ) -> mass_balance.MassBalance | None:
        newton, equations, largest = self._solutes, self._solutes.equations, self._domain.largest
        last_step = 1e-2 * math.sqrt(self._strictness) if self._short_steps else 1e-6
        surface = self._surfaces.chloride(step.surface, self.body, last_step)
        if self._flows and first:
            self._foresee(step, surface)
        equations.prepare(step.tau, loads, surface)
        balance = mass_balance.MassBalance(equations, self._has_sources, given, step.now.gross)
        highest = largest(step.now.total) if self._short_steps else 0.0
        if highest > _NO_CHLORIDE:
            share = _MILD_CHLORIDE_REMAINDER if self.climate.mild else _CHLORIDE_REMAINDER
            allowed = share * self._strictness * highest * self._volume
            if surface.transfer is not None:
                allowed += step.tau * _CHLORIDE_TOLERANCE * highest * surface.transfer
            if not newton.solve_short_step(allowed):
                return None
            balance.balance()
            return balance
        tolerance = _CHLORIDE_TOLERANCE * self._strictness * largest(equations.values[0])
        fields = _FIELD_TOLERANCE * self._strictness
        solved = newton.solve(max(tolerance, _NO_CHLORIDE), balance.balance, fields)
        return balance if solved else None

    def _foresee(self, step: Step, surface: Surface) -> None:
        """Start from about the C that holds the extrapolated chloride in the new water."""
        owned, free = self._domain.owned, self._solutes.equations.values[0]
        mass = np.maximum(step.guess(step.now.total, step.before.total), 0.0) * self._volume
        free *= np.minimum(mass / np.maximum(self.body.chloride()[:owned], 1e-300), 10.0)
        free[surface.held] = surface.held_at
        self._solutes.equations.share()
        self._store.foreseen[C] = self._store.unknowns[C]

    def _finish(self, step: Step, balance: mass_balance.MassBalance) -> State:
        now, equations = step.now, self._solutes.equations
        if self._has_sources:
            balance.check_sinks(self.body)
        held, lumped = equations.surface.held, equations.lumped
        mass, supplied = mass_balance.remove_undershoot(
            self._domain, self.body, lumped.stored[0], held
        )
        net = step.history(now.net, step.before.net) + balance.gained + supplied
        gross = now.gross + abs(net - now.net)
        state = self._state(step.time, mass, balance.remainder, held, net, gross)
        for row in range(1, len(lumped.stored)):
            if lumped.transient[row]:
                state.stored[C + row] -= ~lumped.open[row] * self._solutes.residual[row]
        return state

    def _state(
        self,
        time: float,
        mass: Floats,
        remainder: Floats | float,
        held: Ints,
        net: float,
        gross: float,
    ) -> State:
        stored = np.concatenate([self.climate.stored, self._solutes.equations.lumped.stored])
        # Newton's remainder stays in the mass balance, so the next step makes up for it.
        stored[C] = mass - remainder
        values, readings = self._store.unknowns.copy(), self._monitor.read()
        return State(time, values, stored, mass / self._volume, held, net, gross, readings)

    def field_error(self, step: Step, new: State) -> float:
        """The greatest distance of a field from its extrapolation, over its size, in the mean."""
        rows = FIELDS + np.flatnonzero(self._solutes.equations.lumped.transient[1:])
        after, now, before = (
            each.values[rows, : self._domain.owned] for each in (new, step.now, step.before)
        )
        sizes = np.maximum(np.abs(after), np.abs(now))
        off, size = self._domain.sum(
            np.abs([after - step.guess(now, before), sizes]) @ self._volume
        )
        return float(np.max(off / np.maximum(size, 1e-300), initial=0.0))

    def forget(self) -> None:
        """Start the next step with new Jacobians."""
        for newton in (*self.climate.solvers, self._solutes):
            newton.forget()

    def close(self) -> None:
        for newton in (*self.climate.solvers, self._solutes):
            newton.equations.solver.close()
