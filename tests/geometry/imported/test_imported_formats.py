"""Nothing that a mesh file holds is dropped unseen: groups, signs, scaling, pieces and arrays."""

import re

import h5py
import meshio
import numpy as np
import pytest
from geometry_cases import CONCRETE
from imported_cases import YEAR, gmsh_exports, imported, wall, years
from scipy.special import erfcinv

import chlorfem
from chlorfem import limits
from chlorfem.errors import InputError
from chlorfem.geometry import check_geometry, face_names, measures
from chlorfem.geometry.imported.body import load_body

# 300 × 400 mm, in two regions. One curve of "sides" runs against the others.
BEAM = """h = {size};
Point(1) = {{0, 0, 0, h}}; Point(2) = {{300, 0, 0, h}}; Point(3) = {{300, 100, 0, h}};
Point(4) = {{0, 100, 0, h}}; Point(5) = {{300, 400, 0, h}}; Point(6) = {{0, 400, 0, h}};
Line(1) = {{1, 2}}; Line(2) = {{2, 3}}; Line(3) = {{3, 4}}; Line(4) = {{4, 1}};
Line(5) = {{3, 5}}; Line(6) = {{5, 6}}; Line(7) = {{6, 4}};
Curve Loop(1) = {{1, 2, 3, 4}}; Plane Surface(1) = {{1}};
Curve Loop(2) = {{-3, 5, 6, 7}}; Plane Surface(2) = {{2}};
Physical Surface("jacket", 11) = {{1}}; Physical Surface("core", 12) = {{2}};
Physical Curve("soffit", 21) = {{1}}; Physical Curve("deck", 23) = {{6}};
Physical Curve("sides", 22) = {{2, {sign}4, 5, 7}};
"""
COLUMN = """SetFactory("OpenCASCADE"); Mesh.ScalingFactor = 0.0254; Mesh.MeshSizeMax = 0.2;
Rectangle(1) = {0, 0, 0, 12, 12}; Disk(2) = {2.5, 2.5, 0, 0.5};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
bar() = Curve In BoundingBox{1.9, 1.9, -1, 3.1, 3.1, 1}; rest() = Curve{:}; rest() -= bar();
Physical Surface("column") = {3}; Physical Curve("bar") = bar(); Physical Curve("faces") = rest();
"""
# D = 1e-12 m²/s, and a threshold at 30 % of the surface value.
SLOW = {
    "life": "100 year",
    "threshold": 1.8,
    "materials": {"mix": {**CONCRETE, "chloride": {"diffusivity": "1e-12 m^2/s"}}},
}
POINTS = np.array([(x, y, 0) for y in (0, 100, 200) for x in (0, 150, 300)], float)
QUADS = np.array([(0, 1, 4, 3), (1, 2, 5, 4), (3, 4, 7, 6), (4, 5, 8, 7)])


def beam(folder, *names, sign="-", size=100, **options):
    (folder / "beam.geo").write_text(BEAM.format(size=size, sign=sign))
    gmsh_exports(folder / "beam.geo", *(folder / name for name in names), **options)
    return folder / (names[0] if names else "beam.geo")


def test_a_reversed_curve_is_sealed_with_its_group_and_the_result_is_that_of_a_slab(tmp_path):
    sealed = imported(beam(tmp_path, "beam.vtk", size=5), sealed=[22], top=SLOW)
    exact = 0.05**2 / (4e-12 * erfcinv(0.3) ** 2) / YEAR
    assert exact == pytest.approx(36.8, abs=0.1)
    assert years(sealed) == pytest.approx(exact, rel=0.005)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("beam.geo", {}),
        ("beam.msh", {}),
        ("beam.msh", {"NbPartitions": 3}),
        ("beam.inp", {}),
        ("beam.med", {"sign": ""}),
    ],
    ids=str,
)
def test_each_export_of_gmsh_keeps_its_faces_and_regions(tmp_path, name, options):
    beam(tmp_path, *[name] * (name != "beam.geo"), **options)
    case = imported(tmp_path / name, {"regions": ["jacket"]}, sealed=["sides"])
    assert tuple(vars(measures(case)).values()) == pytest.approx((0.12, 0.6, 0.03, 0.3, 0.05))
    assert not load_body(case.section).warnings


