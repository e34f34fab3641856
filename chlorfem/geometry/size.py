"""How fine a plane mesh must be, and whether that is within the limit."""

import numpy as np

from chlorfem import limits
from chlorfem.case import Case
from chlorfem.case.salt import ChlorideFile, ListedChloride, Salt, amount_of
from chlorfem.errors import InputError
from chlorfem.geometry.grading import Grading
from chlorfem.geometry.layout import Layout
from chlorfem.geometry.plan import deepest
from chlorfem.geometry.stations import STRETCH
from chlorfem.geometry.symmetry import Sector
from chlorfem.laws.basis import Amount

# What one m³ of ordinary concrete holds of each basis: good enough to choose a cell size.
_TYPICAL = {"solution": 0.15, "volume": 1.0, "concrete": 2400.0, "cement": 350.0}


def sharpness(case: Case) -> float:
    """The factor on the cells across the cover. A low threshold is met in the profile's toe."""
    salts = [face.chloride for face in (case.exposure, *case.exposure.faces.values())]
    threshold = _typical(case.corrosion.threshold)
    outside = max((_surface(salt, threshold) for salt in salts if salt is not None), default=0.0)
    return 1.0 if threshold >= 0.16 * outside else 1.2 if threshold >= 0.09 * outside else 1.5


def _typical(amount: Amount) -> float:
    return amount.value * _TYPICAL[amount.basis.per]


def _surface(salt: Salt, threshold: float) -> float:
    """The level of the surface chloride. A file is not read, but taken as ten thresholds."""
    if isinstance(salt, ChlorideFile):
        return 10 * threshold
    return _typical(amount_of(salt)) * (max(salt.values) if isinstance(salt, ListedChloride) else 1)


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
    rings = layout.holes * len(layout.spots) * 600 * refinement**2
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
