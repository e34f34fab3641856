"""A meshed section, as plain arrays in metres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chlorfem.aliases import add_former_names
from chlorfem.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Region:
    """A part of the section: its material as built, and whether repairs replace it."""

    name: str
    material: str
    replaced: bool = False


@dataclass(frozen=True, eq=False)
class Probes:
    """The points where chloride is watched, sorted by bar. A bar reads its worst point.

    A point on the boundary of a repair lies in a cell of the replaced region.
    """

    points: Floats  # (probes, dimension)
    cell: Ints  # (probes,)
    weights: Floats  # (probes, dimension + 1): barycentric, in the order of the cell's nodes
    bar: Ints  # (probes,): place in `names`
    names: tuple[str, ...]  # the bars, or watched places, of the meshed part


@dataclass(frozen=True)
class MonitoringPoint:
    """A bar, or a place at the cover depth, in the whole section."""

    name: str
    centre: tuple[float, ...]
    diameter: float  # zero for a place
    twin: int  # the entry of `Probes.names` that has its values, by symmetry
    surface: tuple[float, ...] = ()  # where its profile starts, on an exposed face


@dataclass(frozen=True, eq=False)
class Boundary:
    """The straight sides of a whole plane section, each with the concrete on its left."""

    start: Floats  # (sides, 2)
    end: Floats  # (sides, 2)
    face: tuple[str, ...]  # the face that each side belongs to
    exposed: Bools  # (sides,)
    previous: Ints  # (sides,): the side that ends where this one starts

    @cached_property
    def length(self) -> Floats:
        return np.hypot(*(self.end - self.start).T)

    @cached_property
    def tangent(self) -> Floats:
        return (self.end - self.start) / self.length[:, None]

    @cached_property
    def normal(self) -> Floats:
        """Unit vectors into the concrete."""
        return self.tangent[:, ::-1] * [-1.0, 1.0]

    @cached_property
    def following(self) -> Ints:
        return np.argsort(self.previous)

    @cached_property
    def turn(self) -> Floats:
        """The change of heading at the start of each side, positive at a convex corner."""
        before = self.previous
        sine = (self.normal[before] * self.tangent).sum(axis=1)
        return np.arctan2(sine, (self.tangent[before] * self.tangent).sum(axis=1))

    @cached_property
    def bisector(self) -> Floats:
        """From the start of each side to the point at unit depth below both sides there."""
        return (self.normal + self.normal[self.previous]) / (1 + np.cos(self.turn))[:, None]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Linear simplices over the part of a section that symmetry leaves to be solved."""

    points: Floats  # (nodes, dimension)
    cells: Ints  # (cells, dimension + 1)
    cell_region: Ints  # (cells,): place in `regions`
    regions: tuple[Region, ...]  # each has at least one cell
    facets: Ints  # (facets, dimension): those on exposed faces only
    facet_face: Ints  # (facets,): place in `faces`
    faces: tuple[str, ...]
    probes: Probes
    watched: tuple[MonitoringPoint, ...]  # read it as `monitoring_points`
    # The whole section is the union of `points @ image[:, :-1].T + image[:, -1]` over these.
    images: Floats  # (copies, dimension, dimension + 1), the identity first
    cover: float  # least distance from a probe to an exposed face
    boundary: Boundary | None = None  # of the whole section; slabs and imported meshes have none
    warnings: tuple[str, ...] = ()
    too_coarse: bool = False  # so few cells cross the cover that two runs could agree by chance

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @property
    def monitoring_points(self) -> tuple[MonitoringPoint, ...]:
        """The bars, or the points at the cover depth, of the whole section."""
        return self.watched


@dataclass(frozen=True)
class Measures:
    """Quantities of the whole section, per metre of member, or per m² of slab.

    A mesh in three dimensions gives volumes for areas, and areas for perimeters.
    """

    area: float
    exposed_perimeter: float
    repaired_area: float
    repaired_perimeter: float  # the part of the exposed perimeter that a repair renews
    cover: float


add_former_names(__name__)
