"""Moving points to the cover depth, where two or more faces may bound them."""

from collections.abc import Sequence

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.geometry.rules import mm
from chlorfem.geometry.simplices import Simplices

CORNER = np.radians(19.0)  # a smaller turn is part of a curve
_ROUNDS = 40  # enough to close on a corner of 30°
_MOST_NAMED = 6


def settle(surface: Simplices, seeds: Floats, cover: float) -> tuple[Floats, Bools]:
    """Put each point a cover from its nearest face, again and again, and say which come to rest.

    One in a corner comes to rest a cover from each face. One in a thin flange never does.
    """
    points, moving = seeds.copy(), np.arange(len(seeds))
    for _ in range(_ROUNDS):
        near = surface.nearest(points[moving])
        off = np.abs(near.distance - cover) > 1e-4 * cover
        away = points[moving] - near.foot
        points[moving] = near.foot + away * (cover / np.maximum(near.distance, 1e-12))[:, None]
        moving = moving[off]
        if not len(moving):
            break
    return points, ~np.isin(np.arange(len(seeds)), moving)


def thin_warning(names: Sequence[str], cover: float) -> tuple[str, ...]:
    if not names:
        return ()
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return (
        f"No steel is monitored at {', '.join(names[:_MOST_NAMED])}{more}: the concrete there is "
        f"too thin for {mm(cover)} of cover to every exposed face. Any steel there has less cover "
        "and will corrode sooner than this result says. To monitor it, list the bars.",
    )
