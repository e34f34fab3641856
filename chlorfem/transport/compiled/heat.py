"""One step of heat conduction."""

from typing import NamedTuple

from chlorfem.arrays import Floats
from chlorfem.exposure.boundary import HEAT_TRANSFER, TEMPERATURE
from chlorfem.transport.compiled.jit import kernel
from chlorfem.transport.compiled.lookup import place_of, value_at
from chlorfem.transport.compiled.sparse import Matrix, clear, factor, solve
from chlorfem.transport.compiled.state import BEFORE, NEW, NOW, System
from chlorfem.transport.compiled.tables import (
    CAPACITY,
    CONDUCTIVITY,
    LATENT_POTENTIAL,
    LATENT_THERMAL,
    ClimateTables,
)
from chlorfem.transport.engine import Steps


class HeatSystem(NamedTuple):
    """The factors of the heat matrix, kept for as long as it stays the same."""

    matrix: Matrix
    made_for: Floats  # a0 / dt, then each boundary's transfer coefficient
    capacity: Floats  # of each node
    slot: Floats  # (slots, 4): the columns of the heat table


@kernel
def step_heat(s: System, tables: ClimateTables, heat: HeatSystem, steps: Steps, k: int) -> None:
    """Find the new temperature. The NEW rows of T and h come in holding their guesses."""
    a0, a1, a2, _ = steps.weights[k]
    rate, surface = 1 / steps.length[k], steps.surface[k]
    if tables.heat_varies or not _still_holds(heat, a0 * rate, surface):
        _read_properties(s, tables, heat)
        _refactor(s, heat, a0 * rate, surface)
    temperature, load = s.state.temperature, s.scratch.residual
    for i in range(len(load)):
        load[i] = heat.capacity[i] * rate * (a1 * temperature[NOW, i] - a2 * temperature[BEFORE, i])
    if len(steps.sources):
        for i in range(len(load)):
            load[i] += s.sizes.node_volume[i] * steps.sources[k, 0, i]
    for p in range(len(s.links.patch_node)):
        outside = surface[s.links.patch_boundary[p]]
        gain = s.sizes.patch_area[p] * outside[HEAT_TRANSFER] * outside[TEMPERATURE]
        load[s.links.patch_node[p]] += gain
    if tables.heat_varies:
        _add_latent_heat(s, heat, load)
    solve(s.pattern, heat.matrix, load)
    for i in range(len(load)):
        temperature[NEW, i] = load[i]


@kernel
def _still_holds(heat: HeatSystem, rate: float, surface: Floats) -> bool:
    holds = abs(heat.made_for[0] - rate) < 1e-13 * rate
    for b in range(len(surface)):
        holds &= heat.made_for[1 + b] == surface[b, HEAT_TRANSFER]
    return holds


@kernel
def _read_properties(s: System, tables: ClimateTables, heat: HeatSystem) -> None:
    for i in range(len(heat.capacity)):
        heat.capacity[i] = 0.0
    for slot in range(len(heat.slot)):
        i, concrete = s.links.slot_node[slot], tables.region_table[s.links.slot_region[slot]]
        place = place_of(tables, s.state.temperature[NEW, i], s.state.humidity[NEW, i])
        for law in range(4):
            heat.slot[slot, law] = value_at(tables.heat, concrete, place, law)
        heat.capacity[i] += s.sizes.slot_volume[slot] * heat.slot[slot, CAPACITY]


@kernel
def _refactor(s: System, heat: HeatSystem, rate: float, surface: Floats) -> None:
    diagonal, lower, _ = heat.matrix
    clear(heat.matrix)
    for i in range(len(diagonal)):
        diagonal[i] = heat.capacity[i] * rate
    for e in range(len(s.links.edge)):
        i, j, a, b, entry = s.links.edge[e]
        mean = (heat.slot[a, CONDUCTIVITY] + heat.slot[b, CONDUCTIVITY]) / 2
        conductance = s.sizes.edge_conductance[e] * mean
        diagonal[i] += conductance
        diagonal[j] += conductance
        lower[entry] -= conductance
    for p in range(len(s.links.patch_node)):
        transfer = surface[s.links.patch_boundary[p], HEAT_TRANSFER]
        diagonal[s.links.patch_node[p]] += s.sizes.patch_area[p] * transfer
    factor(s.pattern, heat.matrix, True)
    heat.made_for[0] = rate
    for boundary in range(len(surface)):
        heat.made_for[1 + boundary] = surface[boundary, HEAT_TRANSFER]


@kernel
def _add_latent_heat(s: System, heat: HeatSystem, load: Floats) -> None:
    guess = s.state.temperature[NEW]
    for e in range(len(s.links.edge)):
        i, j, a, b, _ = s.links.edge[e]
        thermal = (heat.slot[a, LATENT_THERMAL] + heat.slot[b, LATENT_THERMAL]) / 2
        drop = heat.slot[a, LATENT_POTENTIAL] - heat.slot[b, LATENT_POTENTIAL]
        flow = s.sizes.edge_conductance[e] * (drop + thermal * (guess[i] - guess[j]))
        load[i] -= flow
        load[j] += flow
