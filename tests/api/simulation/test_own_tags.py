"""A mesh of the user's keeps its tags, as the sizes of their parts show."""

import runpy
from pathlib import Path

import pytest
from example_cases import plain_case
from small_models import needs_dolfinx

import chlorfem

pytestmark = needs_dolfinx
ROOT = Path(__file__).parents[3]
OVERLAPPING = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 0.1, 0.2};
Rectangle(2) = {0.1, 0, 0, 0.2, 0.2};
Coherence;
Physical Surface("all", 1) = {1, 2};
Physical Surface("patch", 7) = {1};
Mesh.MeshSizeMax = 0.02;
"""


def size(sim, kind, tag):
    import ufl
    from dolfinx import fem

    tags = sim.cell_tags if kind == "dx" else sim.facet_tags
    return fem.assemble_scalar(fem.form(1 * ufl.Measure(kind, sim.mesh, subdomain_data=tags)(tag)))


@pytest.mark.parametrize(
    ("shape", "across", "sides"),
    [("interval", 1.0, 0.0), ("quadrilateral", 0.1, 0.4), ("tetrahedron", 0.03, 0.16)],
)
def test_a_dolfinx_mesh_keeps_its_tags_when_it_is_refined(shape, across, sides):
    block = runpy.run_path(ROOT / "tests/geometry/imported/tagged_meshes.py")["block"]
    given = dict(zip(("mesh", "cell_tags", "facet_tags"), block(shape), strict=True))
    cuts = [-6, 5] if sides else [-6]
    changes = {"section.sealed": ["cuts"], "refinement": 2}
    names = {"regions": {"cover": 0}, "faces": {"sea": 2, "cuts": cuts}}
    with chlorfem.Simulation(plain_case(), changes, **given, **names) as sim:
        assert sim.regions == {"cover": 0, "2": 2}
        assert sim.faces == {"sea": 2, "cuts": tuple(cuts) if sides else -6}
        assert list(sim.materials.values()) == [(0, 2)]
        found = [size(sim, "dx", 0), size(sim, "dx", 2), size(sim, "ds", 2)]
        assert found == pytest.approx([0.05 * across, 0.15 * across, across])
        assert size(sim, "ds", 5) == pytest.approx(sides)
        assert set(sim.facet_tags.values) == {2, *cuts}


def test_the_number_of_a_group_that_overlaps_another_stands_for_nothing_else(tmp_path):
    (tmp_path / "wall.geo").write_text(OVERLAPPING)
    case = plain_case()
    section = {"shape": "mesh", "file": tmp_path / "wall.geo", "cover": "40 mm"}
    changes = {"section": section | {"material": case.section.material}}
    with chlorfem.Simulation(case, changes, engine="dolfinx") as sim:
        assert sim.regions["patch"] == 7
        assert 1 not in sim.cell_tags.values
        assert size(sim, "dx", 7) == pytest.approx(0.02)
        assert size(sim, "dx", sim.regions["all"]) == pytest.approx(0.06)
        assert size(sim, "ds", sim.faces["unnamed"]) == pytest.approx(1.0)
        assert any("exposed" in each for each in sim.warnings)
