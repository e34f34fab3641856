"""Mesh files are read as people save them, and bad ones are refused by their cause."""

import math
from pathlib import Path

import gmsh
import meshio
import numpy as np
import pytest
from geometry_cases import volumes
from hypothesis import given, settings
from hypothesis import strategies as st
from imported_cases import imported, wall, write_v2

from chlorfem.errors import InputError
from chlorfem.geometry import build_mesh, face_names, measures
from chlorfem.geometry.imported.elements import Block, simplices
from chlorfem.geometry.imported.script import harmless
from chlorfem.geometry.imported.subdivide import subdivide
from chlorfem.geometry.simplices import Simplices, rim_of, signed_sizes

SHARED = Path(__file__).parents[4] / "shared" / "data" / "meshes"
SQUARE = [(0, 0), (200, 0), (200, 200), (0, 200)]
DISC = 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 200}; Mesh.MeshSizeMax = 40;\n'


@pytest.mark.parametrize(
    ("version", "binary", "quads"), [(2.2, 1, 1), (4.1, 1, 0), (4.1, 0, 1)], ids=str
)
def test_second_order_meshes_keep_their_curves_and_both_groups(tmp_path, version, binary, quads):
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        options = dict(MshFileVersion=version, Binary=binary, RecombineAll=quads, ElementOrder=2)
        options |= dict(MeshSizeMax=40, SaveAll=version > 4, SecondOrderIncomplete=binary)
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.occ.addDisk(0, 0, 0, 200, 200)
        gmsh.model.occ.synchronize()
        for dimension, number, name in ((2, 1, "pile"), (2, 2, ""), (1, 1, "sea")):
            gmsh.model.addPhysicalGroup(dimension, [1], number, name)
        gmsh.model.mesh.generate(2)
        gmsh.write(str(tmp_path / "pile.msh"))
    finally:
        gmsh.finalize()
    pile = imported(tmp_path / "pile.msh", material=None, materials={"2": "dense"})
    assert face_names(pile.section) == ("sea",)
    assert measures(pile).area == pytest.approx(math.pi * 0.2**2, rel=0.002)  # corners: 0.006


def test_a_file_saved_on_windows_gives_the_same_mesh(tmp_path):
    text = wall(tmp_path / "clean.msh").read_text("utf-8")
    (tmp_path / "WALL.MSH").write_bytes(text.replace("\n", " \r\n\r\n").encode("cp1252"))
    keys = {"sealed": ["core"], "materials": {"béton": "dense"}}
    clean, saved = (build_mesh(imported(tmp_path / n, **keys)) for n in ("clean.msh", "WALL.MSH"))
    np.testing.assert_array_equal(saved.points[saved.cells], clean.points[clean.cells])
    assert saved.regions == clean.regions


def test_abaqus_sets_name_regions_and_faces_in_a_plane_of_x_and_z(tmp_path):
    meshio.write_points_cells(
        tmp_path / "square.inp",
        np.array([(x, 7, z) for x, z in SQUARE], float),
        [("triangle", [[0, 1, 2], [0, 2, 3]])],
        cell_sets={"lower": [np.array([0])]},
        point_sets={"back": np.array([2, 3])},
    )
    square = imported(tmp_path / "square.inp", sealed=["back"], materials={"lower": "dense"})
    assert measures(square).exposed_perimeter == pytest.approx(0.6)
    assert [region.material for region in build_mesh(square).regions] == ["mix", "dense"]


def test_a_script_with_no_groups_is_one_material_exposed_all_round(tmp_path):
    (tmp_path / "disc.geo").write_text(DISC + f'Save "{tmp_path}/saved.msh"; // SystemCall\n')
    (tmp_path / "disc.geo.opt").write_text(f'Printf("ran") > "{tmp_path}/ran";\n')
    mesh = build_mesh(imported(tmp_path / "disc.geo"))
    assert any("one material" in each and "all round" in each for each in mesh.warnings)
    np.testing.assert_allclose(np.hypot(*mesh.probes.points.T), 0.15, atol=1.1e-3)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["disc.geo", "disc.geo.opt"]


