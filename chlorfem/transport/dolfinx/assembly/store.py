"""Every value that the forms read, in one array, so that one call packs a form's coefficients."""

from collections.abc import Sequence

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.physics import symbols as names
from chlorfem.transport.dolfinx.assembly.sites import Sites

TOTAL, DISSOLVED = "total chloride", "w C"
_CELL_FACTOR = "factor of a cell"
_BY_PART = (*names.PORES, TOTAL, DISSOLVED)


class Store:
    """Values by the name of their symbol. Each concrete has its own of those that its laws give.

    Attributes:
        flat: The array that holds them all.
        unknowns, past, foreseen: (unknowns, local nodes).
    """

    def __init__(
        self, unknowns: Sequence[str], parts: int, nodes: int, links: int, cells: int
    ) -> None:
        nodal = [*unknowns, *map(names.past, unknowns), *map(names.foreseen, unknowns)]
        sizes = {
            **{(name, 0): nodes for name in nodal},
            **{(name, part): nodes for name in _BY_PART for part in range(parts)},
            **{(name, 0): links for name in (names.FLOW, names.FACTOR)},
            (_CELL_FACTOR, 0): cells,
            **{(name, 0): 1 for name in (names.TIME, names.TAU)},
        }
        ends = np.cumsum(list(sizes.values())).tolist()
        self._spans = {k: slice(end - sizes[k], end) for k, end in zip(sizes, ends, strict=True)}
        self.flat = np.zeros(ends[-1])
        blocks = self.flat[: len(nodal) * nodes].reshape(3, len(unknowns), nodes)
        self.unknowns, self.past, self.foreseen = blocks
        self.cell_factor = self.array(_CELL_FACTOR)

    def start(self, name: str, part: int = 0) -> int:
        return int(self._span(name, part).start)

    def array(self, name: str, part: int = 0) -> Floats:
        values = self.flat[self._span(name, part)]
        return values.reshape(()) if name in (names.TIME, names.TAU) else values

    def places(self, name: str, part: int, sites: Sites) -> Ints:
        """(sites, values): where in `flat` the values of a symbol at each site are."""
        if name == names.FACTOR and sites.cell is not None:
            return self.start(_CELL_FACTOR) + sites.cell[:, None]
        if name in (names.FLOW, names.FACTOR):
            assert sites.link is not None
            return self.start(name) + sites.link[:, None]
        return self.start(name, part) + sites.nodes

    def _span(self, name: str, part: int) -> slice:
        return self._spans[name, part if name in _BY_PART else 0]
