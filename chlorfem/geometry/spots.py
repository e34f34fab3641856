"""The value that bars and watched places share, before there is a mesh."""

from dataclasses import dataclass

from chlorfem.arrays import Floats


@dataclass(frozen=True, eq=False)
class Spot:
    """A bar, or a place at the cover depth, with the points at which it is watched."""

    name: str
    centre: Floats  # (2,)
    diameter: float  # zero for a place
    surface: Floats  # (2,): where its profile starts
    points: Floats  # (probes, 2)
    critical: Floats  # (some, 2): those of the points that face an exposed side or corner
