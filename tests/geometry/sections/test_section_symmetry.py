"""Symmetry, monitoring points, and the way back from the solved part to the whole section."""

import numpy as np
import pytest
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
)

from chlorfem.errors import InputError
from chlorfem.geometry import build_mesh, depth_line, locate, whole

CAGE = bars((60, 60), (340, 60), (340, 340), (60, 340))


@pytest.mark.parametrize(
    ("section", "repair", "kinds", "copies"),
    [
        (rectangle(), circular(), None, 8),
        (rectangle(height=600), circular(), None, 4),
        (rectangle(sealed=["top"]), None, None, 2),
        (rectangle(sealed=["top", "right"]), None, None, 2),
        (rectangle(), None, {"left": "sea", "right": "sea"}, 4),
        (rectangle(height=600), None, {"left": "sea", "top": "road"}, 1),
        (rectangle(bars=CAGE), None, None, 8),
        (rectangle(bars=CAGE[:2] + bars((340, 340), (60, 340), diameter=12)), None, None, 2),
        (rectangle(), patch(box(100, -5, 300, 70)), None, 2),
        (rectangle(), patch(box(100, -5, 290, 70)), None, 1),
        (circle(), None, None, 180),
        (circle(bars=bars((130, 0), (-130, 0))), None, None, 4),
        (polygon(box(5000, -900, 5400, -500)), None, None, 8),
    ],
)
def test_every_mirror_is_found_and_no_other(section, repair, kinds, copies):
    mesh = build_mesh(case(section, repair, refinement=0.5), face_kinds=kinds)
    assert len(mesh.images) == copies
    np.testing.assert_array_equal(mesh.images[0], np.eye(2, 3))


def test_symmetry_can_be_switched_off():
    for section in (slab(), rectangle(), circle()):
        assert len(build_mesh(case(section, symmetry=False, refinement=0.5)).images) == 1


def test_mirrored_facets_take_the_name_of_the_face_they_land_on():
    full = whole(build_mesh(case(rectangle())))
    for face, axis, value in (("bottom", 1, 0), ("right", 0, 0.4), ("top", 1, 0.4), ("left", 0, 0)):
        facets = full.facets[full.facet_face == full.faces.index(face)]
        assert len(facets) == len(full.facets) / 4
        np.testing.assert_allclose(full.points[facets][..., axis], value, atol=1e-12)


def test_monitoring_points_are_the_corners_and_mid_faces_of_exposed_faces():
    mesh = build_mesh(case(rectangle(300, 450, sealed=["top"])))
    assert {point.name: pytest.approx(point.centre) for point in mesh.monitoring_points} == {
        "bottom left corner": (0.05, 0.05),
        "bottom right corner": (0.25, 0.05),
        "bottom mid-face": (0.15, 0.05),
        "left mid-face": (0.05, 0.225),
        "right mid-face": (0.25, 0.225),
    }
    twins = {point.name: mesh.probes.names[point.twin] for point in mesh.monitoring_points}
    assert twins["right mid-face"] == "left mid-face"
    assert mesh.probes.weights.max(axis=1) == pytest.approx(1)


def test_a_corner_bar_is_monitored_towards_its_faces_and_its_corner():
    mesh = build_mesh(case(rectangle(bars=bars((70, 60)))))
    towards_corner = np.array([70, 60]) * (1 - 10 / np.hypot(70, 60))
    for point in ((60, 60), (70, 50), towards_corner):
        assert np.linalg.norm(mesh.probes.points * 1e3 - point, axis=1).min() < 1e-6
    assert np.linalg.norm(mesh.probes.points - [0.07, 0.06], axis=1) == pytest.approx(0.01)
    assert mesh.cover == pytest.approx(0.05)


def test_a_symmetric_field_is_recovered_anywhere_in_the_whole_section():
    def field(points):
        return np.abs(points - 0.2).max(axis=1)  # linear within each eighth

    mesh = build_mesh(case(rectangle(), circular()))
    points = np.random.default_rng(1).uniform(0, 0.4, (200, 2))
    assert read(mesh, field(mesh.points), *locate(mesh, points)) == pytest.approx(field(points))
    full = whole(mesh)
    assert field(mesh.points)[full.source_node] == pytest.approx(field(full.points))


def test_points_on_a_curved_face_are_located_but_not_those_beyond():
    mesh = build_mesh(case(circle()))
    angles = np.linspace(0, 6, 50)
    rim = 0.2 * np.column_stack([np.cos(angles), np.sin(angles)])
    radius = read(mesh, np.linalg.norm(mesh.points, axis=1), *locate(mesh, rim))
    assert radius == pytest.approx(0.2)
    with pytest.raises(InputError, match="outside"):
        locate(mesh, 1.05 * rim)


@pytest.mark.parametrize(
    ("section", "name", "surface", "direction", "length"),
    [
        (slab(), "bottom steel", [0.4], [-1], 0.2),
        (slab(sealed=["bottom"]), "top steel", [0], [1], 0.4),
        (rectangle(), "top right corner", [0.4, 0.4], [-(0.5**0.5)] * 2, 0.08**0.5),
        (rectangle(sealed=["top"], bars=bars((150, 60))), "bar 1", [0.15, 0], [0, 1], 0.4),
        (circle(), "outer steel", [0, -0.2], [0, 1], 0.2),
    ],
)
def test_a_depth_line_runs_from_the_surface_inward(section, name, surface, direction, length):
    mesh = build_mesh(case(section))
    start, unit, run = depth_line(mesh, name)
    assert [*start, *unit, run] == pytest.approx([*surface, *direction, length])
    with pytest.raises(InputError, match=f'Did you mean "{name}"'):
        depth_line(mesh, name + "s")
