"""A DXF drawing gives the section that it shows, or is refused by the entity at fault."""

import html
import math

import ezdxf
import numpy as np
import pytest
from ezdxf.math import Matrix44
from geometry_cases import bars, box, case, mm, rectangle, uniform
from hypothesis import given, settings
from hypothesis import strategies as st
from imported_cases import imported, wall, years, years_in_a_rectangle

import chlorfem
from chlorfem import limits
from chlorfem.case.values import with_values
from chlorfem.errors import InputError
from chlorfem.geometry import build_mesh, check_geometry, face_names, measures

BOX = box(0, 0, 500, 350)
# The least that a DXF can hold: no header, no tables, and one polyline of the old kind.
BARE = "0 SECTION 2 ENTITIES 0 POLYLINE 8 0 66 1 70 1 {} 0 SEQEND 0 ENDSEC 0 EOF "
BARE = BARE.format(" ".join(f"0 VERTEX 8 0 10 {x} 20 {y}" for x, y in BOX)).replace(" ", "\n")
CHORDS = 5e-5  # m: the most by which they cut an arc


def on(layer, **more):
    return {"dxfattribs": {"layer": layer, **more}}


def sheet(outline=BOX, units=4, version="R2010"):
    document = ezdxf.new(version, units=units)
    if outline:
        document.modelspace().add_polyline2d(outline, close=True)
    return document.modelspace()


@pytest.fixture
def drawn(tmp_path):
    def make(space, fmt="asc", **keys):
        file = tmp_path / f"section{len(list(tmp_path.iterdir()))}.dxf"
        space.doc.saveas(file, fmt=fmt)
        return imported(file, **{"unit": None, **keys})

    return make


def steel(section_case):
    return np.array([(bar.x, bar.y, bar.diameter) for bar in section_case.section.bars]) * 1000


def test_a_bare_polyline_is_the_rectangle_and_corrodes_as_it_does(tmp_path):
    (tmp_path / "box.dxf").write_text(BARE)
    section = imported(tmp_path / "box.dxf")
    assert (
        "measures 500 × 350 mm, with an area of 0.175 m²" in chlorfem.check(section)._repr_html_()
    )
    exact = years_in_a_rectangle(np.array([0.5, 0.35]), np.array([0.05, 0.05]), 1 / 3, 1e-11)
    assert years(section) == pytest.approx(exact, rel=0.005)
    with pytest.raises(InputError, match=r'section\.unit: box\.dxf does not state.*unit = "mm"'):
        imported(tmp_path / "box.dxf", unit=None)


@pytest.mark.parametrize(("code", "scale"), [(1, 25.4), (2, 304.8), (4, 1), (5, 10), (6, 1000)])
def test_the_drawings_unit_is_used(drawn, code, scale):
    section = drawn(sheet([(x / scale, y / scale) for x, y in BOX], code))
    assert measures(section).area == pytest.approx(0.175)
    assert check_geometry(section) == ()


def test_a_unit_left_over_from_a_template_is_refused_or_warned_of(drawn):
    with pytest.raises(InputError, match=r'section\.unit: .*member of 500 m. Set unit = "mm"'):
        drawn(sheet(units=6))
    assert "12.7 m across" in check_geometry(drawn(sheet(units=1)))[0]
    corrected = drawn(sheet(units=1), unit="mm")
    assert measures(corrected).area == pytest.approx(0.175)
    assert 'drawn in "in", but is read in "mm"' in check_geometry(corrected)[0]


@settings(derandomize=True, deadline=None, max_examples=12)
@given(st.floats(0.05, 1), st.sampled_from([1, -1]), st.integers(0, 359), st.booleans())
def test_a_bulge_adds_or_takes_its_segment_however_the_block_is_placed(
    tmp_path_factory, bulge, sign, degrees, mirrored
):
    space = sheet(None)
    corners = [(0, 0, 0), (500, 0, sign * bulge), (500, 350, 0), (0, 350, 0)]
    space.doc.blocks.new("B").add_lwpolyline(corners, "xyb", close=True)
    space.add_blockref("B", (70, -30), **on("A", rotation=degrees, xscale=-1 if mirrored else 1))
    space.doc.saveas(file := tmp_path_factory.mktemp("bulge") / "section.dxf")
    angle = 4 * math.atan(bulge)
    radius = 0.175 / math.sin(angle / 2)
    segment = radius**2 / 2 * (angle - math.sin(angle))
    section = imported(file)
    assert measures(section).area == pytest.approx(
        0.175 + sign * segment, abs=radius * angle * CHORDS
    )
    assert face_names(section.section) == ("A",)


