"""Plain Monte Carlo of the impacts, and its distance from the convolution."""

from typing import NamedTuple

import numpy as np
from scipy.stats import kstwo

from chlorfem.arrays import Floats
from chlorfem.case.assess_inputs import impact_correlations
from chlorfem.case.schema.assess import Assess
from chlorfem.decision.assessment.conditional import Conditional
from chlorfem.decision.assessment.histories import Histories
from chlorfem.decision.assessment.impact_sums import ImpactSum

_MOST_PROBES = 4000
_BATCH = 2000  # samples


class Comparison(NamedTuple):
    totals: Floats  # of each sample
    distance: float  # Kolmogorov–Smirnov's
    p_value: float


def draw_totals(assess: Assess, plain: Histories, random: np.random.Generator) -> dict[str, Floats]:
    """Each impact of each sample, with all its amounts drawn once."""
    impacts = [ImpactSum.of(assess, name, plain) for name in assess.impacts]
    sizes, axes = np.linalg.eigh(impact_correlations(assess))
    root = axes * np.sqrt(sizes.clip(0)) @ axes.T
    totals = np.empty((len(impacts), len(plain.of_sample)))
    for first in range(0, len(plain.of_sample), _BATCH):
        samples = plain.of_sample[first : first + _BATCH]
        scores = (
            random.standard_normal((len(samples), len(impacts[0].amounts) + 1, len(root))) @ root
        )
        for place, impact in enumerate(impacts):
            drawn = impact.factors[samples] * impact.draws(scores[:, :, place])
            totals[place, first : first + _BATCH] = drawn.sum(axis=1)
    return dict(zip(assess.impacts, totals, strict=True))


def compare(
    totals: Floats, conditional: Conditional, weights: Floats, samples: float
) -> Comparison:
    """A two-sample test, since the convolution too rests on a number of distinct `samples`.

    That number is infinite if nothing in a simulation is random. Both sides of each jump are
    probed, for the samples that share a certain total.
    """
    ordered = np.sort(totals)
    levels = np.unique(ordered[:: -(-len(ordered) // _MOST_PROBES)])
    nudge = 1e-9 * max(float(np.abs(ordered).max()), 1e-290)
    levels = np.concatenate([levels - nudge, levels + nudge])
    counted = 1 - ordered.searchsorted(levels, "right") / len(ordered)
    distance = float(np.abs(counted - conditional.exceedance(weights, levels)).max())
    size = max(round(1 / (1 / samples + 1 / len(ordered))), 1)
    return Comparison(totals, distance, float(kstwo.sf(distance, size)))
