"""The results of one simulation. Times are in seconds from first exposure."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from chlorfem.aliases import add_former_names
from chlorfem.arrays import Floats
from chlorfem.laws.corrosion import area_loss
from chlorfem.transport.engine import Fields
from chlorfem.transport.model import Model


@dataclass(frozen=True)
class RepairDone:
    """A repair that was made.

    Attributes:
        time: Its time, in s from first exposure.
        material: The name of the repair concrete.
        bar: The critical bar, which has the most chloride, just before the repair.
        level_before: C/C_crit at that bar.
        level_after: C/C_crit at the critical bar just after the repair.
        effective: False if the repair left a bar at or over the chloride threshold.
        unrepaired: The times and the highest C/C_crit at each, had the repair not been made. None
            unless `simulate` was given `foresee`.
        manual: True if `Simulation.repair` made it, and not the case's policy.
    """

    time: float
    material: str
    bar: str
    level_before: float
    level_after: float
    effective: bool
    unrepaired: tuple[Floats, Floats] | None = field(default=None, compare=False, repr=False)
    manual: bool = False


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The fields at one time."""

    time: float
    event: str  # "start", "time", "initiation", "before repair", "after repair" or "end"
    fields: Fields
    materials: tuple[str, ...]  # of each region
    added: Mapping[str, Floats] = field(default_factory=dict)  # the user's fields, by name


@dataclass(frozen=True, eq=False)
class Corroded:
    """The corrosion of the bars of `mesh.probes`. Infinity stands for never."""

    times: Floats
    radius_loss: Floats  # (times, bars): in m, if spread evenly round the bar
    started: Floats  # (bars,): the first corrosion initiation of each
    cracked: Floats  # (bars,): the first cracking of each one's cover
    diameters: Floats  # (bars,): NaN where the case gives none
    pitting: float | None

    @property
    def cracking(self) -> float | None:
        """When the cover first cracks anywhere."""
        return float(self.cracked.min()) if np.isfinite(self.cracked).any() else None

    @property
    def area_loss(self) -> Floats:
        """(times, bars): the fraction of each bar's area that is lost."""
        return area_loss(self.radius_loss, self.diameters, self.pitting)

    def radius_loss_at(self, times: Floats) -> Floats:
        return np.array([np.interp(times, self.times, bar) for bar in self.radius_loss.T]).T


@dataclass(frozen=True, eq=False)
class SimulationRecord:
    """The results of one simulation. Times are in seconds from first exposure.

    Attributes:
        model: The model that was solved.
        engine: `"compiled"` or `"dolfinx"`.
        initiation: The time of the first corrosion initiation, or None if there is none.
        initiation_bar: The name of the bar or monitoring point where it occurs.
        repairs: The repairs that were made, in order.
        times: The times of `readings`. That of a repair comes twice: before it, then after. A long
            run keeps only the step with the highest C/C_crit in each short interval.
        readings: An array (times, bars, 5) for the bars of `model.mesh.probes`. The last axis holds
            C/C_crit, free chloride in kg/m³ of pore water, total chloride in kg/m³ of concrete,
            temperature in K and pore humidity from 0 to 1.
        snapshots: The fields at every node, if `simulate` was given `snapshots`.
        balance_error: The relative error of the mass balance of chloride.
        steps: The number of time steps.
        warnings: Warnings about the case and its results, as sentences.
        corroded: The loss of steel and the cracking of the cover, if the case has a propagation
            period.
        observer: The observer given to `simulate`, with what it has collected.
        exposure_changes: The time and the overrides of each call of `Simulation.expose`.
    """

    model: Model
    engine: str
    initiation: float | None
    initiation_bar: str | None
    repairs: tuple[RepairDone, ...]
    times: Floats
    readings: Floats
    snapshots: tuple[Snapshot, ...]
    balance_error: float
    steps: int
    warnings: tuple[str, ...]
    corroded: Corroded | None = None
    observer: object = None
    exposure_changes: tuple[tuple[float, Mapping[str, Any]], ...] = ()

    @property
    def repair_times(self) -> tuple[float, ...]:
        """The time of each repair, in s."""
        return tuple(repair.time for repair in self.repairs)


add_former_names(__name__)
