"""Profiles for the tests: the example of ASTM C1556, and synthetic ones from closed forms."""

from itertools import pairwise

import numpy as np
from scipy.integrate import quad
from scipy.special import erfc

YEAR = 365.25 * 86400
DEPTHS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 25]
ASTM = [0.368, 0.45, 0.41, 0.326, 0.266, 0.231, 0.175, 0.183, 0.132, 0.124, 0.117, 0.08, 0.078]


def curve(mm, surface, diffusivity, years, initial=0.0):
    reach = 2e3 * np.sqrt(diffusivity * years * YEAR)
    return initial + (surface - initial) * erfc(np.asarray(mm) / reach)


def layer_means(edges, *parameters):
    return np.array([quad(curve, a, b, parameters)[0] / (b - a) for a, b in pairwise(edges)])


def saved(folder, header, rows, name="cores.csv"):
    path = folder / name
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n", "utf-8")
    return path
