"""The DOLFINx engine, with the interface that both engines share."""

from collections.abc import Mapping, Sequence

import numpy as np

from chlorfem import runtime
from chlorfem.arrays import Floats
from chlorfem.laws.concrete import Concrete
from chlorfem.transport.dolfinx.assembly import store
from chlorfem.transport.dolfinx.assembly.edges import Edges
from chlorfem.transport.dolfinx.body import Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.state import FIELDS, C, H, State, Step, T
from chlorfem.transport.dolfinx.stepper import Stepper
from chlorfem.transport.engine import THRESHOLD_RATIO, TOTAL, Fields, Marched, Outcome, Steps
from chlorfem.transport.model import Model
from chlorfem.transport.time_steps.local_error import StepCheck, accept, no_check, too_long

# The keys under which the unknowns and what they store are saved, before those of the fields.
_VALUES, _STORED = ("temperature", "humidity", "free"), ("heat", "water", "mass")


class DolfinxEngine:
    """The engine built on DOLFINx and PETSc, for 1D, 2D and 3D meshes, also under MPI.

    It has the same methods as `CompiledEngine`, and solves the same discrete equations, with the
    terms and fields that you add. Call `reset` first, and `close` at the end.

    Args:
        model: The model to solve, from `build_model`.
        comm: The MPI communicator; by default all ranks. Each of its ranks must hold the same model
            and make the same calls.
    """

    name = "dolfinx"

    def __init__(self, model: Model, comm: runtime.Comm | None = None) -> None:
        self._model = model
        self._domain = Domain(model.mesh, runtime.world() if comm is None else comm)
        self._edges = Edges(self._domain)
        self._damage = np.ones(len(self._domain.cells))
        self._current: Stepper | None = None

    @property
    def domain(self) -> Domain:
        """The DOLFINx mesh, and the map from its numbering to that of the model's mesh."""
        return self._domain

    @property
    def _stepper(self) -> Stepper:
        if self._current is None:
            raise RuntimeError("The engine is closed, or `reset` has not been called.")
        return self._current

    def reset(
        self,
        concretes: Sequence[Concrete],
        temperature: Floats,
        humidity: Floats,
        mass: Floats,
        added: Mapping[str, Floats] | None = None,
        time: float = 0.0,
    ) -> None:
        """Set the concrete of each region and the state of each node, as in `CompiledEngine`."""
        domain, physics = self._domain, self._model.physics
        known = self._current.body.concretes if self._current else ()
        if list(map(id, concretes)) != list(map(id, known)):
            self._use(Body(domain, self._edges, concretes, physics))
        fields = ((added or self._model.start.added)[name] for name in physics.fields)
        values = np.array([temperature, humidity, np.zeros(len(mass)), *fields])[:, domain.nodes]
        with np.errstate(all="ignore"):
            self._now = self._before = self._stepper.start(time, values, domain.own(mass))

    def _use(self, body: Body) -> None:
        self.close()
        self._current = Stepper(self._model, self._domain, body)
        self._current.damage(self._damage)

    def march(self, steps: Steps, limit: float, check: StepCheck | None = None) -> Marched:
        """Take time steps until one fails, is too long, or would take C/C_crit to `limit`."""
        with np.errstate(all="ignore"):  # a law that overflows fails the step, on all ranks
            return self._march(steps, limit, check or no_check())

    def _march(self, steps: Steps, limit: float, check: StepCheck) -> Marched:
        stepper = self._stepper
        readings = np.empty((len(steps.time), *self._now.readings.shape))
        for taken, length in enumerate(steps.length.tolist()):
            step = Step(self._domain, steps, taken, self._now, self._before)
            if (new := stepper.take(step)) is None:
                return Marched(Outcome.FAILED, taken, readings[:taken])
            readings[taken] = new.readings
            totals = new.readings[:, TOTAL]
            refused = too_long(check, totals, length, steps.weights[taken, 3])
            if len(new.values) > FIELDS and length > check.exempt:
                check.error[0] = max(check.error[0], stepper.field_error(step, new) / check.allowed)
                refused = check.error[0] > 1
            if refused:
                return Marched(Outcome.TOO_LONG, taken, readings[:taken])
            if new.readings[:, THRESHOLD_RATIO].max() >= limit:
                return Marched(Outcome.CROSSED, taken, readings[: taken + 1])
            accept(check, totals)
            stepper.climate.accept(new.time, new.values)
            self._before, self._now = self._now, new
        return Marched(Outcome.DONE, len(readings), readings)

    def read(self) -> Floats:
        """The present readings (bars, 5), in the order of `SimulationRecord.readings`."""
        return self._now.readings.copy()

    def fields(self) -> Fields:
        """The present fields at every node of the whole mesh, the same on every rank."""
        body = self._stepper.body
        with np.errstate(all="ignore"):
            self._stepper.show(self._now)
        totals = [body.store.array(store.TOTAL, place) for place in range(len(body.parts))]
        rows = self._domain.gather(np.array([*body.store.unknowns[:FIELDS], *totals]))
        total = np.empty((len(self._model.mesh.regions), rows.shape[1]))
        for part, row in zip(body.parts, rows[FIELDS:], strict=True):
            total[part.regions] = row
        return Fields(rows[T], np.minimum(rows[H], 1.0), rows[C], total)

    def added(self) -> dict[str, Floats]:
        """The user's fields at every node of the whole mesh, the same on every rank."""
        rows = self._domain.gather(self._now.values[FIELDS:])
        return dict(zip(self._model.physics.fields, rows, strict=True))

    def _keys(self) -> tuple[list[str], list[str]]:
        fields = self._model.physics.fields
        return (
            [*_VALUES, *(f"field {name}" for name in fields)],
            [*_STORED, *(f"stored {name}" for name in fields)],
        )

    def save(self) -> dict[str, Floats]:
        """The last two time levels over the whole mesh, the same on every rank."""
        both, gather = (self._now, self._before), self._domain.gather
        saved = {"inflow": np.array([[each.net, each.gross] for each in both])}
        for row, (value, stored) in enumerate(zip(*self._keys(), strict=True)):
            saved[value] = gather(np.array([each.values[row] for each in both]))
            saved[stored] = gather(np.array([each.stored[row] for each in both]))
        held = np.zeros((2, self._domain.owned))
        for level, each in enumerate(both):
            held[level, each.held] = 1.0
        return saved | {"held": gather(held), "times": np.array([each.time for each in both])}

    def restore(self, saved: Mapping[str, Floats]) -> None:
        """After `reset`, take the time levels that `save` gave."""
        domain, (values, stored) = self._domain, self._keys()
        nothing = np.zeros_like(saved["mass"])  # for what the compiled engine does not save
        times = saved.get("times", [self._now.time] * 2)

        def level(place: int) -> State:
            state = self._now._replace(
                time=float(times[place]),
                values=np.array([saved[key][place] for key in values])[:, domain.nodes],
                stored=domain.own(np.array([saved.get(key, nothing)[place] for key in stored])),
                held=np.flatnonzero(domain.own(saved.get("held", nothing)[place])),
                net=float(saved["inflow"][place, 0]),
                gross=float(saved["inflow"][place, 1]),
            )
            with np.errstate(all="ignore"):
                return self._stepper.revisit(state)

        self._now, self._before = level(0), level(1)

    def expose(self, model: Model) -> None:
        """Keep the state, and go on under the exposure of a model with the same mesh and laws."""
        self._model = model
        self._use(self._stepper.body)

    def inflow(self) -> tuple[float, float]:
        """The net and the gross mass of chloride that has entered since `reset`."""
        return self._now.net, self._now.gross

    def scale_diffusivity(self, factors: Floats) -> None:
        """From now on, multiply the chloride diffusion coefficient of each cell by its factor."""
        self._damage = np.asarray(factors, float)[self._domain.cells]
        if self._current:
            self._current.damage(self._damage)

    def close(self) -> None:
        """Free the PETSc matrices and solvers."""
        if self._current:
            self._current.close()
        self._current = None
