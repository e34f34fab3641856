"""The checks, measures and mesh of a slab, from the face "top" at x = 0 to the face "bottom"."""

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.case import Case
from chlorfem.case.schema.repair import Repair
from chlorfem.case.schema.section import Slab
from chlorfem.errors import InputError
from chlorfem.geometry.mesh import Measures, Mesh, MonitoringPoint, Probes
from chlorfem.geometry.meshing.grading import Density, Grading, density_for
from chlorfem.geometry.rules import EXACT, depth_key, mm, regions, repair_depth
from chlorfem.geometry.sections.faces import FaceKinds, check_faces, exposed_faces


def check_slab(section: Slab, repair: Repair | None) -> None:
    check_faces(section)
    reach = _reach(section)
    if section.cover > reach - EXACT:
        raise InputError(f"is {mm(section.cover)}, but {_advice(section)}", "section.cover")
    if repair is None:
        return
    if repair.shape != "uniform":
        raise InputError(
            f'is "{repair.shape}", but a slab has depth only. '
            'Use "uniform", or make the section a rectangle.',
            "repair.shape",
        )
    depth = repair_depth(repair, section.cover)
    if depth > reach - EXACT:
        raise InputError(
            f"makes the repair {mm(depth)} deep, but {_advice(section)}", depth_key(repair)
        )


def _advice(section: Slab) -> str:
    reach = _reach(section)
    sides = " and is exposed on both faces" if reach < section.thickness else ""
    return f"the slab is only {mm(section.thickness)} thick{sides}. Keep it under {mm(reach)}."


def slab_measures(section: Slab, repair: Repair | None) -> Measures:
    check_slab(section, repair)
    faces = float(len(exposed_faces(section)))
    depth = repair_depth(repair, section.cover) if repair else 0.0
    return Measures(
        section.thickness, faces, faces * depth, faces if repair else 0.0, section.cover
    )


def line_depths(
    density: Density, cover: float, joint: float, end: float, skin: float | None, refinement: float
) -> Floats:
    """Node depths from a face to `end`, through the cover and the joint (0 with no repair).

    A cover within a fiftieth of a cell of the joint gets no node of its own.
    """
    grading = Grading(density, (cover, joint) if joint > cover else (cover,), skin)
    return grading.depths(grading.stops(end, [(joint, 0.0), (cover, 0.02)]), refinement)


def slab_mesh(case: Case, section: Slab, skin: float | None, kinds: FaceKinds) -> Mesh:
    check_slab(section, case.repair)
    thickness, cover = section.thickness, section.cover
    joint = repair_depth(case.repair, cover) if case.repair else 0.0
    density = density_for(1, skin)
    depths = line_depths(density, cover, joint, _reach(section), skin, case.refinement)
    exposed = exposed_faces(section)
    halved = case.symmetry and len(exposed) == 2 and kinds.get("top") == kinds.get("bottom")
    faces = exposed[:1] if halved else exposed
    x, depth = _nodes(depths, faces, thickness)
    cells = np.arange(len(x) - 1)[:, None] + np.arange(2)
    replaced = (depth[1:] + depth[:-1] < 2 * joint).astype(int)
    surface = {"top": 0.0, "bottom": thickness}
    monitored = tuple(
        MonitoringPoint(
            f"{face} steel", (abs(surface[face] - cover),), 0.0, i % len(faces), (surface[face],)
        )
        for i, face in enumerate(exposed)
    )
    return Mesh(
        points=x[:, None],
        cells=cells,
        cell_region=replaced,
        regions=regions(case),
        facets=np.array([[0 if face == "top" else len(x) - 1] for face in faces]),
        facet_face=np.arange(len(faces)),
        faces=faces,
        probes=_probes(x, replaced, monitored[: len(faces)]),
        watched=monitored,
        images=np.array([[[1.0, 0.0]], [[-1.0, thickness]]][: 1 + halved]),
        cover=cover,
    )


def line_cells(x: Floats, replaced: Ints, at: Floats) -> tuple[Ints, Floats]:
    """The cell and weights of points among the rising nodes `x`; on a joint, the replaced cell."""
    below = np.searchsorted(x[1:-1], at - EXACT)
    above = np.searchsorted(x[1:-1], at + EXACT)
    cell = np.where(replaced[above] > replaced[below], above, below)
    share = np.clip((at - x[cell]) / (x[cell + 1] - x[cell]), 0.0, 1.0)
    return cell, np.array([1 - share, share]).T.copy()


def _reach(section: Slab) -> float:
    """The greatest depth below an exposed face."""
    return section.thickness if section.sealed else section.thickness / 2


def _nodes(depths: Floats, faces: tuple[str, ...], thickness: float) -> tuple[Floats, Floats]:
    """The rising positions of the nodes under the given faces, and their depths."""
    if faces == ("top",):
        return depths, depths
    back = depths[::-1]
    if faces == ("bottom",):
        return thickness - back, back
    return np.append(depths, thickness - back[1:]), np.append(depths, back[1:])


def _probes(x: Floats, replaced: Ints, monitored: tuple[MonitoringPoint, ...]) -> Probes:
    points = np.array([each.centre for each in monitored])
    cell, weights = line_cells(x, replaced, points[:, 0])
    names = tuple(each.name for each in monitored)
    return Probes(points, cell, weights, np.arange(len(monitored)), names)
