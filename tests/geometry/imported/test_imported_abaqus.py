"""Abaqus input files are read whole: parts, instances, sets, surfaces and included files."""

from itertools import product

import meshio
import numpy as np
import pytest
from geometry_cases import mm
from hypothesis import given, settings
from hypothesis import strategies as st
from imported_cases import imported, years, years_in_a_rectangle

import chlorfem
from chlorfem import limits
from chlorfem.errors import InputError
from chlorfem.geometry import check_geometry, face_names, measures
from chlorfem.geometry.imported.body import load_body
from chlorfem.geometry.imported.files import read_file
from chlorfem.geometry.imported.tags import find


def grid(xs, ys, kind="CPS4R"):
    """Nodes and quadrilaterals, both numbered from 1 along x and then along y."""
    nodes = [f"{n}, {x}, {y}" for n, (y, x) in enumerate(product(ys, xs), 1)]
    firsts = [j * len(xs) + i + 1 for j in range(len(ys) - 1) for i in range(len(xs) - 1)]
    rings = [(k, k + 1, k + 1 + len(xs), k + len(xs)) for k in firsts]
    if kind.endswith("3"):
        rings = [half for a, b, c, d in rings for half in ((a, b, c), (a, c, d))]
    return "\n".join(["*Node", *nodes, f"*Element, type={kind}", rows(rings)])


def rows(items):
    return "\n".join(", ".join(map(str, (n, *item))) for n, item in enumerate(items, 1)) + "\n"


def model(parts, instances=None, assembly=""):
    """Each instance is a name, a part and the lines that move it."""
    text = "*Heading\n** A comment\n"
    text += "".join(f"*Part, name={name}\n{body}*End Part\n" for name, body in parts.items())
    text += "*Assembly, name=Assembly\n"
    for name, part, move in instances or [(f"{name}-1", name, "") for name in parts]:
        text += f"*Instance, name={name}, part={part}\n{move}*End Instance\n"
    return text + assembly + "*End Assembly\n"


DECK = grid((0, 200, 400), (0, 140, 280))
TOPPING = grid((0, 200, 400), (280, 340, 400))
TWO_PARTS = model({"Deck": DECK, "Topping": TOPPING})


@pytest.fixture
def on_text(tmp_path):
    def make(text, **keys):
        (tmp_path / "model.inp").write_text(text)
        return imported(tmp_path / "model.inp", **keys)

    return make


def test_a_model_in_two_parts_corrodes_as_the_whole_square(on_text):
    point = [{"x": mm(200), "y": mm(320)}]
    square = on_text(TWO_PARTS, cover=None, points=point, top={"refinement": 20})
    exact = years_in_a_rectangle(np.array([0.4, 0.4]), np.array([0.2, 0.32]), 1 / 3, 1e-11)
    assert exact == pytest.approx(10.11, abs=0.01)
    assert years(square) == pytest.approx(exact, rel=0.005)
    assert "measures 400 × 400 mm, with an area of 0.16 m²" in chlorfem.check(square)._repr_html_()


@pytest.mark.parametrize("kind", ["CPS4", "CPE3", "CPE4R", "DC2D4", "DC2D3", "cpe4rht", "S4R"])
def test_plane_and_diffusion_elements_give_the_same_section(on_text, kind):
    found = measures(on_text(model({"P": grid((0, 150, 300), (0, 100, 200), kind)})))
    assert (found.area, found.exposed_perimeter) == pytest.approx((0.06, 1.0))


@pytest.mark.parametrize("kind", ["CAX4", "CAX4R", "DCAX4", "CAX3", "dcax3", "CGAX4HT"])
def test_axisymmetric_elements_give_a_body_of_revolution(on_text, kind):
    text = model({"P": grid((0, 150, 300), (0, 100, 200), kind)})
    found = measures(on_text(text))
    exact = np.pi * 0.3**2 * 0.2, 2 * np.pi * 0.3 * (0.3 + 0.2)
    assert (found.area, found.exposed_perimeter) == pytest.approx(exact)
    assert measures(on_text(text, axisymmetric=False)).area == pytest.approx(0.06)


