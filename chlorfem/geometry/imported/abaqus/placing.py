"""The positions of nodes: the translation and rotation of an instance, and the axes of *SYSTEM."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from chlorfem.arrays import Floats
from chlorfem.geometry.imported.abaqus.keywords import Keyword, Place, reals


class Move(NamedTuple):
    turn: Floats  # (3, 3)
    shift: Floats  # made after the turn

    def of(self, points: Floats) -> Floats:
        return points @ self.turn.T + self.shift


STILL = Move(np.eye(3), np.zeros(3))


def instance_move(keyword: Keyword) -> Move:
    """A translation, and then a rotation about the axis from a to b."""
    rows = [(place, reals(place, fields)) for place, fields in keyword.rows()]
    shift = _padded(rows.pop(0)[1], 3) if rows and len(rows[0][1]) <= 3 else np.zeros(3)
    if not rows:
        return Move(np.eye(3), shift)
    place, numbers = rows[-1]
    if len(rows) > 1 or len(numbers) != 7:
        raise place.fault(
            "is not a translation or rotation of an instance. Give a line of three numbers to "
            "translate it, and then a line of seven to rotate it."
        )
    start, end, degrees = np.array(numbers[:3]), np.array(numbers[3:6]), numbers[6]
    if degrees == 0:
        return Move(np.eye(3), shift)
    turn = Rotation.from_rotvec(degrees * _direction(end - start, place), degrees=True).as_matrix()
    return Move(turn, turn @ (shift - start) + start)


def local_axes(keyword: Keyword) -> Move:
    """From an origin, a point on the local x axis and a point in the local plane of x and y."""
    rows = [reals(place, fields) for place, fields in keyword.rows()]
    if not rows:
        return STILL
    origin, on_x = _padded(rows[0], 6).reshape(2, 3)
    if len(rows[0]) <= 3:
        return Move(np.eye(3), origin)
    if len(rows) > 1:
        x = _direction(on_x - origin, keyword.place)
        z = _direction(np.cross(x, _padded(rows[1], 3) - origin), keyword.place)
    else:  # the z axis stays
        x, z = _direction((on_x - origin) * [1, 1, 0], keyword.place), np.eye(3)[2]
    return Move(np.column_stack([x, np.cross(z, x), z]), origin)


def _padded(numbers: list[float], count: int) -> Floats:
    return np.array([*numbers, *[0.0] * count][:count])


def _direction(vector: Floats, place: Place) -> Floats:
    length = np.linalg.norm(vector)
    if not 0 < length < np.inf:
        raise place.fault("gives an axis with no direction. Give points that differ.")
    return vector / length
