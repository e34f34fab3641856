"""The value that bars and watched places share, before there is a mesh."""

from collections import Counter
from dataclasses import dataclass, replace

from chlorfem.arrays import Floats
from chlorfem.geometry.mesh import Watched
from chlorfem.geometry.rules import mm


@dataclass(frozen=True, eq=False)
class Spot:
    """A bar, or a place at the cover depth, with the points at which it is watched."""

    name: str
    centre: Floats  # (2,)
    diameter: float  # zero for a place
    surface: Floats  # (2,): where its profile starts
    points: Floats  # (probes, 2)
    critical: Floats  # (some, 2): those of the points that face an exposed side or corner

    def watched(self, twin: int) -> Watched:
        centre, surface = tuple(self.centre.tolist()), tuple(self.surface.tolist())
        return Watched(self.name, centre, self.diameter, twin, surface)


def unused_cover(given: float | None, least: float) -> tuple[str, ...]:
    """The warning for a cover that stands beside listed steel, whose `least` cover counts."""
    if given is None:
        return ()
    return (f"The listed steel has {mm(least)} of cover at the least, and that is what counts.",)


def numbered(spots: list[Spot]) -> tuple[Spot, ...]:
    """The same spots, with a number after each name that occurs more than once."""
    total = Counter(spot.name for spot in spots)
    seen: Counter[str] = Counter()
    named, taken = [], set(total)
    for spot in spots:
        name = spot.name
        while total[spot.name] > 1 and name in taken:
            seen[spot.name] += 1
            name = f"{spot.name} {seen[spot.name]}"
        named.append(replace(spot, name=name))
    return tuple(named)
