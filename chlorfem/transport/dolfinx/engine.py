"""The DOLFINx engine, with the interface that both engines share."""

from collections.abc import Mapping, Sequence

import numpy as np

from chlorfem import runtime
from chlorfem.arrays import Floats
from chlorfem.laws.concrete import Concrete
from chlorfem.transport.dolfinx.body import Body
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.dolfinx.forms import Variables
from chlorfem.transport.dolfinx.state import Step
from chlorfem.transport.dolfinx.stepper import Stepper
from chlorfem.transport.engine import THRESHOLD_RATIO, TOTAL, Fields, Marched, Outcome, Steps
from chlorfem.transport.model import Model
from chlorfem.transport.time_steps.local_error import StepCheck, accept, no_check, too_long


class DolfinxEngine:
    """The engine built on DOLFINx and PETSc, for 1D, 2D and 3D meshes, also under MPI.

    It has the same methods as `CompiledEngine`, and solves the same discrete equations. Call
    `reset` first, and `close` at the end.

    Args:
        model: The model to solve, from `build_model`.
        comm: The MPI communicator; by default all ranks. Each of its ranks must hold the same model
            and make the same calls.
    """

    name = "dolfinx"

    def __init__(self, model: Model, comm: runtime.Comm | None = None) -> None:
        self._model = model
        self._domain = Domain(model.mesh, runtime.world() if comm is None else comm)
        self._variables = Variables(self._domain)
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
    ) -> None:
        """Set the concrete of each region and the state of each node, as in `CompiledEngine`."""
        known = self._current.body.concretes if self._current else ()
        if list(map(id, concretes)) != list(map(id, known)):
            self.close()
            body = Body(self._domain, concretes)
            self._current = Stepper(self._model, self._domain, body, self._variables)
        self._now = self._before = self._stepper.start(temperature, humidity, mass)

    def march(self, steps: Steps, limit: float, check: StepCheck | None = None) -> Marched:
        """Take time steps until one fails, is too long, or would take C/C_crit to `limit`."""
        stepper, check = self._stepper, check or no_check()
        readings = np.empty((len(steps.time), *self._now.readings.shape))
        for taken in range(len(readings)):
            with np.errstate(all="ignore"):  # a law that overflows fails the step, on all ranks
                new = stepper.take(
                    Step(self._domain, steps, taken, self._now, self._before), self._damage
                )
            if new is None:
                return Marched(Outcome.FAILED, taken, readings[:taken])
            readings[taken] = new.readings
            totals = new.readings[:, TOTAL]
            if too_long(check, totals, steps.length[taken], steps.weights[taken, 3]):
                return Marched(Outcome.TOO_LONG, taken, readings[:taken])
            if new.readings[:, THRESHOLD_RATIO].max() >= limit:
                return Marched(Outcome.CROSSED, taken, readings[: taken + 1])
            accept(check, totals)
            self._before, self._now = self._now, new
        return Marched(Outcome.DONE, len(readings), readings)

    def read(self) -> Floats:
        """The present readings (bars, 5), in the order of `SimulationRecord.readings`."""
        return self._now.readings.copy()

    def fields(self) -> Fields:
        """The present fields at every node of the whole mesh, the same on every rank."""
        now = self._now
        local = np.array([now.temperature, now.humidity, now.free])
        temperature, humidity, free = self._domain.gather(local)
        total = np.empty((len(self._model.mesh.regions), len(free)))
        for part in self._stepper.body.parts:
            water = part.concrete.moisture.water(humidity, temperature)
            total[part.regions] = water * free + part.concrete.chloride.bound(free)
        return Fields(temperature, np.minimum(humidity, 1.0), free, total)

    def added(self) -> dict[str, Floats]:
        """The user's fields at every node of the whole mesh, the same on every rank."""
        return {}

    def save(self) -> dict[str, Floats]:
        """The last two time levels over the whole mesh, the same on every rank."""
        both = self._now, self._before
        saved = {
            name: self._domain.gather(np.array([getattr(each, name) for each in both]))
            for name in ("temperature", "humidity", "free", "water", "mass")
        }
        return saved | {"inflow": np.array([[each.net, each.gross] for each in both])}

    def restore(self, saved: Mapping[str, Floats]) -> None:
        """After `reset`, take the time levels that `save` gave."""
        domain = self._domain
        self._now, self._before = (
            self._now._replace(
                **{
                    name: saved[name][level][domain.nodes]
                    for name in ("temperature", "humidity", "free")
                },
                water=domain.own(saved["water"][level]),
                mass=domain.own(saved["mass"][level]),
                total=domain.own(saved["mass"][level]) / self._stepper.body.volume,
                net=saved["inflow"][level, 0],
                gross=saved["inflow"][level, 1],
            )
            for level in range(2)
        )

    def expose(self, model: Model) -> None:
        """Keep the state, and go on under the exposure of a model with the same mesh and laws."""
        body = self._stepper.body
        self.close()
        self._model = model
        self._current = Stepper(model, self._domain, body, self._variables)

    def inflow(self) -> tuple[float, float]:
        """The net and the gross mass of chloride that has entered since `reset`."""
        return self._now.net, self._now.gross

    def scale_diffusivity(self, factors: Floats) -> None:
        """From now on, multiply the chloride diffusion coefficient of each cell by its factor."""
        self._damage = np.asarray(factors, float)[self._domain.cells]
        if self._current:
            self._current.forget()

    def close(self) -> None:
        """Free the PETSc matrices and solvers."""
        if self._current:
            self._current.close()
        self._current = None
