"""One step of moisture flow, by Newton's method."""

import math

from chlorfem.exposure.boundary import HUMIDITY, MOISTURE_TRANSFER
from chlorfem.transport.compiled.jit import kernel
from chlorfem.transport.compiled.lookup import across, place_of, value_at
from chlorfem.transport.compiled.sparse import clear, factor, solve
from chlorfem.transport.compiled.state import (
    BEFORE,
    NEW,
    NOW,
    SLOT_CARRIED,
    SLOT_CONDUCTANCE,
    SLOT_POTENTIAL,
    SLOT_SLOPE,
    SLOT_THERMAL,
    System,
)
from chlorfem.transport.compiled.tables import (
    CARRIED,
    CONDUCTANCE,
    DRIEST,
    POTENTIAL,
    THERMAL,
    WATER,
    ClimateTables,
)
from chlorfem.transport.engine import Steps

_ITERATIONS = 40
_LARGEST_CHANGE = 0.15  # of humidity in one iteration
# The imbalance left at a node, over the water that it holds. It is carried into the next step,
# so no water is lost.
_TOLERANCE = 1e-3


@kernel
def step_moisture(s: System, tables: ClimateTables, steps: Steps, k: int) -> bool:
    """Find the new humidity from the guess in its NEW row, and say whether that worked."""
    a0, a1, a2, _ = steps.weights[k]
    water, w = s.state.water, s.scratch
    for i in range(len(w.history)):
        w.history[i] = a1 * water[NOW, i] - a2 * water[BEFORE, i]
    if len(steps.sources):
        for i in range(len(w.history)):
            w.history[i] += steps.length[k] * s.sizes.node_volume[i] * steps.sources[k, 1, i]
    previous = math.inf
    for iteration in range(_ITERATIONS):
        read_moisture(s, tables)
        error = _imbalance(s, steps, k)
        if not math.isfinite(error):
            return False
        if iteration and error < _TOLERANCE * s.tolerance:
            for i in range(len(w.history)):
                water[NEW, i] = s.sizes.node_volume[i] * w.node_water[i] - w.residual[i] / a0
            return True
        if iteration == 0 or error > 0.1 * previous:
            _refactor(s, tables, steps, k)
        _correct(s)
        previous = error
    return False


@kernel
def read_moisture(s: System, tables: ClimateTables) -> None:
    """Work out the slots' properties and the edges' flows at the NEW temperature and humidity."""
    w, table = s.scratch, tables.moisture
    temperature, humidity = s.state.temperature[NEW], s.state.humidity[NEW]
    for i in range(len(humidity)):
        w.node_water[i] = w.slope[i] = 0.0
    for slot in range(len(w.slot)):
        i, concrete = s.links.slot_node[slot], tables.region_table[s.links.slot_region[slot]]
        place = place_of(tables, temperature[i], humidity[i])
        per_humidity = 1 / (tables.humidity[place[1] + 1] - tables.humidity[place[1]])
        dry, rise = across(table, concrete, place, WATER)
        s.state.slot_water[NEW, slot] = water = dry + rise * place[3]
        w.node_water[i] += s.sizes.slot_volume[slot] / s.sizes.node_volume[i] * water
        w.slope[i] += s.sizes.slot_volume[slot] * rise * per_humidity
        dry, rise = across(table, concrete, place, POTENTIAL)
        w.slot[slot, SLOT_POTENTIAL] = dry + rise * place[3]
        w.slot[slot, SLOT_SLOPE] = max(rise * per_humidity, 1e-40)
        w.slot[slot, SLOT_THERMAL] = value_at(table, concrete, place, THERMAL)
        w.slot[slot, SLOT_CONDUCTANCE] = value_at(table, concrete, place, CONDUCTANCE)
        w.slot[slot, SLOT_CARRIED] = value_at(table, concrete, place, CARRIED)
    for e in range(len(s.links.edge)):
        i, j, a, b, _ = s.links.edge[e]
        thermal = (w.slot[a, SLOT_THERMAL] + w.slot[b, SLOT_THERMAL]) / 2
        drop = w.slot[a, SLOT_POTENTIAL] - w.slot[b, SLOT_POTENTIAL]
        w.edge_flow[e] = s.sizes.edge_conductance[e] * (
            drop + thermal * (temperature[i] - temperature[j])
        )


@kernel
def _imbalance(s: System, steps: Steps, k: int) -> float:
    """Fill the residual, and give its largest share of a node's water."""
    w, a0, dt = s.scratch, steps.weights[k, 0], steps.length[k]
    for i in range(len(w.residual)):
        w.residual[i] = a0 * s.sizes.node_volume[i] * w.node_water[i] - w.history[i]
    for e in range(len(s.links.edge)):
        w.residual[s.links.edge[e, 0]] += dt * w.edge_flow[e]
        w.residual[s.links.edge[e, 1]] -= dt * w.edge_flow[e]
    for p in range(len(s.links.patch_node)):
        i, outside = s.links.patch_node[p], steps.surface[k, s.links.patch_boundary[p]]
        excess = s.state.humidity[NEW, i] - outside[HUMIDITY]
        w.residual[i] += dt * s.sizes.patch_area[p] * outside[MOISTURE_TRANSFER] * excess
    worst = total = 0.0
    for i in range(len(w.residual)):
        share = abs(w.residual[i]) / (s.sizes.node_volume[i] * (abs(w.node_water[i]) + 1e-4))
        worst = max(worst, share)
        total += share
    return worst if math.isfinite(total) else math.inf


@kernel
def _refactor(s: System, tables: ClimateTables, steps: Steps, k: int) -> None:
    """Factor the Jacobian for changes of potential, in which one material makes it symmetric."""
    w, dt = s.scratch, steps.length[k]
    diagonal, lower, upper = s.matrix
    per_potential = w.trial
    for slot in range(len(w.slot)):
        per_potential[s.links.slot_node[slot]] = 1 / w.slot[slot, SLOT_SLOPE]
    clear(s.matrix)
    for i in range(len(diagonal)):
        diagonal[i] = steps.weights[k, 0] * w.slope[i] * per_potential[i]
    for e in range(len(s.links.edge)):
        i, j, a, b, entry = s.links.edge[e]
        from_low = dt * s.sizes.edge_conductance[e] * w.slot[a, SLOT_SLOPE] * per_potential[i]
        from_high = dt * s.sizes.edge_conductance[e] * w.slot[b, SLOT_SLOPE] * per_potential[j]
        diagonal[i] += from_low
        diagonal[j] += from_high
        lower[entry] -= from_low
        upper[entry] -= from_high
    for p in range(len(s.links.patch_node)):
        i = s.links.patch_node[p]
        transfer = steps.surface[k, s.links.patch_boundary[p], MOISTURE_TRANSFER]
        diagonal[i] += dt * s.sizes.patch_area[p] * transfer * per_potential[i]
    factor(s.pattern, s.matrix, tables.same_flux)


@kernel
def _correct(s: System) -> None:
    """Move the humidity by a bounded Newton step, which pauses at saturation."""
    w, humidity = s.scratch, s.state.humidity[NEW]
    solve(s.pattern, s.matrix, w.residual)
    for i in range(len(humidity)):
        change = min(max(-w.residual[i] * w.trial[i], -_LARGEST_CHANGE), _LARGEST_CHANGE)
        ceiling = 1.0 if humidity[i] < 1 else math.inf
        humidity[i] = min(max(humidity[i] + change, DRIEST), ceiling)
