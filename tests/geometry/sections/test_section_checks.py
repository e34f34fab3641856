"""Sections that cannot exist are refused with the key and the fix."""

import pytest
from geometry_cases import (
    bars,
    box,
    case,
    circle,
    circular,
    mm,
    patch,
    polygon,
    rectangle,
    slab,
    uniform,
)

from chlorfem.errors import InputError
from chlorfem.geometry import build_mesh, check_geometry, exposed_faces, face_names

SQUARE = box(0, 0, 400, 400)
TWINS = [{**bar, "name": "A"} for bar in bars((60, 60), (200, 60))]
BOW_TIE = [(0, 0), (400, 400), (400, 0), (0, 400)]
CROSSED_HOLES = [box(100, 100, 200, 200), box(150, 150, 300, 300)]
REFUSED = [
    (rectangle(sealed=["botom"]), None, "section.sealed", 'Did you mean "bottom"'),
    (slab(sealed=["top", "bottom"]), None, "section.sealed", "every face"),
    (circle(sealed=["outside"]), None, "section.sealed", "every face"),
    (rectangle(cover=None), None, "section.cover", "list the bars"),
    (rectangle(cover=250), None, "section.cover", "400 mm × 400 mm"),
    (rectangle(cover=200), None, "section.cover", "Reduce"),
    (circle(cover=300), None, "section.cover", "Reduce"),
    (slab(cover=200), None, "section.cover", "under 200 mm"),
    (rectangle(bars=bars((60, 60), (500, 60))), None, "section.bars.1", "outside"),
    (rectangle(bars=bars((8, 60))), None, "section.bars.0", "reaches the surface"),
    (circle(bars=bars((150, 150))), None, "section.bars.0", "outside"),
    (rectangle(bars=bars((60, 60), (75, 60))), None, "section.bars.1", "20 mm apart"),
    (rectangle(bars=TWINS), None, "section.bars.1.name", "two bars"),
    (polygon(BOW_TIE), None, "section.outline", "(200 mm, 200 mm)"),
    (polygon([(0, 0), (100, 0), (200, 0)]), None, "section.outline", "no area"),
    (polygon([(0, 0), *SQUARE]), None, "section.outline", "repeats"),
    (polygon(SQUARE, faces=["a", "b"]), None, "section.faces", "4 sides"),
    (polygon(SQUARE, holes=[box(300, 100, 500, 200)]), None, "section.holes.0.outline", "inside"),
    (polygon(SQUARE, holes=CROSSED_HOLES), None, "section.holes.1.outline", "other holes"),
    (slab(), uniform(150), "repair.behind_cover", "under 200 mm"),
    (slab(), circular(), "repair.shape", "uniform"),
    (slab(), patch(SQUARE), "repair.shape", "uniform"),
    (rectangle(), {"depth": mm(200)}, "repair.depth", "shallower"),
    (rectangle(height=300), circular(100), "repair.behind_cover", "under 150 mm"),
    (rectangle(), patch(box(500, 0, 600, 100)), "repair.outline", "outside"),
    (rectangle(), patch(box(100, 100, 200, 200)), "repair.outline", "no exposed face"),
    (rectangle(sealed=["top"]), patch(box(99, 300, 200, 450)), "repair.outline", "no exposed"),
    (rectangle(), patch(SQUARE), "repair.outline", "whole section"),
    (rectangle(1e6, 5, cover=1), None, "section", "Check its units"),
]


@pytest.mark.parametrize(("section", "repair", "key", "words"), REFUSED)
@pytest.mark.parametrize("action", [check_geometry, build_mesh])
def test_impossible_geometry_is_refused(action, section, repair, key, words):
    with pytest.raises(InputError) as caught:
        action(case(section, repair, symmetry=False))
    assert caught.value.key == key
    assert words in caught.value.problem


def test_the_refinement_that_a_refusal_offers_is_accepted():
    with pytest.raises(InputError) as caught:
        check_geometry(case(rectangle(), refinement=64, symmetry=False))
    assert caught.value.key == "refinement"
    check_geometry(case(rectangle(), refinement=float(caught.value.problem.split()[-3])))


def test_a_cover_beside_listed_bars_gives_way_to_theirs():
    (warning,) = check_geometry(case(rectangle(cover=75, bars=bars((60, 60)))))
    assert "smallest cover of the listed steel is 50 mm" in warning
    assert not check_geometry(case(rectangle(cover=None, bars=bars((60, 60)))))


@pytest.mark.parametrize(("left", "right", "warned"), [(150, 250, 1), (-5, 405, 0), (20, 90, 0)])
def test_a_patch_that_hides_the_old_concrete_from_view_is_warned_of(left, right, warned):
    wall = rectangle(sealed=["left", "right", "top"])
    warnings = check_geometry(case(wall, patch(box(left, -5, right, 80))))
    assert ["old concrete" in warning for warning in warnings] == [True] * warned


def test_faces_are_named_once_each_in_order():
    names = ["soffit", "side", "deck", "side"]
    section = polygon([*SQUARE, (0, 0)], holes=CROSSED_HOLES[:1], faces=names, sealed=["deck"])
    assert face_names(case(section).section) == ("soffit", "side", "deck", "hole1")
    assert exposed_faces(case(section).section) == ("soffit", "side", "hole1")
