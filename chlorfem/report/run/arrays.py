"""One life as labelled arrays over the whole section: at the bars, in depth and as fields."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chlorfem import geometry
from chlorfem.arrays import Floats, Ints
from chlorfem.constants import YEAR, ZERO_CELSIUS
from chlorfem.geometry.mesh import Mesh, MonitoringPoint
from chlorfem.life.record import SimulationRecord, Snapshot
from chlorfem.report.formats import Arrays, Variable, names_array
from chlorfem.report.section import MM, bar_coordinates, mesh_variables, split_section
from chlorfem.report.text import printable
from chlorfem.transport import engine
from chlorfem.transport.model import Model

# Snapshots are kept at these years, beside the events.
ROUND_YEARS = (1, 2, 5, 10, 20, 30, 40, 50, 75, 100, 150, 200, 300, 500, 750)
QUANTITIES = ("chloride", "free_chloride", "total_chloride", "temperature", "humidity")

_MOST_FIELD_VALUES = 4_000_000  # nodes × times, past which some snapshots keep only their profile
_FEWEST_FIELDS = 6
_NUDGE = 1e-6  # years, so that "after repair" has a label of its own

Group = tuple[dict[str, Variable], dict[str, Variable]]  # coordinates, and variables


def life_arrays(life: SimulationRecord) -> Arrays:
    model = life.model
    basis = model.threshold.basis
    threshold = np.array(model.threshold.value * basis.to_label)
    coordinates: dict[str, Variable] = {}
    variables = {
        "threshold": Variable((), threshold, basis.label, "Chloride that starts corrosion")
    }
    for labels, values in (_at_bars(life), _profiles(life), _fields(life)):
        coordinates |= labels
        variables |= values
    return Arrays(coordinates, variables, {"profile_bar": printable(worst_bar(life).name)})


def worst_bar(life: SimulationRecord) -> MonitoringPoint:
    """The bar that corrodes first, or else the one that comes nearest to it."""
    mesh = life.model.mesh
    peaks = life.readings[:, :, engine.THRESHOLD_RATIO].max(axis=0)
    name = life.initiation_bar or mesh.probes.names[int(peaks.argmax())]
    twins = [bar for bar in mesh.monitoring_points if mesh.probes.names[bar.twin] == name]
    return next((bar for bar in twins if bar.name == name), twins[0])


def steel_depth(bar: MonitoringPoint) -> float:
    """How far along its profile the surface of a bar lies."""
    return math.dist(bar.surface, bar.centre) - bar.diameter / 2


def map_plane(life: SimulationRecord) -> tuple[int, float]:
    """Where to cut a solid: an axis, the one least along the worst bar's profile, and mm on it."""
    bar = worst_bar(life)
    axis = 2 - int(np.abs(np.subtract(bar.centre, bar.surface))[::-1].round(6).argmin())
    return axis, bar.centre[axis] * MM


def _at_bars(life: SimulationRecord) -> Group:
    model = life.model
    twins = [bar.twin for bar in model.mesh.monitoring_points]
    order = (engine.THRESHOLD_RATIO, engine.FREE, engine.TOTAL, engine.TEMPERATURE, engine.HUMIDITY)
    level, *others = (life.readings[:, twins, reading] for reading in order)
    values = [level * model.threshold.value, *others]
    time = Variable(("time",), rising_years(life.times), "year", "Time from first exposure")
    return {"time": time, **bar_coordinates(model.mesh)}, _named("bar", "", "bar", values, model)


def _profiles(life: SimulationRecord) -> Group:
    mesh, bar = life.model.mesh, worst_bar(life)
    start, direction, length = geometry.depth_line(mesh, bar.name)
    depth = _depths(length * MM, steel_depth(bar) * MM)
    cell, weights = geometry.locate(mesh, start + np.outer(depth / MM, direction), strict=False)
    nodes = mesh.cells[cell]
    regions = np.broadcast_to(mesh.cell_region[cell, None], nodes.shape)
    rows = [
        (_sample(life.model, each, nodes, regions) * weights).sum(axis=-1)
        for each in life.snapshots
    ]
    coordinates = _moments("profile", life.snapshots, range(len(rows)))
    coordinates["depth"] = Variable(("depth",), depth, "mm", "Depth along the profile")
    return coordinates, _named("profile", "profile_", "depth", np.stack(rows, axis=1), life.model)