@settings(derandomize=True, deadline=None, max_examples=10)
@given(st.permutations(range(5)), st.lists(st.booleans(), min_size=4, max_size=4))
def test_lines_and_a_mirrored_arc_join_in_any_order_and_keep_their_layers(
    tmp_path_factory, order, flips
):
    space = sheet(None)
    lines = [
        ((0, 0), (500, 0)),
        ((500, 0), (500, 250.03)),
        ((400, 350), (0, 350)),
        ((0, 350), (0, 0)),
    ]
    for each in order:
        if each == 4:  # as CAD programs mirror it: seen from behind, so that x changes sign
            space.add_arc((-400, 250), 100, 90, 180, **on("Nose", extrusion=(0, 0, -1)))
        else:
            ends = lines[each][:: -1 if flips[each] else 1]
            space.add_line(*ends, **on(("Soffit", "Web", "Deck", "web")[each]))
    space.doc.saveas(file := tmp_path_factory.mktemp("lines") / "section.dxf")
    found = measures(imported(file, sealed=["deck", "WEB"]))
    assert found.exposed_perimeter == pytest.approx(0.5 + 0.05 * math.pi, abs=1e-4)
    assert found.area == pytest.approx(0.165 + 0.0025 * math.pi, abs=0.16 * CHORDS)


def test_a_line_drawn_over_the_outline_names_that_part_of_it(drawn):
    space = sheet()
    space.add_line((100, 350), (400, 350), **on("Bearing"))
    space.add_line((0, 0), (500, 0))
    assert measures(drawn(space, sealed=["Bearing"])).exposed_perimeter == pytest.approx(1.4)


def test_holes_go_by_their_layers_or_else_by_number(drawn):
    space = sheet()
    space.add_circle((150, 175), 40)
    space.add_ellipse((350, 175), (50, 0), 0.6)
    found = measures(plain := drawn(space, sealed=["hole2"]))
    assert face_names(plain.section) == ("0", "hole1", "hole2")
    assert found.area == pytest.approx(0.175 - math.pi * 0.0031, abs=0.51 * CHORDS)
    assert found.exposed_perimeter == pytest.approx(1.7 + 0.08 * math.pi, abs=2e-4)
    space.add_circle((250, 175), 20, **on("Duct"))
    space.add_line((300, 175), (300, 175))
    assert face_names(drawn(space).section) == ("0", "Duct")


def test_circles_are_bars_and_the_result_is_that_of_the_section_typed_in(drawn):
    centres = [(60, 60), (440, 60), (60, 290), (440, 290)]
    space = sheet()
    space.doc.blocks.new("Bar").add_circle((0, 0), 1)
    space.add_blockref("Bar", (60, 60), **on("Rebar")).set_scale(10).grid((2, 2), (230, 380))
    space.add_text("4 T20")
    space.add_hatch().paths.add_polyline_path(BOX)
    section = drawn(space, repair=uniform(), cover=None)
    typed = case(rectangle(500, 350, None, bars=bars(*centres)), uniform())
    np.testing.assert_allclose(steel(section), [(*centre, 20) for centre in centres])
    assert vars(measures(section)) == pytest.approx(vars(measures(typed)))
    assert years(section) == pytest.approx(years(typed), rel=1e-6)
    said = html.unescape(chlorfem.check(section)._repr_html_())
    assert 'Bars: 4, of 20 mm, on the layer "Rebar". Left out: 1 TEXT, 1 HATCH.' in said


def test_bars_may_be_mirrored_doubled_or_drawn_as_arcs_or_donuts(drawn):
    space = sheet()
    space.add_circle((-60, 60), 8).transform(Matrix44.scale(-1, 1, 1))
    space.add_circle((60, 60), 8)
    space.add_arc((200, 60), 10, 0, 180)
    space.add_arc((200, 60), 10, 180, 0)
    donut = [(293.75, 60, 1), (306.25, 60, 1)]
    space.add_lwpolyline(donut, "xyb", close=True, **on("0", const_width=12.5))
    np.testing.assert_allclose(steel(drawn(space)), [(60, 60, 16), (200, 60, 20), (300, 60, 25)])


