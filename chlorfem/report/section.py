"""The whole section as arrays, unfolded from the part that was solved."""

from typing import NamedTuple

import numpy as np

from chlorfem import geometry
from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.mesh import Mesh
from chlorfem.report.formats import Variable, names_array

MM = 1000.0  # in a metre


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


def mesh_variables(
    mesh: Mesh, section: SplitSection
) -> tuple[dict[str, Variable], dict[str, Variable]]:
    """The coordinates of the nodes and regions, and the variables that describe the cells."""
    regions = names_array(region.name for region in mesh.regions)
    coordinates = _positions("", "node", section.points, "Position of the node")
    coordinates["region"] = Variable(("region",), regions, None, "Name of the region")
    return coordinates, {
        "cell_nodes": Variable(("cell", "corner"), section.cells, None, "Nodes, counted from 0"),
        "cell_region": Variable(("cell",), section.cell_region, None, "Region, counted from 0"),
    }


def bar_coordinates(mesh: Mesh) -> dict[str, Variable]:
    names = names_array(bar.name for bar in mesh.monitoring_points)
    centres = np.array([bar.centre for bar in mesh.monitoring_points])
    return {
        "bar": Variable(("bar",), names, None, "Bar, or watched place at the cover depth"),
        **_positions("bar_", "bar", centres, "Position of the centre"),
    }


def _positions(prefix: str, dimension: str, points: Floats, meaning: str) -> dict[str, Variable]:
    return {
        prefix + axis: Variable((dimension,), (values * MM).round(9) + 0.0, "mm", meaning)
        for axis, values in zip("xyz", points.T, strict=False)
    }
