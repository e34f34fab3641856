"""Time stepping on either engine: to a given time or to the threshold, and across repairs."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.constants import YEAR
from chlorfem.errors import SolverError
from chlorfem.transport import casting
from chlorfem.transport.elements import lumped_volumes
from chlorfem.transport.engine import THRESHOLD_RATIO, TOTAL, Fields, Marched, Outcome
from chlorfem.transport.engine_choice import make_engine
from chlorfem.transport.model import Model, Start
from chlorfem.transport.time_steps.bounds import breaks_of, step_size_rule
from chlorfem.transport.time_steps.crossing import crossing
from chlorfem.transport.time_steps.forcing import Forcing
from chlorfem.transport.time_steps.local_error import StepCheck
from chlorfem.transport.time_steps.step_size import StepSizeRule

Listener = Callable[[Floats, Floats], None]

_RETRY_PIECES = 4
_RETRY_DEPTH = 6
_CROSSING_TRIES = 6
_CROSSING_TOLERANCE = 2e-4
_LOCAL_ERROR = 0.01  # allowed in a step, over the threshold
_STEPS_AFTER_A_CUT = 128  # planned at a time, since another cut may follow soon


class LookAhead(NamedTuple):
    """Asks what would follow if a repair were not made, until C/C_crit reaches `limit`."""

    listener: Listener
    limit: float


class Transport:
    """The state of a member at `time`. Use it in a `with` block, so that its engine is freed.

    `listener` is told the times and readings of the steps as they are taken.
    """

    def __init__(
        self, model: Model, engine: str = "auto", listener: Listener | None = None
    ) -> None:
        self.model = model
        self.time = 0.0
        self.steps = 0
        self.concretes = [model.concretes[region.material] for region in model.mesh.regions]
        self.engine = make_engine(model, engine)
        self._listener = listener
        self._volumes = lumped_volumes(model.mesh)
        self._exposed = [0.0] * len(self.concretes)
        self._lost = self._involved = 0.0
        self._factors: Floats | None = None
        self._forcing = Forcing(model)
        # Steps planned at a time: enough to hide Python's share, and few enough to save memory.
        work = len(model.mesh.points) + 20 * len(model.mesh.probes.names)
        self._batch = max(8, min(8760, 4_000_000 // work))
        self._planned: int = self._batch
        state = casting.cast(self._volumes, self.concretes, model.start)
        warmest_and_wettest = float(state.temperature.max()), float(state.humidity.max())
        self._warmest_and_wettest = warmest_and_wettest
        self._step_rule = step_size_rule(model, *warmest_and_wettest)
        threshold = Start(*warmest_and_wettest, model.threshold)
        self._threshold = float(casting.total_chloride(self.concretes[0], threshold))
        self._restart(state)
        if model.convection is not None:
            self.scale_diffusivity(np.ones(len(model.convection)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.close()

    def read(self) -> Floats:
        """(bars, READINGS) now."""
        return self.engine.read()

    def fields(self) -> Fields:
        return self.engine.fields()

    def advance(self, until: float, limit: float = math.inf) -> bool:
        """Go on to `until`, or stop and give True as soon as a bar's C/C_crit reaches `limit`."""
        if limit < math.inf and self.read()[:, THRESHOLD_RATIO].max() >= limit:
            return True
        while self.time < until:
            end = self.time + self._planned * self._step_rule.longest
            self._planned = min(2 * self._planned, self._batch)
            if end > until - self._step_rule.longest:
                end = until
            else:
                end = round(end / self._step_rule.longest) * self._step_rule.longest
            if end - self.time < 1e-3:
                self.time = end
            elif self._cover(self._plan(end), limit, 0):
                return True
        return False

    def replace(self, material: str, start: Start, foresee: LookAhead | None = None) -> None:
        """Swap the concrete of the repair regions for new `material` in the state `start`."""
        fields, added = self.fields(), self.engine.added()
        self._lost, self._involved = self._mass_balance(fields)
        if foresee:
            self._look_ahead(foresee)
        self._renew(material)
        self._restart(self._recast(fields, self.concretes, start, added))

    def resume(self, time: float, material: str, state: casting.Cast) -> None:
        """Go on from the `cast` that a repair in `material` left at `time`, in another run."""
        self.time = time
        self._renew(material)
        self._restart(state)

    def add_concretes(self, model: Model) -> None:
        """Go on with a model that differs only in having more concretes to repair with."""
        self.model = model
        self._choose_steps()

    def expose(self, model: Model) -> None:
        """Go on under the exposure of a model with the same mesh and laws, in short steps."""
        self._take_exposure(model)
        self._choose_steps()
        self._restart_steps()

    def save(self) -> dict[str, Any]:
        """All that `restore` needs, as numbers, names and arrays over the whole mesh."""
        return {
            "time": self.time,
            "steps": self.steps,
            "materials": [concrete.name for concrete in self.concretes],
            "exposed": list(self._exposed),
            "mass_balance": [self._lost, self._involved, self._held],
            "step_rule": list(self._step_rule),
            "origin": self._origin,
            "planned": self._planned,
            "totals": self._check.totals.copy(),
            "forcing": self._forcing.save(),
            "factors": self._factors,
            "engine": self.engine.name,
            "levels": {name: np.array(each) for name, each in self.engine.save().items()},
            "added": {name: np.array(each) for name, each in self.engine.added().items()},
        }

    def restore(self, model: Model, saved: Mapping[str, Any]) -> None:
        """Go on from what `save` gave on any engine and any ranks, under the `model` of then."""
        self._take_exposure(model)
        self.time, self.steps = saved["time"], saved["steps"]
        self.concretes = [model.concretes[name] for name in saved["materials"]]
        self._exposed = list(saved["exposed"])
        self._lost, self._involved, self._held = saved["mass_balance"]
        levels = {name: each.copy() for name, each in saved["levels"].items()}
        now = [levels[name][0].copy() for name in ("temperature", "humidity", "mass")]
        if any(each.shape != self._volumes.shape[1:] for each in now):
            raise ValueError("The saved fields do not fit the mesh.")
        self.engine.reset(self.concretes, now[0], now[1], now[2], saved["added"], self.time)
        if saved["engine"] != self.engine.name:  # each must hold the mass by its own isotherm
            levels["free"][0] = self.fields().free
        self.engine.restore(levels)
        if saved["factors"] is not None:
            self.scale_diffusivity(saved["factors"])
        elif self._factors is not None:
            self.scale_diffusivity(np.ones(len(self._factors)))
        self._step_rule = StepSizeRule(*saved["step_rule"])
        self._restart_steps()
        self._origin, self._planned = saved["origin"], saved["planned"]
        self._check.totals[:] = saved["totals"]
        self._forcing.restore(saved["forcing"])

    def scale_diffusivity(self, factors: Floats) -> None:
        """From now on, multiply the chloride diffusivity of each cell by its factor."""
        self._factors, zone = factors, self.model.convection
        self.engine.scale_diffusivity(factors if zone is None else factors * zone)

    def balance_error(self) -> float:
        """The error of the mass balance of chloride, relative to all that entered or was cast."""
        lost, involved = self._mass_balance(self.fields())
        return abs(lost) / involved if involved else 0.0

    @cached_property
    def _recast(self) -> casting.Recasting:
        return casting.Recasting(self._volumes, [each.replaced for each in self.model.mesh.regions])

    def _take_exposure(self, model: Model) -> None:
        if model is not self.model:
            self.engine.expose(model)
        self.model, self._forcing = model, Forcing(model)

    def _choose_steps(self) -> None:
        air = np.ravel(self.model.climate.air(np.array([self.time])))
        self._step_rule = step_size_rule(self.model, *np.maximum(self._warmest_and_wettest, air))

    def _look_ahead(self, foresee: LookAhead) -> None:
        """This spoils the state of the engine, so a restart must follow."""
        kept = self.time, self.steps, self._listener
        self._listener = foresee.listener
        self._planned = min(_STEPS_AFTER_A_CUT, self._batch)
        with suppress(SolverError):
            self.advance(self.model.duration, foresee.limit)
        self.time, self.steps, self._listener = kept

    def _renew(self, material: str) -> None:
        for place, region in enumerate(self.model.mesh.regions):
            if region.replaced:
                self.concretes[place] = self.model.concretes[material]
                self._exposed[place] = self.time

    def _mass_balance(self, fields: Fields) -> tuple[float, float]:
        net, gross = self.engine.inflow()
        held = float(np.vdot(self._volumes, fields.total))
        return self._lost + self._held + net - held, self._involved + gross

    def _restart(self, state: casting.Cast) -> None:
        self.cast = state
        self.engine.reset(
            self.concretes, state.temperature, state.humidity, state.mass, state.added, self.time
        )
        self._held = float(state.mass.sum())
        self._involved += state.cast_in
        self._restart_steps()
        if self._listener:
            self._listener(np.array([self.time]), self.read()[None])

    def _restart_steps(self) -> None:
        self._origin, self._planned = self.time, self._batch
        self._check = StepCheck(
            np.array([self.read()[:, TOTAL]] * 2),
            np.zeros(1),
            self._threshold,
            _LOCAL_ERROR / self.model.refinement**2,
            2.0 * self._step_rule.first,
        )
        self._forcing.restart(self.concretes, self._exposed)

    def _plan(self, end: float) -> Floats:
        return self._step_rule.ends(
            self._origin, self.time, end, breaks_of(self.model, self.time, end)
        )

    def _cover(self, ends: Floats, limit: float, depth: int) -> bool:
        """Take the steps that end at `ends`, splitting any that fail. True at `limit`.

        It stops early at a step that is too long, and those to come are then planned shorter.
        """
        batch = len(ends)
        while len(ends):
            marched = self._march(ends[:batch], limit, checked=depth == 0)
            ends = ends[marched.taken :]
            if marched.outcome == Outcome.TOO_LONG:
                self._shorten(float(ends[0]) - self.time)
                return False
            if marched.outcome == Outcome.CROSSED:
                self._land(float(ends[0]), marched.readings[-3:, :, THRESHOLD_RATIO], limit)
                return True
            batch *= 2
            if marched.outcome == Outcome.FAILED:
                if depth == _RETRY_DEPTH:
                    raise SolverError(
                        f"The solver did not converge at {self.time / YEAR:.4g} years, even with a "
                        f"step of {ends[0] - self.time:.3g} s. Check the material laws and the "
                        "exposure for extreme values, or raise `refinement`."
                    )
                pieces = np.linspace(self.time, ends[0], _RETRY_PIECES + 1)[1:]
                if self._cover(pieces, limit, depth + 1):
                    return True
                ends, batch = ends[1:], 16
        return False

    def _shorten(self, refused: float) -> None:
        """Let the steps grow anew from one whose local error should be half of that allowed."""
        length = refused * max(math.sqrt(0.5 / self._check.error[0]), 0.2)
        self._origin = self.time - max(length - self._step_rule.first, 0.0) / self._step_rule.growth
        self._planned = min(_STEPS_AFTER_A_CUT, self._batch)

    def _land(self, end: float, ratios: Floats, limit: float) -> None:
        """Step to the instant before `end` at which the first bar reaches `limit`.

        `ratios` holds C/C_crit at `end`, after that of the last two steps where it is known.
        """
        after = ratios[-1].tolist()
        earlier = ratios[0].tolist() if len(ratios) == 3 and not self._forcing.varies else None
        close = _CROSSING_TOLERANCE * limit / self.model.refinement**2
        for attempt in range(1, _CROSSING_TRIES + 1):
            now, span = self.read()[:, THRESHOLD_RATIO].tolist(), end - self.time
            past = earlier if attempt == 1 else None
            back = self._forcing.last_step / span
            share = min(
                crossing(past and past[bar], now[bar], ratio, limit, back)
                for bar, ratio in enumerate(after)
                if ratio >= limit
            )
            guess = np.array([self.time + share * span])
            if guess[0] - self.time < 1e-3:
                return
            ceiling = limit + close if attempt < _CROSSING_TRIES else math.inf
            marched = self._march(guess, ceiling)
            if marched.outcome == Outcome.FAILED:
                self._cover(guess, math.inf, 1)
            if marched.outcome == Outcome.CROSSED:
                end, after = float(guess[0]), marched.readings[-1, :, THRESHOLD_RATIO].tolist()
            elif self.read()[:, THRESHOLD_RATIO].max() > limit - close:
                return

    def _march(self, ends: Floats, limit: float, checked: bool = False) -> Marched:
        steps = self._forcing.steps(self.time, ends)
        check = self._check if checked else self._check._replace(exempt=math.inf)
        marched = self.engine.march(steps, limit, check)
        if taken := marched.taken:
            self.time = ends.item(taken - 1)
            self._forcing.took(steps, taken)
            self.steps += taken
            if self._listener:
                self._listener(ends[:taken], marched.readings[:taken])
        if self.steps > 2 * limits.STEPS:
            raise SolverError(
                "So many time steps had to be repeated that the run went far past the limit of "
                f"{limits.STEPS:,} steps."
            )
        return marched
