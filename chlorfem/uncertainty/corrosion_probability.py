"""The probability of corrosion over time, and the expected repairs, from a study's samples."""

from dataclasses import dataclass

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.uncertainty.confidence_intervals import (
    Estimate,
    Grouping,
    average,
    average_count,
    probability,
    probability_of_sums,
)
from chlorfem.uncertainty.outputs import Outputs
from chlorfem.uncertainty.samples import Corrosion

_BLOCK = 8192  # samples unpacked at a time


@dataclass(frozen=True, eq=False)
class CorrosionProbability:
    times: Floats  # that of a scheduled repair comes twice
    over: Estimate  # the probability that a bar is over the threshold at each time
    initiated: Estimate  # that corrosion has ever started by then
    before_repair: Estimate  # that a bar is over the threshold just before each scheduled repair
    repairs: Estimate  # their expected number
    repair_times: Floats  # (samples, repairs), NaN for one after the analysis period

    @property
    def peak(self) -> int:
        """The index in `times` of the highest probability; the last, if it is always zero."""
        return int(self.over.value.argmax()) if self.over.value.any() else len(self.times) - 1


def corrosion_probability_of(
    outputs: Outputs, measure: Corrosion, grouping: Grouping
) -> CorrosionProbability:
    solved, times = outputs.solved, measure.probability_times
    over = initiated = np.zeros(1)
    for start in range(0, len(outputs), _BLOCK):
        block = slice(start, start + _BLOCK)
        bits = np.unpackbits(outputs["over"][block], axis=1, count=len(times))
        over = over + grouping.sums(bits, start)
        initiated = initiated + grouping.sums(outputs["initiation"][block, None] <= times, start)
    made = np.isfinite(outputs["repairs"])
    late = np.zeros((len(outputs), len(measure.scheduled)), bool)
    known = outputs["level_before"][:, : late.shape[1]]
    late[:, : known.shape[1]] = known >= 1
    return CorrosionProbability(
        times,
        probability_of_sums(over, solved, grouping),
        probability_of_sums(initiated, solved, grouping),
        probability(late, solved, grouping),
        (average if measure.count_is_fixed else average_count)(made.sum(axis=1), solved, grouping),
        outputs["repairs"][:, : int(made.any(axis=0).sum())],
    )
