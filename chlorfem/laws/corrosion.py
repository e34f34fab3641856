"""Corrosion rates of depassivated steel, and the loss of section of a bar.

Current densities are in A/m², of which 0.01 is 1 µA/cm². Lengths are in m. An age is the time since
corrosion initiation, in s.
"""

import numpy as np
from scipy.special import expit

from chlorfem.arrays import Floats
from chlorfem.constants import YEAR

MICROAMPS_PER_CM2 = 0.01
# Faraday's law for iron: metres of steel for each A s/m², or 0.0116 mm a year at 1 µA/cm².
FARADAY = 0.0116e-3 / YEAR / MICROAMPS_PER_CM2

_DECAY = 0.29


def vu_stewart(age: Floats, water_cement: float, cover: float) -> Floats:
    """Vu and Stewart's corrosion current density, limited by oxygen through the cover. In A/m²."""
    return _first_year(water_cement, cover) * (age / YEAR) ** -_DECAY


def vu_stewart_age(radius_loss: float, water_cement: float, cover: float) -> float:
    """The age in s at which `vu_stewart` has taken `radius_loss` in m from a bar."""
    yearly = FARADAY * _first_year(water_cement, cover) * YEAR
    return float(YEAR * ((1 - _DECAY) * radius_loss / yearly) ** (1 / (1 - _DECAY)))


def _first_year(water_cement: float, cover: float) -> float:
    return float(0.85 * 37.8 * (1 - water_cement) ** -1.64 / (1e3 * cover) * MICROAMPS_PER_CM2)


def blend(age: Floats, early: Floats, late: float, centre: float, width: float) -> Floats:
    """From an early to a late current density in A/m² (Bastidas-Arteaga 2018, Eq. 6).

    The weights are assumed: a logistic step at the age `centre`, of `width` in s.
    """
    return early + (late - early) * expit((age - centre) / width)


def liu_weyers_state(total_chloride: Floats, temperature: Floats, resistance: float) -> Floats:
    """Liu and Weyers' current in A/m², without its age term (Flint et al. 2014, Eq. A.10).

    Chloride is in kg per m³ of concrete, temperature in K, and the resistance of the cover in ohms.
    """
    chloride = (1.69 * np.maximum(total_chloride, 0.0)) ** 0.7771
    return (
        chloride
        * np.exp(7.89 - 3006 / temperature - 1.16e-4 * resistance)
        * (MICROAMPS_PER_CM2 / 1.08)
    )


def liu_weyers_decay(age: Floats, earliest: float) -> Floats:
    """The age term of Liu and Weyers' law, as a factor on `liu_weyers_state`.

    It cannot be integrated from zero, so it is constant before the age `earliest`, in s.
    """
    return np.exp(2.24 * (np.maximum(age, earliest) / YEAR) ** -0.215)


def uniform_loss(radius_loss: Floats, diameter: Floats | float) -> Floats:
    """The fraction of a bar's area that uniform corrosion removes."""
    return 1 - np.maximum(1 - 2 * radius_loss / diameter, 0.0) ** 2


def pit_loss(depth: Floats, diameter: Floats | float) -> Floats:
    """The fraction of a bar's area lost in a pit of `depth` in m (Val and Melchers' pit model).

    The pit is round, and centred on the bar's surface. Their two cases, under and over a depth of
    d/√2, are one formula in these angles.
    """
    ratio = np.clip(depth / diameter, 0.0, 1.0)
    lens = 2 * np.arcsin(ratio) + 4 * ratio**2 * np.arccos(ratio)
    return (lens - 2 * ratio * np.sqrt(1 - ratio**2)) / np.pi


def area_loss(radius_loss: Floats, diameter: Floats | float, pitting: float | None) -> Floats:
    """The fraction of area lost: in a pit `pitting` times the uniform depth, or else uniformly."""
    if pitting is None:
        return uniform_loss(radius_loss, diameter)
    return pit_loss(pitting * radius_loss, diameter)


def radius_loss_for(share: Floats, diameter: Floats | float, pitting: float | None) -> Floats:
    """The inverse of `area_loss`, in m. Infinite for a fraction `share` over one."""
    if pitting is None:
        ratio = (1 - np.sqrt(np.maximum(1 - share, 0.0))) / 2
    else:
        ratio = pit_depth_for(share) / pitting
    return np.where(share > 1, np.inf, ratio * diameter)


def pit_depth_for(share: Floats) -> Floats:
    """The depth, over the diameter, of the pit that removes the fraction `share` of the area."""
    return np.interp(np.sqrt(np.clip(share, 0.0, 1.0)), _ROOT_SHARES, _DEPTHS)


_DEPTHS = np.linspace(0.0, 1.0, 2001)
_ROOT_SHARES = np.sqrt(pit_loss(_DEPTHS, 1.0))
