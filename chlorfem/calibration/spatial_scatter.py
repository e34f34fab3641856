"""Tests for spatial variability in the observations, which one location cannot explain.

Larger errors hide that from the fit of the model, so neither test here uses their size.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import fdtrc

from chlorfem.arrays import Floats
from chlorfem.calibration.likelihood import CoreData, Evidence, MeasurementData

_SIGNIFICANCE = 1e-3
_LEAST_REPORTED = 0.1  # the scatter between cores, as a share of their chloride
_MANY_READINGS = 8
_AS_THE_PRIOR = 0.5  # the scatter of readings, as a share of the prior's


def signs_of_several_places(evidence: Evidence, predicted: Floats) -> Iterator[str]:
    """`predicted` has a row for each sample of the posterior."""
    alike: dict[object, list[tuple[CoreData, Floats]]] = defaultdict(list)
    for datum, own in evidence.parts(predicted):
        if isinstance(datum, CoreData):
            modelled = np.nanmedian(datum.shown(own), axis=0)
            alike[datum.profile.age, datum.place].append((datum, modelled))
        elif isinstance(datum, MeasurementData) and len(datum.values) >= _MANY_READINGS:
            spread, variable = float(datum.values.std(ddof=1)), datum.variable
            if spread >= _AS_THE_PRIOR * variable.sd:
                found, prior = (
                    variable.quantity.show(float(f"{each:.3g}"), difference=True)
                    for each in (spread, variable.sd)
                )
                yield (
                    f"the readings of {variable.key} have a standard deviation of {found}, and "
                    f"its prior has {prior}"
                )
    for cores in alike.values():
        if (share := scatter_between(cores)) > _LEAST_REPORTED:
            yield f"{len(cores)} cores of one age differ from each other by {100 * share:.0f} %"


def scatter_between(cores: Sequence[tuple[CoreData, Floats]]) -> float:
    """The relative scatter of whole cores about the model's values; zero if noise explains it.

    By analysis of variance: a scale and a slope with depth for each core, against one for all.
    """
    rows = []
    for core, modelled in cores:
        kept, profile = ~core.profile.below, core.profile
        noise = np.hypot(core.error, core.share * modelled)  # only to weigh one value with another
        scale = modelled / noise
        columns = (scale, scale * profile.depth, (profile.values - modelled) / noise)
        rows.append(np.column_stack(columns)[kept])
    rows = [each for each in rows if len(each) > 2]
    if len(rows) < 2:
        return 0.0
    whole = np.vstack(rows)
    within, between_freedom = sum(map(_unexplained, rows)), 2 * len(rows) - 2
    between, within_freedom = _unexplained(whole) - within, len(whole) - 2 * len(rows)
    ratio = between / between_freedom / max(within / within_freedom, 1e-300)
    if not fdtrc(between_freedom, within_freedom, ratio) < _SIGNIFICANCE:
        return 0.0
    return float(np.sqrt(between / max((whole[:, 0] ** 2).sum(), 1e-300)))


def _unexplained(rows: Floats) -> float:
    """The sum of squares of the last column, less what the others explain."""
    terms, misses = rows[:, :-1], rows[:, -1]
    return float(((misses - terms @ np.linalg.lstsq(terms, misses)[0]) ** 2).sum())
