"""A DOLFINx mesh with its tags is a section, as its file would be."""

import os
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import example_cases
import gmsh
import numpy as np
import pytest
import tagged_meshes
from example_cases import needs_dolfinx
from geometry_cases import case, cylinder
from mpi_launcher import MPIEXEC
from scipy.special import erfcinv
from tagged_meshes import NAMES, SHAPES, block, case_on, wall

import chlorfem
from chlorfem import limits, runtime
from chlorfem.constants import YEAR
from chlorfem.errors import InputError
from chlorfem.geometry import check_geometry, face_names, measures
from chlorfem.geometry.imported.body import load_body
from chlorfem.geometry.imported.from_dolfinx import section_from
from chlorfem.uncertainty.parallel.checkpoint import fingerprint

pytestmark = needs_dolfinx
ERFC_TIME = (0.05 / (2 * erfcinv(0.2))) ** 2 / 1e-12


@pytest.mark.parametrize(
    ("shape", "across"), [*zip(SHAPES, (1, 0.1, 0.1, 0.03, 0.03), strict=True)]
)
def test_tags_give_the_regions_and_faces(shape, across):
    names = NAMES | {"faces": {"sea": 2, "cuts": -6}} if shape == "interval" else NAMES
    repair = {"when": "initiation", "regions": ["cover"]}
    member = case_on(*block(shape), names=names, section__sealed=["cuts"], repair=repair)
    found = measures(member)
    assert set(face_names(member.section)) == {"sea", "cuts"}
    assert (found.area, found.repaired_area) == pytest.approx((0.2 * across, 0.05 * across))
    assert (found.exposed_perimeter, found.repaired_perimeter) == pytest.approx((across, across))


def test_tags_with_no_names_go_by_their_numbers_in_single_precision_too():
    repair = {"when": "initiation", "regions": [0]}
    tagged = block("triangle", dtype=np.float32)
    found = measures(case_on(*tagged, names={}, section__sealed=[5, -6], repair=repair))
    assert (found.repaired_area, found.exposed_perimeter) == pytest.approx((0.005, 0.1))


def test_cells_and_facets_with_no_tag_are_unnamed():
    mesh, cells, facets = block("triangle")
    meshtags = runtime.load_dolfinx().mesh.meshtags
    some = meshtags(mesh, 2, cells.find(2), 7), meshtags(mesh, 1, facets.find(2), 1)
    repair = {"when": "initiation", "regions": ["unnamed"]}
    found = measures(case_on(mesh, *some, names={}, section__sealed=["unnamed"], repair=repair))
    assert (found.area, found.repaired_area) == pytest.approx((0.02, 0.005))
    assert any("no physical groups" in each for each in check_geometry(case_on(mesh, names={})))


def test_the_mesh_of_a_cylinder_stays_axisymmetric():
    pile = case(cylinder(cover=20))
    turned = chlorfem.load_case(pile, section_from(*block("triangle"), case=pile))
    assert measures(turned).area == pytest.approx(np.pi * 0.2**2 * 0.1)


@pytest.mark.parametrize(
    ("dimension", "order", "boxes"),
    [(2, 2, False), (2, 2, True), (2, 3, False), (3, 2, False), (3, 2, True)],
)
def test_curved_cells_give_the_body_that_their_file_gives(tmp_path, dimension, order, boxes):
    runtime.load_dolfinx()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        options = {"General.Terminal": 0, "Mesh.MeshSizeMax": 0.08, "Mesh.ElementOrder": order}
        options["Mesh.SubdivisionAlgorithm"] = boxes * (dimension - 1)
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        if dimension == 2:
            gmsh.model.occ.addDisk(0, 0, 0, 0.1, 0.1)
        else:
            gmsh.model.occ.addCylinder(0, 0, 0, 0, 0, 0.2, 0.1)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(dimension, [1], 1)
        gmsh.model.addPhysicalGroup(dimension - 1, [1], 2)
        gmsh.model.mesh.generate(dimension)
        gmsh.write(str(tmp_path / "round.msh"))
        data = import_module("dolfinx.io.gmsh").model_to_mesh(gmsh.model, runtime.world(), 0)
    finally:
        gmsh.finalize()
    live = case_on(data.mesh, data.cell_tags, data.facet_tags, names={})
    filed = chlorfem.load_case(live, {"section.file": str(tmp_path / "round.msh")})
    ours, theirs = (load_body(each.section) for each in (live, filed))
    assert np.sort(ours.sizes) == pytest.approx(np.sort(theirs.sizes))
    for one, other in zip(ours.groups, theirs.groups, strict=True):
        assert (one.name, len(one.cells)) == (other.name, len(other.cells))
        assert ours.rim_sizes[one.facets].sum() == pytest.approx(
            theirs.rim_sizes[other.facets].sum()
        )


