"""The corrosion rate of a case, as a factor for the state of the concrete times one for age."""

from functools import lru_cache

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case.schema.corrosion import ConstantRate, LiuWeyers, Rate
from chlorfem.constants import YEAR
from chlorfem.laws import corrosion as laws
from chlorfem.limits import LIFE_YEARS
from chlorfem.transport.engine import TEMPERATURE, TOTAL

# Ages 2 % apart, between which a straight line misses the integral by under 1e-4 of it.
_AGES = np.concatenate([[0.0], np.geomspace(1.0, LIFE_YEARS * YEAR, 1200)])
_SPANS = np.diff(_AGES)
_GAUSS = _AGES[:-1] + _SPANS * (0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3))


def state_factor(rate: Rate, readings: Floats) -> Floats:
    """The factor for each of `readings`, whose last axis is that of the transport engines."""
    if not isinstance(rate, LiuWeyers):
        return np.ones(readings.shape[:-1])
    state = laws.liu_weyers_state(readings[..., TOTAL], readings[..., TEMPERATURE], rate.resistance)
    return rate.factor * state


def age_factor(rate: Rate, age: Floats, cover: float) -> Floats:
    if isinstance(rate, ConstantRate):
        return np.full_like(age, rate.current)
    if isinstance(rate, LiuWeyers):
        return laws.liu_weyers_decay(age, rate.earliest)
    early = laws.vu_stewart(age, rate.water_cement, cover)
    if rate.late_current is None:
        return early
    severe = laws.vu_stewart_age(rate.severe_loss, rate.water_cement, cover)
    return laws.blend(age, early, rate.late_current, severe, rate.blend)


def loss_by(rate: Rate, age: Floats, cover: float) -> Floats:
    """The radius lost by each age, at a state factor of one."""
    return np.interp(age, _AGES, _losses(rate, cover))


def age_at(rate: Rate, loss: float, cover: float) -> float:
    """The inverse of `loss_by`; infinity if the loss is never reached."""
    return float(np.interp(loss, _losses(rate, cover), _AGES, right=np.inf))


@lru_cache(maxsize=256)
def _losses(rate: Rate, cover: float) -> Floats:
    pieces = age_factor(rate, _GAUSS, cover).mean(axis=0) * _SPANS
    return laws.FARADAY * np.concatenate([[0.0], pieces.cumsum()])
