"""A case gives roles to the groups of a mesh, and simulations on it follow closed forms."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from geometry_cases import CONCRETE, bars, mm, read
from imported_cases import AIR, DENSE, imported, wall
from scipy.special import erf, erfc, erfcinv

import chlorfem
from chlorfem import runtime
from chlorfem.case import load_case
from chlorfem.errors import InputError
from chlorfem.geometry import build_mesh, check_geometry, depth_line, locate, measures
from chlorfem.life import simulate

MESHES = Path(__file__).parents[3] / "meshes"
YEAR = 365.25 * 86400


@pytest.fixture(scope="module")
def on_wall(tmp_path_factory):
    file = wall(tmp_path_factory.mktemp("mesh") / "wall.msh")
    return lambda *given, **keys: imported(file, *given, **{"sealed": ["core"], **keys})


def test_refinement_divides_the_cells_and_the_error_falls_as_its_square(on_wall):
    exact = 0.03**2 / (4e-11 * erfcinv(0.1) ** 2)
    cases = [on_wall(cover="30 mm", top={"refinement": k, "threshold": 0.6}) for k in (2, 4)]
    runs = [simulate(each, stop_at_initiation=True) for each in cases]
    assert [len(run.model.mesh.points) for run in runs] == [41 * 21, 81 * 41]
    coarse, fine = (run.initiation / exact - 1 for run in runs)
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.15)
    assert ["too coarse" in " ".join(run.warnings) for run in runs] == [True, False]


def test_two_materials_follow_the_series_for_a_layer_on_a_half_space(on_wall):
    keys = {"materials": {"béton": "mix", "core": "dense"}, "material": None}
    layered = on_wall(**keys, top={"refinement": 2, "life": "5 year"})
    ratio, length, n = np.sqrt(0.2), 2 * np.sqrt(1e-11 * 5 * YEAR), np.arange(20)
    echo = (ratio - 1) / (ratio + 1)
    terms = erfc((0.12 * n + 0.05) / length) - echo * erfc((0.12 * (n + 1) - 0.05) / length)
    assert layered.used_materials == ("mix", "dense")
    assert simulate(layered).readings[-1, :, 1] == pytest.approx(6 * echo**n @ terms, rel=0.002)


def test_measures_count_a_cell_in_two_groups_once(on_wall):
    found = measures(on_wall({"regions": [1]}, sealed=[7]))
    expected = (0.02, 0.55, 0.012, 0.27, 0.05)
    assert tuple(vars(found).values()) == pytest.approx(expected)


def test_a_face_with_its_own_exposure_may_go_by_number_and_wins_an_overlap(on_wall):
    assert build_mesh(on_wall()).faces == ("sea", "7")
    own = on_wall(top={"exposure": {**AIR, "faces": {"4": {"chloride": "9 g/L"}}}})
    assert simulate(own, stop_at_initiation=True).model.mesh.faces == ("4",)


def test_a_bar_listed_twice_is_refused(on_wall):
    with pytest.raises(InputError, match="overlaps"):
        check_geometry(on_wall(bars=bars((50, 45), (50, 45))))


def test_bars_points_and_groups_are_monitored_where_they_are(on_wall):
    mesh = build_mesh(
        on_wall(bars=bars((50, 45)), points=[{"x": mm(33), "y": mm(71)}], watch=["gauge", "joint"])
    )
    assert mesh.probes.names == ("bar 1", "point 1", "gauge", "joint")
    depths = read(mesh, mesh.points[:, 1], mesh.probes.cell, mesh.probes.weights)
    least = [depths[mesh.probes.bar == bar].min() for bar in range(4)]
    assert least == pytest.approx([0.035, 0.071, 0.05, 0.06])
    assert mesh.cover == pytest.approx(0.035)
    assert depth_line(mesh, "gauge")[2] == pytest.approx(0.1, abs=1e-6)
    with pytest.raises(InputError, match="outside"):
        locate(mesh, [0.1, 0.2])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sealed": ["back"]}, r'sealed: "back" is not a face.*"béton" \(1\).*"sea" \(4\).*gauge'),
        ({"sealed": ["joint"]}, "lies inside the concrete"),
        ({"sealed": ["sea", "core"]}, "leaves no face exposed"),
        ({"materials": {"all": "mix", "core": "dense"}}, r'shares cells with "all".*regions'),
        ({"materials": {"core": "dense"}, "material": None}, 'no material to "béton"'),
        ({"materials": {"core": "opc"}}, r'section\.materials\.core: there is no material "opc"'),
        ({"watch": ["core"]}, "stands for 2 groups"),
        ({"cover": None}, r"section\.cover: is missing"),
        ({"cover": "120 mm"}, "no steel fits"),
        ({"points": [{"x": mm(5)}]}, "needs x and y"),
        ({"bars": bars((100, 95))}, "outside the concrete"),
        ({"repair": {"depth": "60 mm"}}, r'repair\.regions: is missing.*"béton"'),
        ({"repair": {"regions": ["all"]}}, "covers the whole mesh"),
        ({"repair": {"regions": [1]}, "materials": {"core": "dense"}}, r"repair\.material"),
        ({"top": {"refinement": 1.5}}, "whole number"),
        (
            {"sealed": [7], "top": {"exposure": {**AIR, "faces": {"sea": {"chloride": "9 g/L"}}}}},
            '"sea" shares part of the surface with "7", which is sealed',
        ),
        (
            {
                "materials": {"core": "dense"},
                "top": {
                    "corrosion": {"threshold": "0.4 % cement"},
                    "materials": {"mix": {**CONCRETE, "cement": "400 kg/m^3"}, "dense": DENSE},
                },
            },
            r"materials\.dense\.cement",
        ),
    ],
)
def test_a_wrong_role_is_refused_with_the_names_found(on_wall, keys, message):
    with pytest.raises(InputError, match=message):
        check_geometry(on_wall(**keys))


def test_a_thick_first_cell_is_warned_of_only_where_water_moves(on_wall):
    fine = on_wall(top={"refinement": 2})
    assert not [each for each in check_geometry(fine) if "first cell" in each]
    assert "about 5 mm thick, and 0.125 mm" in check_geometry(fine, skin=1.25e-4)[0]


def test_the_cover_is_monitored_behind_a_rounded_corner_and_a_thin_wing_is_warned_of(tmp_path):
    (tmp_path / "wing.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 300, 300, 30};'
        "Rectangle(2) = {250, 120, 0, 400, 60}; Mesh.MeshSizeMax = 15;"
        "BooleanUnion{ Surface{1}; Delete; }{ Surface{2}; Delete; }"
    )
    mesh = build_mesh(imported(tmp_path / "wing.geo"))
    corners = {
        tuple(np.round(each.centre, 4)) for each in mesh.monitoring_points if "corner" in each.name
    }
    assert corners >= {(x, y) for x in (0.05, 0.25) for y in (0.05, 0.25)}
    assert any("too thin for 50 mm" in each for each in mesh.warnings)


@pytest.mark.parametrize("name", sorted(path.stem for path in MESHES.glob("*.geo")))
def test_each_example_passes_its_checks_with_no_warning(name):
    assert chlorfem.check(MESHES / f"{name}.toml").warnings == ()


@pytest.mark.skipif(not runtime.dolfinx_available(), reason="needs DOLFINx")
def test_a_corner_in_three_dimensions_follows_the_product_of_three_profiles(tmp_path):
    results = chlorfem.run(load_case(MESHES / "corner.toml"), out=tmp_path)
    assert results.summary["engine"] == "dolfinx"
    with h5py.File(tmp_path / "fields.h5") as saved:
        points, last = saved["points"][:], saved[f"chloride/{len(saved['chloride']) - 1}"][:]
        assert saved["cells"].shape[1] == 4
    exact = 1 - erf(points / (2 * np.sqrt(1e-12 * 20 * YEAR))).prod(axis=1)
    assert np.abs(last / 20 - exact).max() < 0.01