def test_the_minus_one_of_cells_in_no_group_is_not_group_one(tmp_path):
    script = BEAM.format(size=100, sign="").replace('"soffit", 21', "1").replace("5, 7}", "5}")
    (tmp_path / "all.geo").write_text(script)
    gmsh_exports(tmp_path / "all.geo", tmp_path / "all.vtk", SaveAll=1)
    case = imported(tmp_path / "all.vtk", sealed=[1])
    assert measures(case).exposed_perimeter == pytest.approx(1.1)
    assert any("groups 1 and -1" in warning for warning in check_geometry(case))


def test_a_reversed_curve_in_med_must_be_given_its_role(tmp_path):
    file = beam(tmp_path, "beam.med")
    with pytest.raises(InputError, match=r'section\.sealed: does not name "G_1D_-22"'):
        check_geometry(imported(file, sealed=["sides"]))
    both = imported(file, sealed=["sides", "G_1D_-22"])
    assert measures(both).exposed_perimeter == pytest.approx(0.6)
    assert measures(imported(file, sealed=[-3, -2])).exposed_perimeter == pytest.approx(1.2)


def test_med_node_groups_are_faces_whatever_their_families(tmp_path):
    mesh = meshio.Mesh(POINTS[:, :2], [("quad", QUADS)])
    mesh.point_data = {"point_tags": np.array([3, 1, 1, 4, 1, 1, 5, 2, 2])}
    mesh.point_tags = {1: ["all"], 2: ["back", "all"], 3: ["x"], 4: ["x"], 5: ["back", "x"]}
    mesh.write(tmp_path / "wall.med")
    with h5py.File(tmp_path / "wall.med", "r+") as file:
        for family in file["FAS/mesh/NOEUD"].values():
            if family.attrs["NUM"] >= 3:
                names = family["GRO/NOM"][()]
                names[-1, :6] = np.frombuffer("côté".encode(), np.int8)
                family["GRO/NOM"][...] = names
        file.create_group("FAS/mesh/NOEUD/no groups").attrs["NUM"] = 9
    exposed = [
        measures(imported(tmp_path / "wall.med", sealed=[name])).exposed_perimeter
        for name in ("back", "côté")
    ]
    assert exposed == pytest.approx([0.7, 0.8])


def test_a_med_file_with_no_families_takes_its_groups_from_a_field(tmp_path):
    regions = {"region": [np.array([1, 2, 2, 2])]}
    meshio.Mesh(POINTS, [("quad", QUADS)], cell_data=regions).write(tmp_path / "a.med")
    found = measures(imported(tmp_path / "a.med", {"regions": [1]}))
    assert found.repaired_area == pytest.approx(0.015)


def test_a_script_is_scaled_as_gmsh_saves_it(tmp_path):
    (tmp_path / "column.geo").write_text(COLUMN)
    keys = {"unit": None, "cover": None, "watch": ["bar"], "top": SLOW}
    column = imported(tmp_path / "column.geo", **keys)
    assert measures(column).exposed_perimeter == pytest.approx(48 * 0.0254)
    assert years(column) == pytest.approx(18.9, abs=0.05)  # from the .msh that Gmsh saves


@pytest.mark.parametrize(("factor", "unit", "width"), [(0.001, "mm", 0.3), (0.1, "cm", 0.3)])
def test_a_scaling_factor_beside_a_unit_is_applied_once_or_warned_of(tmp_path, factor, unit, width):
    script = BEAM.format(size=100, sign="") + f"Mesh.ScalingFactor = {factor};"
    (tmp_path / "beam.geo").write_text(script)
    body = load_body(imported(tmp_path / "beam.geo", unit=unit).section)
    assert body.widths[0] == pytest.approx(width)
    assert ["ScalingFactor" in warning for warning in body.warnings] == [True] * (unit == "cm")


def test_a_surface_that_gmsh_did_not_save_is_warned_of(tmp_path):
    script = BEAM.format(size=100, sign="").replace('Physical Surface("core", 12) = {2};', "")
    (tmp_path / "part.geo").write_text(script)
    gmsh_exports(tmp_path / "part.geo", tmp_path / "part.msh")
    said = " ".join(check_geometry(imported(tmp_path / "part.msh", cover="20 mm")))
    assert "no cells in Surface 2" in said and 'outside the concrete, in "sides", "deck"' in said


