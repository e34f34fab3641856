"""The force and moments that a plane of strain gives in a section.

The outline is integrated side by side, by Green's theorem. Concrete that is lost, or displaced by
bars, is then taken away as points. Coordinates count from where the axial force acts.

A plane is `strain − curvature × s`, where s = x sin(angle) + y cos(angle) runs towards the
compressed side. Mz is positive when it compresses the top, and My the right.
"""

import math
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.laws import strength
from chlorfem.laws.strength import Strengths
from chlorfem.structure.jit import entry, inner

_concrete = inner(strength.concrete_stress)
_steel = inner(strength.steel_stress)
cracking_strain = inner(strength.cracking_strain)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


class Shape(NamedTuple):
    sides: Floats  # (sides, 4): x and y of the start, then of the end; concrete is on the left
    voids: Floats  # (3, points): x, y and the area of concrete that is not there
    bars: Floats  # (3, bars): x, y and the area of steel


@entry
def resultants(
    shape: Shape, laws: Strengths, strain: float, curvature: float, angle: float
) -> tuple[float, float, float]:
    """N, Mz and My."""
    sine, cosine = math.sin(angle), math.cos(angle)
    force, by_x, by_y = _outline(shape.sides, laws, strain, curvature, sine, cosine)
    along_x, along_y = curvature * sine, curvature * cosine
    voids, bars = shape.voids, shape.bars
    for point in range(voids.shape[1]):
        x, y = voids[0, point], voids[1, point]
        load = voids[2, point] * _concrete(strain - along_x * x - along_y * y, laws)
        force, by_x, by_y = force - load, by_x - load * x, by_y - load * y
    for bar in range(bars.shape[1]):
        x, y = bars[0, bar], bars[1, bar]
        load = bars[2, bar] * _steel(strain - along_x * x - along_y * y, laws)
        force, by_x, by_y = force + load, by_x + load * x, by_y + load * y
    return force, -by_y, -by_x


@inner
def _outline(
    sides: Floats, laws: Strengths, strain: float, curvature: float, sine: float, cosine: float
) -> tuple[float, float, float]:
    """The integrals of stress, and of stress times x and y, inside the sides."""
    cracks = cracking_strain(laws)
    kinks = (-1.0, 0.0, cracks / 2, cracks * (1 + 1e-7))
    force = by_s = by_t = 0.0
    for side in range(len(sides)):
        x0, y0, x1, y1 = sides[side, 0], sides[side, 1], sides[side, 2], sides[side, 3]
        s0, t0 = x0 * sine + y0 * cosine, x0 * cosine - y0 * sine
        ds, dt = x1 * sine + y1 * cosine - s0, x1 * cosine - y1 * sine - t0
        first, change = strain - curvature * s0, -curvature * ds
        for piece in range(3):
            start, end = _between(first, change, kinks[piece], kinks[piece + 1])
            if end <= start:
                continue
            for node in range(len(_NODES)):
                share = start + (end - start) * _NODES[node]
                t = t0 + share * dt
                load = _concrete(first + share * change, laws) * t * ds
                load *= (end - start) * _WEIGHTS[node]
                force, by_s, by_t = force + load, by_s + load * (s0 + share * ds), by_t + load * t
    by_t /= 2
    return force, by_s * sine + by_t * cosine, by_s * cosine - by_t * sine


@inner
def _between(first: float, change: float, low: float, high: float) -> tuple[float, float]:
    """The part of a side, from 0 to 1, whose strain lies between two values."""
    if change == 0:
        return 0.0, 1.0 if low < first <= high else 0.0
    one, other = (low - first) / change, (high - first) / change
    return max(min(one, other), 0.0), min(max(one, other), 1.0)