def test_a_bar_drawn_with_straight_sides_is_warned_of(drawn):
    space = sheet()
    space.add_lwpolyline(box(240, 165, 260, 185), close=True)
    assert "as small as a bar at (240, 165)" in check_geometry(drawn(space))[0]


def test_watch_says_which_circles_are_bars(drawn):
    space = sheet()
    space.add_circle((100, 100), 35, **on("A"))
    space.add_circle((300, 100), 15, **on("B"))
    space.add_circle((400, 100), 15, **on("C"))
    assert "section.watch" in check_geometry(drawn(space, cover=None))[0]
    chosen = drawn(space, watch=["a"], cover=None, impermeable_bars=True)
    np.testing.assert_allclose(steel(chosen), [(100, 100, 70)])
    assert face_names(chosen.section) == ("0", "B", "C")
    assert np.hypot(*(build_mesh(chosen).points - 0.1).T).min() == pytest.approx(0.035)


def test_a_point_in_a_round_pile_is_monitored_and_may_be_sampled(drawn):
    space = sheet(None)
    space.add_circle((0, 0), 200)
    pile = drawn(space, cover=None, points=[{"x": mm(0), "y": mm(-150)}])
    assert build_mesh(pile).probes.names == ("point 1",)
    moved = with_values(pile, {"section.points.0.y": -0.14})
    assert [measures(each).cover for each in (pile, moved)] == pytest.approx(
        [0.05, 0.06], abs=CHORDS
    )


def test_a_spline_and_a_block_scaled_unevenly_are_followed(drawn):
    space = sheet(None)
    space.add_open_spline([(0, 0), (250, 600), (500, 0)], degree=2)
    space.add_line((0, 0), (500, 0))
    space.doc.blocks.new("Void").add_circle((0, 0), 1)
    space.add_blockref("Void", (250, 130), **on("0", xscale=60, yscale=30))
    area = 2 / 3 * 0.5 * 0.3 - math.pi * 0.06 * 0.03
    assert measures(drawn(space)).area == pytest.approx(area, abs=CHORDS)


def test_a_section_in_site_coordinates_or_in_elevation_is_the_same(drawn):
    far = drawn(sheet([(x + 5.3e8, y + 1.8e8) for x, y in BOX]))
    upright = sheet(None)
    upright.add_polyline3d([(x, 9, y) for x, y in BOX], close=True)
    for section in (far, drawn(upright)):
        np.testing.assert_allclose(section.section.outline, np.array(BOX) / 1000, atol=1e-9)
    assert "from (530000000, 180000000)" in far.section.reading.notes[1]


@pytest.mark.parametrize(
    ("version", "fmt", "page"),
    [("R12", "asc", "cp1251"), ("R2000", "asc", "cp1252"), ("R2018", "bin", "cp1252")],
)
def test_layers_keep_their_names_in_old_code_pages_and_in_binary(drawn, version, fmt, page):
    space = sheet(units=0, version=version)
    space.doc.encoding = page
    space.add_line((0, 350), (500, 350), **on("Верх"))
    section = drawn(space, fmt, unit="mm", sealed=["Верх"])
    assert measures(section).exposed_perimeter == pytest.approx(1.2)


def test_hidden_layers_are_left_out_with_a_warning_unless_they_are_listed(drawn):
    space = sheet()
    space.doc.layers.add("Old").off()
    space.add_lwpolyline(box(200, 150, 300, 200), close=True, **on("Old"))
    assert measures(drawn(space)).area == pytest.approx(0.175)
    assert 'hidden lines on the layer "Old"' in check_geometry(drawn(space))[0]
    assert measures(drawn(space, layers=["0", "old"])).area == pytest.approx(0.17)


def stirrup(space):
    space.add_lwpolyline(box(40, 40, 460, 310), close=True, **on("X"))
    space.add_circle((60, 60), 10)


def outside_file(space):
    space.doc.add_xref_def("other.dxf", "Other")
    space.add_blockref("Other", (0, 0), **on("X"))


def face_in_a_block(space):
    space.doc.blocks.new("B").add_3dface(box(0, 0, 9, 9), **on("X"))
    space.add_blockref("B", (0, 0))


def closed(corners, layer="X"):
    return lambda space: space.add_lwpolyline(corners, close=True, **on(layer))


