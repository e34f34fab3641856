"""Where the profile meets the chloride threshold, which decides how fine the cells must be."""

import math

from chlorfem.case import Case
from chlorfem.case.schema.exposure.chloride import ChlorideFile, ListedChloride, Salt, amount_of
from chlorfem.laws.basis import Amount

# What one m³ of ordinary concrete holds of each basis: good enough to choose a cell size.
_TYPICAL = {"solution": 0.15, "volume": 1.0, "concrete": 2400.0, "cement": 350.0}


def sharpness(case: Case) -> float:
    """The factor on the cells across the cover. A low threshold is met in the profile's toe."""
    share = threshold_share(case)
    return 1.0 if share >= 0.16 else 1.2 if share >= 0.09 else 1.5


def threshold_share(case: Case) -> float:
    """Roughly the threshold over the highest surface chloride."""
    salts = [face.chloride for face in (case.exposure, *case.exposure.faces.values())]
    threshold = _typical(case.corrosion.threshold)
    outside = max((_surface(salt, threshold) for salt in salts if salt is not None), default=0.0)
    return threshold / outside if outside else math.inf


def _typical(amount: Amount) -> float:
    return amount.value * _TYPICAL[amount.basis.per]


def _surface(salt: Salt, threshold: float) -> float:
    """The size of the surface chloride. A file is not read, but taken as ten thresholds."""
    if isinstance(salt, ChlorideFile):
        return 10 * threshold
    return _typical(amount_of(salt)) * (max(salt.values) if isinstance(salt, ListedChloride) else 1)
