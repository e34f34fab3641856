"""Sections, bars and repair regions, and their meshes. All lengths are in m.

- `build` goes from a case to the values of `mesh`; `locate`, `unfold` and `msh` use a mesh.
- `sections` holds the shapes before meshing, and `meshing` meshes slabs and plane sections.
- `imported` reads the user's own mesh.
- `morphing` moves the nodes of a mesh to fit a sampled geometry.
- `rules` and `simplices` are helpers that these share.
"""

from chlorfem.aliases import add_former_names
from chlorfem.geometry.build import build_mesh, check_geometry, measures
from chlorfem.geometry.locate import depth_line, locate
from chlorfem.geometry.mesh import Boundary, Measures, Mesh, MonitoringPoint, Probes, Region
from chlorfem.geometry.msh import write_msh
from chlorfem.geometry.sections.faces import exposed_faces, face_names
from chlorfem.geometry.unfold import Whole, whole

__all__ = [
    "Boundary",
    "Measures",
    "Mesh",
    "MonitoringPoint",
    "Probes",
    "Region",
    "Whole",
    "build_mesh",
    "check_geometry",
    "depth_line",
    "exposed_faces",
    "face_names",
    "locate",
    "measures",
    "whole",
    "write_msh",
]


add_former_names(__name__)
