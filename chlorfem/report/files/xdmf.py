"""Fields over time as XDMF, for ParaView. The numbers go in an HDF5 file beside it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import numpy as np
from numpy.typing import NDArray

from chlorfem.arrays import Floats, Ints

_CELL_TYPES = {2: "Polyline", 3: "Triangle", 4: "Tetrahedron"}


def write_xdmf(
    path: Path,
    points: Floats,
    cells: Ints,
    times: Floats,
    at_nodes: Mapping[str, NDArray[Any]],
    in_cells: Mapping[str, NDArray[Any]],
) -> None:
    """`at_nodes` are (times, nodes), and `in_cells` hold at all times. Names are identifiers."""
    import h5py

    heavy = path.with_suffix(".h5")
    root = Element("Xdmf", Version="3.0")
    series = SubElement(
        SubElement(root, "Domain"), "Grid", GridType="Collection", CollectionType="Temporal"
    )
    with h5py.File(heavy, "w") as file:

        def attach(parent: Element, name: str, values: NDArray[Any]) -> None:
            if name not in file:
                file[name] = values
            SubElement(
                parent,
                "DataItem",
                DataType="Float" if values.dtype.kind == "f" else "Int",
                Precision=str(values.dtype.itemsize),
                Dimensions=" ".join(map(str, values.shape)),
                Format="HDF",
            ).text = f"{heavy.name}:/{name}"

        spatial = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
        shape = {
            "TopologyType": _CELL_TYPES[cells.shape[1]],
            "NumberOfElements": str(len(cells)),
            "NodesPerElement": str(cells.shape[1]),
        }
        for step, time in enumerate(times):
            grid = SubElement(series, "Grid", Name="section", GridType="Uniform")
            SubElement(grid, "Time", Value=repr(float(time)))
            attach(SubElement(grid, "Geometry", GeometryType="XYZ"), "points", spatial)
            attach(SubElement(grid, "Topology", shape), "cells", cells)
            for name, values in at_nodes.items():
                attach(_attribute(grid, name, "Node"), f"{name}/{step}", values[step])
            for name, values in in_cells.items():
                attach(_attribute(grid, name, "Cell"), name, values)
    indent(root)
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _attribute(grid: Element, name: str, centre: str) -> Element:
    return SubElement(grid, "Attribute", Name=name, AttributeType="Scalar", Center=centre)
