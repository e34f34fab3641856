"""How fine a plane mesh must be, and whether that is within the limit."""

import numpy as np

from chlorfem import limits
from chlorfem.errors import InputError
from chlorfem.geometry.meshing.grading import Grading
from chlorfem.geometry.meshing.size_field import deepest
from chlorfem.geometry.meshing.surface_nodes import STRETCH
from chlorfem.geometry.sections.layout import Layout
from chlorfem.geometry.sections.symmetry import Sector


def estimate_nodes(layout: Layout, sector: Sector, grading: Grading, refinement: float) -> float:
    """Roughly how many nodes the mesh will have: columns times layers."""
    sides = layout.outline.sides
    depth = deepest(layout.outline)
    layers = len(grading.depths([0.0, depth], 1.0))
    length = sides.length[sides.exposed].sum()
    wall = min(depth, layout.outline.polygon.area / length)
    columns = length / (STRETCH * max(float(grading.size(np.array(wall))), grading.cell))
    columns += layers * np.abs(sides.turn[sides.exposed]).sum() * 2 / np.pi
    columns = max(columns * refinement, sides.exposed.sum() / 2)
    rings = layout.holes * len(layout.locations) * 600 * refinement**2
    return float((columns * layers * refinement + rings) / max(1, 2 * sector.mirrors))


def check_size(layout: Layout, sector: Sector, grading: Grading, refinement: float) -> None:
    nodes = estimate_nodes(layout, sector, grading, refinement)
    if nodes <= limits.NODES:
        return
    problem = f"needs about {float(f'{nodes:.2g}'):,.0f} nodes, and the limit is {limits.NODES:,}."
    most = np.floor(9 * refinement * np.sqrt(limits.NODES / nodes)) / 10
    if most < 1:
        raise InputError(f"{problem} Check its units, or model a part of it.", "section")
    raise InputError(f"{problem} Use {most:g} or less.", "refinement")
