"""The mesh of a rectangle, circle or polygon."""

import numpy as np
from scipy.spatial import KDTree

from chlorfem.arrays import Floats, Ints
from chlorfem.case import Case
from chlorfem.geometry.locate import triangle_cells
from chlorfem.geometry.mesh import Mesh, MonitoringPoint, Probes
from chlorfem.geometry.meshing.cells import layered_cells
from chlorfem.geometry.meshing.constraints import well_spaced
from chlorfem.geometry.meshing.holes import without_holes
from chlorfem.geometry.meshing.node_count import check_size
from chlorfem.geometry.meshing.size_field import make_grading, make_size_field
from chlorfem.geometry.meshing.steepness import sharpness
from chlorfem.geometry.meshing.wedge import wedge_cells, wedge_sector
from chlorfem.geometry.rules import EXACT, regions
from chlorfem.geometry.sections.bars import hole_sides
from chlorfem.geometry.sections.faces import FaceKinds, Plane, face_names
from chlorfem.geometry.sections.layout import Layout, make_layout
from chlorfem.geometry.sections.outline import Segments
from chlorfem.geometry.sections.symmetry import Sector, find_sector


def check_plane(case: Case, section: Plane) -> tuple[str, ...]:
    layout = make_layout(section, case.repair, case.refinement)
    if not is_wedge(case, layout):
        grading = make_grading(layout, None, sharpness(case))
        check_size(layout, _sector(case, layout, {}), grading, case.refinement)
    return layout.warnings


def plane_mesh(case: Case, section: Plane, skin: float | None, kinds: FaceKinds) -> Mesh:
    layout = make_layout(section, case.repair, case.refinement)
    sector = _sector(case, layout, kinds)
    monitored, names, probes, bar = fold_locations(layout, sector)
    if is_wedge(case, layout):
        points, cells, region, facets = wedge_cells(layout, sector, skin, case.refinement)
    else:
        grading = make_grading(layout, skin, sharpness(case))
        check_size(layout, sector, grading, case.refinement)
        part = sector.clip(layout.outline.polygon)
        if layout.holes:
            part = without_holes(part, layout.locations, hole_sides(case.refinement))
        sizing = make_size_field(layout, part, probes, grading, case.refinement)
        points, cells, region, facets = layered_cells(sizing)
    present, cell_region = np.unique(region, return_inverse=True)
    faces, facet_face = _faces(section, layout, points[facets].mean(axis=1))
    return Mesh(
        points=points,
        cells=cells,
        cell_region=cell_region,
        regions=tuple(regions(case)[index] for index in present),
        facets=facets,
        facet_face=facet_face,
        faces=faces,
        probes=Probes(probes, *triangle_cells(points, cells, region, probes), bar, names),
        watched=monitored,
        images=sector.images,
        cover=layout.cover,
        boundary=layout.outline.sides,
        warnings=layout.warnings,
        axisymmetric=layout.outline.axisymmetric,
    )


def is_wedge(case: Case, layout: Layout) -> bool:
    plain = len(layout.locations) == 1 and not layout.locations[0].diameter
    patched = layout.cut is not None and layout.cut.depth is None
    return case.symmetry and layout.outline.radius is not None and plain and not patched


def solved_sector(case: Case, layout: Layout, mesh: Mesh) -> Sector:
    """The sector that a mesh of this layout fills."""
    if is_wedge(case, layout):
        return wedge_sector(case.refinement)
    centre, mirrors = layout.outline.centre, len(mesh.images) // 2
    starts = np.radians(np.arange(-90, 270 + 45, 45)) if mirrors else [0.0]
    sectors = (Sector(centre, float(start), mirrors) for start in starts)
    return next(
        each for each in sectors if np.abs(each.fold(mesh.points) - mesh.points).max() < EXACT
    )


def _sector(case: Case, layout: Layout, kinds: FaceKinds) -> Sector:
    if is_wedge(case, layout):
        return wedge_sector(case.refinement)
    return find_sector(layout, kinds) if case.symmetry else Sector(layout.outline.centre)


def fold_locations(
    layout: Layout, sector: Sector
) -> tuple[tuple[MonitoringPoint, ...], tuple[str, ...], Floats, Ints]:
    """Every monitoring point; then the names, probes and probe owners of the solved part."""
    centres = np.array([location.centre for location in layout.locations])
    own, twins = np.unique(KDTree(centres).query(sector.fold(centres))[1], return_inverse=True)
    monitored = tuple(
        location.monitoring_point(int(twin))
        for location, twin in zip(layout.locations, twins, strict=True)
    )
    groups = [sector.fold(layout.locations[index].points) for index in own]
    groups = [points[well_spaced(points, EXACT)] for points in groups]
    bar = np.repeat(np.arange(len(own)), [len(points) for points in groups])
    return monitored, tuple(layout.locations[index].name for index in own), np.vstack(groups), bar


def _faces(section: Plane, layout: Layout, middles: Floats) -> tuple[tuple[str, ...], Ints]:
    """The faces that the facets lie on, in the section's order, and the face of each facet."""
    sides = layout.outline.sides
    found = [sides.face[side] for side in Segments(sides.start, sides.end).nearest(middles)[0]]
    faces = tuple(name for name in face_names(section) if name in set(found))
    number = {name: index for index, name in enumerate(faces)}
    return faces, np.array([number[name] for name in found])
