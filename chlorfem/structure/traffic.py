"""A section under traffic: the stress range in its bars, and its safety margin as flaws deepen."""

import math
from dataclasses import dataclass

import numpy as np

from chlorfem.arrays import Bools, Floats, Ints
from chlorfem.case import Case
from chlorfem.laws.corrosion import pit_loss
from chlorfem.laws.strength import strengths
from chlorfem.life.record import SimulationRecord
from chlorfem.structure.as_built import Built, Deterioration
from chlorfem.structure.section import Section
from chlorfem.structure.stresses import Shape


@dataclass(frozen=True, eq=False)
class Loaded:
    """An undamaged section under traffic. Arrays run over its bars."""

    section: Section
    diameters: Floats
    twins: Ints  # places among the mesh's probes
    least: float  # the moments of a cycle
    most: float

    def stress_ranges(self, snapped: Bools | bool = False) -> Floats:
        """The tensile stress range in each bar of the cracked section, without those `snapped`."""
        damaged = self._without(np.asarray(snapped, float))
        at_bars = (
            damaged.cracked_strain(each, damaged.shape.bars[:2]) for each in (self.least, self.most)
        )
        low, high = (np.fmax(each, 0.0) for each in at_bars)
        return damaged.laws.steel_modulus * np.abs(high - low)

    def margin(self, flaws: Floats) -> float:
        """Capacity less the moment (Eq. 23), with a flaw of the shape of a pit in each bar."""
        return self._without(pit_loss(flaws, self.diameters)).ultimate() - self.most

    def _without(self, shares: Floats) -> Section:
        intact = self.section
        bars = intact.shape.bars.copy()
        bars[2] *= 1 - shares
        return Section(intact.shape._replace(bars=bars), intact.laws, intact.force)

    def critical_size(self) -> float:
        """The flaw at which the section fails if every bar has it (Eq. 24); NaN if none does."""
        from scipy.optimize import brentq

        deepest = float(self.diameters.max())

        def margin(size: float) -> float:
            return self.margin(np.full(len(self.diameters), size))

        if margin(0.0) <= 0:
            return 0.0
        return float(brentq(margin, 0, deepest, xtol=1e-7)) if margin(deepest) < 0 else math.nan


def load(case: Case, record: SimulationRecord) -> Loaded:
    assert case.fatigue is not None
    if case.fatigue.girder:
        section, diameters, twins = _girder(case, record)
    else:
        built = Built(case, record.model.mesh)
        section, diameters, twins = (
            built.section(Deterioration()),
            built.diameters,
            built.fibres.twins,
        )
    least = case.fatigue.permanent_moment
    return Loaded(section, diameters, twins, least, least + case.fatigue.cyclic_moment)


def _girder(case: Case, record: SimulationRecord) -> tuple[Section, Floats, Ints]:
    """The bars as one, of their whole area, which corrodes as the slab's critical bar does."""
    assert case.fatigue and case.fatigue.girder and record.corroded
    girder, diameter = case.fatigue.girder, case.corrosion.bar_diameter or 0.0
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [girder.width, girder.height] / 2
    height = record.model.mesh.cover + (diameter - girder.height) / 2
    bars = np.array([[0.0], [height], [girder.bars * np.pi * diameter**2 / 4]])
    shape = Shape(np.hstack([corners, np.roll(corners, -1, axis=0)]), bars, bars)
    materials = strengths(girder.concrete_strength, girder.steel_strength, girder.steel_modulus)
    critical = record.corroded.radius_loss[-1].argmax(keepdims=True)
    return Section(shape, materials), np.array([diameter]), critical
