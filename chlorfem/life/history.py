"""The readings of a life, kept in a memory that does not grow with the number of steps."""

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.transport.engine import THRESHOLD_RATIO

_STRETCHES = 2000
_SHORT_BATCH = 32


class History:
    """Keeps, of each two-thousandth of the life, the step with the highest level.

    The last step of each batch is kept too, so every event is there.
    """

    def __init__(self, duration: float) -> None:
        self._stretch = duration / _STRETCHES
        self._times: list[Floats] = []
        self._readings: list[Floats] = []

    def add(self, times: Floats, readings: Floats) -> None:
        crowded = times[-1] - times[0] < self._stretch * len(times) / 2
        if crowded and len(times) > _SHORT_BATCH:
            stretch = (times / self._stretch).astype(int)
            order = np.lexsort((readings[:, :, THRESHOLD_RATIO].max(axis=1), stretch))
            highest = order[np.diff(stretch[order], append=-1) != 0]
            kept = np.union1d(highest, [len(times) - 1])
            times, readings = times[kept], readings[kept]
        self._times.append(times.copy())
        self._readings.append(readings.copy())

    def arrays(self) -> tuple[Floats, Floats]:
        return np.concatenate(self._times), np.concatenate(self._readings)
