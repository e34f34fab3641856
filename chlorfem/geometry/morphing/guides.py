"""The lines and arcs that nodes of a plane mesh must stay on: its sides, mirrors and joints."""

from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.case import Case
from chlorfem.geometry.mesh import Mesh
from chlorfem.geometry.rules import EXACT, repair_depth
from chlorfem.geometry.sections.layout import Layout
from chlorfem.geometry.sections.outline import heading
from chlorfem.geometry.sections.symmetry import Sector

NEAR = 10 * EXACT
_PARALLEL = 1e-3  # the sine of the angle under which two lines fix no point


class Unguided(Exception):
    """The mesh has a side or a joint that follows none of the known lines and arcs."""


class Lines(NamedTuple):
    """The same entry is the same side, mirror or piece of joint in every sample."""

    normal: Floats  # (lines, 2)
    offset: Floats  # (lines,): a point x is on a line if normal · x is this
    centre: Floats  # (arcs, 2)
    radius: Floats  # (arcs,)


class Guides:
    """Which nodes lie on which lines and arcs. `fixed` are those of `nodes` that cannot slide."""

    def __init__(self, case: Case, layout: Layout, sector: Sector, mesh: Mesh) -> None:
        lines, points = self.lines(case, layout, sector), mesh.points
        ends = _seams(mesh)
        on_line = (np.abs(points[ends] @ lines.normal.T - lines.offset) < NEAR).all(axis=1)
        distance = np.linalg.norm(points[ends][:, :, None] - lines.centre, axis=3)
        on_arc = (np.abs(distance - lines.radius) < 2 * layout.sag + NEAR).all(axis=1)
        on_arc[on_line.any(axis=1)] = False
        if not (on_line.any(axis=1) | on_arc.any(axis=1)).all():
            raise Unguided
        self._node, self._line = _pairs(ends, on_line)
        self._arc_node, self._arc = _pairs(ends, on_arc)
        spoke = points[self._arc_node] - lines.centre[self._arc]
        self._spoke = spoke / lines.radius[self._arc, None]
        # For each node on a line: its first line, and the one most nearly square to that.
        nodes, first, owner = np.unique(self._node, return_index=True, return_inverse=True)
        one, other = lines.normal[self._line[first]][owner], lines.normal[self._line]
        sine = np.abs(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])
        second = np.lexsort((-sine, owner))[first]
        crossing = sine[second] > _PARALLEL
        self._sliding, self._rail = nodes[~crossing], self._line[first][~crossing]
        self._corners = nodes[crossing]
        self._corner_lines = np.column_stack([self._line[first], self._line[second]])[crossing]
        self.fixed = np.union1d(self._corners, self._arc_node)
        self.nodes = np.union1d(nodes, self._arc_node)

    @staticmethod
    def lines(case: Case, layout: Layout, sector: Sector) -> Lines:
        outline, cut = layout.outline, layout.cut
        sides = outline.sides
        straight: list[tuple[Floats, Floats]] = []  # normals, and a point on each line
        arcs: list[tuple[Floats, float]] = []
        if outline.radius is None:
            straight.append((sides.normal, sides.start))
        else:
            arcs.append((np.zeros(2), outline.radius))
        if sector.mirrors:
            angles = sector.start + np.pi / 2 + np.array([0.0, np.pi / sector.mirrors])
            straight.append((heading(angles), np.tile(sector.centre, (2, 1))))
        if cut and cut.core is not None:
            arcs.append((outline.centre, cut.core))
        elif cut and cut.depth is not None:
            straight.append((sides.normal, sides.start + cut.depth * sides.normal))
            arcs += [(corner, cut.depth) for corner in sides.start]
        elif case.repair and case.repair.heights:
            depth = repair_depth(case.repair, layout.cover)
            straight.append((sides.normal, sides.start + depth * sides.normal))
            upward = np.array([[0.0, 1.0], [0.0, 1.0]])
            straight.append((upward, upward * np.array(case.repair.heights)[:, None]))
        elif case.repair and case.repair.outline:
            corners = np.array(case.repair.outline)
            along = np.roll(corners, -1, axis=0) - corners
            straight.append((heading(np.arctan2(along[:, 0], -along[:, 1])), corners))
        normal, point = (
            np.vstack([np.empty((0, 2)), *(each[k] for each in straight)]) for k in (0, 1)
        )
        centres = np.array([centre for centre, _ in arcs]).reshape(-1, 2)
        return Lines(normal, (normal * point).sum(axis=1), centres, np.array([r for _, r in arcs]))

    def settle(self, points: Floats, lines: Lines) -> None:
        """Put each guided node at the nearest position that its lines and arcs allow."""
        normal, sliding = lines.normal[self._rail], points[self._sliding]
        miss = (sliding * normal).sum(axis=1) - lines.offset[self._rail]
        points[self._sliding] = sliding - miss[:, None] * normal
        points[self._arc_node] = self._on_arcs(lines)
        pair = self._corner_lines
        crossings = np.linalg.solve(lines.normal[pair], lines.offset[pair][..., None])
        points[self._corners] = crossings[..., 0]

    def hold(self, points: Floats, lines: Lines) -> bool:
        """Whether every node is on all its guides, which a change of their pattern prevents."""
        miss = (points[self._node] * lines.normal[self._line]).sum(axis=1) - lines.offset[
            self._line
        ]
        astray = points[self._arc_node] - self._on_arcs(lines)
        return bool(max(np.abs(miss).max(initial=0), np.abs(astray).max(initial=0)) < NEAR)

    def _on_arcs(self, lines: Lines) -> Floats:
        return lines.centre[self._arc] + lines.radius[self._arc, None] * self._spoke


def _seams(mesh: Mesh) -> Ints:
    """(edges, 2): the edges on the rim of the mesh, or between two regions."""
    edges = np.sort(mesh.cells[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    sided = np.column_stack([edges, np.repeat(mesh.cell_region, 3)])
    distinct, count = np.unique(sided, axis=0, return_counts=True)
    return np.unique(distinct[count == 1, :2], axis=0)


def _pairs(ends: Ints, on: np.ndarray) -> tuple[Ints, Ints]:
    """Each node with each guide that one of its edges follows, sorted by node."""
    edge, guide = np.nonzero(on)
    pairs = np.unique(np.column_stack([ends[edge].ravel(), np.repeat(guide, 2)]), axis=0)
    return pairs[:, 0], pairs[:, 1]
