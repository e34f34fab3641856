"""A member through its analysis period: corrosion initiation, and the repairs of a policy."""

import math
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


class Observer(Protocol):
    """Follows the fields of a simulation, and may change its diffusion coefficient."""

    @property
    def times(self) -> Sequence[float]:
        """When it is to be called, besides the start, the end and both sides of each repair."""

    def visit(self, transport: Transport, event: str, steel: Propagation | None) -> None:
        """`event` is that of a snapshot, and never "initiation"."""


class Member:
    """Advances the transport, makes the repairs, and collects what a `SimulationRecord` holds."""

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
        self.warnings: list[str] = []

    def run(self, stop_at_initiation: bool) -> None:
        end = self.transport.model.duration
        wanted = {time for time in self.snapshot_times or () if 0 < time < end}
        visits = {time for time in (self.observer.times if self.observer else ()) if 0 < time < end}
        self._mark("start")
        for stop in sorted(
            {*self.policy.times, *wanted, *visits, self.policy.earliest or end, end}
        ):
            while self._advance(stop):
                self._note_initiation()
                if stop_at_initiation:
                    return
                self._corrode()
            if stop in wanted:
                self._keep("time")
            if stop in visits and self.observer:
                self.observer.visit(self.transport, "time", self.steel)
            if stop in self.policy.times:
                self._repair()
            if stop == self.policy.earliest:
                self.corrective = self.policy.corrective
        self._mark("end")
        self._report_failed_repairs()

    def _advance(self, stop: float) -> bool:
        """Go on to `stop`, or give True at the first initiation or the policy's trigger."""
        steel = self.steel
        if self.corrective and self._delayed and steel and steel.active.any():
            return self._propagate(steel, stop)
        monitoring = self.corrective or self.initiation is None
        crossed = self.transport.advance(stop, 1.0 if monitoring else math.inf)
        if crossed and steel:
            steel.start(int(self.transport.read()[:, THRESHOLD_RATIO].argmax()))
        return crossed

    @property
    def _delayed(self) -> bool:
        return self.policy.trigger != "initiation"

    def _propagate(self, steel: Propagation, stop: float) -> bool:
        """Approach the trigger in ever shorter advances, since the transport cannot step back."""
        transport = self.transport
        while self._triggered(steel) is None:
            if transport.time >= stop:
                return False
            stride = steel.stride(float(steel.waits(self.policy.loss).min()))
            transport.advance(min(transport.time + max(stride, HOUR / 2), stop))
        return True

    def _triggered(self, steel: Propagation) -> Bools | None:
        """The bars that call for a repair now, if any do."""
        due = steel.active & (steel.waits(self.policy.loss) < HOUR / 2)
        return due if due.any() else None

    def _critical_bar(self) -> tuple[str, float]:
        ratios = self.transport.read()[:, THRESHOLD_RATIO]
        critical = int(ratios.argmax())
        return self.transport.model.mesh.probes.names[critical], float(ratios[critical])

    def _note_initiation(self) -> None:
        if self.initiation is None:
            self.initiation, self.initiation_bar = self.transport.time, self._critical_bar()[0]
            self._keep("initiation")
            if self.initiation == 0:
                self.warnings.append(
                    "Chloride at the steel is over the chloride threshold from the start."
                )

    def _corrode(self) -> None:
        if not self.corrective:
            return
        due = None
        if self._delayed and self.steel:
            due = self._triggered(self.steel)
            if due is None:
                return
            if self.policy.trigger == "cracking":
                self.steel.crack(int(due.argmax()))
        if self.transport.time >= self.transport.model.duration:
            self.corrective = False
            return
        if len(self.repairs) == limits.REPAIRS:
            raise InputError(
                f"leads to more than the limit of {limits.REPAIRS} repairs, reached after "
                f"{self.transport.time / YEAR:.3g} years. Shorten the analysis period (`life`), "
                "or repair deeper or with denser concrete.",
                "repair.when",
            )
        self.corrective = self._repair(due).effective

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

    def _repair(self, due: Bools | None = None) -> RepairDone:
        """`due` marks the bars whose cracking or loss called for it."""
        transport = self.transport
        bar, before = self._critical_bar()
        material = self.policy.material(len(self.repairs))
        reached = self._reached
        missed = (
            self._misses_some and not reached[self._critical_bars() if due is None else due].all()
        )
        self._mark("before repair")
        unrepaired = self._replace(material, before)
        if self.steel:
            self.steel.repair(
                reached, reached & (transport.read()[:, THRESHOLD_RATIO] < CLEARLY_UNDER)
            )
        self._mark("after repair")
        after = self._critical_bar()[1]
        effective = after < CLEARLY_UNDER and not missed
        done = RepairDone(transport.time, material, bar, before, after, effective, unrepaired)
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

    def _report_failed_repairs(self) -> None:
        failed = [repair for repair in self.repairs if not repair.effective]
        if not failed:
            return
        others = f", and so did {len(failed) - 1} more" if len(failed) > 1 else ""
        stopped = " No further repair was made." if self.policy.corrective else ""
        self.warnings.append(
            f"The repair at {failed[0].time / YEAR:.1f} years left chloride at the steel at or "
            f"over the threshold{others}.{stopped} A repair must reach the steel, and its "
            "concrete must start under the chloride threshold. Raise repair.depth or "
            "repair.behind_cover, or widen the patch."
        )

    def _mark(self, event: str) -> None:
        self._keep(event)
        if self.observer:
            self.observer.visit(self.transport, event, self.steel)

    def _keep(self, event: str) -> None:
        if self.snapshot_times is not None:
            transport = self.transport
            materials = tuple(concrete.name for concrete in transport.concretes)
            fields, added = transport.fields(), transport.engine.added()
            self.snapshots.append(Snapshot(transport.time, event, fields, materials, added))


def bars_reached(mesh: Mesh) -> Bools:
    """The bars that a repair reaches.

    A bar just behind the joint shares a cell with it, so its reading dips after a repair
    although its concrete has not changed.
    """
    replaced = np.array([region.replaced for region in mesh.regions])
    reached = np.zeros(len(mesh.probes.names), bool)
    reached[mesh.probes.bar[replaced[mesh.cell_region[mesh.probes.cell]]]] = True
    return reached
