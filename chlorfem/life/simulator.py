"""One simulation under way, at one refinement. It can stop, be acted on, and go on."""

import math
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Self

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.constants import YEAR
from chlorfem.errors import SolverError
from chlorfem.life.actions import Action, Advance, Expose, Repair, amended
from chlorfem.life.history import History
from chlorfem.life.member import Member, Observer
from chlorfem.life.propagation import Propagation
from chlorfem.life.record import SimulationRecord
from chlorfem.life.repair_policy import policy_of
from chlorfem.transport.driver import Transport
from chlorfem.transport.model import Model

_WORST_BALANCE = 1e-6


@dataclass
class Listener:
    """It takes the readings of each step.

    It must not know the simulator: such a cycle would keep a mesh and its MPI communicators alive.
    """

    history: History
    steel: Propagation | None
    duration: float
    progress: Callable[[float], None] | None

    def __call__(self, times: Floats, readings: Floats) -> None:
        self.history.add(times, readings)
        if self.steel:
            self.steel.add(times, readings)
        if self.progress:
            self.progress(float(times[-1]) / self.duration)


class Simulator:
    """Its arguments are those of `simulate`. Close it, or use it in a `with` block."""

    def __init__(
        self,
        case: Case,
        model: Model,
        snapshots: Sequence[float] | None = None,
        progress: Callable[[float], None] | None = None,
        observer: Observer | None = None,
        foresee: float | None = None,
    ) -> None:
        self.model = model  # as at first exposure; that of now is the transport's
        self.cases = [case]  # and one more after each action that changed it
        self.actions: list[Action] = []
        self.history = History(model.duration)
        laws = case.corrosion
        steel = Propagation.on(model.mesh, laws, model.duration) if laws.propagates else None
        self.listener = Listener(self.history, steel, model.duration, progress)
        self.transport = Transport(model, case.engine, self.listener)
        try:
            self.member = Member(
                self.transport, policy_of(case), snapshots, steel, observer, foresee
            )
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.transport.engine.close()

    def advance(self, until: float = math.inf, event: str | None = None) -> bool:
        """Go on to `until` or the end, or give True at the next `event`."""
        came = self.member.advance(until, event)
        if self.actions and isinstance(self.actions[-1], Advance):
            self.actions.pop()
        stopped_by = event if came else None
        self.actions.append(Advance(self.transport.time, stopped_by, len(self.member.repairs)))
        return came

    def prepare(self, action: Repair | Expose) -> Callable[[], None]:
        """Check an action and change nothing. The function that this gives carries it out."""
        case, model = amended(self.cases[-1], self.transport.model, action)
        if isinstance(action, Repair):
            self.member.refuse_too_many("repair")

        def carry_out() -> None:
            if isinstance(action, Expose):
                self.transport.expose(model)
            else:
                if model is not self.transport.model:
                    self.transport.add_concretes(model)
                self.member.repair(action.material)
            if case is not self.cases[-1]:
                self.cases.append(case)
            self.actions.append(action._replace(time=self.transport.time))

        return carry_out

    def replay(self, actions: Sequence[Action]) -> bool:
        """Do what another simulation did, and give False if the analysis period ends too soon."""
        for action in actions:
            if isinstance(action, Advance):
                if not self._reach(action):
                    return False
            elif self.member.finished:
                return False
            else:
                self.prepare(action)()
        return True

    def _reach(self, goal: Advance) -> bool:
        member = self.member
        if goal.event is None:
            self.advance(goal.time)
            return True
        while len(member.repairs) < goal.repairs:
            if not self.advance(event="repair"):
                return False
        return member.has_had(goal.event) or self.advance(event=goal.event)

    def record(self) -> SimulationRecord:
        member, transport = self.member, self.transport
        balance = transport.balance_error()
        check_balance(balance)
        return SimulationRecord(
            transport.model,
            transport.engine.name,
            member.initiation,
            member.initiation_bar,
            tuple(member.repairs),
            *self.history.arrays(),
            tuple(member.snapshots),
            balance,
            transport.steps,
            (*transport.model.warnings, *_warnings(member)),
            member.steel.record() if member.steel else None,
            member.observer,
            tuple((each.time, each.changes) for each in self.actions if isinstance(each, Expose)),
        )

    def record_so_far(self) -> SimulationRecord:
        """The record with the present as its last moment. The simulation can go on."""
        record, member = self.record(), self.member
        if member.finished:
            return record
        if observer := deepcopy(member.observer):
            observer.visit(self.transport, "end", member.steel)
        now = self.transport.time
        earlier = [each for each in record.snapshots if (each.time, each.event) != (now, "time")]
        return replace(record, snapshots=(*earlier, member.snapshot("end")), observer=observer)


def check_balance(error: float) -> None:
    if not error < _WORST_BALANCE:
        raise SolverError(
            f"The mass balance of chloride has a relative error of {error:.1e}, so there is no "
            "result."
        )


def _warnings(member: Member) -> Iterator[str]:
    if member.initiation == 0:
        yield "Chloride at the steel is over the chloride threshold from the start."
    if failed := [repair for repair in member.repairs if not repair.effective]:
        others = f", and so did {len(failed) - 1} more" if len(failed) > 1 else ""
        gave_up = member.policy.corrective and failed[-1] is member.repairs[-1]
        stopped = " No further repair was made." if gave_up else ""
        yield (
            f"The repair at {failed[0].time / YEAR:.1f} years left chloride at the steel at or "
            f"over the threshold{others}.{stopped} A repair must reach the steel, and its "
            "concrete must start under the chloride threshold. Raise repair.depth or "
            "repair.behind_cover, or widen the patch."
        )
