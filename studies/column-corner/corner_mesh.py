"""An eighth of the column as a tagged DOLFINx mesh, with the middle of the patch at z = 0."""

from itertools import permutations

import numpy as np
from scipy.interpolate import PchipInterpolator

from chlorfem.runtime import load_dolfinx

COVER, PATCH_WIDTH, PATCH_TOP = 0.04, 0.09, 0.15  # m
# The grid lines in mm, graded towards the face and the joints.
ACROSS = [0, 1, 3, 7, 14, 22, 31, 40, 52, 66, 80, 90, 100, 120, 155, 200]
ABOVE = [40, 75, 105, 125, 140, 150, 160, 175, 200, 240, 290, 345, 400]
UPWARDS = [*(-z for z in reversed(ABOVE)), 0, *ABOVE]
# The keys of the case that refer to the tags.
OVERRIDES = {"repair.shape": "regions", "repair.regions": ["patch"], "repair.outline": None}


def grid_lines(millimetres, divisions):
    """Each interval divided into parts whose lengths vary smoothly, in m."""
    places = np.arange(len(millimetres))
    finer = np.linspace(0, places[-1], places[-1] * divisions + 1)
    return PchipInterpolator(places, millimetres)(finer) / 1000


def simplices(lines):
    """The nodes and cells of a grid below its diagonal x = y: two to a rectangle, six to a box."""
    shape, unit = [len(each) for each in lines], np.eye(len(lines), dtype=int)
    boxes = np.argwhere(np.ones([count - 1 for count in shape]))
    paths = [np.cumsum([0 * unit[0], *steps], axis=0) for steps in permutations(unit)]
    corners = np.vstack([boxes[:, None] + path for path in paths])
    corners = corners[(corners[..., 0] >= corners[..., 1]).all(axis=1)]
    nodes, cells = np.unique(corners.reshape(-1, len(lines)), axis=0, return_inverse=True)
    points = np.column_stack([each[index] for each, index in zip(lines, nodes.T, strict=True)])
    return points, cells.reshape(len(corners), -1)


def tagged_mesh(divisions=1, solid=True):
    """The arguments that give a `Simulation` the solid, or the same grid's plane section."""
    load_dolfinx()
    import basix.ufl
    import ufl
    from dolfinx.mesh import create_mesh, locate_entities, locate_entities_boundary, meshtags
    from mpi4py import MPI

    axes = [ACROSS, ACROSS, UPWARDS] if solid else [ACROSS, ACROSS]
    points, cells = simplices([grid_lines(each, divisions) for each in axes])
    if MPI.COMM_WORLD.rank:
        points, cells = points[:0], cells[:0]
    top, shape = len(axes), "tetrahedron" if solid else "triangle"
    element = ufl.Mesh(basix.ufl.element("Lagrange", shape, 1, shape=(top,)))
    mesh = create_mesh(MPI.COMM_WORLD, cells, element, points)

    near = 1e-9
    patch = locate_entities(
        mesh, top, lambda x: (x[0] < PATCH_WIDTH + near) & (abs(x[2]) < PATCH_TOP + near)
    )
    surface = np.sort(locate_entities_boundary(mesh, top - 1, lambda x: x[1] > -near))
    outside = locate_entities_boundary(mesh, top - 1, lambda x: x[1] < near)
    tags = np.where(np.isin(surface, outside), 1, 2).astype(np.int32)
    return {
        "mesh": mesh,
        "cell_tags": meshtags(mesh, top, np.sort(patch), 1),
        "facet_tags": meshtags(mesh, top - 1, surface, tags),
        "regions": {"patch": 1},
        "faces": {"outside": 1, "cuts": 2},
    }
