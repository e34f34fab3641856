"""Meshing leaves no trace, and its files open in Gmsh."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import geometry_cases
import gmsh
import numpy as np
import pytest
from geometry_cases import case, circular, rectangle, slab, uniform

from chlorfem.geometry import build_mesh, whole, write_msh


@pytest.fixture
def users_gmsh():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    yield
    gmsh.finalize()


def test_meshing_is_silent_and_repeatable_from_any_thread(capfd):
    column = case(rectangle(), circular())
    first = build_mesh(column)
    with ThreadPoolExecutor(3) as pool:
        for again in pool.map(build_mesh, [column] * 3):
            np.testing.assert_array_equal(again.points, first.points)
            np.testing.assert_array_equal(again.cells, first.cells)
    assert capfd.readouterr() == ("", "")
    assert not gmsh.isInitialized()


def test_a_model_open_in_gmsh_is_left_as_it_was(users_gmsh):
    column = case(rectangle(), circular())
    gmsh.model.add("mine")
    gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
    gmsh.model.occ.synchronize()
    build_mesh(column)
    assert gmsh.model.getCurrent() == "mine"
    assert gmsh.model.getEntities() == [(0, 1), (1, 1), (2, 1)]
    assert gmsh.option.getNumber("General.Terminal") == 1


@pytest.mark.parametrize(
    ("section", "faces"),
    [(slab(), {"top", "bottom"}), (rectangle(sealed=["top"]), {"bottom", "left", "right"})],
)
def test_gmsh_reads_the_whole_section_with_its_names(users_gmsh, tmp_path, section, faces):
    mesh = build_mesh(case(section, uniform()))
    write_msh(mesh, tmp_path / "section.msh")
    gmsh.open(str(tmp_path / "section.msh"))
    for dimension, names in ((mesh.dimension, {"kept", "repaired"}), (mesh.dimension - 1, faces)):
        groups = gmsh.model.getPhysicalGroups(dimension)
        assert {gmsh.model.getPhysicalName(*group) for group in groups} == names
    assert len(gmsh.model.mesh.getElements(mesh.dimension)[1][0]) == len(whole(mesh).cells)
    assert [path.name for path in tmp_path.iterdir()] == ["section.msh"]


def test_a_slab_loads_neither_gmsh_nor_shapely():
    script = (
        "import sys, geometry_cases as cases, chlorfem.geometry as geometry;"
        "mesh = geometry.build_mesh(cases.case(cases.slab()));"
        "geometry.locate(mesh, [0.3]); geometry.whole(mesh);"
        "print({'gmsh', 'shapely'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=Path(geometry_cases.__file__).parent,
        capture_output=True,
        text=True,
    )
    assert done.stdout == "set()\n", done.stderr
