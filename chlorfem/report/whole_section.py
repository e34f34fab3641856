"""The whole section as arrays, unfolded from the part that was solved."""

from typing import NamedTuple

import numpy as np

from chlorfem import geometry
from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.mesh import Mesh
from chlorfem.report.variables import MM, Coordinate, Variable, name_axis


class SplitSection(NamedTuple):
    """Each region has its own copy of the nodes on a joint, since total chloride jumps there."""

    points: Floats
    cells: Ints
    cell_region: Ints
    source_node: Ints  # in the solved mesh
    node_region: Ints


def split_section(mesh: Mesh) -> SplitSection:
    whole = geometry.whole(mesh)
    count = len(whole.points)
    labels = whole.cell_region[:, None].astype(np.int64) * count + whole.cells
    distinct, cells = np.unique(labels, return_inverse=True)
    region, node = np.divmod(distinct, count)
    return SplitSection(
        whole.points[node],
        cells.reshape(whole.cells.shape),
        whole.cell_region,
        whole.source_node[node],
        region,
    )


def mesh_variables(mesh: Mesh, section: SplitSection) -> list[Variable]:
    """The nodes, the regions and the cells."""
    return [
        *_positions("", "node", section.points, f"Position of the node{_radial(mesh)}"),
        name_axis("region", (region.name for region in mesh.regions), "Name of the region"),
        Variable("cell_nodes", "cell corner", section.cells, None, "Nodes, counted from 0"),
        Variable("cell_region", "cell", section.cell_region, None, "Region, counted from 0"),
    ]


def bar_coordinates(mesh: Mesh) -> list[Variable]:
    bars = mesh.monitoring_points
    centres = np.array([bar.centre for bar in bars])
    return [
        name_axis("bar", (bar.name for bar in bars), "Bar, or monitoring point at the cover depth"),
        *_positions("bar_", "bar", centres, f"Position of the centre{_radial(mesh)}"),
    ]


def _radial(mesh: Mesh) -> str:
    return "; x is the radius" * mesh.axisymmetric


def _positions(prefix: str, dimension: str, points: Floats, meaning: str) -> list[Variable]:
    return [
        Coordinate(prefix + axis, dimension, (values * MM).round(9) + 0.0, "mm", meaning)
        for axis, values in zip("xyz", points.T, strict=False)
    ]
