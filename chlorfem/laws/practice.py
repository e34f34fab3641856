"""The empirical rules of Life-365. Contents of the binder are fractions by mass."""

import math
from itertools import pairwise

# Calcium nitrite solution in L/m³, and the chloride threshold in % of concrete. Only the first pair
# is checked against a source.
_NITRITE = ((0, 0.05), (10, 0.15), (15, 0.24), (20, 0.32), (25, 0.37), (30, 0.40))
_MOST_AGEING = 0.6


def mix_diffusivity(water_binder: float, silica_fume: float) -> float:
    """Life-365's reference diffusion coefficient D28 in m²/s, at 28 days and 293 K."""
    return 10 ** (-12.06 + 2.40 * water_binder) * math.exp(-16.5 * silica_fume)


def mix_ageing(fly_ash: float, slag: float) -> float:
    """Life-365's ageing exponent m. The term for slag and the upper limit are assumed."""
    return min(0.2 + 0.4 * (fly_ash / 0.5 + slag / 0.7), _MOST_AGEING)


def nitrite_threshold(dose: float) -> float:
    """Life-365's chloride threshold with calcium nitrite inhibitor, in kg per kg of concrete.

    The `dose` is in m³ of solution per m³ of concrete.
    """
    litres = 1000 * dose
    spans = list(pairwise(_NITRITE))
    (low, start), (high, end) = next((each for each in spans if litres <= each[1][0]), spans[-1])
    return (start + (end - start) * (litres - low) / (high - low)) / 100
