"""A meshed section, as plain arrays in metres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chlorfem.aliases import add_former_names
from chlorfem.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Region:
    """A part of the section that has one material.

    Attributes:
        name: The name of the region.
        material: The name of its original concrete.
        replaced: Whether repairs replace it.
    """

    name: str
    material: str
    replaced: bool = False


@dataclass(frozen=True, eq=False)
class Probes:
    """The points at which chloride is evaluated, sorted by the bar that they belong to.

    A bar, or a monitoring point, takes the highest value among its probes. A probe on the boundary
    of a repair lies in a cell of the replaced region.

    Attributes:
        points: Coordinates in m, of shape (probes, dimension).
        cell: The index of the cell that holds each probe.
        weights: The barycentric weights of each probe, in the order of its cell's nodes.
        bar: The index in `names` of each probe.
        names: The bars or monitoring points of the meshed part.
    """

    points: Floats
    cell: Ints
    weights: Floats
    bar: Ints
    names: tuple[str, ...]


@dataclass(frozen=True)
class MonitoringPoint:
    """A bar, or a point at the cover depth, at which chloride is monitored.

    Attributes:
        name: Its name in the results.
        centre: Its coordinates in the whole section, in m.
        diameter: The diameter of the bar in m, or zero for a point.
        twin: The index of the entry of `Probes.names` that has the same values by symmetry.
        surface: The point of an exposed face at which its chloride profile starts, in m.
    """

    name: str
    centre: tuple[float, ...]
    diameter: float
    twin: int
    surface: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class Boundary:
    """The straight sides of a whole plane section, each with the concrete on its left.

    Attributes:
        start: The first point of each side in m, of shape (sides, 2).
        end: The last point of each side in m, of shape (sides, 2).
        face: The name of the face that each side belongs to.
        exposed: Whether each side is exposed, and not sealed.
        previous: The index of the side that ends where each side starts.
    """

    start: Floats
    end: Floats
    face: tuple[str, ...]
    exposed: Bools
    previous: Ints

    @cached_property
    def length(self) -> Floats:
        """The length of each side, in m."""
        return np.hypot(*(self.end - self.start).T)

    @cached_property
    def tangent(self) -> Floats:
        """The unit vector along each side."""
        return (self.end - self.start) / self.length[:, None]

    @cached_property
    def normal(self) -> Floats:
        """The unit normal of each side, pointing into the concrete."""
        return self.tangent[:, ::-1] * [-1.0, 1.0]

    @cached_property
    def following(self) -> Ints:
        """The index of the side that starts where each side ends."""
        return np.argsort(self.previous)

    @cached_property
    def turn(self) -> Floats:
        """The change of direction at the start of each side in radians, positive if convex."""
        before = self.previous
        sine = (self.normal[before] * self.tangent).sum(axis=1)
        return np.arctan2(sine, (self.tangent[before] * self.tangent).sum(axis=1))

    @cached_property
    def bisector(self) -> Floats:
        """The vector from the start of each side to the point at unit depth below both sides."""
        return (self.normal + self.normal[self.previous]) / (1 + np.cos(self.turn))[:, None]


@dataclass(frozen=True, eq=False)
class Mesh:
    """A mesh of linear lines, triangles or tetrahedra over the solved part of a section.

    Where the section is symmetric, only a part is meshed. `whole` gives the complete section.

    Attributes:
        points: The coordinates of the nodes in m, of shape (nodes, dimension).
        cells: The nodes of each cell, of shape (cells, dimension + 1).
        cell_region: The index in `regions` of each cell.
        regions: The regions, each of which has at least one cell.
        facets: The nodes of each facet on an exposed face, of shape (facets, dimension).
        facet_face: The index in `faces` of each facet.
        faces: The names of the exposed faces of the meshed part.
        probes: The points at which chloride is evaluated.
        watched: The same as `monitoring_points`.
        images: The maps from the meshed part to the whole section, the identity first, of shape
            (copies, dimension, dimension + 1). Each gives the copy `points @ image[:, :-1].T +
            image[:, -1]`.
        cover: The smallest distance from a probe to an exposed face, in m.
        boundary: The sides of the whole section, or `None` for a slab or an imported mesh.
        warnings: Warnings about the geometry, for the user.
        too_coarse: Whether so few cells cross the cover that two runs could agree by accident.
        axisymmetric: Whether the member is the section turned round the axis x = 0, so that x is
            the radius.
    """

    points: Floats
    cells: Ints
    cell_region: Ints
    regions: tuple[Region, ...]
    facets: Ints
    facet_face: Ints
    faces: tuple[str, ...]
    probes: Probes
    watched: tuple[MonitoringPoint, ...]
    images: Floats
    cover: float
    boundary: Boundary | None = None
    warnings: tuple[str, ...] = ()
    too_coarse: bool = False
    axisymmetric: bool = False

    @property
    def dimension(self) -> int:
        """The number of space dimensions: 1, 2 or 3."""
        return int(self.points.shape[1])

    @property
    def monitoring_points(self) -> tuple[MonitoringPoint, ...]:
        """The bars, or the points at the cover depth, of the whole section."""
        return self.watched


@dataclass(frozen=True)
class Measures:
    """The sizes of the whole section, per metre of member, or per m² of slab.

    A mesh in three dimensions and an axisymmetric section give the whole member: volumes in place
    of areas, and areas in place of perimeters. A line along the radius gives a metre of member.

    Attributes:
        area: The area of the concrete, in m².
        exposed_perimeter: The length of the exposed faces, in m.
        repaired_area: The area that a repair replaces, in m².
        repaired_perimeter: The part of the exposed perimeter that a repair renews, in m.
        cover: The smallest cover of the steel, in m.
    """

    area: float
    exposed_perimeter: float
    repaired_area: float
    repaired_perimeter: float
    cover: float


add_former_names(__name__)
