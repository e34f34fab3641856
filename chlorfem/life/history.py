"""The readings of a simulation, in a memory that does not grow with the number of steps."""

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.transport.engine import THRESHOLD_RATIO

_INTERVALS = 2000
_SHORT_BATCH = 32


class History:
    """Keeps the step with the highest C/C_crit in each 1/2000 of the analysis period.

    The last step of each batch is kept too, so every event is there.
    """

    def __init__(self, duration: float) -> None:
        self._interval = duration / _INTERVALS
        self._times: list[Floats] = []
        self._readings: list[Floats] = []

    def add(self, times: Floats, readings: Floats) -> None:
        dense = times[-1] - times[0] < self._interval * len(times) / 2
        if dense and len(times) > _SHORT_BATCH:
            interval = (times / self._interval).astype(int)
            order = np.lexsort((readings[:, :, THRESHOLD_RATIO].max(axis=1), interval))
            highest = order[np.diff(interval[order], append=-1) != 0]
            kept = np.union1d(highest, [len(times) - 1])
            times, readings = times[kept], readings[kept]
        self._times.append(times.copy())
        self._readings.append(readings.copy())

    def restore(self, times: Floats, readings: Floats) -> None:
        """Hold what `arrays` gave, and nothing else."""
        self._times, self._readings = [times], [readings]

    def arrays(self) -> tuple[Floats, Floats]:
        return np.concatenate(self._times), np.concatenate(self._readings)