def test_axisymmetric_elements_have_no_bending_capacity(on_text):
    top = {"capacity": {"concrete_strength": "30 MPa", "steel_strength": "500 MPa"}}
    bars = [{"x": mm(340), "y": mm(60), "diameter": mm(20)}]
    with pytest.raises(InputError, match=r"capacity.*bends"):
        chlorfem.run(on_text(DECK.replace("CPS4R", "CAX4"), top=top, bars=bars))


SQUARE = [(0, 0, 0), (2, 0, 0), (2, 3, 0), (0, 3, 0)]
TRIANGLE = [(0, 0, 0), (4, 0, 0), (0, 3, 0)]
TETRA = [(0, 0, 0), (4, 0, 0), (0, 3, 0), (0, 0, 2)]
EDGES = {3: ("01", "12", "20"), 4: ("01", "12", "23", "30")}


def with_middles(corners, edges):
    return [*corners, *(np.mean([corners[int(n)] for n in edge], axis=0) for edge in edges)]


def lifted(corners):
    return [*corners, *((x, y, 5) for x, y, _ in corners)]


BRICK_EDGES = (*EDGES[4], "45", "56", "67", "74", "04", "15", "26", "37")
BRICK_FACES = ("1234", "5876", "1562", "2673", "3784", "4851")
TETRA_FACES = ("123", "142", "243", "341")


@pytest.mark.parametrize(
    ("kind", "points", "size", "faces"),
    [
        ("CPE6M", with_middles(TRIANGLE, EDGES[3]), 6, ("12", "23", "31")),
        ("DC2D8", with_middles(SQUARE, EDGES[4]), 6, ("12", "23", "34", "41")),
        ("DC3D4", TETRA, 4, TETRA_FACES),
        ("C3D10", with_middles(TETRA, (*EDGES[3], "03", "13", "23")), 4, TETRA_FACES),
        ("C3D5", [*SQUARE, (1, 1, 4)], 8, ("1234", "152", "253", "354", "451")),
        ("DC3D6", lifted(TRIANGLE), 30, ("123", "465", "1452", "2563", "3641")),
        ("C3D8R", lifted(SQUARE), 30, BRICK_FACES),
        ("DC3D20", with_middles(lifted(SQUARE), BRICK_EDGES), 30, BRICK_FACES),
    ],
)
def test_each_face_of_an_element_is_the_one_in_the_abaqus_manual(
    on_text, kind, points, size, faces
):
    labels = [str(n) for n in range(1, len(points) + 1)]
    element = ", ".join(["1", *labels[:15]]) + ",\n" + ", ".join(labels[15:])
    text = f"*NODE\n{rows(points)}*ELEMENT, TYPE={kind}\n{element}\n"
    text += "".join(f"*SURFACE, NAME=F{n}\n1, S{n}\n" for n in range(1, len(faces) + 1))
    body = load_body(on_text(text, unit="m").section)
    assert body.sizes.sum() == pytest.approx(size)
    for number, face in enumerate(faces, 1):
        ring = np.array([points[int(n) - 1] for n in face], float)
        area = np.linalg.norm(np.cross(ring, np.roll(ring, 1, axis=0)).sum(axis=0)) / 2
        facets = find(body, f"F{number}", "", "face").facets
        own = body.points[body.rim.nodes[facets].ravel()]
        assert body.rim_sizes[facets].sum() == pytest.approx(
            area or np.linalg.norm(np.diff(ring.T))
        )
        assert {*map(tuple, ring[:, : body.dimension])} <= {*map(tuple, own)}


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.lists(st.integers(-500, 500), min_size=4, max_size=4), st.integers(-359, 359))
def test_an_instance_is_translated_and_then_rotated(tmp_path_factory, numbers, degrees):
    dx, dy, x, y = numbers
    move = f"{dx}., {dy}., 0.\n{x}., {y}., 0., {x}., {y}., 2., {degrees}.\n"
    file = tmp_path_factory.mktemp("moved") / "model.inp"
    file.write_text(model({"Deck": DECK}, [("A", "Deck", move)]))
    start = np.array([complex(x, y) for y, x in product((0, 140, 280), (0, 200, 400))])
    end = (start + complex(dx - x, dy - y)) * np.exp(1j * np.radians(degrees)) + complex(x, y)
    np.testing.assert_allclose(read_file(file).points @ [1, 1j, 0], end, atol=1e-9)


