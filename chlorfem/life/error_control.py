"""Error control: estimating the numerical error, and refining mesh and steps until it is small.

The error is Richardson's estimate, from the same case at another refinement. A finer run gives the
better estimate, so a coarser one is used only where the finer would take too long.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from chlorfem import limits
from chlorfem.case import Case
from chlorfem.case.schema.section import Imported
from chlorfem.errors import ChlorfemError
from chlorfem.exposure.checks import is_ambient
from chlorfem.life.events import Peak, difference, event_times, near_peaks
from chlorfem.life.record import SimulationRecord
from chlorfem.transport.effort import effort, follows_readings
from chlorfem.transport.engine_choice import engine_for
from chlorfem.transport.model import Model
from chlorfem.transport.setup import build_model, face_kinds
from chlorfem.transport.time_steps.bounds import longest_step

TOLERANCE = 0.005
WEATHER_TOLERANCE = 0.03
NEAR_ONE = 0.005  # a peak of C/C_crit this close to one is reported, however fine the run

# The method is of second order. Less is assumed, since joints and corners can lower it.
_ORDER = 1.5
# Efforts: for a check, for a run that is needed, and for each of many samples.
_CHEAP, _AFFORDABLE, _AFFORDABLE_SAMPLE = 6.0, 120.0, 0.1
_FINEST = 16.0
_DISTINCT = 1.3  # the least ratio of two refinements that gives an error estimate
_ONE_COARSE_RUN = 0.75  # of the tolerance: within this, one coarser run is proof enough
_PAST_THE_EVENT = 1.06  # times its time, for a run that only has to check it

Solve = Callable[[Case, Model], SimulationRecord]


@dataclass(frozen=True)
class Accuracy:
    error: float | None  # relative, in the times of events; None if it could not be measured
    tolerance: float
    refinement: float  # of the mesh and steps that were used
    grazing: tuple[Peak, ...] = ()  # peaks too close to the threshold for a certain result
    chosen_coarse: bool = False  # whether `refinement` in the case is what keeps the error high
    as_stepped: bool = (
        False  # whether it is a script's own run, which could not give way to a finer
    )

    @property
    def met(self) -> bool:
        return self.error is not None and self.error <= self.tolerance


def tolerance_of(case: Case) -> float:
    if case.tolerance is not None:
        return case.tolerance
    kinds = face_kinds(case)
    wetted = "tidal" in kinds or ("de-icing" in kinds and not is_ambient(case))
    weather = case.exposure.weather is not None or wetted
    return WEATHER_TOLERANCE if weather else TOLERANCE


def refined(case: Case, refinement: float) -> Case:
    """A copy for `build_model` and `simulate`. Its `origin` still has the keys as written."""
    return case.model_copy(update={"refinement": float(refinement)})


class Control:
    """The runs of one case at several refinements. Under MPI every rank makes the same calls.

    They are made on the faster engine, since both solve the same discrete equations. With
    `sampled`, the refinement slows down many runs, so it rises in smaller steps and less far.
    """

    def __init__(
        self,
        case: Case,
        solve: Solve,
        build: Callable[[Case], Model] = build_model,
        *,
        sampled: bool = False,
    ) -> None:
        self.case, self.tolerance = case, tolerance_of(case)
        self._solve, self._build, self._sampled = solve, build, sampled
        self._models: dict[float, Model] = {}
        self._records: dict[float, SimulationRecord] = {}
        self._failed: set[float] = set()
        self._step_errors: dict[float, float] = {}
        # A refinement under one asks for a coarser run, and so for a looser tolerance.
        self._start = min(case.refinement, 1.0)
        self._target = self.tolerance / self._start**2
        self._whole_numbers = isinstance(case.section, Imported)

    def model(self, refinement: float) -> Model:
        """Raises `InputError` past a limit of size."""
        if refinement not in self._models:
            model = self._build(refined(self.case, refinement))
            engine_for(model, self.case.engine)
            self._models[refinement] = model
        return self._models[refinement]

    def settle(self) -> float:
        """The refinement that meets the tolerance, times that of the case, if size allows it."""
        refinement = self._start
        while self._check(refinement) is False and self._in_budget(finer := self._next(refinement)):
            refinement = finer
        settled, asked = refinement, self.case.refinement / self._start
        while refinement > self._start and not self._in_budget(refinement * asked):
            refinement = max(refinement / 2, self._start)
        return max(refinement * asked, settled)

    def record(self, refinement: float) -> SimulationRecord:
        """The run over the whole analysis period, on the engine that the case asks for."""
        model = self.model(refinement)
        engine = engine_for(model, self.case.engine)
        if not self._has(refinement, self.case.life) or self._records[refinement].engine != engine:
            self._records[refinement] = self._solve(refined(self.case, refinement), model)
        return self._records[refinement]

    def accuracy(self, refinement: float) -> Accuracy:
        """The accuracy of the run at `refinement`, once `settle` has been called."""
        peaks = near_peaks(self._run(refinement, self.case.life), self.tolerance)
        if not self._references(refinement):
            self._check(refinement)
        near = [
            peak for peak in peaks if peak.margin < NEAR_ONE or self._may_cross(refinement, peak)
        ]
        error = self._error(refinement)
        return Accuracy(error, self.tolerance, refinement, tuple(near), self.case.refinement < 1)

    def adopt(self, record: SimulationRecord) -> None:
        """In place of `settle`: take this run as it is, so that its `accuracy` can be asked for."""
        self._start = record.model.refinement
        self._records[self._start] = record

    def _next(self, refinement: float) -> float:
        wanted = refinement * math.sqrt((self._error(refinement) or math.inf) / self._target)
        if self._sampled and not self._whole_numbers and refinement < wanted < 2 * refinement:
            return math.ceil(4 * wanted) / 4
        return self._finer(refinement)

    def _finer(self, refinement: float) -> float:
        """Twice as fine, or half as fine again where that saves much work."""
        if known := self._finer_than(refinement):
            return known[0]
        if refinement >= 2 and self._effort(2 * refinement, self.case.life) > _CHEAP:
            return float(math.ceil(1.5 * refinement))
        steady = not follows_readings(self.model(refinement))
        return refinement * (1.5 if self._sampled and steady and not self._whole_numbers else 2)

    def _in_budget(self, refinement: float) -> bool:
        if self._sampled and self._effort(refinement, self.case.life) > self._budget:
            return False
        return self._allows(refinement, self._budget)

    def _check(self, refinement: float) -> bool | None:
        """Whether a refinement is fine enough, or None if there is no run to compare it with."""
        record = self._run(refinement, self.case.life)
        finer, until = self._finer(refinement), self._horizon(record)
        if not self._allows(finer, _CHEAP, until):
            self._run_coarser(refinement)
            alone = refinement == self._start and len(self._references(refinement)) == 1
            if self._passes(refinement, _ONE_COARSE_RUN if alone else 1.0):
                return True
        # A longer run is accepted once the error is known to be too large.
        budget = self._budget if self._references(refinement) else _AFFORDABLE
        if self._allows(finer, budget, until):
            self._try(finer, until)
        return self._passes(refinement) if self._references(refinement) else None

    def _run_coarser(self, refinement: float) -> None:
        """One coarse run may agree by chance, so there are two, unless weather makes them long."""
        if self._whole_numbers or refinement > self._start:
            return
        record = self._records[refinement]
        if follows_readings(record.model) and self._effort(refinement, self.case.life) > _CHEAP:
            self._try(refinement * 0.4, self._horizon(record, events=2))
        else:
            for share in (0.5, 0.7):
                self._try(refinement * share, self._horizon(record))

    def _passes(self, refinement: float, share: float = 1.0) -> bool:
        error, record = self._error(refinement), self._records[refinement]
        if error is None or error > share * self._target or record.model.mesh.too_coarse:
            return False
        peaks = near_peaks(record, self.tolerance)
        return not any(
            self._may_cross(refinement, each) for each in peaks if each.margin >= NEAR_ONE
        )

    def _has(self, refinement: float, until: float) -> bool:
        return refinement in self._records and self._records[refinement].model.duration >= until

    def _run(self, refinement: float, until: float) -> SimulationRecord:
        if not self._has(refinement, until):
            self._records[refinement] = self._solve_until(self.model(refinement), until)
        return self._records[refinement]

    def _try(self, refinement: float, until: float) -> None:
        """A check that fails, as by one repair too many, must not lose the main result."""
        try:
            self._run(refinement, until)
        except ChlorfemError:
            self._failed.add(refinement)

    def _solve_until(self, model: Model, until: float) -> SimulationRecord:
        engine = "auto" if self.case.engine == "dolfinx" else self.case.engine
        changes = {"engine": engine, "life": until, "refinement": model.refinement}
        return self._solve(self.case.model_copy(update=changes), replace(model, duration=until))

    def _horizon(self, record: SimulationRecord, events: int | None = None) -> float:
        """How far a check of all events, or the first few, must go. Only weather is cut short."""
        times = event_times(record)[:events]
        if not times or self.case.capacity or not follows_readings(record.model):
            return self.case.life
        past = max(_PAST_THE_EVENT, 1 + 2 * self._target)
        if self._effort(record.model.refinement, self.case.life) < _CHEAP / 20:
            return self.case.life
        return min(max(past * times[-1], 100 * longest_step(record.model)), self.case.life)

    @property
    def _budget(self) -> float:
        """However large a case is, it may be made twice as fine in a plane."""
        least = _AFFORDABLE_SAMPLE if self._sampled else _AFFORDABLE
        return max(least, 11 * self._effort(self._start, self.case.life))

    def _effort(self, refinement: float, until: float) -> float:
        first = self._records[self._start]
        return effort(first.model, first.steps * until / self.case.life, refinement / self._start)

    def _allows(self, refinement: float, budget: float, until: float | None = None) -> bool:
        until = until or self.case.life
        if self._has(refinement, until):
            return True
        if refinement > max(_FINEST, 2 * self.case.refinement) or refinement > limits.REFINEMENT:
            return False
        if refinement in self._failed or self._effort(refinement, until) > budget:
            return False
        try:
            self.model(refinement)
        except ChlorfemError:
            return False
        return True

    def _finer_than(self, refinement: float) -> list[float]:
        return sorted(each for each in self._records if each > _DISTINCT * refinement)

    def _references(self, refinement: float) -> Sequence[float]:
        """The refinements of the runs to compare with.

        The finest, if it is finer; else those down to half the refinement, or the next.
        """
        if finer := self._finer_than(refinement):
            return finer[-1:]
        coarser = sorted(each for each in self._records if _DISTINCT * each < refinement)
        return [each for each in coarser if 2 * each >= refinement] or coarser[-1:]

    def _error(self, refinement: float) -> float | None:
        record, references = self._records[refinement], self._references(refinement)
        if not references:
            return None
        errors = [
            _richardson(refinement, each) * difference(record, self._records[each])
            for each in references
        ]
        error = max(errors, key=abs)
        same_steps = all(math.ceil(each) == math.ceil(refinement) for each in references)
        if not (same_steps and follows_readings(record.model)):
            return abs(error)
        of_steps = self._step_error(min(*references, refinement))
        return max(abs(error + of_steps), abs(error), abs(of_steps))  # they may cancel by chance

    def _step_error(self, refinement: float) -> float:
        """Where weather gave two runs the same steps: from halved steps, up to the first event."""
        if refinement not in self._step_errors:
            record = self._records[refinement]
            halved = replace(self.model(refinement), refinement=2.0 * math.ceil(refinement))
            until = min(self._horizon(record, events=1), record.model.duration)
            other = self._solve_until(halved, until)
            self._step_errors[refinement] = _richardson(1, 2) * difference(record, other)
        return self._step_errors[refinement]

    def _may_cross(self, refinement: float, peak: Peak) -> bool:
        """Whether the error in a peak's height could put it on the other side of the threshold."""
        return any(
            peak.margin < 2 * abs(_richardson(refinement, each) * (peak.ratio - other.ratio))
            for each in self._references(refinement)
            for other in near_peaks(self._records[each], self.tolerance)
            if other.event == peak.event and math.isclose(other.time, peak.time, rel_tol=0.03)
        )


def _richardson(refinement: float, other: float) -> float:
    """The error at `refinement`, over its difference from a run at `other`."""
    return 1 / (1 - (refinement / other) ** _ORDER)
