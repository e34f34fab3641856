"""Chloride, temperature and humidity, as they are given at the bars, in depth and as fields."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chlorfem.arrays import Floats, Ints
from chlorfem.case import Case
from chlorfem.constants import YEAR, ZERO_CELSIUS
from chlorfem.geometry.mesh import MonitoringPoint
from chlorfem.life.record import SimulationRecord, Snapshot
from chlorfem.report.text import number, typeset
from chlorfem.report.variables import Coordinate, Variable, names_array, rising_years, time_axis
from chlorfem.transport import engine
from chlorfem.transport.model import Model

# Snapshots are kept at these years, beside the events.
ROUND_YEARS = (1, 2, 5, 10, 20, 30, 40, 50, 75, 100, 150, 200, 300, 500, 750)


def output_times(case: Case) -> list[float]:
    """The times in s at which a run keeps its fields, beside those of its events."""
    return [years * YEAR for years in ROUND_YEARS]


def critical_bar(record: SimulationRecord) -> MonitoringPoint:
    """The bar that corrodes first, or else the one that comes nearest to it."""
    mesh = record.model.mesh
    peaks = record.readings[:, :, engine.THRESHOLD_RATIO].max(axis=0)
    name = record.initiation_bar or mesh.probes.names[int(peaks.argmax())]
    twins = [bar for bar in mesh.monitoring_points if mesh.probes.names[bar.twin] == name]
    return next((bar for bar in twins if bar.name == name), twins[0])


def state_at(model: Model, snapshot: Snapshot, nodes: Ints, regions: Ints) -> Floats:
    """The five quantities at `nodes`, each by the laws of the concrete in its region."""
    fields = snapshot.fields
    free, temperature, humidity = (
        field[nodes] for field in (fields.free, fields.temperature, fields.humidity)
    )
    chloride = np.empty(nodes.shape)
    for region, name in enumerate(snapshot.materials):
        concrete, here = model.concretes[name], regions == region
        water = concrete.moisture.water(humidity[here], temperature[here])
        chloride[here] = concrete.amount(free[here], water, model.threshold_basis)
    return np.stack([chloride, free, fields.total[regions, nodes], temperature, humidity])


def state_variables(
    group: str, dimensions: str, values: Iterable[NDArray[Any]], model: Model
) -> dict[str, Variable]:
    """The values of `state_at` by quantity, from SI to the units that people read."""
    chloride, free, total, temperature, humidity = values
    basis = model.threshold_basis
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
    return {
        name: Variable(f"{group}_{name}", dimensions, *about) for name, about in described.items()
    }


def threshold_of(model: Model) -> float:
    """In the units that people read."""
    return model.threshold.value * model.threshold.basis.to_label


def chloride_label(model: Model) -> str:
    return f"Chloride ({typeset(model.threshold.basis.label)})"


class Moments:
    """The snapshots of a simulation that a group of variables keeps."""

    def __init__(self, group: str, snapshots: Sequence[Snapshot], kept: Sequence[int]) -> None:
        self.years = rising_years(np.array([each.time for each in snapshots]))[list(kept)]
        self.events = names_array(snapshots[each].event for each in kept)
        self.coordinates = [
            time_axis(f"{group}_time", self.years),
            Coordinate(f"{group}_event", f"{group}_time", self.events, None, "Event at that time"),
        ]
        sides = [place for place, event in enumerate(self.events) if "repair" in event]
        self.repairs = sorted({*sides[:2], *sides[-2:]})  # both sides of the first and the last

    @property
    def around_repairs(self) -> str:
        which = "the first and the last repair" if len(self.repairs) > 2 else "the repair"
        return f"before and after {which}"

    def label(self, place: int) -> str:
        year, event = f"year {number(round(float(self.years[place]), 4))}", self.events[place]
        return year if event == "time" else f"{year}, {event}"
