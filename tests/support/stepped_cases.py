"""Cases for `Simulation`, and the closed forms of the plainest."""

import numpy as np
from example_cases import plain_case
from scipy.special import erfc, erfcinv

from chlorfem.constants import YEAR

D = 1e-12 * YEAR  # m² a year
INITIATION = (0.05 / (2 * erfcinv(0.2))) ** 2 / D  # years
SLOW = {"like": "c", "chloride": {"diffusivity": "5e-13 m^2/s"}}


def free(depth, years):
    return 10 * erfc(np.asarray(depth) / (2 * np.sqrt(D * years)))


def repairable(when=(), **changes):
    """Its repair is so deep that the slab is as new after it."""
    repair = {"when": when if isinstance(when, str) else list(when), "depth": "300 mm"}
    return plain_case(**{"life": "100 year", "repair": repair} | changes)


def years(simulation):
    return simulation.time / YEAR


def event_years(simulation):
    """Of this very simulation, and not of a repeat that error control makes from the start."""
    summary = simulation.results(refine=False).summary
    return [summary["initiation_years"], *summary["repair_years"]]