def _depths(length: float, steel: float) -> Floats:
    """Round depths in mm, close together down to well past the steel."""
    near = min(length, 3 * steel)
    step = next(s * 10.0**k for k in range(-3, 9) for s in (1, 2, 5) if near <= 400 * s * 10.0**k)
    depths = [np.arange(0, near, step), np.linspace(near, length, 41), np.array([steel])]
    return np.unique(np.concatenate(depths).round(6))


def _fields(life: SimulationRecord) -> Group:
    mesh: Mesh = life.model.mesh
    section = split_section(mesh)
    room = max(_MOST_FIELD_VALUES // len(section.points), _FEWEST_FIELDS)
    kept = sorted(_by_interest(life.snapshots)[:room])
    rows = [
        _sample(life.model, life.snapshots[each], section.source_node, section.node_region)
        for each in kept
    ]
    coordinates, cells = mesh_variables(mesh, section)
    values = np.stack(rows, axis=1, dtype=np.float32)
    return (
        coordinates | _moments("field", life.snapshots, kept),
        cells | _named("field", "field_", "node", values, life.model),
    )


def _by_interest(snapshots: Sequence[Snapshot]) -> list[int]:
    """The first and the last repair, then other events, then round years, then other repairs."""
    repairs = [place for place, each in enumerate(snapshots) if "repair" in each.event]
    outer = {*repairs[:2], *repairs[-2:]}
    ranks = {"initiation": 1, "end": 1, "start": 2, "time": 3}
    return sorted(
        range(len(snapshots)),
        key=lambda place: 0 if place in outer else ranks.get(snapshots[place].event, 4),
    )


def _sample(model: Model, snapshot: Snapshot, nodes: Ints, regions: Ints) -> Floats:
    """The `QUANTITIES` at `nodes`, each by the laws of the concrete in its region."""
    fields = snapshot.fields
    free, temperature, humidity = (
        field[nodes] for field in (fields.free, fields.temperature, fields.humidity)
    )
    watched = np.empty(nodes.shape)
    for region, name in enumerate(snapshot.materials):
        concrete, here = model.concretes[name], regions == region
        water = concrete.moisture.water(humidity[here], temperature[here])
        watched[here] = concrete.amount(free[here], water, model.threshold_basis)
    return np.stack([watched, free, fields.total[regions, nodes], temperature, humidity])


def _named(
    name: str, time: str, place: str, values: Iterable[NDArray[Any]], model: Model
) -> dict[str, Variable]:
    """The `QUANTITIES`, from SI to the units that people read."""
    watched, free, total, temperature, humidity = values
    basis = model.threshold_basis
    described = (
        (watched * basis.to_label, basis.label, "Chloride on the basis of the threshold"),
        (free, "kg/m^3 solution", "Free chloride in the pore water"),
        (total, "kg/m^3 concrete", "Total chloride"),
        (temperature - ZERO_CELSIUS, "degC", "Temperature"),
        (humidity, "1", "Relative humidity in the pores"),
    )
    return {
        f"{name}_{quantity}": Variable((f"{time}time", place), *description)
        for quantity, description in zip(QUANTITIES, described, strict=True)
    }


def _moments(name: str, snapshots: Sequence[Snapshot], kept: Sequence[int]) -> dict[str, Variable]:
    years = rising_years(np.array([each.time for each in snapshots]))[list(kept)]
    events = names_array(snapshots[each].event for each in kept)
    dimensions = (f"{name}_time",)
    return {
        f"{name}_time": Variable(dimensions, years, "year", "Time from first exposure"),
        f"{name}_event": Variable(dimensions, events, None, "What happened then"),
    }


def rising_years(times: Floats) -> Floats:
    """Times in years that rise strictly, as an index must."""
    years = (times / YEAR).round(10).tolist()
    for place in range(1, len(years)):
        if years[place] <= years[place - 1]:
            years[place] = years[place - 1] + _NUDGE
    return np.array(years)