def vtu(folder, cells=QUADS, points=POINTS, **arrays):
    data = {name: [np.array(values)] for name, values in arrays.items()}
    meshio.Mesh(points, [("quad", cells)], cell_data=data).write(folder / "a.vtu", binary=False)
    return (folder / "a.vtu").read_text()


def test_every_piece_of_a_vtu_is_read(tmp_path):
    lower = re.search(
        r"<Piece.*</Piece>", vtu(tmp_path, QUADS[:2], POINTS[:6], region=[1, 1]), re.S
    )
    upper = vtu(tmp_path, QUADS[2:] - 3, POINTS[3:], region=[2, 1])
    (tmp_path / "a.vtu").write_text(upper.replace("<Piece", lower[0] + "<Piece"))
    found = measures(imported(tmp_path / "a.vtu", {"regions": [1]}))
    assert (found.area, found.exposed_perimeter, found.repaired_area) == pytest.approx(
        (0.06, 1, 0.045)
    )


def test_an_array_that_may_hold_other_groups_is_warned_of(tmp_path):
    vtu(tmp_path, region=[1, 1, 2, 2], zone=[1, 2, 3, 3])
    said = " ".join(check_geometry(imported(tmp_path / "a.vtu")))
    assert 'from the array "region", and "zone" is not used' in said


def written(folder, name):
    meshio.write_points_cells(folder / name, POINTS, [("quad", QUADS)])
    return (folder / name).read_text()


def strip_in_vtk(folder):
    meshio.vtk.write(folder / "a.vtk", meshio.Mesh(POINTS, [("quad", QUADS)]), "5.1", binary=False)
    return (folder / "a.vtk").read_text().replace("CELL_TYPES 4\n9", "CELL_TYPES 4\n6")


def short_count(folder):
    return re.sub(r"\$Elements\n\d+", "$Elements\n99", wall(folder / "a.msh").read_text("utf-8"))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.vtk", strip_in_vtk, "cannot be read completely.*type 6"),
        ("a.msh", short_count, "declares 99 elements, but lists 486"),
        ("a.msh", lambda folder: 2 * wall(folder / "a.msh").read_text("utf-8"), "several meshes"),
        ("a.dat", lambda folder: 2 * written(folder, "a.dat"), "2 zones"),
        (
            "a.bdf",
            lambda folder: written(folder, "a.bdf").replace("CQUAD4 ", "CPLSTN4", 1),
            "holds 4 elements, but its reader finds 3",
        ),
        (
            "a.xdmf",
            lambda folder: written(folder, "a.xdmf").replace("</Grid>", "</Grid><Grid/>"),
            "2 grids",
        ),
        (
            "a.xdmf",
            lambda folder: written(folder, "a.xdmf").replace("a.h5", "lost.h5"),
            r"lost\.h5.*not there",
        ),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_a_file_of_which_meshio_would_read_a_part_is_refused(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text(tmp_path), "utf-8")
    with pytest.raises(InputError, match=rf"section\.file: {name} .*{cause}"):
        face_names(imported(tmp_path / name).section)


def test_the_arrays_of_an_xdmf_mesh_count_towards_the_limit_packed_and_unpacked(
    tmp_path, monkeypatch
):
    written(tmp_path, "a.xdmf")
    with h5py.File(tmp_path / "a.h5", "r+") as arrays:
        del arrays["data1"]
        arrays.create_dataset("data1", (10**9, 4), "i8", compression="gzip")
    with pytest.raises(InputError, match=r"over the limit of 500 MB .* unpacked"):
        face_names(imported(tmp_path / "a.xdmf").section)
    monkeypatch.setattr(limits, "MESH_BYTES", 1000)
    with pytest.raises(InputError, match=r"over the limit .* together with a\.h5"):
        face_names(imported(tmp_path / "a.xdmf").section)


def test_results_keep_the_arrays_of_an_xdmf_mesh_and_show_its_size(tmp_path):
    (tmp_path / "other.xdmf").write_text(written(tmp_path, "a.xdmf"))
    chlorfem.mesh(imported(tmp_path / "other.xdmf"), out=tmp_path / "out")
    assert (tmp_path / "out" / "a.h5").read_bytes() == (tmp_path / "a.h5").read_bytes()
    assert "measures 300 × 200 mm" in (tmp_path / "out" / "report.html").read_text("utf-8")
