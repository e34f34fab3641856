"""Meshes moved to fit a sample have its exact shape, and give its results."""

import numpy as np
import pytest
from uncertain_cases import EXAMPLES, normal, scattered

from chlorfem import InputError, geometry
from chlorfem.case.values import with_values
from chlorfem.life import simulate
from chlorfem.transport.elements import lumped_volumes
from chlorfem.transport.setup import mesh_case
from chlorfem.uncertainty.design import draw
from chlorfem.uncertainty.samples import Models

COLUMN = EXAMPLES / "column-repairs.toml"
COVER = {"section.cover": normal(cov=0.05)}
DEEPER = {"repair.shape": "uniform", "repair.behind_cover": "10 mm"}
CORNERS = [(200, 0), (600, 0), (600, 400), (800, 400), (800, 700), (0, 700), (0, 400), (200, 400)]
SHAPE = {"cover": "50 mm", "material": "opc"}
TEE = SHAPE | {"shape": "polygon", "outline": [[f"{x} mm", f"{y} mm"] for x, y in CORNERS]}
SLAB = SHAPE | {"shape": "slab", "thickness": "300 mm"}
BAR = {"x": "70 mm", "y": "60 mm", "diameter": "20 mm"}
SECTIONS = {
    "slab": (
        DEEPER | {"section": SLAB},
        COVER | {"repair.behind_cover": normal(cov=0.05), "section.thickness": normal(cov=0.02)},
    ),
    "sealed slab": (
        {"section": SLAB | {"sealed": ["top"]}, "repair.shape": "uniform", "repair.depth": "90 mm"},
        COVER,
    ),
    "circular repair": ({}, COVER),
    "oblong": (DEEPER, COVER | {"section.width": normal(cov=0.02)}),
    "pile": (
        DEEPER | {"section": SHAPE | {"shape": "circle", "diameter": "400 mm"}},
        COVER | {"section.diameter": normal(cov=0.02)},
    ),
    "tee": (DEEPER | {"section": TEE}, {"section.cover": normal(cov=0.02)}),
    "bar": (
        {"repair": None, "section.bars": [BAR], "section.sealed": ["top", "right"]},
        {"section.bars.0.y": normal(sd="2 mm"), "section.bars.0.diameter": normal(cov=0.03)},
    ),
}


def sampled(name, count):
    changes, uncertain = SECTIONS[name]
    case = scattered(uncertain, changes | {"life": "40 year"}, COLUMN)
    design = draw(case, count)
    return Models(case, design.keys), design.values.tolist()


@pytest.mark.parametrize("name", SECTIONS)
def test_moved_meshes_have_the_areas_and_the_steel_of_their_samples(name):
    models, rows = sampled(name, 8)
    for values in rows:
        case, model = models(values)
        mesh, exact = model.mesh, geometry.measures(case)
        areas = lumped_volumes(mesh).sum(axis=1) * len(mesh.images)
        assert areas.sum() == pytest.approx(exact.area, rel=1e-3 if name == "pile" else 1e-9)
        assert areas[1:].sum() == pytest.approx(exact.repaired_area, rel=1e-3)
        assert mesh.cover == pytest.approx(exact.cover)
        probes = mesh.probes
        read = np.einsum("pc,pcd->pd", probes.weights, mesh.points[mesh.cells[probes.cell]])
        np.testing.assert_allclose(read, probes.points, atol=1e-8)
        if name == "bar":  # between two nodes of one layer
            assert probes.weights[0].min() < 0.02
        else:
            assert probes.weights.max(axis=1) == pytest.approx(1)
    assert models.meshes.meshed <= 5
    centres = [[each.centre for each in one.monitoring_points] for one in (mesh, mesh_case(case))]
    np.testing.assert_allclose(*centres, atol=1e-9)


@pytest.mark.parametrize("name", ["slab", "sealed slab", "circular repair", "pile"])
@pytest.mark.parametrize("stretch", [0.915, 1.095])  # the two ends of a bin
def test_repair_years_are_within_half_a_percent_of_a_refined_run(name, stretch):
    models, rows = sampled(name, 1)
    case, model = models([0.05 * stretch, *rows[0][1:]])
    refined = simulate(with_values(case, {"refinement": 3.0})).repair_times
    assert refined
    assert simulate(case, model=model).repair_times == pytest.approx(refined, rel=0.005)


def test_a_mesh_does_not_depend_on_the_samples_before_it():
    (first, rows), (second, _) = sampled("circular repair", 6), sampled("circular repair", 6)
    forward = [first(values)[1].mesh.points for values in rows]
    backward = [second(values)[1].mesh.points for values in rows[::-1]]
    assert all(map(np.array_equal, forward, backward[::-1]))


def test_faces_that_differ_only_in_samples_get_no_symmetry():
    key = "exposure.faces.top.chloride"
    case = scattered({key: normal(cov=0.1)}, {key: "7.35 kg/m^3 solution"})
    models = Models(case, [key])
    assert [len(models([salt])[1].mesh.images) for salt in (7.35, 8.0)] == [2, 1]


def test_a_joint_that_meets_the_steel_is_meshed_anew_and_an_impossible_cover_refused():
    models, _ = sampled("sealed slab", 1)
    assert models([0.09])[1].mesh.cover == 0.09
    with pytest.raises(InputError, match="only 300 mm thick"):
        models([0.31])
