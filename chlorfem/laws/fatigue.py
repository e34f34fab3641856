"""Fatigue crack growth in a bar (Bastidas-Arteaga 2018, Eq. 8 to 14). Sizes are in m."""

from collections.abc import Callable

import numpy as np

from chlorfem.arrays import Floats

SNAPS = 0.5  # the size of a crack, over the diameter, at which `notch` has no bound
_LONG_CRACK = 9e6  # Pa √m


def notch(ratio: Floats) -> Floats:
    """The geometry factor Y for a crack of `ratio` diameters. Assumed: the paper omits it."""
    return np.polyval([5.85, -10.244, 7.344, -3.08, 1.121], ratio) / (1 - 2 * ratio) ** 1.5


def intensity(size: Floats, stress_range: float, factor: Floats | float) -> Floats:
    """The stress intensity factor range ΔK in Pa √m, from a stress range in Pa (Eq. 10)."""
    return stress_range * factor * np.sqrt(np.pi * size)


def paris(intensity_range: Floats) -> Floats:
    """Paris' law for medium and long cracks: growth in m per cycle, from ΔK in Pa √m (Eq. 9)."""
    mega = intensity_range / 1e6
    return np.where(intensity_range <= _LONG_CRACK, 3.83e-29 * mega**20.863, 3.16e-12 * mega**3.143)


def cycles_left(
    sizes: Floats, stress_range: float, diameter: float, shape: Callable[[Floats], Floats] = notch
) -> Floats:
    """The number of cycles that grow a crack from each of the rising `sizes` to the last (Eq. 14).

    `stress_range` is in Pa. Between two sizes the growth is taken as a power of the size, which it
    is at constant Y.
    """
    growth = paris(intensity(sizes, stress_range, shape(sizes / diameter)))
    per_log_size = sizes / np.maximum(growth, 1e-250)
    fall = np.diff(np.log(per_log_size))
    mean = per_log_size[:-1] * np.where(fall == 0, 1, np.expm1(fall) / np.where(fall == 0, 1, fall))
    pieces = mean * np.diff(np.log(sizes))
    return np.append(pieces[::-1].cumsum()[::-1], 0.0)
