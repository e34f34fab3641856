"""A plane section with its steel and its repair, checked and ready to mesh."""

from dataclasses import dataclass

import numpy as np

from chlorfem.case.repair import Repair
from chlorfem.case.section import Circle, Drawn
from chlorfem.errors import InputError
from chlorfem.geometry.bars import hole_sides, watch_bars
from chlorfem.geometry.cut import Cut, make_cut
from chlorfem.geometry.faces import Plane, check_faces
from chlorfem.geometry.outline import SAG, Outline, chords, make_outline
from chlorfem.geometry.places import outside_patch, watch_places
from chlorfem.geometry.rules import THINNEST, mm
from chlorfem.geometry.spots import Spot, unused_cover


@dataclass(frozen=True, eq=False)
class Layout:
    outline: Outline
    spots: tuple[Spot, ...]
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
    if section.bars:
        spots = watch_bars(outline, section.bars, hole_sides(refinement) if holes else 0)
        cover = float(outline.depth(np.array([spot.critical[0] for spot in spots])).min())
        warnings = unused_cover(section.cover, cover)
    else:
        cover = _given_cover(section)
        patched = repair is not None and repair.shape == "patch"
        spots, warnings = watch_places(outline, cover, patched)
    sag = SAG * cover / refinement**2
    if isinstance(section, Circle):
        outline = make_outline(section, chords(section.diameter / 2, sag))
    cut = make_cut(outline, repair, cover, sag) if repair else None
    if cut and cut.depth is None and not section.bars:
        warnings += outside_patch(outline, cover, spots, cut.shape)
    if isinstance(section, Drawn):
        warnings += section.reading.warnings
    return Layout(outline, spots, cover, cut, sag, holes, warnings)


def _given_cover(section: Plane) -> float:
    if section.cover is None:
        raise InputError(
            'is missing. Give the depth of the steel, such as "50 mm", or list the bars.',
            "section.cover",
        )
    if section.cover < THINNEST:
        raise InputError(f"is too thin. Use at least {mm(THINNEST)}.", "section.cover")
    return section.cover
