"""One simulation under inspections and a decision tree of repairs."""

import math
from collections import defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.assess_inputs import stages_of
from chlorfem.case.checks.decision_tree import (
    SLACK,
    Findings,
    Situation,
    first_fit,
    inspection_count,
)
from chlorfem.case.schema.assess import NOTHING, Assess
from chlorfem.decision.assessment.damage import Damage
from chlorfem.errors import InputError
from chlorfem.life.member import CLEARLY_UNDER, bars_reached
from chlorfem.life.simulator import check_balance
from chlorfem.structure.damage import DamageObserver, feedback_of
from chlorfem.transport.driver import Transport
from chlorfem.transport.engine import THRESHOLD_RATIO
from chlorfem.transport.model import Model


class Visit(NamedTuple):
    time: float
    notices: Findings  # which kinds of damage it would find, if they were there


class Work(NamedTuple):
    action: str
    time: float


def visits_of(assess: Assess, duration: float, random: np.random.Generator) -> list[Visit]:
    """Inspections that fall together are one visit, which finds what any of them does."""
    noticed: dict[float, set[str]] = defaultdict(set)
    for inspection in assess.inspections.values():
        draws = random.random((inspection_count(inspection, duration), len(inspection.sees)))
        for number, found in enumerate((draws < inspection.detection).tolist()):
            time = round((inspection.first or inspection.every) + number * inspection.every, 0)
            noticed[time] |= {name for name, hit in zip(inspection.sees, found, strict=True) if hit}
    return [
        Visit(time, ("corrosion" in names, "delamination" in names))
        for time, names in sorted(noticed.items())
    ]


def follow(
    case: Case, model: Model, times: Floats, random: np.random.Generator
) -> dict[str, ArrayLike]:
    """The works of one sample, and its damage at `times`. `random` decides what is missed."""
    assess = stages_of(case)
    damage = Damage(model, case.corrosion, times)
    with Transport(model, case.engine, damage.add) as transport:
        visits = visits_of(assess, case.life, random)
        maintenance = _Maintenance(assess, transport, damage, visits, feedback_of(case, model))
        maintenance.run()
        check_balance(transport.balance_error())
    works, names = maintenance.works, list(assess.actions)
    following = [*(work.time for work in works[1:]), case.life]
    return damage.record() | {
        "action": [float(names.index(work.action)) for work in works],
        "start": [work.time for work in works],
        "end": [
            min(work.time + (assess.actions[work.action].service_life or math.inf), limit)
            for work, limit in zip(works, following, strict=False)
        ],
        "missed_steel": maintenance.missed_steel,
    }


class _Maintenance:
    """The transport stops only where something may happen, since each stop costs time."""

    def __init__(
        self,
        assess: Assess,
        transport: Transport,
        damage: Damage,
        visits: list[Visit],
        cracks: DamageObserver | None,
    ) -> None:
        self.assess, self.transport, self.damage = assess, transport, damage
        self.works: list[Work] = []
        self.missed_steel = False
        self._visits = visits[::-1]  # the next comes last
        self._cracks = cracks
        self._analyses = list(cracks.times[::-1]) if cracks else []  # likewise
        self._ordered: Work | None = None
        self._expiry = math.inf
        self._end = transport.model.duration

    def run(self) -> None:
        transport, damage = self.transport, self.damage
        self._show("start")
        while transport.time < self._end:
            # Passive steel is monitored, so that no visit after its initiation is passed over.
            monitored = not damage.protected and not any(damage.present())
            if transport.advance(self._next_stop(monitored), 1.0 if monitored else math.inf):
                damage.start(int(transport.read()[:, THRESHOLD_RATIO].argmax()))
            now = transport.time
            if self._analyses and self._analyses[-1] <= now:
                self._analyses.pop()
                self._show("time")
            self._inspect(now)
            if self._ordered and self._ordered.time <= now + SLACK:
                self._carry_out(self._ordered)
            if damage.protected and self._expiry <= now + SLACK:
                self._protect(False)

    def _show(self, event: str) -> None:
        if self._cracks:
            self._cracks.visit(self.transport, event, self.damage.steel)

    def _next_stop(self, monitored: bool) -> float:
        stop = min(
            self._end, self._expiry if self.damage.protected else math.inf, *self._analyses[-1:]
        )
        if self._ordered:
            return min(stop, self._ordered.time)
        present = self.damage.present()
        steady = monitored or (self.damage.protected and not present[0])
        for visit in reversed(self._visits):
            if visit.time >= stop:
                break
            possible = [present] if steady else product((False, True), repeat=2)
            if any(self._decision(visit, *damage) != NOTHING for damage in possible):
                return visit.time
        return stop

    def _decision(self, visit: Visit, corrodes: bool, delaminated: bool) -> str:
        now = Situation(
            self.works[-1].action if self.works else NOTHING,
            self._expiry <= visit.time + SLACK,
            corrodes and visit.notices[0],
            delaminated and visit.notices[1],
            self._end - visit.time,
        )
        place = first_fit(self.assess.rules, now)
        if place is None:
            raise InputError(
                "has no rule for a situation that arises in this sample. Add a last rule with no "
                "conditions.",
                "assess.rules",
            )
        return self.assess.rules[place].do

    def _inspect(self, now: float) -> None:
        """Nothing is decided while ordered work waits."""
        while self._visits and self._visits[-1].time <= now + SLACK:
            visit = self._visits.pop()
            if self._ordered is None and visit.time >= now - SLACK:
                name = self._decision(visit, *self.damage.present())
                if name != NOTHING:
                    due = round(visit.time + self.assess.actions[name].delay, 0)
                    self._ordered = Work(name, due if due < self._end - 2 * SLACK else math.inf)

    def _carry_out(self, work: Work) -> None:
        if len(self.works) == limits.REPAIRS:
            problem = (
                f"lead to more than the limit of {limits.REPAIRS} repairs in the analysis period."
            )
            raise InputError(problem, "assess.rules")
        action, transport = self.assess.actions[work.action], self.transport
        model = transport.model
        renewed = passive = np.zeros(len(model.mesh.probes.names), bool)
        if action.material is not None:
            self._show("before repair")
            transport.replace(action.material, model.renewed or model.start)
            self._show("after repair")
            renewed = bars_reached(model.mesh)
            passive = renewed & (transport.read()[:, THRESHOLD_RATIO] < CLEARLY_UNDER)
        self.damage.repair(renewed, passive | (action.kind == "cathodic-protection"))
        self.missed_steel |= action.kind == "patch" and bool(self.damage.steel.active.any())
        self._protect(action.kind != "patch")
        self._expiry = work.time + (action.service_life or math.inf) + action.residual
        self._ordered = None
        self.works.append(work)

    def _protect(self, on: bool) -> None:
        """Steel that is over the threshold starts to corrode at the instant its protection ends."""
        self.damage.protected = on
        self.damage.add(np.array([self.transport.time]), self.transport.read()[None])
