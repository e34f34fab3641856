"""Impermeable bars as holes in the mesh, and the rings of nodes around them."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from chlorfem.arrays import Floats
from chlorfem.geometry.meshing.size_field import SizeField
from chlorfem.geometry.sections.bars import hole_sides
from chlorfem.geometry.sections.outline import circle_points
from chlorfem.geometry.sections.steel import SteelLocation

RINGS = 16  # the most round a bar, before refinement


def without_holes(
    part: shapely.Polygon, bars: Sequence[SteelLocation], sides: int
) -> shapely.Polygon:
    holes = [shapely.Polygon(bar.centre + circle_points(bar.diameter / 2, sides)) for bar in bars]
    return part.difference(shapely.multipolygons(holes))


def with_rings(sizing: SizeField, points: Floats, needs: Floats) -> tuple[Floats, Floats]:
    """The points of the layers and the room each needs, with rings in place of those near bars.

    The rings make square cells, which grow until they are as large as those of the layers.
    """
    sides, bars = hole_sides(sizing.refinement), sizing.layout.locations
    step = 2 * np.pi / sides
    centres = np.array([bar.centre for bar in bars])
    growth = (1 + step) ** np.arange(RINGS * sides // hole_sides(1))
    radii = np.array([bar.diameter / 2 for bar in bars])[:, None, None] * growth[:, None]
    rings = centres[:, None, None] + radii[..., None] * circle_points(1.0, sides)
    bar, ring, _ = np.indices(rings.shape[:3]).reshape(3, -1)
    rings, spacing = rings.reshape(-1, 2), step * radii[bar, ring, 0]
    depth = sizing.layout.outline.depth(rings)
    clear = KDTree(centres).query(rings)[1] == bar
    wanted = (ring == 0) | (clear & (spacing < sizing.gap(depth)) & (depth > spacing))
    rings, spacing, ring = rings[wanted], spacing[wanted], ring[wanted]
    apart, nearest = KDTree(rings).query(points)
    kept = (apart > 0.8 * spacing[nearest]) | (sizing.layout.outline.depth(points) < 1e-6)
    free = ring > 0  # the first ring is the hole itself
    return np.vstack([points[kept], rings[free]]), np.append(needs[kept], 1.4 * spacing[free])
