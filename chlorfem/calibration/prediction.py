"""The model's predictions of the observations and of corrosion initiation, for given inputs."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from chlorfem import geometry
from chlorfem.arrays import Floats
from chlorfem.calibration.likelihood import CoreData, Evidence, InspectionData, MeasurementData
from chlorfem.case import Case
from chlorfem.case.checks.observations import past_repairs, present
from chlorfem.case.chloride_content import parse_basis
from chlorfem.errors import InputError, suggest
from chlorfem.geometry.mesh import Mesh
from chlorfem.life import SimulationRecord, simulate
from chlorfem.structure.damage import feedback_of
from chlorfem.transport.amounts import chloride_on
from chlorfem.transport.engine import THRESHOLD_RATIO
from chlorfem.transport.model import Model
from chlorfem.uncertainty.samples import Models

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(5)  # through a layer
_KNEE = 0.2  # a C/C_crit; above it, a margin goes as its logarithm


@dataclass(frozen=True, eq=False)
class Predictions:
    """An `Evaluate`: row `index` of `values`, followed up to the last observation."""

    models: Models
    values: Floats
    evidence: Evidence

    def __call__(self, index: int) -> dict[str, ArrayLike]:
        values = dict(zip(self.models.keys, self.values[index], strict=True))
        data = self.evidence.data
        if now := present(self.models.case):
            case, model = self.models(self.values[index].tolist())
            ages = [each.profile.age or 0.0 for each in data if isinstance(each, CoreData)]
            record = _history(case, replace(model, duration=now), ages or None)
        parts = []
        for datum in data:
            if isinstance(datum, MeasurementData):
                parts.append(np.array([values[datum.variable.key] / datum.error]))
            elif isinstance(datum, CoreData):
                parts.append(datum.smooth(_profile(record, datum)))
            else:
                parts.append(np.array([_margin(case, record, datum)]))
        return {"predicted": np.concatenate(parts)}


@dataclass(frozen=True, eq=False)
class InitiationTimes:
    """An `Evaluate`: when corrosion starts after the last repair made, if no other is made."""

    models: Models
    values: Floats

    def __call__(self, index: int) -> dict[str, ArrayLike]:
        case, model = self.models(self.values[index].tolist())
        repairs = past_repairs(case)
        record = _history(case, model, None, stop=not repairs)
        if not repairs:
            return {"initiation": math.nan if record.initiation is None else record.initiation}
        since = int(np.searchsorted(record.times, repairs[-1], "right")) - 1
        times, ratios = (
            record.times[since:],
            record.readings[since:, :, THRESHOLD_RATIO].max(axis=1),
        )
        over = int((ratios >= 1).argmax())
        step = slice(max(over - 1, 0), over + 1)
        return {
            "initiation": np.interp(1, ratios[step], times[step]) if ratios[over] >= 1 else math.nan
        }


def check_places(evidence: Evidence, mesh: Mesh, faces_differ: bool) -> None:
    """Refuse a place that the section lacks, or a core that leaves the concrete."""
    for datum in evidence.data:
        if isinstance(datum, MeasurementData):
            continue
        try:
            if isinstance(datum, InspectionData):
                _bars(mesh, datum.inspection.place)
            elif datum.place is None and faces_differ:
                raise InputError(
                    "is missing, and the faces differ. Name the face that the core was taken from."
                )
            else:
                start, direction = _line(mesh, datum.place)
                geometry.locate(mesh, start + datum.profile.bottom.max() * direction)
        except InputError as error:
            raise InputError(error.problem, f"{datum.key}.place") from None


def _history(
    case: Case, model: Model, snapshots: list[float] | None, stop: bool = False
) -> SimulationRecord:
    """The simulation with the repairs that were made, and no others."""
    if case.repair:
        made = case.repair.model_copy(update={"when": past_repairs(case), "every": None})
        case = case.model_copy(update={"repair": made})
    cracks = feedback_of(case, model)
    return simulate(
        case, model=model, snapshots=snapshots, stop_at_initiation=stop, observer=cracks
    )


def _line(mesh: Mesh, place: str | None) -> tuple[Floats, Floats]:
    """Where a core starts and its direction: the middle of a face, or the way to a bar."""
    bars, sides = [each.name for each in mesh.monitoring_points], mesh.boundary
    faces = [name.removesuffix(" steel") for name in bars] if mesh.dimension == 1 else []
    if sides is not None:
        faces = [face for face, exposed in zip(sides.face, sides.exposed, strict=True) if exposed]
        if place is None or place in faces:
            named = np.array([place in (None, face) for face in sides.face]) & sides.exposed
            side = int((sides.length.round(9) * named).argmax())
            return (sides.start[side] + sides.end[side]) / 2, sides.normal[side]
    elif place in faces or (place is None and (faces or len(bars) == 1)):
        place = bars[faces.index(place) if place else 0]
    if place is None or place not in bars:
        problem = f'"{place}" is not an exposed face or a bar.' if place else "is missing."
        raise InputError(f"{problem} {suggest(place or '', dict.fromkeys([*faces, *bars]))}")
    return geometry.depth_line(mesh, place)[:2]


def _profile(record: SimulationRecord, datum: CoreData) -> Floats:
    """The mean chloride of each layer, in the unit of the core."""
    mesh, core = record.model.mesh, datum.profile
    snapshot = min(record.snapshots, key=lambda each: abs(each.time - (core.age or 0.0)))
    start, direction = _line(mesh, datum.place)
    depths = core.depth[:, None] + np.outer(core.bottom - core.top, _POINTS / 2)
    cell, weights = geometry.locate(mesh, start + depths.reshape(-1, 1) * direction, strict=False)
    scale, basis = parse_basis(datum.unit)
    fields, amounts = snapshot.fields, np.empty(weights.shape)
    for region, name in enumerate(snapshot.materials):
        concrete, here = record.model.concretes[name], mesh.cell_region[cell] == region
        nodes = mesh.cells[cell[here]]
        amounts[here] = chloride_on(basis, fields, concrete, region, nodes)
    return (amounts * weights).sum(axis=1).reshape(depths.shape) @ _WEIGHTS / 2 / scale


def _bars(mesh: Mesh, place: str | None) -> list[int]:
    twins = {each.name: each.twin for each in mesh.monitoring_points}
    if place is not None and place not in twins:
        raise InputError(f'"{place}" is not a bar or a monitoring point. {suggest(place, twins)}')
    return sorted(set(twins.values())) if place is None else [twins[place]]


def _margin(case: Case, record: SimulationRecord, datum: InspectionData) -> float:
    """Above zero if corrosion has started since the last repair, or has cracked the cover."""
    age, bars = datum.inspection.age, _bars(record.model.mesh, datum.inspection.place)
    repaired = max((time for time in record.repair_times if time < age), default=-1.0)
    ratios = record.readings[:, bars, THRESHOLD_RATIO].max(axis=1)
    before = ratios[(record.times > repaired) & (record.times < age)]
    peak = max(before.max(initial=0.0), float(np.interp(age * (1 - 1e-13), record.times, ratios)))
    margin = math.asinh(peak / _KNEE) - math.asinh(1 / _KNEE)
    if datum.inspection.found.endswith("corrosion"):
        return margin
    steel, laws = record.corroded, case.corrosion
    assert steel is not None
    if laws.propagation is not None:
        progress = max(age - steel.started[bars].min(), 0.0) / laws.propagation
    else:
        progress = steel.radius_loss_at(np.array([age]))[0, bars].max() / (
            laws.cracking or math.inf
        )
    return min(margin, 0.0) + math.asinh(progress - 1)