def test_a_keyword_may_be_cut_short(on_text):
    text = stacked(TOPPING.replace("*Element", "*elem"))
    assert measures(on_text(text)).area == pytest.approx(0.16)


def test_local_axes_place_the_nodes_of_a_flat_file(on_text):
    text = "*System\n1000., 0., 0., 1000., 1., 0.\n999., 0., 0.\n" + DECK
    points = load_body(on_text(text).section).points
    assert (*points.min(axis=0), *points.max(axis=0)) == pytest.approx((0.72, 0, 1, 0.4))


def test_two_instances_of_a_part_are_joined_after_a_rotation_in_single_precision(on_text):
    move = "400., 560., 0.\n400., 560., 0., 400., 560., 1., 179.999995\n"
    found = measures(on_text(model({"Deck": DECK}, [("A", "Deck", ""), ("B", "deck", move)])))
    assert (found.area, found.exposed_perimeter) == pytest.approx((0.224, 1.92))


SETS = """\
*Nset, nset=Whole, generate
1, 9
*Elset, elset=Whole, generate
1, 4, 1
*Nset, nset=Left
1, 4, 7
*Solid Section, elset=whole, material={}
,
"""
NAMED = model(
    {"Deck": DECK + SETS.format("C30"), "Topping": TOPPING + SETS.format("Mortar")},
    assembly="""\
*Elset, elset=_Road_S3, internal, instance=Topping-1
3, 4
*Surface, type=ELEMENT, name=Road
_Road_S3, S3
*Nset, nset="Soffit, west",
  instance=deck-1
1, 2
*Nset, nset=Right, instance=Deck-1, generate
3, 9, 3
*Nset, nset=Right
Topping-1.6, Topping-1.9
*Surface, name=East
Deck-1.2, S1
*Surface, name=Both, combine=union
East, Road
*Elset, elset=Upper
Topping-1.Whole
""",
)


@pytest.mark.parametrize(
    ("name", "length"),
    [
        ("Road", 0.4),
        ("ROAD", 0.4),
        ("Soffit, west", 0.2),
        ("Right", 0.4),
        ("Both", 0.6),
        ("Left", 0.4),
        ("Topping-1.Left", 0.12),
        ("Deck-1.Whole", 0.96),
    ],
)
def test_sets_and_surfaces_of_parts_and_of_the_assembly_are_faces(on_text, name, length):
    assert measures(on_text(NAMED, sealed=[name])).exposed_perimeter == pytest.approx(1.6 - length)


def test_the_nodes_of_a_whole_part_do_not_hide_the_surface_that_no_face_has(on_text):
    no_left = on_text(NAMED.replace("1, 4, 7", "1"), sealed=["unnamed"])
    assert measures(no_left).exposed_perimeter == pytest.approx(1.2)


@pytest.mark.parametrize("name", ["Topping-1", "Mortar", "Upper", "Topping-1.Whole"])
def test_instances_materials_and_sets_are_regions(on_text, name):
    assert measures(on_text(NAMED, repair={"regions": [name]})).repaired_area == pytest.approx(
        0.048
    )


def test_embedded_bars_are_monitored_by_their_instance(on_text):
    bar = "*Node\n1, 60, 0\n2, 340, 0\n*Element, type=T2D2\n1, 1, 2\n"
    text = model({"Deck": DECK, "Bar": bar}, [("D", "Deck", ""), ("Steel", "Bar", "0, 45\n")])
    assert measures(on_text(text, cover=None, watch=["Steel"])).cover == pytest.approx(0.045)


def test_included_files_are_read_in_place_and_go_with_the_results(on_text, tmp_path):
    nodes, elements = DECK.removeprefix("*Node\n").split("*Element, type=CPS4R\n")
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "nodes.txt").write_text(nodes)
    (tmp_path / "cells.txt").write_text(elements)
    (tmp_path / "top.inp").write_text(TOPPING, "utf-16", newline="\r\n")
    deck = "*Node\n*Include, input=data\\nodes.txt\n*Element, type=CPS4, input=cells.txt\n"
    split = on_text(model({"Deck": deck, "Top": '*INCLUDE, INPUT="C:\\Temp\\top.inp"\n'}))
    chlorfem.mesh(split, out=tmp_path / "out")
    (tmp_path / "top.inp").write_text(grid((0, 200, 400), (280, 500)))
    assert measures(split).area == pytest.approx(0.2)
    assert measures(chlorfem.load_case(tmp_path / "out" / "resolved.toml")).area == pytest.approx(
        0.16
    )


