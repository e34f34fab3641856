"""The results of a simulation under error control, which repeats it at other resolutions."""

import time
from collections.abc import Sequence
from dataclasses import replace

from chlorfem.case import Case, load_case
from chlorfem.case.checks.observations import unused_observations
from chlorfem.errors import InputError, blame
from chlorfem.life import SimulationRecord
from chlorfem.life.actions import Action, Advance
from chlorfem.life.error_control import Control, refined, tolerance_of
from chlorfem.life.events import NEAR
from chlorfem.life.simulator import Simulator
from chlorfem.progress import Progress, part_of
from chlorfem.report.bundle import Bundle
from chlorfem.report.run.parts import run_bundle, structure_part
from chlorfem.report.run.script import Script, so_far
from chlorfem.report.run.state import output_times
from chlorfem.report.run.verification import Verification
from chlorfem.structure.damage import observer_of
from chlorfem.transport.engine_choice import engine_for
from chlorfem.transport.model import Model
from chlorfem.transport.setup import build_model


def start(case: Case, model: Model) -> Simulator:
    """A simulation that keeps all that its results will need."""
    return Simulator(case, model, output_times(case), None, observer_of(case, model), 1 + NEAR)


class ControlledRuns:
    """The runs that give the results of `live`, if it does all the `actions`.

    It has either done them, or is at the start and does them only if its own run is needed. Each
    run takes half of the progress that is left.
    """

    def __init__(
        self, live: Simulator, actions: Sequence[Action], progress: Progress | None
    ) -> None:
        self._live, self._actions, self._case = live, tuple(actions), live.cases[0]
        self._progress, self._done = progress, 0.0
        self._strayed: set[float] = set()  # refinements at which an awaited event did not come
        # An event comes at another time in each run, which may then go on for as long as it takes.
        last = [each for each in actions if isinstance(each, Advance)][-1]
        self._end = self._case.life if last.event else last.time
        limited = {"life": self._end, "tolerance": max(map(tolerance_of, live.cases))}
        self._control = Control(self._case.model_copy(update=limited), self._solve, self._build)

    def bundle(self, refine: bool, verify: bool, seconds: float = 0.0) -> Bundle:
        """`seconds` have been spent on `live` already."""
        case, control, started = self._case, self._control, time.perf_counter()
        with blame(case.origin.name):
            if verify:
                self._check_finer(2 * case.refinement)
            refinement = self._refinement(refine)
            record = control.record(refinement)
            structure, check = structure_part(*so_far(case, record)), None
            if verify:
                self._check_finer(2 * refinement)
                again = control.record(2 * refinement)
                finer = structure_part(*so_far(refined(case, 2 * refinement), again))
                further = structure.summary, finer.summary
                check = Verification(record, again, control.tolerance, further)
            as_stepped = not refine or (bool(self._strayed) and refinement == case.refinement)
            accuracy = replace(control.accuracy(refinement), as_stepped=as_stepped)
        if self._progress:
            self._progress(1.0)
        record = replace(record, warnings=(*record.warnings, *unused_observations(case)))
        seconds += time.perf_counter() - started
        script = Script(self._live.cases, record)
        return run_bundle(script, seconds, accuracy, structure, check)

    def _refinement(self, refine: bool) -> float:
        control, own = self._control, self._case.refinement
        if not refine:
            control.adopt(self._solve(control.case, self._live.model))
            return own
        settled = control.settle()
        control.record(settled)
        return own if settled in self._strayed else settled

    def _build(self, case: Case) -> Model:
        if case.refinement == self._case.refinement:
            return self._live.model
        return build_model(refined(self._case, case.refinement))

    def _solve(self, case: Case, model: Model) -> SimulationRecord:
        """Unless it is only to check the first events, a run has the steps of the whole period."""
        first, self._done = self._done, (1 + self._done) / 2
        progress = part_of(self._progress, first, self._done)
        if case.life < self._end:
            with start(case, model) as simulator:
                return self._follow(simulator, case.life, progress)
        if self._is_live(case, model):
            return self._follow(self._live, self._end, progress)
        life = self._case.life
        whole = case.model_copy(update={"life": life}), replace(model, duration=life)
        with start(*whole) as simulator:
            return self._follow(simulator, self._end, progress)

    def _is_live(self, case: Case, model: Model) -> bool:
        live = self._live
        if model.mesh is not live.model.mesh or model.refinement != live.model.refinement:
            return False
        if live.actions:
            return True
        same_engine = engine_for(model, case.engine) == live.transport.engine.name
        return same_engine and not live.transport.steps  # or else it failed in an earlier check

    def _follow(
        self, simulator: Simulator, end: float, progress: Progress | None
    ) -> SimulationRecord:
        simulator.listener.progress = progress
        try:
            done = simulator.actions or simulator.replay(self._actions)
        finally:
            simulator.listener.progress = None
        if not done and end == self._end:
            self._strayed.add(simulator.model.refinement)
        record = simulator.record_so_far()
        return replace(record, model=replace(record.model, duration=end))

    def _check_finer(self, refinement: float) -> None:
        """Refuse a run twice as fine that is past the limits."""
        try:
            load_case(self._case, {"refinement": refinement})
            self._control.model(refinement)
        except InputError as error:
            problem = (
                f"{error.problem} This is in the run at refinement {refinement:g} that "
                "--verify adds: lower refinement, or leave --verify out."
            )
            raise InputError(problem, error.key, error.source) from None
