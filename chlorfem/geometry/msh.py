"""Writing the whole section as a Gmsh file."""

import os
import re
from pathlib import Path

import numpy as np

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


def _label(name: str) -> str:
    """A name that can stand between the quotes of a Gmsh file."""
    return re.sub(r'["\\\x00-\x1f]', "_", name)[:100]
