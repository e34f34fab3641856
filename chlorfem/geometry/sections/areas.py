"""Areas and perimeters of a section and of its repair, or what they sweep round the axis."""

import math

import shapely

from chlorfem.case.schema.repair import Repair
from chlorfem.geometry.mesh import Measures
from chlorfem.geometry.rules import EXACT
from chlorfem.geometry.sections.faces import Plane
from chlorfem.geometry.sections.layout import make_layout

_FINE = 32  # the refinement of arcs that have no closed form: a millionth of the cover


def plane_measures(section: Plane, repair: Repair | None) -> Measures:
    layout = make_layout(section, repair, _FINE)
    outline, cut = layout.outline, layout.cut
    lines = shapely.multilinestrings(outline.surface.lines)
    size = _swept if outline.axisymmetric else _plane
    area, perimeter = size(outline.polygon), size(lines)
    if outline.radius is not None:
        area, perimeter = math.pi * outline.radius**2, math.tau * outline.radius
    if cut is None:
        return Measures(area, perimeter, 0.0, 0.0, layout.cover)
    if cut.core is not None and outline.polygon.contains(shapely.Polygon(cut.shape.interiors[0])):
        return Measures(area, perimeter, area - math.pi * cut.core**2, perimeter, layout.cover)
    renewed = size(lines.intersection(cut.shape.buffer(EXACT / 10)))
    repaired = size(outline.polygon.intersection(cut.shape))
    return Measures(area, perimeter, repaired, min(renewed, perimeter), layout.cover)


def _plane(shape: shapely.Geometry) -> float:
    return float(shape.area or shape.length)


def _swept(shape: shapely.Geometry) -> float:
    """By Pappus's theorem."""
    return 0.0 if shape.is_empty else math.tau * float(shape.centroid.x) * _plane(shape)
