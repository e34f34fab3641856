"""One life, from first exposure through its repairs. It knows neither engine."""

import math
from collections.abc import Callable, Sequence

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.constants import YEAR
from chlorfem.errors import InputError, SolverError, blame
from chlorfem.life.history import History
from chlorfem.life.policy import Policy, policy_of
from chlorfem.life.record import Life, RepairDone, Snapshot
from chlorfem.transport.driver import Transport
from chlorfem.transport.engine import LEVEL
from chlorfem.transport.model import Model
from chlorfem.transport.setup import build_model

_CLEARLY_UNDER = 0.995  # a level
_WORST_BALANCE = 1e-6


def simulate(
    case: Case,
    *,
    model: Model | None = None,
    snapshots: Sequence[float] | None = None,
    progress: Callable[[float], None] | None = None,
    stop_at_initiation: bool = False,
) -> Life:
    """Follow a case to the end of its life. Under MPI every rank must call this.

    With `snapshots`, the fields are kept at those times, at the start and the end, at initiation
    and on both sides of each repair. `progress` is told the share of the life done. With
    `stop_at_initiation`, the record ends when corrosion first starts.
    """
    model = model or build_model(case)
    history = History(model.duration)

    def listen(times: Floats, readings: Floats) -> None:
        history.add(times, readings)
        if progress:
            progress(float(times[-1]) / model.duration)

    with blame(case.origin.name), Transport(model, case.engine, listen) as transport:
        member = _Member(transport, policy_of(case), snapshots)
        member.live(stop_at_initiation)
        balance = transport.balance_error()
    if not balance < _WORST_BALANCE:
        raise SolverError(f"The chloride balance is off by {balance:.1e}, so there is no result.")
    return Life(
        model,
        transport.engine.name,
        member.initiation,
        member.initiation_bar,
        tuple(member.repairs),
        *history.arrays(),
        tuple(member.snapshots),
        balance,
        transport.steps,
        (*model.warnings, *member.warnings),
    )


class _Member:
    """A member as it ages, and what has been done to it."""

    def __init__(
        self, transport: Transport, policy: Policy, snapshot_times: Sequence[float] | None
    ) -> None:
        self.transport = transport
        self.policy = policy
        self.snapshot_times = snapshot_times
        self.corrective = policy.corrective
        self.initiation: float | None = None
        self.initiation_bar: str | None = None
        self.repairs: list[RepairDone] = []
        self.snapshots: list[Snapshot] = []
        self.warnings: list[str] = []

    def live(self, stop_at_initiation: bool) -> None:
        end = self.transport.model.duration
        wanted = {time for time in self.snapshot_times or () if 0 < time < end}
        self._keep("start")
        for stop in sorted({*self.policy.times, *wanted, end}):
            while self.transport.advance(stop, self._limit()):
                self._note_initiation()
                if stop_at_initiation:
                    return
                self._corrode()
            if stop in wanted:
                self._keep("time")
            if stop in self.policy.times:
                self._repair()
        self._keep("end")
        self._report_failed_repairs()

    def _limit(self) -> float:
        return 1.0 if self.corrective or self.initiation is None else math.inf

    def _worst_bar(self) -> tuple[str, float]:
        levels = self.transport.read()[:, LEVEL]
        worst = int(levels.argmax())
        return self.transport.model.mesh.probes.names[worst], float(levels[worst])

    def _note_initiation(self) -> None:
        if self.initiation is None:
            self.initiation, self.initiation_bar = self.transport.time, self._worst_bar()[0]
            self._keep("initiation")
            if self.initiation == 0:
                self.warnings.append("Chloride at the steel is over the threshold from the start.")

    def _corrode(self) -> None:
        if not self.corrective:
            return
        if self.transport.time >= self.transport.model.duration:
            self.corrective = False
            return
        if len(self.repairs) == limits.REPAIRS:
            raise InputError(
                f"leads to more than the limit of {limits.REPAIRS} repairs, reached after "
                f"{self.transport.time / YEAR:.3g} years. Shorten the life, or repair deeper or "
                "with denser concrete.",
                "repair.when",
            )
        self.corrective = self._repair().effective

    def _repair(self) -> RepairDone:
        transport = self.transport
        bar, before = self._worst_bar()
        material = self.policy.material(len(self.repairs))
        untouched = bar in self._bars_left_in_old_concrete(before)
        self._keep("before repair")
        transport.replace(material, transport.model.renewed or transport.model.start)
        self._keep("after repair")
        after = self._worst_bar()[1]
        effective = after < _CLEARLY_UNDER and not untouched
        self.repairs.append(RepairDone(transport.time, material, bar, before, after, effective))
        return self.repairs[-1]

    def _bars_left_in_old_concrete(self, level: float) -> set[str]:
        """The bars that no repair reaches, if `level` is at the threshold.

        A bar just behind the joint shares a cell with it, so its reading dips after a repair
        although its concrete has not changed.
        """
        mesh = self.transport.model.mesh
        if level < _CLEARLY_UNDER:
            return set()
        regions = mesh.cell_region[mesh.probes.cell].tolist()
        bars = zip(mesh.probes.bar.tolist(), regions, strict=True)
        reached = {mesh.probes.names[bar] for bar, at in bars if mesh.regions[at].replaced}
        return set(mesh.probes.names) - reached

    def _report_failed_repairs(self) -> None:
        failed = [repair for repair in self.repairs if not repair.effective]
        if not failed:
            return
        others = f", and so did {len(failed) - 1} more" if len(failed) > 1 else ""
        stopped = " No further repair was made." if self.policy.corrective else ""
        self.warnings.append(
            f"The repair at {failed[0].time / YEAR:.1f} years left chloride at the steel at or "
            f"over the threshold{others}.{stopped} It must reach the steel, with concrete that is "
            "under the threshold: raise repair.depth or repair.behind_cover, or widen the patch."
        )

    def _keep(self, event: str) -> None:
        if self.snapshot_times is not None:
            transport = self.transport
            materials = tuple(concrete.name for concrete in transport.concretes)
            self.snapshots.append(Snapshot(transport.time, event, transport.fields(), materials))
