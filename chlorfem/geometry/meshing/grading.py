"""Cell sizes in depth, and nodes that follow a size function along a line."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from chlorfem.arrays import Floats

_SAMPLES = np.linspace(0.0, 1.0, 200)
# From the skin, cells grow fast until they meet the gentler grading that follows the daily wave
# of moisture, which starts from this size at the face.
_SKIN_GROWTH = 0.55
_WAVE_CELL = 1e-3


@dataclass(frozen=True)
class Density:
    """How fine a mesh is before refinement."""

    cells: float  # across the cover
    inner_growth: float  # of the size per unit depth, behind the steel and the joint
    skin_growth: float  # the same, through the daily wave of moisture


SMOOTH_LINE = Density(20, 0.12, 0.12)
SKIN_LINE = Density(14, 0.2, 0.15)
SMOOTH_PLANE = Density(10, 0.2, 0.2)
SKIN_PLANE = Density(7, 0.3, 0.22)


def density_for(dimension: int, skin: float | None) -> Density:
    """A thin skin means hourly steps, whose cost and wider tolerance call for fewer cells."""
    if skin is not None and skin < _WAVE_CELL:
        return SKIN_LINE if dimension == 1 else SKIN_PLANE
    return SMOOTH_LINE if dimension == 1 else SMOOTH_PLANE


@dataclass(frozen=True)
class Grading:
    """The thickness of cells as a function of depth below the exposed faces."""

    density: Density
    targets: tuple[float, ...]  # depths that must be resolved, the cover first
    skin: float | None

    @property
    def cell(self) -> float:
        """The size of cells at the cover depth, the skin aside."""
        return self.targets[0] / self.density.cells

    def size(self, depth: Floats) -> Floats:
        size = np.full(np.shape(depth), np.inf)
        for target in self.targets:
            behind = np.maximum(depth - target, 0.0)
            wanted = target / self.density.cells + self.density.inner_growth * behind
            size = np.minimum(size, wanted)
        if self.skin is None:
            return size
        for first, growth in ((_WAVE_CELL, self.density.skin_growth), (self.skin, _SKIN_GROWTH)):
            size = np.minimum(size, growth * (max(first, self.skin) / math.expm1(growth) + depth))
        return size

    def stops(self, end: float, wanted: Iterable[tuple[float, float]]) -> list[float]:
        """0, `end`, and each wanted depth that has room, given as a share of the cell size."""
        return spaced(
            [0.0, end],
            ((depth, room * float(self.size(np.array(depth)))) for depth, room in wanted),
        )

    def depths(self, stops: Sequence[float], refinement: float) -> Floats:
        """The depths of nodes, through every one of the sorted `stops`."""
        scale = 4 * min(self.cell, self.skin or math.inf)
        samples = scale * np.expm1(_SAMPLES * math.log1p(stops[-1] / scale))
        return graded(stops, samples, self.size(samples), refinement)


def spaced(fixed: Sequence[float], wanted: Iterable[tuple[float, float]]) -> list[float]:
    """The fixed values and, first come first served, each (value, room) that fits among them."""
    taken = list(fixed)
    low, high = min(taken), max(taken)
    for value, room in wanted:
        if low < value < high and all(abs(value - other) >= room for other in taken):
            taken.append(value)
    return sorted(taken)


def graded(stops: Sequence[float], at: Floats, size: Floats, refinement: float = 1.0) -> Floats:
    """Nodes through the stops, about `size` apart at `at`. A whole refinement splits each cell."""
    count = np.concatenate(([0.0], np.cumsum(2 * np.diff(at) / (size[1:] + size[:-1]))))
    marks = np.interp(stops, at, count).tolist()
    index = [0]
    for low, high in pairwise(marks):
        cells = max(1, math.ceil(high - low - 0.2))
        index.append(index[-1] + math.ceil(cells * refinement - 1e-9))
    nodes = np.interp(np.interp(np.arange(index[-1] + 1), index, marks), count, at)
    nodes[index] = stops
    return nodes
