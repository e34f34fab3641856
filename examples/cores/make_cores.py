"""Writes cores.csv. The profiles are synthetic: an error function with known values, and noise."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.special import erfc

YEAR = 365.25 * 86400
SURFACE, INITIAL = 2.4, 0.04  # % of cement
APPARENT, AGEING = 6e-13, 0.35  # m²/s after 20 years, and the exponent of its fall
EDGES = (0, 5, 10, 15, 20, 25, 30, 40, 50, 65)  # mm
LIMIT = 0.06

random = np.random.default_rng(1)
lines = ["Synthetic profiles of a quay wall", "Initial chloride: 0.04 % cement"]
lines += ["Core,Age (years),Depth (mm),Chloride (% cement)"]
for core, age in (("A", 5), ("B", 5), ("C", 20), ("D", 20)):
    reach = 2e3 * np.sqrt(APPARENT * (20 / age) ** AGEING * age * YEAR)
    for top, bottom in pairwise(EDGES):
        value = INITIAL + (SURFACE - INITIAL) * erfc(np.linspace(top, bottom, 200) / reach).mean()
        value *= 0.6 if top == 0 else 1  # washed out by rain
        value += random.normal(0, np.hypot(0.02, 0.06 * value))
        shown = f"<{LIMIT}" if value < LIMIT else f"{value:.2f}"
        lines.append(f"{core},{age},{top}-{bottom},{shown}")
Path(__file__).with_name("cores.csv").write_text("\n".join(lines) + "\n")
