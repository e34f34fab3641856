"""The damage that chloride causes during a simulation, and the cracks that speed its ingress."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.schema.capacity import Damage, analysis_times
from chlorfem.constants import HOUR
from chlorfem.laws import basis
from chlorfem.laws.strength import cracking_strain
from chlorfem.life.propagation import Propagation
from chlorfem.structure import limit_states
from chlorfem.structure.as_built import Built, Deterioration
from chlorfem.transport.amounts import chloride_on
from chlorfem.transport.driver import Transport
from chlorfem.transport.engine import Fields
from chlorfem.transport.model import Model
from chlorfem.transport.time_steps.bounds import longest_step

_READINGS = 50  # of the fields in the analysis period, at least
_EARLY = (1 / 64, 1 / 16, 1 / 4, 1 / 2)  # shares of the first gap, where the surface fills
_UNDER_WEATHER = 709 * HOUR  # between readings: about a month, and out of step with days and years


class DamageState(NamedTuple):
    time: float
    event: str  # that of a snapshot
    deterioration: Deterioration


class _Dose:
    """The integral of chloride while it is over a threshold, by the trapezium rule."""

    def __init__(self, damage: Damage) -> None:
        self.basis = damage.concentration.basis
        self._threshold = damage.threshold.value if damage.threshold else 0.0
        self.last = self.total = np.empty(0)

    def add(self, span: float, values: Floats) -> None:
        if not self.total.size:
            self.total = np.zeros_like(values)
        elif self._threshold:
            high, low = np.maximum(values, self.last), np.minimum(values, self.last)
            over = ((high - self._threshold) / np.maximum(high - low, 1e-300)).clip(0, 1)
            self.total = self.total + span * over * (high + np.maximum(low, self._threshold)) / 2
        else:
            self.total = self.total + span / 2 * (values + self.last)
        self.last = values


class DamageObserver:
    """The `Observer` of a case with [capacity]. It keeps a `DamageState` for each analysis."""

    def __init__(self, case: Case, model: Model) -> None:
        self._built = Built(case, model.mesh)
        given = self._built.capacity
        self._analysed = set(analysis_times(given, case.life))
        self._concrete = _Dose(given.concrete_damage) if given.concrete_damage else None
        self._steel = _Dose(given.steel_damage) if given.steel_damage else None
        self._holes = bool(getattr(case.section, "impermeable_bars", False)) | (
            self._built.fibres.displaces == 0
        )
        self._cracked = np.zeros(len(model.mesh.cells), bool)
        self._time = 0.0
        self.times = sorted(self._analysed)
        if self._concrete or self._steel:
            self.times = _reading_times(model, np.array([0.0, *self.times, case.life]))
        self.moments: list[DamageState] = []

    def visit(self, transport: Transport, event: str, steel: Propagation | None) -> None:
        span, self._time = transport.time - self._time, transport.time
        mesh = transport.model.mesh
        if self._concrete or self._steel:
            self._absorb(transport, span)
        if event == "after repair":
            replaced = np.array([region.replaced for region in mesh.regions])
            self._cracked &= ~replaced[mesh.cell_region]
            if self._concrete:
                self._concrete.total = self._concrete.total * np.repeat(~replaced, len(mesh.points))
        if event == "time" and transport.time not in self._analysed:
            return
        deterioration = Deterioration(
            self._concrete.total if self._concrete else None,
            self._steel.total if self._steel else None,
            steel.radius_loss if steel else None,
        )
        self.moments.append(DamageState(transport.time, event, deterioration))
        if event not in ("before repair", "end"):
            self._crack(transport, deterioration, always=event == "after repair")

    def save(self) -> dict[str, Any]:
        return {
            "time": self._time,
            "cracked": self._cracked.copy(),
            "doses": [(each.total, each.last) for each in (self._concrete, self._steel) if each],
            "moments": list(self.moments),
        }

    def restore(self, saved: Mapping[str, Any]) -> None:
        self._time, self._cracked = saved["time"], saved["cracked"]
        doses = filter(None, (self._concrete, self._steel))
        for dose, arrays in zip(doses, saved["doses"], strict=True):
            dose.total, dose.last = arrays
        self.moments = [
            DamageState(time, event, Deterioration(*parts))
            for time, event, parts in saved["moments"]
        ]

    def _absorb(self, transport: Transport, span: float) -> None:
        fields = transport.fields()
        if self._concrete:
            self._concrete.add(span, _amounts(transport, fields, self._concrete.basis))
        if self._steel:
            amounts = _amounts(transport, fields, self._steel.basis)
            around = self._built.fibres.around_bars.read(amounts)
            around[0] = np.where(self._holes, around[1:].mean(axis=0), around[0])
            self._steel.add(span, around)

    def _crack(self, transport: Transport, deterioration: Deterioration, always: bool) -> None:
        """Speed up diffusion in the cells that the service moment has cracked so far."""
        cracked = self._built.capacity.cracked
        if cracked is None:
            return
        section, before = self._built.section(deterioration), self._cracked
        first = section.plane(limit_states.CRACKING, 0.0 if cracked.moment >= 0 else math.pi).mz
        if not abs(cracked.moment) < first * math.copysign(1, cracked.moment):
            strain = section.cracked_strain(cracked.moment, self._built.fibres.middles)
            self._cracked = before | (strain > cracking_strain(section.laws))
        if always or (self._cracked != before).any():
            factors = np.where(self._cracked, cracked.diffusivity_factor, 1.0)
            transport.scale_diffusivity(factors)


def observer_of(case: Case, model: Model) -> DamageObserver | None:
    """What `simulate` needs beside a case for its capacity to be known afterwards."""
    return DamageObserver(case, model) if case.capacity else None


def cracks_feed_back(case: Case) -> bool:
    """Whether diffusion depends on the damage so far, so that a run cannot be resumed midway."""
    return bool(case.capacity and case.capacity.cracked)


def feedback_of(case: Case, model: Model) -> DamageObserver | None:
    """The observer that a run needs for correct chloride, even if its capacity is not wanted."""
    return DamageObserver(case, model) if cracks_feed_back(case) else None


def _amounts(transport: Transport, fields: Fields, on: basis.Basis) -> Floats:
    """Chloride on a basis, flattened from (regions, nodes)."""
    regions = enumerate(transport.concretes)
    rows = [chloride_on(on, fields, concrete, place, slice(None)) for place, concrete in regions]
    return np.maximum(np.concatenate(rows), 0.0)


def _reading_times(model: Model, analyses: Floats) -> list[float]:
    """The times of the `analyses`, and enough between them to integrate the fields."""
    gap = model.duration / _READINGS / model.refinement
    step = longest_step(model)
    if step < _UNDER_WEATHER < gap:
        gap = step * round(_UNDER_WEATHER / step)
        between = gap * np.arange(1, model.duration / gap)
    else:
        each = math.ceil(analyses[1] / gap - 1e-6)
        places = np.arange(each * (len(analyses) - 1)) / each
        early = np.multiply(_EARLY, analyses[1] / each)
        between = np.append(early, np.interp(places, np.arange(len(analyses)), analyses))
    nearest = np.abs(between[:, None] - analyses).min(axis=1)
    return sorted([*analyses[1:-1].tolist(), *between[nearest > 1e-3 * gap].tolist()])
