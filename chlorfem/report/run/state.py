"""Chloride, temperature, humidity and added fields: at the bars, in depth and as fields."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chlorfem.arrays import Floats, Ints
from chlorfem.case import Case
from chlorfem.constants import YEAR, ZERO_CELSIUS
from chlorfem.geometry.mesh import MonitoringPoint
from chlorfem.life.record import SimulationRecord, Snapshot
from chlorfem.report.text import printable, typeset, with_unit
from chlorfem.report.variables import Variable
from chlorfem.transport import engine
from chlorfem.transport.amounts import chloride_on
from chlorfem.transport.model import Model

# Unless the case chooses others, snapshots are kept at these years, beside the events.
ROUND_YEARS = (1, 2, 5, 10, 20, 30, 40, 50, 75, 100, 150, 200, 300, 500, 750)
QUANTITIES = ("chloride", "free_chloride", "total_chloride", "temperature", "humidity")
# After "bar_", "profile_" or "field_", or in the files for ParaView, these mean something else.
_TAKEN = (*QUANTITIES, "time", "event", "x", "y", "z", "diameter", "points", "cells", "region")


def output_times(case: Case) -> list[float]:
    """The times in s at which a run keeps its fields, beside those of its events."""
    if case.output:
        return case.output.within(case.life)
    return [years * YEAR for years in ROUND_YEARS]


def critical_bar(record: SimulationRecord) -> MonitoringPoint:
    """The bar that corrodes first, or else the one that comes nearest to it."""
    mesh = record.model.mesh
    peaks = record.readings[:, :, engine.THRESHOLD_RATIO].max(axis=0)
    name = record.initiation_bar or mesh.probes.names[int(peaks.argmax())]
    twins = [bar for bar in mesh.monitoring_points if mesh.probes.names[bar.twin] == name]
    return next((bar for bar in twins if bar.name == name), twins[0])


def state_at(model: Model, snapshot: Snapshot, nodes: Ints, regions: Ints) -> Floats:
    """The five quantities at `nodes`, each in its region, and then the added fields."""
    fields = snapshot.fields
    chloride = np.empty(nodes.shape)
    for region, name in enumerate(snapshot.materials):
        concrete, here = model.concretes[name], regions == region
        chloride[here] = chloride_on(model.threshold_basis, fields, concrete, region, nodes[here])
    rest = (fields.temperature, fields.humidity, *snapshot.added.values())
    free, total = fields.free[nodes], fields.total[regions, nodes]
    return np.stack([chloride, free, total, *(field[nodes] for field in rest)])


def state_in_cells(record: SimulationRecord, cells: Ints, weights: Floats) -> Floats:
    """(quantities, snapshots, points), for points given by their cells and barycentric weights."""
    model, nodes = record.model, record.model.mesh.cells[cells]
    regions = np.broadcast_to(model.mesh.cell_region[cells, None], nodes.shape)
    rows = [(state_at(model, s, nodes, regions) * weights).sum(axis=-1) for s in record.snapshots]
    return np.stack(rows, axis=1)


def state_variables(
    group: str, dimensions: str, values: Iterable[NDArray[Any]], record: SimulationRecord
) -> dict[str, Variable]:
    """The values of `state_at` by quantity, from SI to the units that people read.

    Added fields stay in SI units, and `values` may leave them all out.
    """
    chloride, free, total, temperature, humidity, *added = values
    basis = record.model.threshold_basis
    described = {
        "chloride": (
            chloride * basis.to_label,
            basis.label,
            "Chloride, in the unit of the chloride threshold",
        ),
        "free_chloride": (free, "kg/m^3 solution", "Free chloride in the pore water"),
        "total_chloride": (total, "kg/m^3 concrete", "Total chloride"),
        "temperature": (temperature - ZERO_CELSIUS, "degC", "Temperature"),
        "humidity": (humidity, "1", "Relative humidity in the pores"),
    }
    for (name, saved), field in zip(added_names(record).items(), added, strict=False):
        units = printable(record.model.units_of(name)) or "1"
        described[saved] = (field, units, f"The added field {name}")
    return {
        name: Variable(f"{group}_{name}", dimensions, *about) for name, about in described.items()
    }


def added_names(record: SimulationRecord) -> dict[str, str]:
    """The name under which each added field is saved: its own, unless the results need that."""
    names = {name: name for name in record.snapshots[0].added}
    for name in names.keys() & set(_TAKEN):
        while names[name] in names or names[name] in _TAKEN:
            names[name] = f"added_{names[name]}"
    return names


def threshold_variable(model: Model) -> Variable:
    basis, meaning = model.threshold_basis, "Chloride threshold (critical chloride content)"
    value = np.array(model.threshold.value * basis.to_label)
    return Variable("threshold", "", value, basis.label, meaning)


def heading(name: str, variable: Variable) -> str:
    return with_unit(name, variable.units).removesuffix(" (1)")


def quantity_label(name: str, variable: Variable) -> str:
    """As in "Free chloride (kg/m³ solution)". An added field keeps its spelling."""
    words = name.replace("_", " ").capitalize() if name in QUANTITIES else name
    return typeset(heading(words, variable))
