"""The cross-section of a case as built, and after deterioration."""

from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.schema.capacity import Workmanship
from chlorfem.case.schema.section import Circle
from chlorfem.geometry.mesh import Boundary, Mesh
from chlorfem.geometry.sections.outline import project
from chlorfem.laws.corrosion import area_loss
from chlorfem.laws.strength import strengths
from chlorfem.structure.fibres import fibres_of, lost_concrete
from chlorfem.structure.section import Section
from chlorfem.structure.stresses import Shape


class Deterioration(NamedTuple):
    """The deterioration of a section at one time. A dose is the integral of chloride over time."""

    concrete_dose: Floats | None = None  # (regions × nodes,)
    steel_dose: Floats | None = None  # (5, bars), at `Fibres.around_bars`
    radius_loss: Floats | None = None  # for each of the mesh's probes


class Built:
    """The section as built, with any random deviations of its outline and bars."""

    def __init__(self, case: Case, mesh: Mesh) -> None:
        assert case.capacity is not None
        self.capacity = given = case.capacity
        self.fibres = fibres = fibres_of(mesh)
        self.laws = strengths(
            given.concrete_strength,
            given.steel_strength,
            given.steel_modulus,
            given.concrete_strain_limit,
            given.steel_strain_limit,
        )
        self._pitting = case.corrosion.pitting
        self.sides, self.bars, self.diameters = fibres.sides, fibres.bars, fibres.diameters
        moved = np.zeros_like(fibres.bars)
        if given.scatter and given.scatter.seed is not None:
            moved = self._scatter(given.scatter, mesh.boundary, isinstance(case.section, Circle))
        self._stencil = _stencil(moved / (fibres.diameters[:, None] / 2))
        self.areas = np.pi * self.diameters**2 / 4

    def steel_loss(self, deterioration: Deterioration) -> Floats:
        """The fraction of each bar's area that is lost."""
        if self.capacity.steel_damage and deterioration.steel_dose is not None:
            return (self.capacity.steel_damage.rate * self._at_bars(deterioration.steel_dose)).clip(
                0, 1
            )
        if deterioration.radius_loss is not None:
            return area_loss(
                deterioration.radius_loss[self.fibres.twins], self.diameters, self._pitting
            )
        return np.zeros(len(self.bars))

    def section(self, deterioration: Deterioration, steel_loss: Floats | None = None) -> Section:
        lost = self.steel_loss(deterioration) if steel_loss is None else steel_loss
        voids = np.vstack([self.bars.T, self.areas * self.fibres.displaces])
        if (damage := self.capacity.concrete_damage) and deterioration.concrete_dose is not None:
            at_bars = self._at_bars(self.fibres.around_bars.read(deterioration.concrete_dose))
            voids[2] *= 1 - (damage.rate * at_bars).clip(0, 1)
            gone = lost_concrete(self.fibres.pieces, deterioration.concrete_dose, damage.rate)
            voids = np.hstack([voids, gone])
        bars = np.vstack([self.bars.T, self.areas * (1 - lost)])
        shape = Shape(*map(np.ascontiguousarray, (self.sides, voids, bars)))
        return Section(shape, self.laws, self.capacity.axial_force)

    def _at_bars(self, around: Floats) -> Floats:
        return (self._stencil * around).sum(axis=0)

    def _scatter(self, scatter: Workmanship, sides: Boundary | None, circular: bool) -> Floats:
        """Move the corners and the bars. Gives each bar's move against its nearest exposed side."""
        random = np.random.default_rng(scatter.seed)
        moves = scatter.bar_position * random.standard_normal(self.bars.shape)
        sizes = 1 + scatter.bar_diameter * random.standard_normal(len(self.bars))
        drawn, self.bars = self.bars, self.bars + moves
        self.diameters = self.diameters * np.maximum(sizes, 1e-3)
        if sides is None or not scatter.outline:
            return moves
        start, end = self.sides[:, :2], self.sides[:, 2:]
        corners = scatter.outline * random.standard_normal(start.shape)
        if circular:
            corners = corners[0, 0] * start / np.hypot(*start.T)[:, None]
        self.sides = self.sides + np.hstack([corners, corners[sides.following]])
        feet = project(drawn[:, None], start, end)
        gaps = np.square(feet - drawn[:, None]).sum(axis=2)
        side = np.where(sides.exposed, gaps, np.inf).argmin(axis=1)
        along = np.hypot(*(feet[np.arange(len(side)), side] - start[side]).T) / sides.length[side]
        face = corners[side] + along[:, None] * (corners[sides.following[side]] - corners[side])
        return moves - (face * sides.normal[side]).sum(axis=1)[:, None] * sides.normal[side]


def _stencil(moves: Floats) -> Floats:
    """(5, bars): weights that read a parabola each way, at moves measured in radii."""
    x, y = moves.T
    return np.array(
        [1 - x * x - y * y, x * (x - 1) / 2, x * (x + 1) / 2, y * (y - 1) / 2, y * (y + 1) / 2]
    )
