"""Checks that meshio has read all that a file holds, since it skips some things silently."""

import re
from pathlib import Path
from typing import Any

from .found import Refusal, check_count

_AGAIN = "Export it again as one mesh, as a Gmsh .msh if you can."
_VTK_CELLS = re.compile(rb"^\s*CELL_TYPES\s+(\d+)", re.MULTILINE | re.IGNORECASE)
_VTU_CELLS = re.compile(rb"<Piece\b[^>]*\bNumberOfCells\s*=\s*[\"']\s*(\d+)")
_NASTRAN_CELL = re.compile(
    rb"^(?:C(?:TRIA|TRAX|QUAD|SHEAR|TETRA|PYRA|PENTA|HEXA|PLST[NS]|BEAM|BAR\b|ROD|BUSH|GAP|ELAS1))",
    re.MULTILINE | re.IGNORECASE,
)
_MEDIT_CELLS = re.compile(
    rb"^\s*(?:Edges|Triangles|Quadrilaterals|Tetrahedra|Prisms|Pyramids|Hexa[h]?edra)\s+(\d+)",
    re.MULTILINE,
)


def check_form(path: Path, form: str) -> None:
    """Refuse what meshio would read only the start of."""
    if form == "tecplot":
        zones = len(re.findall(rb"(?im)^\s*ZONE\b", path.read_bytes()))
        if zones > 1:
            raise Refusal(f"holds {zones} zones, of which only one can be read. {_AGAIN}")
    elif form == "nastran":
        bulk = path.read_bytes().partition(b"BEGIN BULK")[2]
        if re.search(rb"(?im)^\s*(?:INCLUDE|BEGIN)\b", bulk):
            raise Refusal(f"has an INCLUDE or a second BEGIN, which cannot be read. {_AGAIN}")
    elif form == "xdmf":
        grids = len(re.findall(rb"<Grid\b", path.read_bytes()))
        if grids > 1:
            raise Refusal(
                f"holds {grids} grids, such as time steps or separate tags, and only a file of "
                f"one can be read. {_AGAIN}"
            )


def check_read(path: Path, form: str, mesh: Any) -> None:
    read = sum(len(block) for block in mesh.cells)
    counts = {"vtk": _VTK_CELLS, "vtu": _VTU_CELLS, "medit": _MEDIT_CELLS}.get(form)
    if counts and path.suffix != ".meshb" and (held := counts.findall(path.read_bytes())):
        check_count("cells", sum(map(int, held)), read)
    elif form == "nastran":
        bulk = path.read_bytes().partition(b"BEGIN BULK")[2]
        check_count("elements", len(_NASTRAN_CELL.findall(bulk)), read)
        if any(mesh.point_data.get("nastran:ref", ())):
            raise Refusal("has nodes in local coordinate systems. Export them in the basic one.")
