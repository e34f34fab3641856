"""What happened in one life. Times are in seconds from first exposure."""

from dataclasses import dataclass, field

import numpy as np

from chlorfem.aliases import add_former_names
from chlorfem.arrays import Floats
from chlorfem.laws.corrosion import area_loss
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
    # If it was asked for: times and the highest level at each, had the repair not been made.
    unrepaired: tuple[Floats, Floats] | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, eq=False)
class Snapshot:
    time: float
    event: str  # "start", "time", "initiation", "before repair", "after repair" or "end"
    fields: Fields
    materials: tuple[str, ...]  # of each region


@dataclass(frozen=True, eq=False)
class Corroded:
    """What corrosion did to the bars of `mesh.probes`. Infinity stands for never."""

    times: Floats
    radius_loss: Floats  # (times, bars): in m, if spread evenly round the bar
    started: Floats  # (bars,): the first start of each
    cracked: Floats  # (bars,): the first cracking of each one's cover
    diameters: Floats  # (bars,): NaN where the case gives none
    pitting: float | None

    @property
    def cracking(self) -> float | None:
        """When the cover first cracks anywhere."""
        return float(self.cracked.min()) if np.isfinite(self.cracked).any() else None

    @property
    def area_loss(self) -> Floats:
        """(times, bars): the share of each bar's area that is gone."""
        return area_loss(self.radius_loss, self.diameters, self.pitting)

    def radius_loss_at(self, times: Floats) -> Floats:
        return np.array([np.interp(times, self.times, bar) for bar in self.radius_loss.T]).T


@dataclass(frozen=True, eq=False)
class SimulationRecord:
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
    corroded: Corroded | None = None  # if the case follows corrosion past its start
    observer: object = None  # the one given to `simulate`, with what it kept

    @property
    def repair_times(self) -> tuple[float, ...]:
        return tuple(repair.time for repair in self.repairs)


add_former_names(__name__)
