"""A member through its analysis period: corrosion initiation, and the repairs of a policy."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Bools, Floats
from chlorfem.constants import HOUR, YEAR
from chlorfem.errors import InputError
from chlorfem.geometry.mesh import Mesh
from chlorfem.life.history import History
from chlorfem.life.propagation import Propagation
from chlorfem.life.record import RepairDone, Snapshot
from chlorfem.life.repair_policy import Policy
from chlorfem.transport.driver import LookAhead, Transport
from chlorfem.transport.engine import THRESHOLD_RATIO

CLEARLY_UNDER = 0.995  # C/C_crit under which the steel counts as passive
EVENTS = ("initiation", "cracking", "repair")
SAME_TIME = 1e-3  # s: times closer than this differ only by rounding


class Observer(Protocol):
    """Follows the fields of a simulation, and may change its diffusion coefficient."""

    @property
    def times(self) -> Sequence[float]:
        """When it is to be called, besides the start, the end and both sides of each repair."""

    def visit(self, transport: Transport, event: str, steel: Propagation | None) -> None:
        """`event` is that of a snapshot, and never "initiation"."""


class Member:
    """Advances the transport, makes the repairs, and collects what a `SimulationRecord` holds.

    It can stop at any time and go on. Its attributes without an underscore are all its state.
    """

    def __init__(
        self,
        transport: Transport,
        policy: Policy,
        snapshot_times: Sequence[float] | None,
        steel: Propagation | None,
        observer: Observer | None,
        foresee: float | None = None,
    ) -> None:
        self.transport = transport
        self.policy = policy
        self.snapshot_times = snapshot_times
        self.steel = steel
        self.observer = observer
        self.foresee = foresee if policy.trigger == "initiation" else None
        self.corrective = policy.corrective and not policy.earliest
        self.initiation: float | None = None
        self.initiation_bar: str | None = None
        self.repairs: list[RepairDone] = []
        self.snapshots: list[Snapshot] = []
        self.passive = True  # false from each known initiation until an effective repair
        self.cracked = False  # whether a crack is known of, and so is no new event
        self.due = False  # whether the policy has yet to act on an event at this time
        self.passed = 0.0  # the last of the stops that has been acted on
        end = transport.model.duration
        self._wanted = {time for time in snapshot_times or () if 0 < time < end}
        self._visits = {time for time in (observer.times if observer else ()) if 0 < time < end}
        self._stops = sorted(
            {*policy.times, *self._wanted, *self._visits, policy.earliest or end, end}
        )
        self._mark("start")

    @property
    def finished(self) -> bool:
        return self.passed == self._stops[-1]

    def has_had(self, event: str) -> bool:
        """Whether one of the `EVENTS` has come since the last repair, which counts itself."""
        if event == "cracking":
            steel = self.steel
            return bool(steel and steel.laws.cracks and _triggered(steel, None) is not None)
        if event == "initiation":  # only the first is looked for unless a repair or a script waits
            return not self.passive or (
                self.initiation is not None and self._critical_bar()[1] >= 1
            )
        return bool(self.repairs)

    def advance(self, until: float = math.inf, event: str | None = None) -> bool:
        """Go on to `until` or the end, or give True at the next of one of the `EVENTS`.

        A repair that "initiation" or "cracking" calls for is made when this is next called.
        """
        transport, repairs = self.transport, len(self.repairs)
        if event and not self.due:  # it may have come while nothing waited for it
            self.passive, self.cracked = not self.has_had("initiation"), self.has_had("cracking")
        while not self.finished:
            stop = self._stops[bisect_right(self._stops, self.passed)]
            if abs(stop - until) < SAME_TIME:
                until = stop
            if event == "cracking" and self._cracks():
                return True
            if self.due:
                self.due = False
                self._corrode()
            elif self._advance(min(stop, until, self._before_cracking(event)), event):
                self.due = True
                if self._note_initiation() and event == "initiation":
                    return True
            elif transport.time >= stop:
                self._arrive(stop)
            elif transport.time >= until:
                break
            if event == "repair" and len(self.repairs) > repairs:
                return True
        return False

    def repair(self, material: str) -> None:
        """Repair now, whatever the policy. It stands for any repair that is due now."""
        done = self._repair(material=material)
        self.due = False
        if done.effective and self.passed >= self.policy.earliest:
            self.corrective = self.policy.corrective

    def skip_past_stops(self) -> None:
        """After a restore, since the saved simulation may have had other times of output."""
        self.passed = max([self.passed, *(t for t in self._stops if t < self.transport.time)])

    def snapshot(self, event: str) -> Snapshot:
        transport = self.transport
        materials = tuple(concrete.name for concrete in transport.concretes)
        fields, added = transport.fields(), transport.engine.added()
        return Snapshot(transport.time, event, fields, materials, added)

    def _arrive(self, stop: float) -> None:
        self.passed = stop
        if stop in self._wanted:
            self._keep("time")
        if stop in self._visits and self.observer:
            self.observer.visit(self.transport, "time", self.steel)
        if stop in self.policy.times:
            self._repair()
        if stop == self.policy.earliest:
            self.corrective = self.policy.corrective
        if self.finished:
            self._mark("end")

    def _advance(self, stop: float, event: str | None) -> bool:
        """Go on to `stop`, or give True at an initiation that matters or the policy's trigger."""
        steel, transport = self.steel, self.transport
        if self.corrective and self._delayed and steel and steel.active.any():
            self.passive = False
            return self._propagate(steel, stop)
        awaited = self.passive and event in ("initiation", "cracking")
        monitoring = self.corrective or self.initiation is None or awaited
        crossed = transport.advance(stop, 1.0 if monitoring else math.inf)
        if crossed and steel:
            steel.start(int(transport.read()[:, THRESHOLD_RATIO].argmax()))
        return crossed

    def _before_cracking(self, event: str | None) -> float:
        """A time that does not pass the cracking of the cover, if that is awaited."""
        steel = self.steel
        if event != "cracking" or self.cracked or not (steel and steel.active.any()):
            return math.inf
        return self._towards(steel, None)

    def _cracks(self) -> bool:
        """Whether the cover cracks now, for the first time since it was cast."""
        if self.cracked or not self.steel or (due := _triggered(self.steel, None)) is None:
            return False
        self.steel.crack(int(due.argmax()))
        self.cracked = True
        return True

    @property
    def _delayed(self) -> bool:
        return self.policy.trigger != "initiation"

    def _propagate(self, steel: Propagation, stop: float) -> bool:
        """Approach the trigger in ever shorter advances, since the transport cannot step back."""
        transport = self.transport
        while _triggered(steel, self.policy.loss) is None:
            if transport.time >= stop:
                return False
            transport.advance(min(self._towards(steel, self.policy.loss), stop))
        return True

    def _towards(self, steel: Propagation, loss: float | None) -> float:
        stride = steel.stride(float(steel.waits(loss).min()))
        return self.transport.time + max(stride, HOUR / 2)

    def _critical_bar(self) -> tuple[str, float]:
        ratios = self.transport.read()[:, THRESHOLD_RATIO]
        critical = int(ratios.argmax())
        return self.transport.model.mesh.probes.names[critical], float(ratios[critical])

    def _note_initiation(self) -> bool:
        """Whether the steel was passive until now."""
        was_passive, self.passive = self.passive, False
        if self.initiation is None:
            self.initiation, self.initiation_bar = self.transport.time, self._critical_bar()[0]
            self._keep("initiation")
        return was_passive

    def _corrode(self) -> None:
        if not self.corrective:
            return
        due = None
        if self._delayed and self.steel:
            due = _triggered(self.steel, self.policy.loss)
            if due is None:
                return
            if self.policy.trigger == "cracking":
                self.steel.crack(int(due.argmax()))
        if self.transport.time >= self.transport.model.duration:
            self.corrective = False
            return
        self.refuse_too_many("repair.when")
        self.corrective = self._repair(due).effective

    def refuse_too_many(self, key: str) -> None:
        if len(self.repairs) >= limits.REPAIRS:
            raise InputError(
                f"leads to more than the limit of {limits.REPAIRS} repairs, reached after "
                f"{self.transport.time / YEAR:.3g} years. Shorten the analysis period (`life`), "
                "or repair deeper or with denser concrete.",
                key,
            )

    @cached_property
    def _reached(self) -> Bools:
        return bars_reached(self.transport.model.mesh)

    @cached_property
    def _misses_some(self) -> bool:
        return not self._reached.all()

    def _critical_bars(self) -> Bools:
        """The bars with the most chloride, unless that is clearly under the threshold."""
        ratios = self.transport.read()[:, THRESHOLD_RATIO]
        return (ratios == ratios.max()) & (ratios >= CLEARLY_UNDER)

    def _repair(self, due: Bools | None = None, material: str | None = None) -> RepairDone:
        """`due` marks the bars that called for it. Only a manual repair is given its `material`."""
        transport, manual = self.transport, material is not None
        bar, before = self._critical_bar()
        material = material or self.policy.material(len(self.repairs))
        reached = self._reached
        missed = (
            self._misses_some and not reached[self._critical_bars() if due is None else due].all()
        )
        self._mark("before repair")
        unrepaired = self._replace(material, math.inf if manual else before)
        if self.steel:
            self.steel.repair(
                reached, reached & (transport.read()[:, THRESHOLD_RATIO] < CLEARLY_UNDER)
            )
        self._mark("after repair")
        after = self._critical_bar()[1]
        effective = after < CLEARLY_UNDER and not missed
        self.passive, self.cracked = effective, False
        done = RepairDone(
            transport.time, material, bar, before, after, effective, unrepaired, manual
        )
        self.repairs.append(done)
        return done

    def _replace(self, material: str, ratio: float) -> tuple[Floats, Floats] | None:
        """Gives the times and C/C_crit that would have followed without it, if they are wanted."""
        transport, model = self.transport, self.transport.model
        if self.foresee is None or ratio >= self.foresee:
            transport.replace(material, model.renewed or model.start)
            return None
        history = History(model.duration)
        history.add(np.array([transport.time]), transport.read()[None])
        look_ahead = LookAhead(history.add, self.foresee)
        transport.replace(material, model.renewed or model.start, look_ahead)
        times, readings = history.arrays()
        return times, readings[:, :, THRESHOLD_RATIO].max(axis=1)

    def _mark(self, event: str) -> None:
        self._keep(event)
        if self.observer:
            self.observer.visit(self.transport, event, self.steel)

    def _keep(self, event: str) -> None:
        if self.snapshot_times is not None:
            self.snapshots.append(self.snapshot(event))


def _triggered(steel: Propagation, loss: float | None) -> Bools | None:
    """The bars that have cracked their cover, or lost the share `loss`, if any have."""
    due = steel.active & (steel.waits(loss) < HOUR / 2)
    return due if due.any() else None


def bars_reached(mesh: Mesh) -> Bools:
    """The bars that a repair reaches.

    A bar just behind the joint shares a cell with it, so its reading dips after a repair
    although its concrete has not changed.
    """
    replaced = np.array([region.replaced for region in mesh.regions])
    reached = np.zeros(len(mesh.probes.names), bool)
    reached[mesh.probes.bar[replaced[mesh.cell_region[mesh.probes.cell]]]] = True
    return reached
