"""The planes of strain at which a section cracks, yields and fails, under a given axial force.

For one angle of the neutral axis, each state is a line of planes from more tension to more
compression, on which the first plane that carries the force is sought. An outer search turns the
axis until the moment has the direction asked for.
"""

import math
from typing import NamedTuple

from chlorfem.laws.strength import Strengths
from chlorfem.structure.jit import entry, inner
from chlorfem.structure.stresses import Shape, cracking_strain, resultants

CRACKING, YIELD, ULTIMATE, CURVATURE = range(4)

_SCAN = 24  # planes tried on a line whose end does not carry the force, since concrete softens
_MOST_TRIES = 60

type Pair = tuple[float, float]
type Bracket = tuple[float, float, float, float]  # two places and their values, the newer last


class Goal(NamedTuple):
    state: int
    force: float
    curvature: float = 0.0  # for CURVATURE


class Plane(NamedTuple):
    """NaN throughout if the section has no such state."""

    strain: float
    curvature: float
    angle: float
    mz: float
    my: float


@entry
def plane_at(shape: Shape, laws: Strengths, goal: Goal, angle: float) -> Plane:
    """The state with its neutral axis at `angle`."""
    bottom, steel, top = _extent(shape, angle)
    crushing = -laws.concrete_limit
    if goal.state == CURVATURE:
        bend = goal.curvature
        ends = (laws.steel_limit + bend * steel, bend), (crushing + bend * top, bend)
        return _on_line(shape, laws, goal.force, angle, ends[0], ends[1])
    pivot, strain = steel, laws.steel_limit
    if goal.state == CRACKING:
        pivot, strain = bottom, cracking_strain(laws)
    elif goal.state == YIELD:
        strain = laws.steel / laws.steel_modulus
    bend = (strain - crushing) / (top - pivot)
    balanced = (strain + bend * pivot, bend)
    if goal.state == ULTIMATE and resultants(shape, laws, *balanced, angle)[0] > goal.force:
        return _on_line(shape, laws, goal.force, angle, balanced, (crushing, 0.0))
    return _on_line(shape, laws, goal.force, angle, (strain, 0.0), balanced)


@entry
def plane_towards(
    shape: Shape, laws: Strengths, goal: Goal, direction: float, guess: float
) -> Plane:
    """The state whose moment lies along `direction`, from a `guess` of its angle."""
    plane = plane_at(shape, laws, goal, guess)
    bracket = (guess, _across(plane, direction), guess, _across(plane, direction))
    step = -math.copysign(0.01, bracket[1])
    for _ in range(_MOST_TRIES):
        old, at_old, new, at_new = bracket
        if not abs(at_new) > 1e-5 * math.hypot(plane.mz, plane.my):
            break
        if at_old * at_new < 0:
            if abs(new - old) < 1e-7:
                break
            angle = _next(bracket)
        elif abs(new - direction) > math.pi / 2:
            return _none()
        else:
            angle, step = new + step, math.copysign(min(3 * abs(step), 0.15), step)
        plane = plane_at(shape, laws, goal, angle)
        value = _across(plane, direction)
        found = at_old * at_new < 0
        bracket = _narrow(bracket, angle, value) if found else (new, at_new, angle, value)
    return plane


@inner
def _across(plane: Plane, direction: float) -> float:
    return plane.my * math.cos(direction) - plane.mz * math.sin(direction)


@inner
def _none() -> Plane:
    return Plane(math.nan, math.nan, math.nan, math.nan, math.nan)


@inner
def _extent(shape: Shape, angle: float) -> tuple[float, float, float]:
    """How far towards the compressed side lie the lowest concrete, the lowest bar and the top."""
    sine, cosine = math.sin(angle), math.cos(angle)
    bottom, steel, top = math.inf, math.inf, -math.inf
    for side in range(len(shape.sides)):
        height = shape.sides[side, 0] * sine + shape.sides[side, 1] * cosine
        bottom, top = min(bottom, height), max(top, height)
    for bar in range(shape.bars.shape[1]):
        if shape.bars[2, bar] > 0:
            steel = min(steel, shape.bars[0, bar] * sine + shape.bars[1, bar] * cosine)
    return bottom, steel if steel < top else bottom, top


@inner
def _on_line(
    shape: Shape, laws: Strengths, force: float, angle: float, start: Pair, end: Pair
) -> Plane:
    """The first plane from `start` to `end`, each a strain and a curvature, to carry `force`."""
    low, high = 0.0, 1.0
    at_low = resultants(shape, laws, *start, angle)[0] - force
    at_high = resultants(shape, laws, *end, angle)[0] - force
    if at_low < 0:
        return _none()
    tried = 0
    while at_high > 0:
        tried += 1
        if tried == _SCAN:
            return _none()
        high = tried / _SCAN
        at_high = resultants(shape, laws, *_along(start, end, high), angle)[0] - force
    bracket, close = (low, at_low, high, at_high), 1e-9 * (at_low - at_high)
    strain = curvature = carried = mz = my = math.nan
    for _ in range(_MOST_TRIES):
        share = _next(bracket)
        strain, curvature = _along(start, end, share)
        carried, mz, my = resultants(shape, laws, strain, curvature, angle)
        if abs(carried - force) <= close:
            return Plane(strain, curvature, angle, mz, my)
        bracket = _narrow(bracket, share, carried - force)
        if abs(bracket[2] - bracket[0]) < 1e-9:
            break
    # The force jumps where the concrete at a bar cracks, and the balance lies within that jump.
    other = resultants(shape, laws, *_along(start, end, bracket[0]), angle)
    part = (carried - force) / (carried - other[0])
    return Plane(strain, curvature, angle, mz + part * (other[1] - mz), my + part * (other[2] - my))


@inner
def _along(start: Pair, end: Pair, share: float) -> Pair:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


@inner
def _next(bracket: Bracket) -> float:
    """False position, but halving where that would hardly move."""
    old, at_old, new, at_new = bracket
    share = at_new / (at_new - at_old)
    return new + (old - new) * (share if 1e-12 < share < 0.999 else 0.5)


@inner
def _narrow(bracket: Bracket, place: float, value: float) -> Bracket:
    """Anderson and Björck's step, which shrinks the value at an end that stays."""
    old, at_old, new, at_new = bracket
    if value * at_new < 0:
        return new, at_new, place, value
    shrink = 1 - value / at_new
    return old, at_old * (shrink if shrink > 0 else 0.5), place, value
