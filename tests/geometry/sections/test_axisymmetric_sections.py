"""The sizes, steel, repairs and refusals of sections that are turned round an axis."""

import ezdxf
import numpy as np
import pytest
from example_cases import EXAMPLES
from geometry_cases import bars, box, case, circular, cylinder, mm, polygon, rectangle, uniform
from hypothesis import given, settings
from hypothesis import strategies as st
from imported_cases import AIR, imported, wall, write_v2
from numpy import pi
from uncertain_cases import normal, scattered

import chlorfem
from chlorfem.decision.repair_quantities import repair_quantities_of
from chlorfem.errors import InputError
from chlorfem.geometry import build_mesh, check_geometry, face_names, measures
from chlorfem.transport.elements import facet_shares, lumped_volumes
from chlorfem.uncertainty.design import draw
from chlorfem.uncertainty.samples import Models

ENDS = ["top", "bottom"]
RATES = dict.fromkeys(("cost_per_m2", "cost_per_m2_mm", "co2_per_m3", "co2_per_m2"), 1)
RATES |= {"waste_per_m3": 1, "interest": 0.04, "inflation": 0.02}
CAPACITY = {"concrete_strength": "30 MPa", "steel_strength": "500 MPa"}


def band(low, high, depth=60):
    return {"depth": mm(depth), "heights": [mm(low), mm(high)]}


def sizes(section_case):
    found = measures(section_case)
    return found.area, found.exposed_perimeter, found.repaired_area, found.repaired_perimeter


def meshed_sizes(mesh):
    volumes = lumped_volumes(mesh).sum(axis=1)
    replaced = volumes[[region.replaced for region in mesh.regions]]
    return len(mesh.images) * np.array([volumes.sum(), facet_shares(mesh).sum(), replaced.sum()])


def steel(section_case):
    points = build_mesh(section_case).monitoring_points
    return {each.name: tuple(round(1000 * x, 3) for x in each.centre) for each in points}


@settings(derandomize=True, deadline=None, max_examples=10)
@given(st.integers(200, 900), st.integers(400, 3000), st.sampled_from([0, 150, 400]), st.booleans())
def test_a_cylinder_and_its_mesh_have_the_sizes_of_the_solid(wall, height, inner, banded):
    keys = {"inner_diameter": mm(2 * inner)} if inner else {}
    section = cylinder(2 * (inner + wall), height, sealed=ENDS + ["inside"] * bool(inner), **keys)
    pile = case(section, band(100, 350) if banded else uniform())
    r, a, h = (inner + wall) / 1000, inner / 1000, height / 1000
    length = 0.25 if banded else h
    exact = pi * (r**2 - a**2) * h, 2 * pi * r * h, pi * (r**2 - (r - 0.06) ** 2) * length
    assert sizes(pile) == pytest.approx((*exact, 2 * pi * r * length), rel=1e-5)
    assert meshed_sizes(build_mesh(pile)) == pytest.approx(exact, rel=1e-5)


def test_a_cone_has_its_volume_and_is_monitored_under_its_tip():
    outline = [(0, 0), (300, 400), (0, 400)]
    cone = case(polygon(outline, axisymmetric=True, faces=["mantle", "base", "axis"]))
    assert face_names(cone.section) == ("mantle", "base")
    assert sizes(cone)[:2] == pytest.approx((pi * 0.09 * 0.4 / 3, pi * 0.3 * 0.5 + pi * 0.09))
    assert steel(cone)["mantle tip"] == (0, round(50 / 0.6, 3))
    assert steel(cone)["base mid-face"] == (0, 350)


def test_the_radius_is_never_mirrored():
    tube = case(cylinder(1000, 300, inner_diameter=mm(400)))
    assert len(build_mesh(case(rectangle(300, 300))).images) == 8
    assert len(build_mesh(tube).images) == 2


def test_the_steel_beside_a_band_is_monitored():
    found = steel(case(cylinder(400, 2000, sealed=ENDS), band(600, 2000)))
    assert found == {"side mid-face": (150, 1000), "side beside repair": (150, 300)}


def test_listed_points_may_lie_on_the_axis():
    points = [{"x": "0 mm", "y": "30 mm", "name": "centre"}, {"x": "25 mm", "y": "40 mm"}]
    disc = case(cylinder(100, 50, None, points=points))
    assert steel(disc) == {"centre": (0, 30), "point 2": (25, 40)}
    assert measures(disc).cover == pytest.approx(0.01)


def test_the_length_of_the_works_counts_whole_members():
    impacts = RATES | {"length": "30 m"}
    found = repair_quantities_of(case(cylinder(400, 3000), band(1000, 2000), impacts=impacts))
    assert found.exposed == pytest.approx(10 * (pi * 0.4 * 3 + 2 * pi * 0.2**2))
    assert found.repaired == pytest.approx(10 * pi * 0.4, rel=1e-5)
    assert found.volume == pytest.approx(10 * pi * (0.2**2 - 0.14**2))
    assert found.behind_cover == pytest.approx(0.01)


