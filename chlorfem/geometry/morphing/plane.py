"""Moving the nodes of a plane mesh to fit a section that differs a little from its own."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.special import xlogy

from chlorfem.arrays import Floats, Ints
from chlorfem.case import Case
from chlorfem.geometry.locate import triangle_cells
from chlorfem.geometry.mesh import Mesh, Probes
from chlorfem.geometry.meshing.plane import fold_locations, is_wedge, solved_sector
from chlorfem.geometry.morphing.guides import NEAR, Guides, Unguided
from chlorfem.geometry.morphing.slab import GROWN, SHRUNK, Stretch, stops_of
from chlorfem.geometry.rules import EXACT
from chlorfem.geometry.sections.faces import Plane
from chlorfem.geometry.sections.layout import Layout, make_layout
from chlorfem.geometry.sections.symmetry import Sector

_MOST_WEIGHTS = 20_000_000  # nodes times guided nodes


def plane_template(case: Case, mesh: Mesh) -> "PlaneTemplate | None":
    try:
        return PlaneTemplate(case, mesh)
    except (Unguided, np.linalg.LinAlgError):
        return None


class PlaneTemplate:
    def __init__(self, case: Case, mesh: Mesh) -> None:
        self.mesh = mesh
        layout = _layout(case)
        self._names = [location.name for location in layout.locations]
        self._sector = solved_sector(case, layout, mesh)
        self._inverse = np.linalg.inv(_edges(mesh.points, mesh.cells))
        self._replaced = np.array([int(each.replaced) for each in mesh.regions])[mesh.cell_region]
        probes = mesh.probes
        self._probe_nodes = mesh.cells[probes.cell, probes.weights.argmax(axis=1)]
        self._mover = (_Wedge if is_wedge(case, layout) else _Spline)(
            case, layout, self._sector, mesh
        )

    def morph(self, case: Case) -> Mesh | None:
        layout = _layout(case)
        if [location.name for location in layout.locations] != self._names:
            return None
        sector = replace(self._sector, centre=layout.outline.centre)
        points = self._mover.move(case, layout, sector)
        if points is None or not self._acceptable(points):
            return None
        monitored, names, at, bar = fold_locations(layout, sector)
        return replace(
            self.mesh,
            points=points,
            probes=Probes(at, *self._locate(points, at), bar, names),
            watched=monitored,
            images=sector.images,
            cover=layout.cover,
            boundary=layout.outline.sides,
            warnings=layout.warnings,
        )

    def _acceptable(self, points: Floats) -> bool:
        """Whether no cell is turned over, or much shrunk or stretched in any direction."""
        (a, b), (c, d) = (self._inverse @ _edges(points, self.mesh.cells)).transpose(1, 2, 0)
        turn, shear = np.hypot(a + d, b - c) / 2, np.hypot(a - d, b + c) / 2
        return bool((turn - shear).min() >= SHRUNK and (turn + shear).max() <= GROWN)

    def _locate(self, points: Floats, at: Floats) -> tuple[Ints, Floats]:
        nodes, probes = points[self._probe_nodes], self.mesh.probes
        if nodes.shape == at.shape and np.abs(nodes - at).max() < EXACT:
            return probes.cell, probes.weights
        return triangle_cells(points, self.mesh.cells, self._replaced, at)


class _Wedge:
    """A circle whose field depends on depth alone is stretched along its radius."""

    def __init__(self, case: Case, layout: Layout, sector: Sector, mesh: Mesh) -> None:
        radius, distance = layout.outline.radius or 0.0, np.hypot(*mesh.points.T)
        self._outward = mesh.points / np.maximum(distance, EXACT)[:, None]
        self._stretch = Stretch(radius - distance, stops_of(case, radius))

    def move(self, case: Case, layout: Layout, sector: Sector) -> Floats | None:
        radius = layout.outline.radius or 0.0
        depths = self._stretch.to(stops_of(case, radius))
        return None if depths is None else (radius - depths)[:, None] * self._outward


class _Spline:
    """Moves corners and probes to their new positions, and the other nodes with them.

    Nodes on sides, mirrors and joints slide along those. A thin-plate spline moves the rest.
    """

    def __init__(self, case: Case, layout: Layout, sector: Sector, mesh: Mesh) -> None:
        self._points = points = mesh.points
        # A bar is held by its point nearest to the surface, even where another face comes nearer.
        self._facing = np.array(
            [
                (location.critical[0] - location.centre) / (location.diameter or 1)
                for location in layout.locations
            ]
        )
        self._guides = guides = Guides(case, layout, sector, mesh)
        steel = self._steel(layout, sector)
        gap, nodes = KDTree(points).query(steel)
        # Steel between nodes takes the nearest along, if that one is free to go.
        held = np.flatnonzero((gap < NEAR) | ~np.isin(nodes, guides.nodes))
        self._pin_nodes, first = np.unique(nodes[held], return_index=True)
        self._pins = held[first]
        self._beside = points[self._pin_nodes] - steel[self._pins]
        self._fixed = np.union1d(guides.fixed, self._pin_nodes)
        self._guided = np.union1d(guides.nodes, self._pin_nodes)
        if len(points) * len(self._guided) > _MOST_WEIGHTS:
            raise Unguided
        self._first_guess = _spline(points[self._fixed], points[self._guided])
        self._weights = _spline(points[self._guided], points)

    def move(self, case: Case, layout: Layout, sector: Sector) -> Floats | None:
        old, fixed, guided = self._points, self._fixed, self._guided
        lines = self._guides.lines(case, layout, sector)
        pins = self._steel(layout, sector)[self._pins] + self._beside
        new = old.copy()
        self._guides.settle(new, lines)
        new[self._pin_nodes] = pins
        new[guided] = old[guided] + self._first_guess @ (new[fixed] - old[fixed])
        self._guides.settle(new, lines)
        new[self._pin_nodes] = pins
        if not self._guides.hold(new, lines):
            return None
        moved = old + self._weights @ (new[guided] - old[guided])
        moved[guided] = new[guided]
        return moved

    def _steel(self, layout: Layout, sector: Sector) -> Floats:
        centres = np.array([location.centre for location in layout.locations])
        diameters = np.array([[location.diameter] for location in layout.locations])
        return sector.fold(centres + diameters * self._facing)


def _layout(case: Case) -> Layout:
    assert isinstance(case.section, Plane)
    return make_layout(case.section, case.repair, case.refinement)


def _edges(points: Floats, cells: Ints) -> Floats:
    return points[cells[:, 1:]] - points[cells[:, :1]]


def _spline(known: Floats, wanted: Floats) -> Floats:
    """(wanted, known): the weights of the least bent surface through values at `known`."""
    centre, size = known.mean(axis=0), np.ptp(known, axis=0).max()

    def terms(points: Floats) -> Floats:
        squares = cdist(points, known, "sqeuclidean") / size**2
        return np.column_stack(
            [xlogy(squares, squares), np.ones(len(points)), (points - centre) / size]
        )

    count, rows = len(known), terms(known)
    system = np.vstack([rows, np.hstack([rows[:, count:].T, np.zeros((3, 3))])])
    return np.ascontiguousarray(np.linalg.solve(system, terms(wanted).T)[:count].T)
