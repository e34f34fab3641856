"""A circle whose field depends on depth alone, meshed as one thin wedge."""

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.geometry.meshing.grading import density_for
from chlorfem.geometry.meshing.slab import line_depths
from chlorfem.geometry.sections.layout import Layout
from chlorfem.geometry.sections.outline import heading
from chlorfem.geometry.sections.symmetry import Sector


def wedge_sector(refinement: float) -> Sector:
    """Two degrees, or down to a half when refined, starting at the one monitoring point."""
    return Sector(np.zeros(2), 1.5 * np.pi, 2 * round(45 * min(max(refinement, 1), 4)))


def wedge_cells(
    layout: Layout, sector: Sector, skin: float | None, refinement: float
) -> tuple[Floats, Ints, Ints, Ints]:
    """Points, cells, the region of each cell, and the one exposed facet."""
    radius = float(layout.outline.widths[0]) / 2
    joint = (layout.cut and layout.cut.depth) or 0.0
    density = density_for(1, skin)
    depths = line_depths(density, layout.cover, joint, radius, skin, refinement)
    rays = heading(sector.start + np.array([0.0, np.pi / sector.mirrors]))
    points = ((radius - depths)[:, None, None] * rays).reshape(-1, 2)[:-1]
    first = 2 * np.arange(len(depths) - 1)[:, None, None]
    cells = (first + np.array([[0, 1, 2], [1, 3, 2]])).reshape(-1, 3)[:-1]
    replaced = np.repeat(depths[:-1] < joint, 2)[:-1]
    return points, cells, replaced.astype(int), np.array([[0, 1]])