def test_moved_meshes_have_the_volumes_of_their_samples():
    section = cylinder(400, 1000, sealed=ENDS) | {"material": "opc"}
    repair = {"when": "initiation", "behind_cover": "10 mm", "heights": ["200 mm", "700 mm"]}
    keys = ("section.cover", "section.diameter", "section.height", "repair.heights.1")
    piles = scattered(
        dict.fromkeys(keys, normal(cov=0.01)),
        {"section": section, "repair": repair},
        EXAMPLES / "column-repairs.toml",
    )
    design = draw(piles, 6)
    models = Models(piles, design.keys)
    for values in design.values.tolist():
        sample, model = models(values)
        r, depth = sample.section.diameter / 2, sample.section.cover + 0.01
        ring = pi * (r**2 - (r - depth) ** 2) * (sample.repair.heights[1] - 0.2)
        exact = pi * r**2 * sample.section.height, 2 * pi * r * sample.section.height, ring
        assert meshed_sizes(model.mesh) == pytest.approx(exact, rel=1e-6)


def test_a_mesh_is_turned_with_its_regions_and_loses_the_face_on_its_axis(tmp_path):
    pile = imported(wall(tmp_path / "wall.msh"), {"regions": ["béton"]}, axisymmetric=True)
    disc, repaired = pi * 0.2**2, pi * 0.2**2 + 2 * pi * 0.2 * 0.06
    exact = disc * 0.1, 2 * disc + 2 * pi * 0.2 * 0.1, disc * 0.06
    assert sizes(pile) == pytest.approx((*exact, repaired))
    assert meshed_sizes(build_mesh(pile)) == pytest.approx(exact)
    page = chlorfem.check(pile)._repr_html_()
    assert "axisymmetric, with a diameter of 400 mm, a height of 100 mm" in page


def test_a_drawing_is_turned(tmp_path):
    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_lwpolyline(box(0, 0, 200, 300), close=True)
    drawing.saveas(tmp_path / "pile.dxf")
    pile = imported(tmp_path / "pile.dxf", axisymmetric=True)
    assert sizes(pile)[:2] == pytest.approx((pi * 0.04 * 0.3, 2 * pi * 0.2 * (0.2 + 0.3)))
    assert "a volume of 0.0377 m³" in chlorfem.check(pile)._repr_html_()


def turned(corners, **keys):
    return polygon(corners, axisymmetric=True, **keys)


def own(face):
    return {"exposure": AIR | {"faces": {face: {"chloride": "9 kg/m^3 solution"}}}}


@pytest.mark.parametrize(
    ("section", "repair", "keys", "refusal"),
    [
        (turned(box(-200, 0, 200, 400)), None, {}, "section.outline.*-200 mm.*never negative"),
        (turned(box(0, 0, 200, 400)), None, own("side4"), "exposure.faces.side4.*on the axis"),
        (cylinder(inner_diameter=mm(400)), None, {}, "section.inner_diameter.*no wall"),
        (cylinder(bars=bars((140, 60))), None, {"capacity": CAPACITY}, "capacity.*bends"),
        (cylinder(bars=bars((5, 200))), None, {}, "section.bars.0"),
        (cylinder(points=[{"x": mm(-5), "y": mm(90)}]), None, {}, "section.points.0"),
        (cylinder(), circular(), {}, "repair.shape.*all round"),
        (cylinder(), band(500, 900), {}, "repair.heights.*no exposed face"),
        (cylinder(), band(300, 100), {}, "repair.heights.*must rise"),
        (rectangle(), band(100, 300), {}, "repair.heights.*needs an axisymmetric"),
    ],
)
def test_what_has_no_meaning_round_an_axis_is_refused(section, repair, keys, refusal):
    with pytest.raises(InputError, match=refusal):
        chlorfem.check(case(section, repair, **keys))


def test_a_mesh_takes_no_exposure_on_its_axis(tmp_path):
    path = write_square(tmp_path)
    with pytest.raises(InputError, match=r"exposure\.faces\.left.*lies on the axis"):
        chlorfem.check(imported(path, top=own("left"), axisymmetric=True))
    assert check_geometry(imported(path, axisymmetric=True, sealed=["left"])) == check_geometry(
        imported(path, axisymmetric=True)
    )


def write_square(folder):
    points, elements = box(0, 0, 200, 200), [(3, 1, range(4)), (1, 2, [0, 3])]
    return write_v2(folder / "square.msh", points, elements, [(1, 2, "left")])


def test_the_report_of_a_pile_says_that_it_is_turned(tmp_path):
    pile = case(cylinder(400, 2000, sealed=ENDS), uniform(), life="5 year")
    results = chlorfem.run(pile, out=tmp_path)
    assert "x is the radius" in results.data["x"].long_name
    assert "The dash-dotted line is the axis" in (tmp_path / "report.html").read_text()
    assert chlorfem.load_case(tmp_path / "resolved.toml").section == pile.section
