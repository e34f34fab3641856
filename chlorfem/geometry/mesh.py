"""A meshed section, as plain arrays in metres."""

from dataclasses import dataclass

from chlorfem.arrays import Floats, Ints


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
class Watched:
    """A bar, or a place at the cover depth, in the whole section."""

    name: str
    centre: tuple[float, ...]
    diameter: float  # zero for a place
    twin: int  # the entry of `Probes.names` that has its values, by symmetry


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
    watched: tuple[Watched, ...]
    # The whole section is the union of `points @ image[:, :-1].T + image[:, -1]` over these.
    images: Floats  # (copies, dimension, dimension + 1), the identity first
    cover: float  # least distance from a probe to an exposed face

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])
