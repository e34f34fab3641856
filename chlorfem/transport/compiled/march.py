"""The loops over time steps, which Python calls."""

import math

from chlorfem.arrays import Floats
from chlorfem.laws import basis
from chlorfem.transport.compiled.chloride import find_free, limit_memory, step_chloride
from chlorfem.transport.compiled.cycle import recall, remember, settled
from chlorfem.transport.compiled.heat import HeatSystem, step_heat
from chlorfem.transport.compiled.jit import entry, kernel
from chlorfem.transport.compiled.lookup import along, invert
from chlorfem.transport.compiled.moisture import read_moisture, step_moisture
from chlorfem.transport.compiled.state import (
    BEFORE,
    NEW,
    NOW,
    SLOT_CONDUCTANCE,
    Packed,
    System,
    unpack,
)
from chlorfem.transport.compiled.tables import DRIEST, ClimateTables
from chlorfem.transport.cycle import Cycle
from chlorfem.transport.engine import (
    FREE,
    HUMIDITY,
    TEMPERATURE,
    THRESHOLD_RATIO,
    TOTAL,
    Outcome,
    Steps,
)
from chlorfem.transport.time_steps.local_error import StepCheck, accept, too_long

_DONE, _CROSSED, _FAILED = int(Outcome.DONE), int(Outcome.CROSSED), int(Outcome.FAILED)
_TOO_LONG = int(Outcome.TOO_LONG)
_too_long, _note_step = kernel(too_long), kernel(accept)


@entry
def start_ambient(
    packed: Packed, temperature: Floats, humidity: Floats, mass: Floats, water: Floats, out: Floats
) -> None:
    """Begin from fields in the order of the mesh, with `water` by region. `out` takes readings."""
    s = unpack(packed)
    _take(s, temperature, humidity, mass)
    for slot in range(len(s.links.slot_node)):
        node = s.links.order[s.links.slot_node[slot]]
        s.state.slot_water[NEW, slot] = water[s.links.slot_region[slot], node]
    _average_water(s)
    _start(s, out)


@entry
def start_coupled(
    packed: Packed,
    temperature: Floats,
    humidity: Floats,
    mass: Floats,
    tables: ClimateTables,
    out: Floats,
) -> None:
    """Begin from fields in the order of the mesh. `out` takes the readings."""
    s = unpack(packed)
    _take(s, temperature, humidity, mass)
    read_moisture(s, tables)
    for i in range(len(s.scratch.node_water)):
        s.state.water[NEW, i] = s.sizes.node_volume[i] * s.scratch.node_water[i]
    _start(s, out)


@entry
def give_fields(packed: Packed, out: Floats) -> None:
    """Fill rows with T, h, C and then each region's total chloride, in the order of the mesh."""
    s = unpack(packed)
    for i in range(len(s.links.order)):
        node = s.links.order[i]
        out[0, node] = s.state.temperature[NOW, i]
        out[1, node] = min(s.state.humidity[NOW, i], 1.0)
        out[2, node] = s.state.free[NOW, i]
    for slot in range(len(s.links.slot_node)):
        i, region = s.links.slot_node[slot], s.links.slot_region[slot]
        free = s.state.free[NOW, i]
        _, _, segment = invert(s.tables, region, 1.0, 0.0, free, s.scratch.segment[i])
        bound = along(s.tables.knots, s.tables.bound[region], free, segment)
        out[3 + region, s.links.order[i]] = s.state.slot_water[NOW, slot] * free + bound


@entry
def replays(cycle: Cycle) -> bool:
    """Whether heat and moisture are played back instead of solved."""
    return bool(settled(cycle))


@entry
def march_ambient(
    packed: Packed, laws: Floats, steps: Steps, limit: float, check: Packed, readings: Floats
) -> tuple[int, int]:
    """March with T and h equal to the air's.

    `laws` holds w and w D by step and region, and its last row holds for any further steps.
    """
    s = unpack(packed)
    for k in range(len(steps.time)):
        limit_memory(s, steps, k)
        for i in range(len(s.scratch.node_water)):
            s.state.temperature[NEW, i] = steps.air[k, 0]
            s.state.humidity[NEW, i] = steps.air[k, 1]
        if k < len(laws):
            for slot in range(len(s.links.slot_region)):
                s.state.slot_water[NEW, slot] = laws[k, s.links.slot_region[slot], 0]
                s.scratch.slot[slot, SLOT_CONDUCTANCE] = laws[k, s.links.slot_region[slot], 1]
            _average_water(s)
        if not step_chloride(s, steps, k, False):
            return _FAILED, k
        outcome = _judge(s, steps, k, limit, StepCheck(*check), readings[k])
        if outcome != _DONE:
            return outcome, k
    return _DONE, len(steps.time)


