"""Everything that the loops read and write, grouped so that it passes as one argument."""

from typing import Any, NamedTuple

import numpy as np

from chlorfem.arrays import Bools, Floats, Ints
from chlorfem.transport.compiled.jit import kernel
from chlorfem.transport.compiled.network import Links, Monitor, Shortcut, Sizes
from chlorfem.transport.compiled.sparse import Matrix, Pattern
from chlorfem.transport.compiled.tables import ChlorideTables

# Rows of a field: the last two steps taken, and the step being tried.
NOW, BEFORE, NEW = range(3)


class State(NamedTuple):
    temperature: Floats  # (3, nodes), as are the next four
    humidity: Floats
    water: Floats  # in each node's volume
    mass: Floats  # of chloride in each node's volume
    free: Floats
    slot_water: Floats  # (3, slots): w
    inflow: Floats  # (3, 2): net and gross


class Scratch(NamedTuple):
    node_water: Floats  # mean w
    history: Floats
    residual: Floats
    slope: Floats
    outflow: Floats
    trial: Floats
    held: Bools
    segment: Ints  # of the chloride tables, where each node was last found
    slot: Floats  # (slots, 6): properties, by the names below
    edge_flow: Floats  # of water, from the lower node to the higher
    edge_out: Floats  # (edges, 2): chloride carried away from each end, per unit of its C
    patch: Floats  # (patches, 2): C outside, and its rate of exchange
    patch_segment: Ints


SLOT_POTENTIAL, SLOT_SLOPE, SLOT_THERMAL, SLOT_CONDUCTANCE, SLOT_CARRIED, SLOT_DIFFUSION = range(6)


class Bases(NamedTuple):
    """How to turn amounts on the case's bases into what they count, and back."""

    boundary_counts: Ints
    patch_scale: Floats
    monitored_kind: int
    region_threshold: Floats


class System(NamedTuple):
    links: Links
    sizes: Sizes
    pattern: Pattern
    matrix: Matrix
    shortcut: Shortcut
    tables: ChlorideTables
    bases: Bases
    monitor: Monitor
    state: State
    scratch: Scratch
    tolerance: float  # 1 by default; smaller is stricter


# A `System` as plain tuples. Numba checks their types five times as fast as it does named ones.
Packed = tuple[Any, ...]


def pack(s: System) -> Packed:
    shortcut = tuple(s.shortcut.pattern), tuple(s.shortcut.matrix), s.shortcut.entry
    return (*map(tuple, s[:4]), shortcut, *map(tuple, s[5:10]), s.tolerance)  # type: ignore[arg-type]


@kernel
def unpack(packed: Packed) -> System:
    links, sizes, pattern, matrix, short, tables, bases, monitor, state, scratch, tolerance = packed
    return System(
        Links(*links),
        Sizes(*sizes),
        Pattern(*pattern),
        Matrix(*matrix),
        Shortcut(Pattern(*short[0]), Matrix(*short[1]), short[2]),
        ChlorideTables(*tables),
        Bases(*bases),
        Monitor(*monitor),
        State(*state),
        Scratch(*scratch),
        tolerance,
    )


def empty_state(nodes: int, slots: int) -> State:
    return State(*np.zeros((5, 3, nodes)), np.zeros((3, slots)), np.zeros((3, 2)))  # type: ignore[call-arg]


def empty_scratch(nodes: int, links: Links) -> Scratch:
    edges, patches = len(links.edge), len(links.patch_node)
    node_water, history, residual, slope, outflow, trial = np.zeros((6, nodes))
    return Scratch(
        node_water,
        history,
        residual,
        slope,
        outflow,
        trial,
        np.zeros(nodes, bool),
        np.zeros(nodes, np.uint32),
        np.zeros((len(links.slot_node), 6)),
        np.zeros(edges),
        np.zeros((edges, 2)),
        np.zeros((patches, 2)),
        np.zeros(patches, np.uint32),
    )
