"""DOLFINx meshes of a block 200 mm long with their tags. As a script, it runs on several ranks."""

import pickle
import sys
from pathlib import Path

import numpy as np
from example_cases import plain_case

from chlorfem import runtime
from chlorfem.case import load_case
from chlorfem.errors import InputError
from chlorfem.geometry.imported.from_dolfinx import section_from
from chlorfem.life import simulate

SHAPES = ("interval", "triangle", "quadrilateral", "tetrahedron", "hexahedron")
NAMES = {"regions": {"cover": 0, "core": 2}, "faces": {"sea": 2, "cuts": [5, -6]}}


def block(shape, cells=4, ghosts="shared_facet", dtype=np.float64):
    """Cells of the tag 0 up to x = 50 mm, then 2. Facets of 2 at x = 0, -6 opposite, else 5."""
    meshes, comm = runtime.load_dolfinx().mesh, runtime.world()
    kind, keys = meshes.CellType[shape], {"ghost_mode": meshes.GhostMode[ghosts], "dtype": dtype}
    if shape == "interval":
        mesh = meshes.create_interval(comm, cells, [0.0, 0.2], **keys)
    elif shape in SHAPES[1:3]:
        mesh = meshes.create_rectangle(comm, [[0, 0], [0.2, 0.1]], [cells, 2], kind, **keys)
    else:
        mesh = meshes.create_box(comm, [[0, 0, 0], [0.2, 0.1, 0.3]], [cells, 2, 3], kind, **keys)
    top = mesh.topology.dim
    mesh.topology.create_connectivity(top - 1, top)
    mesh.topology.create_connectivity(top, top)
    every = meshes.locate_entities(mesh, top, lambda x: x[0] > -1)
    regions = np.where(meshes.compute_midpoints(mesh, top, every)[:, 0] < 0.05, 0, 2)
    ends = meshes.locate_entities(mesh, 0, lambda x: np.abs(x[0] - 0.1) > 0.099)
    rim = ends if top == 1 else meshes.exterior_facet_indices(mesh.topology)
    x = meshes.compute_midpoints(mesh, top - 1, rim)[:, 0]
    faces = np.select([x < 1e-6, x > 0.2 - 1e-6], [2, -6], 5)
    tags = (top, every, regions), (top - 1, rim, faces)
    return mesh, *(meshes.meshtags(mesh, *each) for each in tags)


def case_on(*tagged, names=NAMES, **overrides):
    slab = plain_case()
    overrides = {key.replace("__", "."): value for key, value in overrides.items()}
    return load_case(slab, section_from(*tagged, **names, case=slab, overrides=overrides))


def wall():
    return case_on(*block("quadrilateral", 80), section__sealed=["cuts"])


def refusal_of_one_rank():
    mesh, *_ = block("triangle")
    strays = np.array([999] * runtime.rank(), np.int32)
    try:
        section_from(mesh, runtime.load_dolfinx().mesh.meshtags(mesh, 2, strays, 1))
    except InputError as error:
        return str(error)


if __name__ == "__main__":
    seen = {
        (shape, cells, ghosts): section_from(*block(shape, cells, ghosts))
        for shape, cells in [*((shape, 4) for shape in SHAPES), ("interval", 1)]
        for ghosts in ("none", "shared_facet")
    }
    initiation = simulate(load_case(wall(), {"engine": "dolfinx"})).initiation
    found = seen, refusal_of_one_rank(), initiation
    Path(sys.argv[1], str(runtime.rank())).write_bytes(pickle.dumps(found))
