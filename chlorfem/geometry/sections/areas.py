"""Areas and perimeters of a plane section and of its repair."""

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
    lines = outline.surface.lines
    area, perimeter = outline.polygon.area, float(shapely.length(lines).sum())
    if outline.radius is not None:
        area, perimeter = math.pi * outline.radius**2, math.tau * outline.radius
    if cut is None:
        return Measures(area, perimeter, 0.0, 0.0, layout.cover)
    if cut.core is not None and outline.polygon.contains(shapely.Polygon(cut.shape.interiors[0])):
        return Measures(area, perimeter, area - math.pi * cut.core**2, perimeter, layout.cover)
    renewed = shapely.multilinestrings(lines).intersection(cut.shape.buffer(EXACT / 10)).length
    repaired = outline.polygon.intersection(cut.shape).area
    return Measures(area, perimeter, repaired, min(renewed, perimeter), layout.cover)
