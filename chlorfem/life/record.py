"""What happened in one life. Times are in seconds from first exposure."""

from dataclasses import dataclass

from chlorfem.arrays import Floats
from chlorfem.transport.engine import Fields
from chlorfem.transport.model import Model


@dataclass(frozen=True)
class RepairDone:
    time: float
    material: str
    bar: str  # the one with the most chloride just before
    level_before: float  # chloride there over the threshold
    level_after: float  # the same for the worst bar just after
    effective: bool  # False if it left a bar at or over the threshold


@dataclass(frozen=True, eq=False)
class Snapshot:
    time: float
    event: str  # "start", "time", "initiation", "before repair", "after repair" or "end"
    fields: Fields
    materials: tuple[str, ...]  # of each region


@dataclass(frozen=True, eq=False)
class Life:
    model: Model
    engine: str
    initiation: float | None  # the first
    initiation_bar: str | None
    repairs: tuple[RepairDone, ...]
    # Readings at the bars of `model.mesh.probes`. Long runs keep the highest step of each
    # stretch of time. The time of a repair comes twice: before it, then after.
    times: Floats
    readings: Floats  # (times, bars, transport.engine.READINGS)
    snapshots: tuple[Snapshot, ...]
    balance_error: float  # chloride unaccounted for, over all that took part
    steps: int
    warnings: tuple[str, ...]

    @property
    def repair_times(self) -> tuple[float, ...]:
        return tuple(repair.time for repair in self.repairs)
