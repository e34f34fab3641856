"""One step of chloride transport.

Each iteration solves for C, sends the fluxes of that C along the edges to get each node's mass,
and finds the C that holds that mass. The mass therefore balances after any iteration.
"""

import math

from chlorfem.arrays import Floats
from chlorfem.exposure.boundary import CHLORIDE, CHLORIDE_TRANSFER
from chlorfem.laws.basis import IN_SOLUTION, TOTAL
from chlorfem.transport.compiled.jit import kernel
from chlorfem.transport.compiled.lookup import along, concentration_factor_at, invert
from chlorfem.transport.compiled.sparse import clear, factor, solve
from chlorfem.transport.compiled.state import (
    BEFORE,
    NEW,
    NOW,
    SLOT_CARRIED,
    SLOT_CONDUCTANCE,
    SLOT_DIFFUSION,
    System,
)
from chlorfem.transport.engine import FAINT, TRACE, Steps

_ITERATIONS = 60
_TOLERANCE = 2e-4  # on C, over the highest C
_CONCENTRATION_TOLERANCE = 1e-2  # on the C at which a diffusivity that depends on it was taken
# After these updates, that diffusivity stays as it is, so that the iteration must end.
_CONCENTRATION_UPDATES = 4
# An edge can be left off the matrix, all but its diagonal, while a node trades no more than this
# share of its chloride along such edges in a step. So it is with most edges at steps of an hour.
_MILD = 0.4


@kernel
def step_chloride(s: System, steps: Steps, k: int, flowing: bool) -> bool:
    """Find the new chloride, given the NEW water, and say whether that worked."""
    _begin(s, steps, k)
    _meet_surface(s, steps, k)
    find_free(s)
    update_factor = len(s.tables.concentration_factor) > 0
    for iteration in range(_ITERATIONS):
        if iteration == 0 or update_factor:
            _weigh_edges(s, steps, k, flowing)
        update_factor &= iteration < _CONCENTRATION_UPDATES
        moved = _solve_trial(s, steps, k, flowing, iteration < 3)
        gained = _move_mass(s, steps, k)
        mismatch, highest = find_free(s)
        if not math.isfinite(gained + mismatch + highest):
            return False
        allowed = s.tolerance * highest
        if mismatch <= _TOLERANCE * allowed and not (
            update_factor and moved > _CONCENTRATION_TOLERANCE * allowed
        ):
            _finish(s, steps, k, gained)
            return True
    return False


@kernel
def limit_memory(s: System, steps: Steps, k: int) -> None:
    """Move a step's weights toward backward Euler, until no node's history is negative."""
    _, a1, a2, ratio = steps.weights[k]
    if a2 == 0:
        return
    mass, volume = s.state.mass, s.sizes.node_volume
    falls = False
    for i in range(len(volume)):
        falls |= a1 * mass[NOW, i] < a2 * mass[BEFORE, i]
    if not falls:
        return
    allowed, densest = a2, 0.0
    for i in range(len(volume)):
        densest = max(densest, mass[BEFORE, i] / volume[i])
    for i in range(len(volume)):
        fall = mass[BEFORE, i] - mass[NOW, i] * (1 + 1 / ratio)
        if fall > TRACE * densest * volume[i] and not s.scratch.held[i]:
            allowed = min(allowed, mass[NOW, i] / fall)
    if allowed < a2:
        steps.weights[k, 0] = 1 + allowed / ratio
        steps.weights[k, 1] = 1 + allowed / ratio + allowed
        steps.weights[k, 2] = allowed


@kernel
def _begin(s: System, steps: Steps, k: int) -> None:
    _, a1, a2, reach = steps.weights[k]
    mass, w = s.state.mass, s.scratch
    for i in range(len(w.history)):
        w.history[i] = a1 * mass[NOW, i] - a2 * mass[BEFORE, i]
        mass[NEW, i] = max(mass[NOW, i] + reach * (mass[NOW, i] - mass[BEFORE, i]), 0.0)
    if len(steps.sources):
        for i in range(len(w.history)):
            w.history[i] += steps.length[k] * s.sizes.node_volume[i] * steps.sources[k, 2, i]