def test_saved_results_hold_the_mesh_and_run_again(tmp_path):
    results = chlorfem.run(pickle.loads(pickle.dumps(wall())), out=tmp_path / "first")
    assert results.summary["initiation_years"] == pytest.approx(ERFC_TIME / YEAR, rel=0.005)
    moved = (tmp_path / "first").rename(tmp_path / "moved")
    assert "DOLFINx mesh (from Python)" in (moved / "report.html").read_text()
    again = chlorfem.run(moved / "resolved.toml")
    stored = chlorfem.open_results(moved)
    assert again.summary["initiation_years"] == stored.summary["initiation_years"]


def test_samples_of_another_mesh_are_told_apart():
    one, same, other = (fingerprint(case_on(*block("triangle", n))) for n in (4, 4, 8))
    assert one == same != other


def test_what_is_not_a_mesh_with_its_tags_is_refused(monkeypatch):
    (mesh, cells, facets), meshes = block("triangle"), runtime.load_dolfinx().mesh
    prisms = meshes.create_unit_cube(runtime.world(), 1, 1, 1, meshes.CellType.prism)
    for arguments, keys, refusal in [
        (["pile.msh"], {}, "mesh.*not str"),
        ([prisms], {}, "mesh.*type prism"),
        ([mesh, cells.values], {}, "cell_tags.*not ndarray"),
        ([mesh, facets, cells], {}, "cell_tags.*dimension 1"),
        ([mesh, cells, block("triangle")[2]], {}, "facet_tags.*another mesh"),
        ([mesh, meshes.meshtags(mesh, 2, cells.indices, 0.5)], {}, "cell_tags.*whole numbers"),
        ([mesh, cells], {"regions": {"core": 3}}, "regions.*unknown tag 3. The tags: 0, 2"),
        ([mesh, cells], {"regions": {2: "core"}}, "regions.*by their names"),
        ([mesh, cells], {"regions": {"a": 2, "b": 2}}, 'regions.*"a" and "b"'),
        ([mesh, cells], {"regions": {"0": 2}}, "regions.*cannot be a name"),
        ([mesh, cells], {"faces": {"sea": 2}}, "faces.*The tags: none"),
    ]:
        with pytest.raises(InputError, match=refusal):
            section_from(*arguments, **keys)
    with pytest.raises(InputError, match=r'"land" is not a face of DOLFINx mesh.*"sea" \(2\)'):
        check_geometry(case_on(mesh, cells, facets, section__sealed=["land"]))
    with pytest.raises(InputError, match=r"section\.axisymmetric.*is a solid"):
        check_geometry(case_on(*block("hexahedron"), section__axisymmetric=True))
    monkeypatch.setattr(limits, "NODES", 10)
    with pytest.raises(InputError, match=r"mesh.*has 15 nodes"):
        section_from(mesh)


@pytest.mark.skipif(MPIEXEC is None, reason="no mpiexec")
def test_two_ranks_get_the_section_of_one(tmp_path):
    command = [MPIEXEC, "-n", "2", sys.executable, tagged_meshes.__file__, str(tmp_path)]
    path = [str(Path(example_cases.__file__).parent), *filter(None, [os.getenv("PYTHONPATH")])]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(path)}
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    for rank in "01":
        seen, refusal, initiation = pickle.loads((tmp_path / rank).read_bytes())
        assert seen == {key: section_from(*block(*key)) for key in seen}
        assert "entities that the mesh lacks" in refusal
        assert initiation == pytest.approx(ERFC_TIME, rel=0.005)
