"""Writing Gmsh files."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.mesh import Mesh
from chlorfem.geometry.unfold import whole

_SIMPLEX = ("vertex", "line", "triangle", "tetra")


def write_msh(mesh: Mesh, path: str | os.PathLike[str]) -> None:
    """Write the mesh of the whole section to `path`, as a Gmsh 2.2 text file in metres.

    The regions and the exposed faces are its physical groups.
    """
    import meshio

    section, dimension = whole(mesh), mesh.dimension
    regions = [_label(region.name) for region in mesh.regions]
    groups = {name: [tag, dimension] for tag, name in enumerate(regions, 1)}
    for tag, face in enumerate(section.faces, len(regions) + 1):
        name = _label(face)
        groups[f"{name} {tag}" if name in groups else name] = [tag, dimension - 1]
    tags = [section.facet_face + len(regions) + 1, section.cell_region + 1]
    written = meshio.Mesh(
        np.pad(section.points, ((0, 0), (0, 3 - dimension))),
        [(_SIMPLEX[dimension - 1], section.facets), (_SIMPLEX[dimension], section.cells)],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data={name: np.array(group) for name, group in groups.items()},
    )
    partial = Path(f"{os.fspath(path)}.partial")
    try:
        meshio.write(partial, written, file_format="gmsh22", binary=False)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def binary_msh(
    points: Floats, blocks: Sequence[tuple[int, Ints, Ints]], names: Mapping[tuple[int, int], str]
) -> bytes:
    """A Gmsh 2.2 file. Unlike meshio's, it may give one name to several groups.

    Each block has Gmsh's type of element, then the group and the nodes of each element. `names`
    are by the dimension and the number of a group.
    """
    nodes = np.empty(len(points), [("number", "<i4"), ("point", "<f8", 3)])
    nodes["number"], nodes["point"] = np.arange(1, len(points) + 1), points
    count, elements = 0, b""
    for kind, groups, rows in (block for block in blocks if len(block[1])):
        table = np.column_stack([count + np.arange(1, len(rows) + 1), groups, groups, rows + 1])
        elements += np.append([kind, len(rows), 2], table).astype("<i4").tobytes()
        count += len(rows)
    labels = [f'{dimension} {number} "{name}"' for (dimension, number), name in names.items()]
    sections = {
        b"MeshFormat": b"2.2 1 8\n" + (1).to_bytes(4, "little"),
        b"PhysicalNames": "\n".join([str(len(labels)), *labels]).encode(),
        b"Nodes": b"%d\n" % len(nodes) + nodes.tobytes(),
        b"Elements": b"%d\n" % count + elements,
    }
    return b"".join(b"$%b\n%b\n$End%b\n" % (name, body, name) for name, body in sections.items())


def _label(name: str) -> str:
    """A name that can stand between the quotes of a Gmsh file."""
    return re.sub(r'["\\\x00-\x1f]', "_", name)[:100]
