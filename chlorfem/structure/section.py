"""The bending capacity of one section. Directions are in radians from sagging, towards +My."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.errors import SolverError
from chlorfem.laws.strength import Strengths
from chlorfem.structure import limit_states
from chlorfem.structure.limit_states import Goal, Plane
from chlorfem.structure.stresses import Shape, resultants

_DOMAIN_POINTS = 96


class Limits(NamedTuple):
    """Moments along one direction. NaN stands for a state that does not come before failure."""

    cracking: float
    yielding: float
    ultimate: float  # zero if the axial force alone is too much
    ductility: float  # the curvature at failure over that at yield


@dataclass(frozen=True, eq=False)
class Section:
    shape: Shape
    laws: Strengths
    force: float = 0.0

    def plane(self, state: int, direction: float, guess: float = math.nan) -> Plane:
        return self._towards(Goal(state, self.force, 0.0), direction, guess)

    def ultimate(self, direction: float = 0.0) -> float:
        return float(np.fmax(_moment(self.plane(limit_states.ULTIMATE, direction), direction), 0.0))

    def limits(self, direction: float) -> Limits:
        last = self.plane(limit_states.ULTIMATE, direction)
        if not _moment(last, direction) > 0:
            return Limits(math.nan, math.nan, 0.0, math.nan)
        cracks = self.plane(limit_states.CRACKING, direction, last.angle)
        yields = self.plane(limit_states.YIELD, direction, last.angle)
        bend = _curvature(yields, direction)
        ductility = _curvature(last, direction) / bend if bend > 0 else math.nan
        cracking, yielding, ultimate = (_moment(each, direction) for each in (cracks, yields, last))
        if not (ductility >= 1 and self.shape.bars[2].any()):
            yielding = ductility = math.nan
        return Limits(cracking, yielding, ultimate, ductility)

    def curve(self, direction: float, points: int) -> Floats:
        """(2, points): curvature and moment up to failure, closest together where it cracks."""
        last = self.plane(limit_states.ULTIMATE, direction)
        curve = np.full((2, points), np.nan)
        if not _moment(last, direction) > 0:
            return curve
        kinks = [
            self.plane(each, direction, last.angle)
            for each in (limit_states.CRACKING, limit_states.YIELD)
        ]
        planes = [last, *(each for each in kinks if each.curvature < last.curvature)]
        for share in np.linspace(0, 1, points - len(planes) + 2)[1:-1] ** 2.5:
            goal = Goal(limit_states.CURVATURE, self.force, float(share * last.curvature))
            planes.append(self._towards(goal, direction, last.angle))
        pairs = np.array([(_curvature(p, direction), _moment(p, direction)) for p in planes])
        return pairs[np.argsort(pairs[:, 0])].T

    def domain(self) -> Floats:
        """(2, points): Mz and My at failure as the neutral axis turns once round."""
        width, height = np.ptp(self.shape.sides[:, :2], axis=0)
        turn = np.linspace(0, 2 * np.pi, _DOMAIN_POINTS + 1)
        goal = Goal(limit_states.ULTIMATE, self.force, 0.0)
        angles = np.arctan2(np.sin(turn) / width, np.cos(turn) / height).tolist()
        return np.array(
            [limit_states.plane_at(self.shape, self.laws, goal, a)[3:] for a in angles]
        ).T

    def cracked_strain(self, moment: float, points: Floats) -> Floats:
        """The strain at (2, points) under a sagging `moment`, with no concrete in tension.

        If the section cannot carry the moment, the strain is that at failure, or else NaN.
        """
        cracked = Section(self.shape, self.laws._replace(tensile=0.0), self.force)
        direction = 0.0 if moment >= 0 else math.pi
        last = cracked.plane(limit_states.ULTIMATE, direction)
        strain, curvature, angle = last[:3]
        if abs(moment) < _moment(last, direction):
            strain, curvature, angle = cracked._carrying(moment, last)
        return strain - curvature * (points[0] * math.sin(angle) + points[1] * math.cos(angle))

    def _carrying(self, moment: float, last: Plane) -> tuple[float, float, float]:
        """The plane in balance with a moment under that of `last`, the plane at failure."""
        from scipy import optimize

        width, height = np.ptp(self.shape.sides[:, :2], axis=0).tolist()
        scale = abs(last.mz) + abs(self.force) * height
        weights = np.array([height, 1.0, height / width]) / scale

        def plane(x: Floats) -> tuple[float, float, float]:  # from strains in thousandths
            along_y, along_x = 1e-3 * x[1] / height, 1e-3 * x[2] / width
            return 1e-3 * x[0], math.hypot(along_x, along_y), math.atan2(along_x, along_y)

        def misfit(x: Floats) -> Floats:
            carried = resultants(self.shape, self.laws, *plane(x))
            return np.subtract(carried, (self.force, moment, 0.0)) * weights

        bend = last.curvature * np.array(
            [height * math.cos(last.angle), width * math.sin(last.angle)]
        )
        failure = 1e3 * np.array([last.strain, *bend])
        if moment == 0 and self.force == 0:
            return 0.0, 0.0, 0.0
        for share, method in ((0.05, "hybr"), (0.15, "lm"), (0.5, "lm"), (0.005, "lm")):
            found = optimize.root(misfit, share * failure + 1e-4, method=method)
            if np.abs(found.fun).max() < 1e-5:
                return plane(found.x)
        raise SolverError(
            f"No strain distribution was found that carries a moment of {moment / 1e3:.4g} kN m."
        )

    def _towards(self, goal: Goal, direction: float, guess: float) -> Plane:
        start = direction if math.isnan(guess) else guess
        return limit_states.plane_towards(self.shape, self.laws, goal, direction, start)


def _moment(plane: Plane, direction: float) -> float:
    return plane.mz * math.cos(direction) + plane.my * math.sin(direction)


def _curvature(plane: Plane, direction: float) -> float:
    return plane.curvature * math.cos(plane.angle - direction)
