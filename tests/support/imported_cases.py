"""Small meshes written as a user's program would, in millimetres."""

from itertools import product

import gmsh
import numpy as np
from geometry_cases import CONCRETE, case
from scipy.optimize import brentq

from chlorfem.constants import YEAR
from chlorfem.life import simulate

DENSE = {**CONCRETE, "chloride": {"diffusivity": "2e-12 m^2/s"}}
AIR = {"temperature": "15 degC", "humidity": 0.7, "chloride": "6 kg/m^3 solution"}


def write_v2(path, points, elements, names=()):
    """Elements are (Gmsh type, physical number, nodes from 0); names (dimension, number, name)."""
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", len(names)]
    lines += [f'{dimension} {number} "{name}"' for dimension, number, name in names]
    lines += ["$EndPhysicalNames", "$Nodes", len(points)]
    lines += [" ".join(map(str, [n, *point, 0, 0][:4])) for n, point in enumerate(points, 1)]
    lines += ["$EndNodes", "$Elements", len(elements)]
    for n, (kind, group, nodes) in enumerate(elements, 1):
        lines.append(" ".join(map(str, [n, kind, 2, group, 1, *(np.array(nodes) + 1)])))
    path.write_text("\n".join(map(str, [*lines, "$EndElements", ""])), "utf-8")
    return path


def wall(path):
    """200 × 100 mm of 10 mm quadrilaterals, with overlapping groups and an orphan node."""
    points = [*product(range(0, 201, 10), range(0, 101, 10)), (900, 900)]
    node = np.arange(21 * 11).reshape(21, 11)
    elements = [(15, 9, [node[10, 5]])]
    for i, j in product(range(20), range(10)):
        quad = [node[i, j], node[i + 1, j], node[i + 1, j + 1], node[i, j + 1]]
        elements += [(3, 1 if j < 6 else 2, quad), (3, 3, quad)]
    sides = {
        4: [node[:, 0]],
        5: [node[:, -1], node[0], node[-1]],
        6: [node[:, 6]],
        7: [node[:6, 0]],
    }
    for group, rows in sides.items():
        elements += [(1, group, row[k : k + 2]) for row in rows for k in range(len(row) - 1)]
    names = [(2, 1, "béton"), (2, 2, "core"), (2, 3, "all"), (1, 4, "sea"), (1, 5, "core")]
    return write_v2(path, points, elements, [*names, (1, 6, "joint"), (0, 9, "gauge")])


def imported(file, repair=None, top=None, **keys):
    """A case on `file`. A key given as None is left out, and `top` has the case's own keys."""
    section = {
        "shape": "mesh",
        "file": str(file),
        "unit": "mm",
        "material": "mix",
        "cover": "50 mm",
    }
    section = {key: value for key, value in (section | keys).items() if value is not None}
    return case(section, repair, **{"materials": {"mix": CONCRETE, "dense": DENSE}, **(top or {})})


def years(section_case):
    """The time to initiation."""
    return simulate(section_case, stop_at_initiation=True).initiation / YEAR


def years_in_a_rectangle(sizes, point, share, diffusivity):
    """When a point reaches a share of the surface value, by the product of Fourier series."""
    odd = np.arange(1, 400, 2)[:, None] * np.pi

    def short_of(years):
        decay = np.exp(-((odd / sizes) ** 2) * diffusivity * years * YEAR)
        return 1 - (4 / odd * np.sin(odd * point / sizes) * decay).sum(axis=0).prod() - share

    return brentq(short_of, 0.1, 500)


def gmsh_exports(script, *targets, **options):
    """Mesh the surfaces of a script, and save them as Gmsh's own command would."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.open(str(script))
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(2)
        if "NbPartitions" in options:
            gmsh.model.mesh.partition(options["NbPartitions"])
        for target in targets:
            gmsh.write(str(target))
    finally:
        gmsh.finalize()
