"""Stretching a mesh in depth, so that the steel and the joint fall on the same nodes as before."""

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.schema.section import Slab
from chlorfem.geometry.mesh import Mesh, MonitoringPoint, Probes
from chlorfem.geometry.meshing.slab import check_slab
from chlorfem.geometry.rules import EXACT, repair_depth

# The most that a cell may shrink and grow. The error rises as the square of its size.
SHRUNK, GROWN = 0.5, 1.35


def stops_of(case: Case, reach: float) -> list[float]:
    """The depths of the face, the steel, the joint and the far end."""
    cover = case.section.cover or 0.0
    return [0.0, cover, repair_depth(case.repair, cover) if case.repair else cover, reach]


class Stretch:
    """Maps depths piecewise linearly, from one set of stops to another."""

    def __init__(self, depths: Floats, stops: list[float]) -> None:
        self._depths = depths
        self._order = sorted(range(len(stops)), key=stops.__getitem__)
        self._stops = [stops[index] for index in self._order]
        self._on_nodes = all(np.abs(depths - stop).min() < EXACT for stop in stops)

    def to(self, stops: list[float]) -> Floats | None:
        old, new = self._stops, [stops[index] for index in self._order]
        for index in range(1, len(old)):
            before, after = old[index] - old[index - 1], new[index] - new[index - 1]
            if not SHRUNK * before <= after <= GROWN * before:
                return None
        return np.interp(self._depths, old, new) if self._on_nodes else None


class SlabTemplate:
    def __init__(self, case: Case, mesh: Mesh) -> None:
        section = case.section
        assert isinstance(section, Slab)
        self.mesh = mesh
        x, thickness = mesh.points[:, 0], section.thickness
        self._share = 1.0 if section.sealed else 0.5  # of the thickness that one face reaches
        both = len(mesh.faces) == 2
        self._from_bottom = x > thickness / 2 if both else np.full(len(x), "top" not in mesh.faces)
        self._sign = np.where(self._from_bottom, -1.0, 1.0)
        depths = np.where(self._from_bottom, thickness - x, x)
        self._stretch = Stretch(depths, stops_of(case, self._share * thickness))
        probes = mesh.probes
        self._probe_nodes = mesh.cells[probes.cell, probes.weights.argmax(axis=1)]

    def morph(self, case: Case) -> Mesh | None:
        section, mesh = case.section, self.mesh
        assert isinstance(section, Slab)
        check_slab(section, case.repair)
        thickness, cover = section.thickness, section.cover
        depths = self._stretch.to(stops_of(case, self._share * thickness))
        if depths is None:
            return None
        points = (self._sign * depths + self._from_bottom * thickness)[:, None]
        surfaces = [thickness if each.surface[0] else 0.0 for each in mesh.monitoring_points]
        old = mesh.probes
        images = mesh.images.copy()
        images[1:, 0, 1] = thickness
        return Mesh(
            points,
            mesh.cells,
            mesh.cell_region,
            mesh.regions,
            mesh.facets,
            mesh.facet_face,
            mesh.faces,
            Probes(points[self._probe_nodes], old.cell, old.weights, old.bar, old.names),
            tuple(
                MonitoringPoint(each.name, (abs(surface - cover),), 0.0, each.twin, (surface,))
                for each, surface in zip(mesh.monitoring_points, surfaces, strict=True)
            ),
            images,
            cover,
        )