def test_included_files_count_towards_the_limit(on_text, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MESH_BYTES", 1000)
    (tmp_path / "notes.inp").write_text("** note\n" * 120)
    with pytest.raises(InputError, match=r"over the limit .* together with notes\.inp"):
        check_geometry(on_text(DECK + "*Include, input=notes.inp\n"))


def test_the_quadrilaterals_that_meshio_calls_axisymmetric_are_plane(tmp_path):
    meshio.write_points_cells(tmp_path / "q.inp", np.array(SQUARE) * 100.0, [("quad", [range(4)])])
    assert measures(imported(tmp_path / "q.inp")).area == pytest.approx(0.06)


def stacked(topping, move=""):
    return model({"Deck": DECK, "Top": topping}, [("D", "Deck", ""), ("T", "Top", move)])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (stacked(grid((0, 150, 400), (280, 400))), "touch or overlap.*merge the instances"),
        (stacked(grid((370, 700), (280, 400))), "touch or overlap"),
        (stacked(TOPPING, "0, 0.01, 0\n"), "touch or overlap"),
        (stacked(TOPPING, "0, -20, 0\n"), "touch or overlap"),
        (stacked(TOPPING, "0, 0, 0\n0, 0, 0, 0, 0, 0, 90\n"), "axis with no direction"),
        (TWO_PARTS[: TWO_PARTS.index("*Instance, name=Top")], "may be incomplete"),
        (TWO_PARTS.replace("part=Topping", "part=Other"), 'part "Other", which is not defined'),
        (DECK + TOPPING, "defines node 1 twice"),
        (stacked(TOPPING.replace("CPS4R", "CAX4")), "axisymmetric elements together with plane"),
        (grid((-100, 200), (0, 280), "CAX4"), "x = -100 mm.*never negative"),
        (DECK.replace("CPS4R", "U1"), 'type "U1"'),
        (DECK.replace("CPS4R", "CPS3"), "line 12 does not end an element"),
        (DECK.replace("9, 400, 280\n", ""), "node 9, which is not defined"),
        (DECK.replace("200, 140", "200,0, 140,0"), "line 6 .*decimal points"),
        (DECK.replace("200, 140", "<width>, 140"), "line 6 .*<width>"),
        (DECK + "*Elgen\n1, 4\n", r"line 16 uses \*ELGEN"),
        (DECK + "*Elset, elset=A\nB\n", 'set "B"'),
        (DECK + "*Surface, name=A\n1, S5\n", 'face "S5"'),
        (DECK + "*Include, input=lost.inp\n", '"lost.inp", which is not there'),
        (DECK + "*Include, input=model.inp\n", "nested too deeply"),
    ],
    ids=lambda given: "" if "\n" in given else given,
)
def test_a_model_that_cannot_be_read_whole_is_refused_by_its_cause(on_text, text, cause):
    with pytest.raises(InputError, match=rf"section\.file: model\.inp .*{cause}"):
        face_names(on_text(text).section)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (stacked(TOPPING, "0, 30, 0\n"), "in 2 separate pieces"),
        (
            model({"Deck": DECK, "Top": TOPPING}, [("D", "Deck", "")]),
            'no instance of the part "Top"',
        ),
        (DECK + "*Element, type=SPRING1\n9, 1\n", "SPRING1 elements"),
        (DECK + "*Surface, type=SEGMENTS, name=Die\nSTART, 0, 0\n", 'surface "Die"'),
        (DECK + "*Nset, nset=Back\n1, 2, 30\n", 'not in the mesh, in "Back"'),
        (stacked(TOPPING.partition("*Element")[0] + "*Element, type=T2D2\n1, 7, 9\n"), 'in "T"'),
        (stacked(grid(range(0, 400, 50), (300, 400)).partition("*Element")[0]), "in no element"),
    ],
    ids=lambda given: "" if "\n" in given else given,
)
def test_what_is_left_out_or_stands_apart_is_warned_of(on_text, text, said):
    assert any(said in warning for warning in check_geometry(on_text(text)))
