"""A repair plan: found on one set of samples, checked on another, and costed."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.calibration.remaining_life import RemainingLife
from chlorfem.case import Case, load_case
from chlorfem.case.checks.observations import past_repairs, present
from chlorfem.case.schema.repair import Repair
from chlorfem.constants import YEAR
from chlorfem.decision.least_cover import LeastCover, has_a_cover, least_cover
from chlorfem.decision.life_cycle import LifeCycleImpacts, is_rate, life_cycle_impacts
from chlorfem.decision.plan_request import Request, designs
from chlorfem.decision.repair_quantities import repair_quantities_of
from chlorfem.decision.schedule_search import AT_ONCE, Schedule, Search
from chlorfem.decision.trials import switches
from chlorfem.life import simulate
from chlorfem.life.error_control import refined
from chlorfem.progress import Progress, part_of
from chlorfem.structure.damage import feedback_of
from chlorfem.transport.engine import THRESHOLD_RATIO
from chlorfem.transport.setup import build_model, check_model
from chlorfem.uncertainty.confidence_intervals import Estimate
from chlorfem.uncertainty.design import Design
from chlorfem.uncertainty.resolution import Resolution, settle_resolution
from chlorfem.uncertainty.samples import Models
from chlorfem.uncertainty.sensitivity import question_of
from chlorfem.uncertainty.study import Study, Work, check_geometries, run_study

Verdict = Literal["met", "at the limit", "exceeded"]

_SEARCH_SHARE = 0.7  # of the work, for the progress bar


@dataclass(frozen=True, eq=False)
class Plan:
    case: Case  # with the repairs of `schedule`
    request: Request
    schedule: Schedule
    shortest: float  # the least interval tried
    check: Study | None  # on fresh samples; None if nothing is uncertain
    ratios: tuple[Floats, Floats] | None  # then instead the times and C/C_crit of the one run
    impacts: LifeCycleImpacts | None  # None if there is no plan
    cover: LeastCover | None
    remaining_life: RemainingLife | None = None  # if the case has observations
    replaced: Repair | None = None  # the table as written, whose schedule the plan replaces
    resolution: Resolution | None = None

    @property
    def feasible(self) -> bool:
        return self.schedule.kind != "none"

    @property
    def starts_over_limit(self) -> bool:
        return self.schedule.unrepaired == present(self.case)

    @property
    def peak(self) -> tuple[float, Estimate] | None:
        """The time and value of the highest probability of corrosion, on the fresh samples.

        It is sought from the present, or from the repair if one is made at once. Each end of its
        confidence interval is the highest at any time, so the verdict holds for the whole analysis
        period.
        """
        if self.check is None:
            return None
        probability = self.check.probability
        start = present(self.case)
        if self.starts_over_limit and self.schedule.times:
            start = self.check.measure.scheduled[len(past_repairs(self.case))]
        skipped = int(np.searchsorted(probability.times, start, "right")) - 1
        place = skipped + int(probability.over.value[skipped:].argmax())
        highest = np.max(np.array(probability.over)[:, skipped:], axis=1)
        return float(probability.times[place]), Estimate(*highest)

    @property
    def passing(self) -> Estimate | None:
        """When the probability passes the limit after the last repair; infinity if it does not.

        The ends are the times at which the ends of its 95 % confidence interval do so.
        """
        if self.check is None:
            return None
        probability = self.check.probability
        start = max((present(self.case), *self.check.measure.scheduled))
        first = int(np.searchsorted(probability.times, start, "right")) - 1
        curves = (probability.over.value, probability.over.upper, probability.over.lower)
        times, limit = probability.times[first:], self.request.limit
        found = [switches(times, curve[first:] / (limit * (1 + 1e-12))) for curve in curves]
        return Estimate(*np.array([max(each[0], start) if len(each) else np.inf for each in found]))

    @property
    def verdict(self) -> Verdict | None:
        """Where the limit lies against the 95 % confidence interval of that peak."""
        if self.peak is None:
            return None
        estimate, limit = self.peak[1], self.request.limit
        if estimate.upper <= limit:
            return "met"
        return "exceeded" if estimate.lower > limit else "at the limit"


@dataclass(frozen=True, eq=False)
class Prepared:
    """A case that passed every check, with its samples."""

    case: Case
    request: Request
    samples: tuple[Design, Design] | None
    remaining_life: RemainingLife | None = None


def prepare_plan(case: Case, request: Request) -> Prepared:
    """`case` has an [impacts] table and no schedule. Nothing is solved."""
    check_model(case)
    repair_quantities_of(case)
    samples = designs(case, request)
    if samples:
        check_geometries(case, samples[0])
        question_of(case)  # the check on fresh samples would refuse it only after the search
    return Prepared(case, request, samples)


def make_plan(prepared: Prepared, *, cover: bool, progress: Progress | None = None) -> Plan:
    case, request, samples = prepared.case, prepared.request, prepared.samples
    keys, values = _physical(samples[0]) if samples else ((), np.empty((1, 0)))
    searching = part_of(progress, 0, _SEARCH_SHARE)
    models = Models(case, keys)
    resolution = settle_resolution(models, values, repairing=True)
    models = resolution.applied_to(models)
    search = Search(models, values, request.limit, request.whole_years, request.workers, searching)
    schedule = search.schedule()
    least = None
    if cover and has_a_cover(case) and not request.inputs:
        least = least_cover(search, schedule.unrepaired)
    if case.repair:
        times = [*made_repairs(case), *map(_written, schedule.times)]
        case = load_case(case, {"repair.when": times})
    check = ratios = None
    if samples:
        work = Work(workers=request.workers, progress=part_of(progress, _SEARCH_SHARE, 1))
        check = run_study(case, samples[1], work, resolution=resolution)
    else:
        model = build_model(refined(case, resolution.accuracy.refinement))
        record = simulate(case, model=model, observer=feedback_of(case, model))
        ratios = record.times, record.readings[:, :, THRESHOLD_RATIO].max(axis=1)
    impacts = (
        None if schedule.kind == "none" else life_cycle_impacts(case, request.seed, request.inputs)
    )
    found = schedule, search.shortest, check, ratios, impacts, least
    return Plan(case, request, *found, prepared.remaining_life, resolution=resolution)


def years_of(time: float) -> float:
    """A planned time as a round number. A repair made at once is at zero."""
    return 0.0 if time <= AT_ONCE else float(f"{time / YEAR:.6g}")


def made_repairs(case: Case) -> list[str]:
    """The repairs before the last observation, as a case writes them."""
    return [f"{time / YEAR:.15g} year" for time in past_repairs(case)]


def _written(time: float) -> str:
    return f"{years_of(time)!r} year" if time > AT_ONCE else f"{AT_ONCE:g} s"


def _physical(design: Design) -> tuple[tuple[str, ...], Floats]:
    places = [place for place, key in enumerate(design.keys) if not is_rate(key)]
    return tuple(design.keys[place] for place in places), design.values[:, places]
