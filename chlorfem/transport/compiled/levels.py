"""The last two time levels, between the engine's order of nodes and that of the mesh."""

from collections.abc import Callable, Mapping

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.transport.compiled.network import Links, Sizes
from chlorfem.transport.compiled.state import BEFORE, NEW, NOW, State
from chlorfem.transport.cycle import Cycle, forget

_NODAL = ("temperature", "humidity", "free", "water", "mass")


def in_mesh_order(values: Floats, order: Ints) -> Floats:
    return values.take(np.argsort(order), axis=-1)


def saved_levels(state: State, links: Links, sizes: Sizes, solved: bool) -> dict[str, Floats]:
    """Unless moisture is being `solved`, the state has the water of each slot, but of no node."""
    rows = {name: getattr(state, name)[:NEW] for name in _NODAL}
    if not solved:
        by_slot = sizes.slot_volume * state.slot_water[:NEW]
        rows["water"] = np.array([np.bincount(links.slot_node, each) for each in by_slot])
    saved = {name: in_mesh_order(values, links.order) for name, values in rows.items()}
    return saved | {"inflow": state.inflow[:NEW].copy()}


def restore_levels(
    state: State,
    order: Ints,
    saved: Mapping[str, Floats],
    start: Callable[[Floats, Floats, Floats], None],
) -> None:
    """`start` sets both levels from T, h and the mass, so that the rest follows the tables."""
    given = saved["temperature"], saved["humidity"], saved["mass"]
    start(*(np.array(each[BEFORE]) for each in given))
    older = [rows[NOW].copy() for rows in state]
    start(*(np.array(each[NOW]) for each in given))
    for rows, values in zip(state, older, strict=True):
        rows[BEFORE] = values
    state.water[:NEW] = saved["water"][:, order]
    state.inflow[:NEW] = saved["inflow"]


def saved_cycle(cycle: Cycle, order: Ints) -> dict[str, Floats]:
    if not cycle.progress.any():
        return {}
    return {
        "compiled_cycle": in_mesh_order(cycle.fields, order),
        "compiled_cycle_progress": cycle.progress.astype(float),
    }


def restore_cycle(cycle: Cycle, order: Ints, saved: Mapping[str, Floats]) -> None:
    forget(cycle)
    if "compiled_cycle" in saved:
        cycle.fields[:] = saved["compiled_cycle"].take(order, axis=-1)
        cycle.progress[:] = saved["compiled_cycle_progress"]
