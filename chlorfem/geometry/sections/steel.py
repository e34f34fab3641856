"""The location of a bar or of a monitoring point, before there is a mesh."""

from collections import Counter
from dataclasses import dataclass, replace

from chlorfem.arrays import Floats
from chlorfem.geometry.mesh import MonitoringPoint
from chlorfem.geometry.rules import mm


@dataclass(frozen=True, eq=False)
class SteelLocation:
    """A bar, or a point at the cover depth, with the points at which its chloride is evaluated."""

    name: str
    centre: Floats  # (2,)
    diameter: float  # zero for a point
    surface: Floats  # (2,): where its profile starts
    points: Floats  # (probes, 2)
    critical: Floats  # (some, 2): those of the points that face an exposed side or corner

    def monitoring_point(self, twin: int) -> MonitoringPoint:
        centre, surface = tuple(self.centre.tolist()), tuple(self.surface.tolist())
        return MonitoringPoint(self.name, centre, self.diameter, twin, surface)


def unused_cover(given: float | None, least: float) -> tuple[str, ...]:
    """The warning for a cover that is given beside listed steel, whose `least` cover is used."""
    if given is None:
        return ()
    return (f"The smallest cover of the listed steel is {mm(least)}, and that value is used.",)


def numbered(locations: list[SteelLocation]) -> tuple[SteelLocation, ...]:
    """The same locations, with a number after each name that occurs more than once."""
    total = Counter(location.name for location in locations)
    seen: Counter[str] = Counter()
    named, taken = [], set(total)
    for location in locations:
        name = location.name
        while total[location.name] > 1 and name in taken:
            seen[location.name] += 1
            name = f"{location.name} {seen[location.name]}"
        named.append(replace(location, name=name))
    return tuple(named)
