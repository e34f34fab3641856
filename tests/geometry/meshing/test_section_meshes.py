"""Meshes fill their sections, follow their joints, and keep concentrations non-negative."""

from math import pi

import numpy as np
import pytest
import scipy.sparse
from geometry_cases import (
    bars,
    box,
    case,
    circle,
    circular,
    patch,
    polygon,
    read,
    rectangle,
    slab,
    stiffness,
    uniform,
    volumes,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from chlorfem.geometry import build_mesh, measures, whole

ELL = [(0, 0), (600, 0), (600, 200), (200, 200), (200, 500), (0, 500)]
HOLLOW = polygon(box(0, 0, 900, 800)[::-1], holes=[box(250, 250, 650, 550)])
BEAM = rectangle(300, 450, None, sealed=["top"], bars=bars((60, 60), (150, 60), (240, 60)))
# Area, exposed perimeter, repaired area and repaired perimeter in mm, by elementary geometry.
KNOWN = {
    "square": (rectangle(), uniform(), (400**2, 1600, 400**2 - 280**2, 1600)),
    "disc kept": (rectangle(), circular(0), (400**2, 1600, 400**2 - pi * 150**2, 1600)),
    "pile": (circle(), uniform(), (pi * 200**2, pi * 400, pi * (200**2 - 140**2), pi * 400)),
    "half pile": (
        circle(),
        patch(box(0, -300, 300, 300)),
        (pi * 4e4, pi * 400, pi * 2e4, pi * 200),
    ),
    "beam": (BEAM, uniform(0), (135000, 1200, 135000 - 200 * 400, 1200)),
    "patch": (rectangle(), patch(box(100, -20, 250, 70)), (400**2, 1600, 150 * 70, 150)),
    "ell": (polygon(ELL), uniform(), (180000, 2200, 2200 * 60 + (pi / 4 - 5) * 60**2, 2200)),
    "hollow": (HOLLOW, uniform(), (600000, 4800, 4800 * 60 + (pi - 4) * 60**2, 4800)),
}


def assert_valid(mesh):
    assert volumes(mesh.points, mesh.cells).min() > 0
    assert np.unique(mesh.cells).tolist() == list(range(len(mesh.points)))
    for region in range(len(mesh.regions)):
        matrix = stiffness(mesh.points, mesh.cells[mesh.cell_region == region])
        assert scipy.sparse.triu(matrix, 1).max() < 1e-6
    probes = mesh.probes
    found = read(mesh, mesh.points, probes.cell, probes.weights)
    np.testing.assert_allclose(found, probes.points, atol=1e-7)


def perimeter(section):
    return np.linalg.norm(np.diff(section.points[section.facets], axis=1), axis=2).sum()


@pytest.mark.parametrize("name", KNOWN)
def test_measures_are_exact(name):
    section, repair, expected = KNOWN[name]
    got = measures(case(section, repair))
    values = (got.area, got.exposed_perimeter, got.repaired_area, got.repaired_perimeter)
    assert values == pytest.approx(np.multiply(expected, [1e-6, 1e-3, 1e-6, 1e-3]), rel=1e-5)
    assert got.cover == pytest.approx(0.05)


@pytest.mark.parametrize("skin", [None, 1e-3])
@pytest.mark.parametrize("name", KNOWN)
def test_the_unfolded_mesh_fills_the_section_and_the_repair(name, skin):
    section, repair, (area, exposed, repaired, _) = KNOWN[name]
    mesh = build_mesh(case(section, repair), skin=skin)
    assert_valid(mesh)
    full = whole(mesh)
    sizes = volumes(full.points, full.cells) * 1e6
    assert sizes.sum() == pytest.approx(area, rel=1e-3)
    assert sizes[full.cell_region == 1].sum() == pytest.approx(repaired, rel=1e-3)
    assert perimeter(full) * 1e3 == pytest.approx(exposed, rel=1e-3)
    edges = np.unique(np.sort(full.cells[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
    assert len(full.points) - len(edges) + len(full.cells) == (name != "hollow")  # Euler


@pytest.mark.parametrize(
    ("section", "repair"),
    [
        (slab(sealed=["top"]), uniform(0)),
        (slab(), uniform(0)),
        (rectangle(), uniform(0)),
        (rectangle(), circular(0)),
        (circle(), uniform(0)),
        (circle(bars=bars((84, 112))), uniform(0)),
        (BEAM, uniform(0)),
    ],
)
def test_a_probe_on_the_joint_is_a_node_of_a_replaced_cell(section, repair):
    mesh = build_mesh(case(section, repair))
    probes = mesh.probes
    replaced = mesh.cell_region[probes.cell] == 1
    node = mesh.cells[probes.cell, probes.weights.argmax(axis=1)]
    on_joint = np.isin(node, mesh.cells[mesh.cell_region == 0]) & replaced
    assert on_joint.any()
    assert probes.weights[on_joint].max(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("behind", [0.001, 0.01, 0.1, 1])
@pytest.mark.parametrize("repair", [uniform, circular])
def test_a_joint_just_behind_the_steel_makes_no_sliver(repair, behind):
    mesh = build_mesh(case(rectangle(), repair(behind)))
    assert_valid(mesh)
    assert np.linalg.norm(np.diff(mesh.points[mesh.cells], axis=1), axis=2).min() > 2e-4
    assert (mesh.cell_region[mesh.probes.cell] == 1).all()


def test_a_patch_that_almost_meets_the_faces_leaves_no_film():
    mesh = build_mesh(case(rectangle(), patch(box(0.01, 0.01, 150, 80))))
    assert_valid(mesh)
    assert volumes(mesh.points, mesh.cells).min() > 1e-7


@pytest.mark.parametrize("section", [slab(), rectangle(), circle()])
@pytest.mark.parametrize("refinement", [1, 2])
def test_the_first_cell_is_as_thin_as_the_skin(section, refinement):
    mesh = build_mesh(case(section, refinement=refinement), skin=1e-3)
    surface = mesh.points[mesh.facets[len(mesh.facets) // 2, 0]]
    inner = np.delete(mesh.points, mesh.facets.ravel(), axis=0)
    assert 0.8e-3 < refinement * np.linalg.norm(inner - surface, axis=1).min() < 1.05e-3


def test_node_counts_stay_small():
    assert len(build_mesh(case(slab(), uniform())).points) <= 50
    assert len(build_mesh(case(rectangle(), circular(0))).points) <= 310
    assert len(build_mesh(case(rectangle(cover=65), circular()), skin=1.25e-4).points) <= 350
    steel = [(x, y) for x in np.linspace(70, 8130, 100) for y in (70, 8930)]
    steel += [(x, y) for y in np.linspace(200, 8800, 100) for x in (70, 8130)]
    pier = polygon(box(0, 0, 8200, 9000), None, [box(850, 850, 7350, 8150)], bars=bars(*steel))
    assert len(build_mesh(case(pier, uniform())).points) < 6000


@settings(max_examples=12, derandomize=True, deadline=None, database=None)
@given(
    radii=st.lists(st.integers(250, 400), min_size=4, max_size=8),
    sealed=st.sets(st.sampled_from(["side2", "side3", "side4"])),
    cover=st.integers(15, 60),
    repair=st.sampled_from([uniform(0), uniform(), circular(), patch(box(0, 0, 500, 500))]),
    skin=st.sampled_from([None, 1e-3]),
)
def test_any_star_polygon_gets_a_valid_mesh(radii, sealed, cover, repair, skin):
    count = len(radii)
    angles = 2 * pi * np.arange(count) / count
    corners = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    mesh = build_mesh(case(polygon(corners, cover, sealed=sorted(sealed)), repair), skin=skin)
    assert_valid(mesh)
    full = whole(mesh)
    area = np.dot(radii, np.roll(radii, 1)) * np.sin(2 * pi / count) / 2
    assert volumes(full.points, full.cells).sum() * 1e6 == pytest.approx(area)
    sides = np.linalg.norm(np.roll(corners, -1, axis=0) - corners, axis=1)
    exposed = sum(side for number, side in enumerate(sides, 1) if f"side{number}" not in sealed)
    assert perimeter(full) * 1e3 == pytest.approx(exposed)


@pytest.mark.parametrize(
    ("keys", "kinds", "span", "faces", "steel"),
    [
        ({}, None, 0.2, ("top",), [0.05]),
        ({}, {"top": 1, "bottom": 2}, 0.4, ("top", "bottom"), [0.05, 0.35]),
        ({"sealed": ["top"]}, None, 0.4, ("bottom",), [0.35]),
        ({"sealed": ["bottom"]}, None, 0.4, ("top",), [0.05]),
    ],
)
def test_a_slab_is_halved_only_when_its_faces_are_alike(keys, kinds, span, faces, steel):
    given_case = case(slab(**keys), uniform())
    mesh = build_mesh(given_case, face_kinds=kinds)
    assert_valid(mesh)
    assert (mesh.points.min(), mesh.points.max()) == pytest.approx((0, span))
    assert mesh.faces == faces
    assert mesh.probes.points[:, 0] == pytest.approx(steel)
    full = whole(mesh)
    repaired = 0.06 if keys else 0.12
    assert volumes(full.points, full.cells)[full.cell_region == 1].sum() == pytest.approx(repaired)
    assert measures(given_case).repaired_area == pytest.approx(repaired)


def test_a_mesh_does_not_depend_on_those_made_before_it():
    first, *later = (build_mesh(case(rectangle(150, 150, 10))).cells for _ in range(6))
    assert all(np.array_equal(first, cells) for cells in later)