@pytest.mark.parametrize(
    ("add", "cause"),
    [
        (lambda s: s.add_line((250, -20), (250, 370), **on("X")), r'not close.*"X".*\(250, -20\)'),
        (lambda s: s.add_line((0, 100), (500, 100), **on("X")), "3 lines that meet"),
        (lambda s: s.add_line((9, 9, 0), (50, 50, 70), **on("X")), "not flat"),
        (lambda s: s.add_solid(box(0, 350, 500, 400), **on("X")), 'SOLID on the layer "X"'),
        (lambda s: s.add_hatch(**on("X")).paths.add_polyline_path(box(0, 350, 500, 400)), "HATCH"),
        (lambda s: s.add_circle((900, 60), 10, **on("X")), r"bar at \(900, 60\)"),
        (closed(box(600, 0, 900, 300)), "not a hole"),
        (closed(box(400, 100, 600, 200)), "not a hole"),
        (closed([(100, 100), (200, 210), (200, 100), (100, 200)]), "crosses itself"),
        (closed(box(40, 40, 460, 310), "Stirrups"), '"Stirrups", whose name'),
        (closed(box(-90, -90, 900, 600), "Frame"), '"Frame", whose name'),
        (stirrup, "even a stirrup"),
        (outside_file, 'block "Other"'),
        (face_in_a_block, '3DFACE on the layer "X"'),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_what_could_be_part_of_the_section_is_refused_until_the_layers_are_listed(
    drawn, add, cause
):
    space = sheet()
    add(space)
    with pytest.raises(InputError, match=cause) as refusal:
        drawn(space)
    assert "section.layers" in str(refusal.value)
    assert measures(drawn(space, layers=["0"])).area == pytest.approx(0.175)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BARE[:120], "cannot be read as DXF"),
        ("AC1032\0\0", "DWG"),
        (BARE.replace("70\n1\n", ""), "do not close.*350 mm from the next"),
        (BARE.replace("0\nENDSEC", "0\nAEC_WALL\n8\nA\n0\nENDSEC"), "AEC_WALL"),
        (BARE.replace("\n350\n", "\nnan\n", 1), "not a number"),
    ],
    ids=lambda given: "" if "\n" in given else given[:12].strip("\0"),
)
def test_a_damaged_or_foreign_drawing_is_refused(tmp_path, text, cause):
    (tmp_path / "bad.dxf").write_text(text)
    with pytest.raises(InputError, match=rf"section\.file: bad\.dxf .*{cause}"):
        imported(tmp_path / "bad.dxf")


def test_an_unknown_entity_in_a_block_is_refused(drawn):
    space = sheet()
    space.doc.blocks.new("B").add_point((9, 9), **on("X"))
    space.add_blockref("B", (0, 0))
    file = drawn(space).section.file
    file.write_text(file.read_text().replace("\nPOINT\n", "\nAEC_WALL\n"))
    with pytest.raises(InputError, match='AEC_WALL on the layer "X"'):
        imported(file)


def test_blocks_count_towards_the_limit(drawn, monkeypatch):
    monkeypatch.setattr(limits, "DRAWING_ENTITIES", 100)
    space = sheet()
    space.doc.blocks.new("B").add_circle((0, 0), 1)
    space.add_blockref("B", (9, 9)).grid((30_000, 30_000), (5, 5))
    with pytest.raises(InputError, match="limit of 100 entities"):
        drawn(space)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"layers": ["Outline"]}, r'section\.layers: .*"Outline"'),
        ({"watch": ["0"]}, r"section\.watch: .*no circles"),
        ({"materials": {"0": "mix"}}, r"section\.materials: needs a mesh"),
        ({"repair": {"regions": ["0"]}}, r"repair\.regions: .*not a drawing"),
        ({"sealed": ["top"]}, r'section\.sealed: "top" is not a face'),
    ],
)
def test_a_key_that_does_not_suit_the_drawing_is_refused(drawn, keys, message):
    with pytest.raises(InputError, match=message):
        check_geometry(drawn(sheet(), **keys))


def test_the_keys_of_a_drawing_are_refused_on_a_mesh(tmp_path):
    with pytest.raises(InputError, match=r"section\.layers: is for a DXF"):
        imported(wall(tmp_path / "wall.msh"), layers=["0"])