@pytest.mark.parametrize(
    "line",
    [
        'SystemCall "true";',
        'System/* */"true";',
        'a = "//"; NonBlockingSystemCall "true";',
        'StringToName[StrCat("Sys", "tem")] "true";',
        "If (0) a = \"EndIf System 'true'; //\";",
        "Field[1] = ExternalProcess;",
        'Include "other.geo";',
        'Merge "other.geo";',
        'Printf("a;b") >> "notes";',
        'General.LogFileName = "notes";',
        'a = "never closed',
    ],
)
def test_a_script_that_does_more_than_mesh_is_refused(line):
    with pytest.raises(InputError, match=r"^line 2 "):
        harmless(DISC + line)


def test_names_may_hold_the_words_of_commands():
    script = 'Physical Curve("Drainage System") = {1}; mySystem = 2; Printf("a > b");'
    assert harmless(script).strip() == script


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("script.msh", 'SystemCall "true";', "no .MeshFormat"),
        ("short.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4 1 4\n", "is incomplete"),
        ("huge.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 9000000 1 9", "limit"),
        ("fine.geo", DISC + "Mesh.MeshSizeMax = 0.004;", "limit"),
        ("typo.geo", DISC + "Pont(1) = {0, 0, 0};", "line 2"),
        ("overlap.geo", DISC + "Disk(2) = {100, 0, 0, 200};", "BooleanFragments"),
    ],
)
def test_a_bad_file_is_refused_by_its_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=rf"section\.file: {name} .*{cause}"):
        build_mesh(imported(tmp_path / name))


def test_a_mesh_in_millimetres_with_no_unit_is_refused(tmp_path):
    file = write_v2(tmp_path / "square.msh", SQUARE, [(3, 0, [0, 1, 2, 3])])
    with pytest.raises(InputError, match=r'section\.unit: .*unit = "mm"'):
        build_mesh(imported(file, unit=None))


def test_doubled_nodes_are_joined_and_flat_triangles_are_warned_of(tmp_path):
    points = [(0, 0), (900, 0), (450, 150), (0, 0), (450, -150), (900, 0)]
    kite = imported(write_v2(tmp_path / "kite.msh", points, [(2, 0, [0, 1, 2]), (2, 0, [3, 4, 5])]))
    mesh = build_mesh(kite)
    assert (len(mesh.points), len(mesh.facets)) == (4, 4)
    assert volumes(mesh.points, mesh.cells).min() > 0
    assert "2 nodes on top" in (said := " ".join(mesh.warnings)) and "angle over 100°" in said


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.permutations(range(12)), st.integers(1, 3))
def test_boxes_cut_and_refined_fill_their_volume_with_no_inner_rim(numbering, parts):
    node = np.reshape(numbering, (3, 2, 2))
    points = np.argwhere(node >= 0)[np.argsort(numbering)].astype(float)
    box = node[:2][[0, 1, 1, 0] * 2, [0, 0, 1, 1] * 2, [0] * 4 + [1] * 4]
    wedges = [
        node[1:][x * 2, y * 2, [0] * 3 + [1] * 3]
        for x, y in (([0, 1, 1], [0, 0, 1]), ([0, 1, 0], [0, 1, 1]))
    ]
    blocks = [Block("hexahedron", 0, "", box[None]), Block("wedge", 0, "", np.array(wedges))]
    cells = np.sort(np.vstack([simplices(block, points, False) for block in blocks]))
    points, fine, facets = subdivide(points, cells, rim_of(cells).nodes, parts)
    np.testing.assert_allclose(np.abs(signed_sizes(points[fine])), 1 / 6 / parts**3)
    assert len(fine) == 12 * parts**3
    assert len(facets) == 20 * parts**2
    assert set(map(tuple, rim_of(fine).nodes)) == set(map(tuple, np.sort(facets)))


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.lists(st.floats(-3, 3), min_size=3, max_size=3))
def test_the_nearest_point_of_a_cube_is_the_clipped_point(point):
    corners = np.array([(x, y, z) for z in (0, 1) for x, y in SQUARE], float).clip(0, 1)
    cells = simplices(Block("hexahedron", 0, "", np.arange(8)[None]), corners, False)
    found = Simplices(corners[cells]).nearest(np.array([point]))
    np.testing.assert_allclose(found.foot[0], np.clip(point, 0, 1), atol=1e-7)


@pytest.mark.skipif(not SHARED.is_dir(), reason="other people's meshes are not here")
def test_other_peoples_meshes_load_and_are_called_coarse():
    files = sorted(SHARED.glob("*.msh"))
    meshes = [build_mesh(imported(file, unit=None, cover="40 mm")) for file in files]
    assert meshes and all("too coarse" in mesh.warnings[0] for mesh in meshes)
