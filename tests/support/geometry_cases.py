"""Cases written in millimetres, and measures of a mesh that use none of the code under test."""

import numpy as np
import scipy.sparse

from chlorfem.case import load_case

CONCRETE = {
    "density": "2400 kg/m^3",
    "age": "28 day",
    "chloride": {"diffusivity": "1e-11 m^2/s"},
    "moisture": {"law": "ambient", "water_content": 0.1},
}


def mm(value):
    return f"{float(value)!r} mm"


def ring(corners):
    return [[mm(x), mm(y)] for x, y in corners]


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def bars(*centres, diameter=20):
    return [{"x": mm(x), "y": mm(y), "diameter": mm(diameter)} for x, y in centres]


def _section(shape, cover, keys):
    return {"shape": shape, "material": "mix", **({"cover": mm(cover)} if cover else {}), **keys}


def slab(thickness=400, cover=50, **keys):
    return _section("slab", cover, {"thickness": mm(thickness), **keys})


def rectangle(width=400, height=400, cover=50, **keys):
    return _section("rectangle", cover, {"width": mm(width), "height": mm(height), **keys})


def circle(diameter=400, cover=50, **keys):
    return _section("circle", cover, {"diameter": mm(diameter), **keys})


def cylinder(diameter=400, height=400, cover=50, **keys):
    return _section("cylinder", cover, {"diameter": mm(diameter), "height": mm(height), **keys})


def polygon(corners, cover=50, holes=(), **keys):
    voids = [{"outline": ring(hole)} for hole in holes]
    return _section("polygon", cover, {"outline": ring(corners), "holes": voids, **keys})


def uniform(behind=10):
    return {"shape": "uniform", "behind_cover": mm(behind)}


def circular(behind=10):
    return {"shape": "circular", "behind_cover": mm(behind)}


def patch(corners):
    return {"shape": "patch", "outline": ring(corners)}


def case(section, repair=None, threshold=2, **keys):
    exposure = {"temperature": "15 degC", "humidity": 0.7, "chloride": "6 kg/m^3 solution"}
    data = {
        "format": 1,
        "life": "50 year",
        "section": section,
        "materials": {"mix": CONCRETE},
        "exposure": exposure,
        "corrosion": {"threshold": f"{threshold} kg/m^3 solution"},
        **keys,
    }
    if repair:
        data["repair"] = {"when": "initiation", **repair}
    return load_case(data)


def volumes(points, cells):
    """Signed lengths or areas."""
    return np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) / points.shape[1]


def stiffness(points, cells):
    corners = np.dstack([points[cells], np.ones(cells.shape)])
    gradients = np.linalg.inv(corners)[:, :-1]
    local = gradients.transpose(0, 2, 1) @ gradients * volumes(points, cells)[:, None, None]
    rows, columns = np.broadcast_arrays(cells[:, :, None], cells[:, None, :])
    entries = (local.ravel(), (rows.ravel(), columns.ravel()))
    return scipy.sparse.coo_array(entries, shape=(len(points),) * 2).tocsr()


def read(mesh, field, cell, weights):
    return np.einsum("pc,pc...->p...", weights, field[mesh.cells[cell]])