@kernel
def _meet_surface(s: System, steps: Steps, k: int) -> None:
    """Turn each surface value into C, and fix the mass of the nodes that are held at it."""
    w, tables = s.scratch, s.tables
    for p in range(len(w.patch)):
        w.held[s.links.patch_node[p]] = False
    for p in range(len(w.patch)):
        i, boundary = s.links.patch_node[p], s.links.patch_boundary[p]
        counts, curve = s.bases.boundary_counts[boundary], tables.node_curve[i]
        free, _, segment = invert(
            tables,
            curve,
            1.0 if counts == IN_SOLUTION else w.node_water[i],
            1.0 if counts == TOTAL else 0.0,
            steps.surface[k, boundary, CHLORIDE] * s.bases.patch_scale[p],
            w.patch_segment[p],
        )
        transfer = steps.surface[k, boundary, CHLORIDE_TRANSFER]
        holds = transfer == math.inf
        w.patch_segment[p] = segment
        w.patch[p, 0] = free
        w.patch[p, 1] = 0.0 if holds else steps.length[k] * transfer * s.sizes.patch_area[p]
        if holds:
            bound = along(tables.knots, tables.bound[curve], free, segment)
            mass = s.sizes.node_volume[i] * (w.node_water[i] * free + bound)
            s.state.mass[NEW, i] = max(s.state.mass[NEW, i], mass) if w.held[i] else mass
            w.held[i] = True


@kernel
def find_free(s: System) -> tuple[float, float]:
    """Find the C that holds each NEW mass. Gives its distance from the trial, and its highest."""
    w, free = s.scratch, s.state.free[NEW]
    mismatch = highest = 0.0
    for i in range(len(free)):
        volume, curve = s.sizes.node_volume[i], s.tables.node_curve[i]
        amount = s.state.mass[NEW, i] / volume
        free[i], slope, w.segment[i] = invert(
            s.tables, curve, w.node_water[i], 1.0, amount, w.segment[i]
        )
        w.slope[i] = volume * slope
        mismatch = max(mismatch, abs(free[i] - w.trial[i]))
        highest = max(highest, free[i])
    return mismatch, highest


@kernel
def _weigh_edges(s: System, steps: Steps, k: int, flowing: bool) -> None:
    w, half_step, guess = s.scratch, steps.length[k] / 2, s.state.free[NEW]
    for slot in range(len(w.slot)):
        region = s.links.slot_region[slot]
        diffusion = half_step * w.slot[slot, SLOT_CONDUCTANCE] * steps.ageing[k, region]
        if len(s.tables.concentration_factor):
            i, water = s.links.slot_node[slot], s.state.slot_water[NEW, slot]
            free = max(s.state.free[NEW, i], 0.0)
            diffusion *= concentration_factor_at(s.tables, region, water, free, w.segment[i])
        w.slot[slot, SLOT_DIFFUSION] = diffusion
    for e in range(len(s.links.edge)):
        a, b = s.links.edge[e, 2], s.links.edge[e, 3]
        mixing = s.sizes.edge_chloride[e] * (w.slot[a, SLOT_DIFFUSION] + w.slot[b, SLOT_DIFFUSION])
        drift = 0.0
        if flowing:
            carried = (w.slot[a, SLOT_CARRIED] + w.slot[b, SLOT_CARRIED]) / 2
            drift = half_step * carried * w.edge_flow[e]
            if abs(drift) > abs(mixing):
                low, high = guess[s.links.edge[e, 0]], guess[s.links.edge[e, 1]]
                front = min(((low - high) ** 2 + FAINT) / ((low + high) ** 2 + FAINT), 1.0)
                mixing += math.copysign(front * (abs(drift) - abs(mixing)), mixing)
        w.edge_out[e, 0], w.edge_out[e, 1] = mixing + drift, mixing - drift


@kernel
def _sum_outflow(s: System, free: Floats) -> float:
    """Fill in what leaves each node during the step, and give what enters by exchange."""
    w = s.scratch
    for i in range(len(free)):
        w.outflow[i] = 0.0
    for e in range(len(s.links.edge)):
        i, j = s.links.edge[e, 0], s.links.edge[e, 1]
        flow = w.edge_out[e, 0] * free[i] - w.edge_out[e, 1] * free[j]
        w.outflow[i] += flow
        w.outflow[j] -= flow
    exchanged = 0.0
    for p in range(len(w.patch)):
        i = s.links.patch_node[p]
        gain = w.patch[p, 1] * (w.patch[p, 0] - free[i])
        w.outflow[i] -= gain
        exchanged += gain
    return exchanged