@entry
def march_coupled(
    packed: Packed,
    tables: ClimateTables,
    heat: HeatSystem,
    cycle: Cycle,
    steps: Steps,
    limit: float,
    check: Packed,
    readings: Floats,
) -> tuple[int, int]:
    """March heat, then moisture, then chloride."""
    s = unpack(packed)
    for k in range(len(steps.time)):
        limit_memory(s, steps, k)
        replaying = settled(cycle)
        if replaying:
            recall(s, cycle, steps.time[k])
            read_moisture(s, tables)
        else:
            _guess(s, steps, k, tables.heat_moves)
            if tables.heat_moves:
                step_heat(s, tables, heat, steps, k)
            if not step_moisture(s, tables, steps, k):
                return _FAILED, k
        if not step_chloride(s, steps, k, True):
            return _FAILED, k
        outcome = _judge(s, steps, k, limit, StepCheck(*check), readings[k])
        if outcome != _DONE:
            return outcome, k
        if not replaying:
            remember(s, cycle, steps.time[k])
    return _DONE, len(steps.time)


@kernel
def _judge(s: System, steps: Steps, k: int, limit: float, check: StepCheck, out: Floats) -> int:
    """Read the step just solved into `out`, and accept it unless something speaks against it."""
    highest = _read_bars(s, out)
    if _too_long(check, out[:, TOTAL], steps.length[k], steps.weights[k, 3]):
        return _TOO_LONG
    if highest >= limit:
        return _CROSSED
    _note_step(check, out[:, TOTAL])
    _accept(s)
    return _DONE


@kernel
def _take(s: System, temperature: Floats, humidity: Floats, mass: Floats) -> None:
    for i in range(len(s.links.order)):
        node = s.links.order[i]
        s.state.temperature[NEW, i] = temperature[node]
        s.state.humidity[NEW, i] = humidity[node]
        s.state.mass[NEW, i] = mass[node]


@kernel
def _start(s: System, readings: Floats) -> None:
    find_free(s)
    s.state.inflow[NEW, 0] = s.state.inflow[NEW, 1] = 0.0
    _read_bars(s, readings)
    _accept(s)
    _accept(s)


@kernel
def _average_water(s: System) -> None:
    mean = s.scratch.node_water
    for i in range(len(mean)):
        mean[i] = 0.0
    for slot in range(len(s.links.slot_node)):
        mean[s.links.slot_node[slot]] += s.sizes.slot_volume[slot] * s.state.slot_water[NEW, slot]
    for i in range(len(mean)):
        mean[i] /= s.sizes.node_volume[i]


@kernel
def _guess(s: System, steps: Steps, k: int, heat_moves: bool) -> None:
    reach, temperature, humidity = steps.weights[k, 3], s.state.temperature, s.state.humidity
    for i in range(humidity.shape[1]):
        warmer = temperature[NOW, i] + reach * (temperature[NOW, i] - temperature[BEFORE, i])
        temperature[NEW, i] = warmer if heat_moves else steps.air[k, 0]
        wetter = humidity[NOW, i] + reach * (humidity[NOW, i] - humidity[BEFORE, i])
        humidity[NEW, i] = min(max(wetter, DRIEST), 1.0)


@kernel
def _shift(field: Floats) -> None:
    for i in range(field.shape[1]):
        field[BEFORE, i] = field[NOW, i]
    for i in range(field.shape[1]):
        field[NOW, i] = field[NEW, i]


@kernel
def _accept(s: System) -> None:
    state = s.state
    _shift(state.temperature)
    _shift(state.humidity)
    _shift(state.water)
    _shift(state.mass)
    _shift(state.free)
    _shift(state.slot_water)
    _shift(state.inflow)


@kernel
def _read_bars(s: System, readings: Floats) -> float:
    """Fill in the NEW readings of each bar at its critical probe, and give the top C/C_crit."""
    highest = -math.inf
    for bar in range(len(readings)):
        readings[bar, THRESHOLD_RATIO] = -math.inf
    for probe in range(len(s.monitor.bar)):
        free = dissolved = total = temperature = humidity = 0.0
        region = s.links.slot_region[s.monitor.slot[probe, 0]]
        for corner in range(s.monitor.slot.shape[1]):
            slot, weight = s.monitor.slot[probe, corner], s.monitor.weight[probe, corner]
            i = s.links.slot_node[slot]
            here = s.state.free[NEW, i]
            bound = along(s.tables.knots, s.tables.bound[region], here, s.scratch.segment[i])
            free += weight * here
            dissolved += weight * here * s.state.slot_water[NEW, slot]
            total += weight * (here * s.state.slot_water[NEW, slot] + bound)
            temperature += weight * s.state.temperature[NEW, i]
            humidity += weight * s.state.humidity[NEW, i]
        counts = s.bases.monitored_kind
        amount = total if counts == basis.TOTAL else dissolved if counts == basis.FREE else free
        ratio, row = amount / s.bases.region_threshold[region], readings[s.monitor.bar[probe]]
        if ratio > row[THRESHOLD_RATIO]:
            row[THRESHOLD_RATIO], row[FREE], row[TOTAL] = ratio, free, total
            row[TEMPERATURE], row[HUMIDITY] = temperature, min(humidity, 1.0)
            highest = max(highest, ratio)
    return highest
