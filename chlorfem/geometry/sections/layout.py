"""A plane section with its steel and its repair, checked and ready to mesh."""

from dataclasses import dataclass

import numpy as np

from chlorfem.case.schema.repair import Repair
from chlorfem.case.schema.section import Circle, Cylinder, Drawn, points_as_bars
from chlorfem.errors import InputError
from chlorfem.geometry.rules import THINNEST, mm
from chlorfem.geometry.sections.bars import bar_locations, hole_sides
from chlorfem.geometry.sections.cover_points import along_repair, cover_points, outside_patch
from chlorfem.geometry.sections.faces import Plane, check_faces
from chlorfem.geometry.sections.outline import SAG, Outline, chords, make_outline
from chlorfem.geometry.sections.repair_cut import Cut, make_cut
from chlorfem.geometry.sections.steel import SteelLocation, unused_cover


@dataclass(frozen=True, eq=False)
class Layout:
    outline: Outline
    locations: tuple[SteelLocation, ...]
    cover: float  # with bars, the least clear distance from one to an exposed face
    cut: Cut | None
    sag: float  # the greatest gap between an arc and its chords
    holes: bool = False  # whether the bars are
    warnings: tuple[str, ...] = ()


def make_layout(section: Plane, repair: Repair | None, refinement: float) -> Layout:
    check_faces(section)
    outline = make_outline(section)
    holes = section.impermeable_bars
    if holes and not section.bars:
        raise InputError("needs bars. List them in section.bars.", "section.impermeable_bars")
    points = points_as_bars(section.points) if isinstance(section, Cylinder) else ()
    if listed := (*section.bars, *points):
        locations = bar_locations(outline, listed, hole_sides(refinement) if holes else 0)
        cover = float(
            outline.depth(np.array([location.critical[0] for location in locations])).min()
        )
        warnings = unused_cover(section.cover, cover)
    else:
        cover = _given_cover(section)
        patched = repair is not None and repair.shape == "patch"
        locations, warnings = cover_points(outline, cover, patched)
    sag = SAG * cover / refinement**2
    if isinstance(section, Circle):
        outline = make_outline(section, chords(section.diameter / 2, sag))
    cut = make_cut(outline, repair, cover, sag) if repair else None
    if cut and cut.depth is None and not listed:
        if outline.axisymmetric:
            locations = along_repair(outline, cover, locations, cut.shape)
        warnings += outside_patch(outline, cover, locations, cut.shape)
    if isinstance(section, Drawn):
        warnings += section.reading.warnings
    return Layout(outline, locations, cover, cut, sag, holes, warnings)


def _given_cover(section: Plane) -> float:
    if section.cover is None:
        raise InputError(
            'is missing. Give the depth of the steel, such as "50 mm", or list the bars.',
            "section.cover",
        )
    if section.cover < THINNEST:
        raise InputError(f"is too thin. Use at least {mm(THINNEST)}.", "section.cover")
    return section.cover