@kernel
def _solve_trial(s: System, steps: Steps, k: int, flowing: bool, may_skip: bool) -> float:
    """Take a Newton step from the NEW C into the trial C, and give its size."""
    w, a0, free = s.scratch, steps.weights[k, 0], s.state.free[NEW]
    diagonal = s.matrix.diagonal
    _sum_outflow(s, free)
    for i in range(len(free)):
        diagonal[i] = a0 * w.slope[i]
        imbalance = a0 * s.state.mass[NEW, i] - w.history[i] + w.outflow[i]
        w.residual[i] = 0.0 if w.held[i] else imbalance
    for p in range(len(w.patch)):
        diagonal[s.links.patch_node[p]] += w.patch[p, 1]
    if may_skip and len(s.shortcut.entry) and _fill_shortcut(s, a0):
        pattern, matrix = s.shortcut.pattern, s.shortcut.matrix
    else:
        _fill_matrix(s)
        pattern, matrix = s.pattern, s.matrix
    factor(pattern, matrix, not flowing)
    solve(pattern, matrix, w.residual)
    moved = 0.0
    for i in range(len(free)):
        w.trial[i] = free[i] - w.residual[i]
        moved = max(moved, abs(w.residual[i]))
    return moved


@kernel
def _fill_matrix(s: System) -> None:
    w, (diagonal, lower, upper) = s.scratch, s.matrix
    clear(s.matrix)
    for e in range(len(s.links.edge)):
        i, j, _, _, entry = s.links.edge[e]
        diagonal[i] += w.edge_out[e, 0]
        diagonal[j] += w.edge_out[e, 1]
        if not (w.held[i] or w.held[j]):
            lower[entry] -= w.edge_out[e, 0]
            upper[entry] -= w.edge_out[e, 1]


@kernel
def _fill_shortcut(s: System, a0: float) -> bool:
    """Fill the matrix of the short edges, and say whether the others are mild enough."""
    w, (diagonal, lower, upper) = s.scratch, s.shortcut.matrix
    left_out = w.trial
    clear(s.shortcut.matrix)
    for i in range(len(diagonal)):
        diagonal[i], left_out[i] = s.matrix.diagonal[i], 0.0
    for e in range(len(s.links.edge)):
        i, j, entry = s.links.edge[e, 0], s.links.edge[e, 1], s.shortcut.entry[e]
        sums = left_out if entry < 0 else diagonal
        sums[i] += w.edge_out[e, 0]
        sums[j] += w.edge_out[e, 1]
        if entry >= 0 and not (w.held[i] or w.held[j]):
            lower[entry] -= w.edge_out[e, 0]
            upper[entry] -= w.edge_out[e, 1]
    mild = True
    for i in range(len(diagonal)):
        diagonal[i] += left_out[i]
        mild &= w.held[i] or left_out[i] < _MILD * a0 * w.slope[i]
    return mild


@kernel
def _move_mass(s: System, steps: Steps, k: int) -> float:
    """Update the masses by the fluxes of the trial C. Gives dt times the rate of inflow."""
    w, a0, mass = s.scratch, steps.weights[k, 0], s.state.mass[NEW]
    gained = _sum_outflow(s, w.trial)
    total = 0.0
    for i in range(len(mass)):
        if w.held[i]:
            gained += a0 * mass[i] - w.history[i] + w.outflow[i]
        else:
            mass[i] = (w.history[i] - w.outflow[i]) / a0
        total += mass[i]
    return gained if math.isfinite(total) else math.nan


@kernel
def _finish(s: System, steps: Steps, k: int, gained: float) -> None:
    a0, a1, a2, _ = steps.weights[k]
    if len(steps.sources):
        for i in range(len(s.scratch.history)):
            gained += steps.length[k] * s.sizes.node_volume[i] * steps.sources[k, 2, i]
    inflow = s.state.inflow
    inflow[NEW, 0] = (gained + a1 * inflow[NOW, 0] - a2 * inflow[BEFORE, 0]) / a0
    inflow[NEW, 0] += _remove_undershoot(s)
    inflow[NEW, 1] = inflow[NOW, 1] + abs(inflow[NEW, 0] - inflow[NOW, 0])


@kernel
def _remove_undershoot(s: System) -> float:
    """Fill negative masses from the free nodes. Gives what is left for the surface to supply."""
    mass, held = s.state.mass[NEW], s.scratch.held
    owed = spare = 0.0
    for i in range(len(mass)):
        owed -= min(mass[i], 0.0)
        spare += 0.0 if held[i] else max(mass[i], 0.0)
    if owed == 0:
        return 0.0
    kept = 1 - owed / spare if spare > owed else 0.0
    for i in range(len(mass)):
        if not held[i]:
            mass[i] = max(mass[i], 0.0) * kept
            s.state.free[NEW, i] = max(s.state.free[NEW, i], 0.0)
    if kept < 1 - 1e-13:
        find_free(s)
    return max(owed - spare, 0.0)
