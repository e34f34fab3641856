"""The damage in one simulation: what an inspection could find now, and its record over time."""

import math

import numpy as np
from numpy.typing import ArrayLike

from chlorfem.arrays import Bools, Floats
from chlorfem.case.checks.decision_tree import SLACK, Findings
from chlorfem.case.schema.corrosion import Corrosion
from chlorfem.life.propagation import Propagation
from chlorfem.transport.engine import THRESHOLD_RATIO
from chlorfem.transport.model import Model


class Damage:
    """Listens to a `Transport`. While `protected`, no passive bar starts to corrode.

    The record holds, for each of `times`, the state just before any work at that time.
    """

    def __init__(self, model: Model, laws: Corrosion, times: Floats) -> None:
        self.steel = Propagation.on(model.mesh, laws, model.duration)
        self.protected = False
        self.initiation = math.inf
        self._laws, self._times = laws, times
        bars = len(self.steel.since)
        self._loss_at_repair = np.zeros(bars)  # the loss of radius when each cover was last new
        self._cracked = np.full(bars, math.inf)  # when a fixed time of propagation ran out
        self._ratio = np.zeros(len(times))
        self._corroding, self._overdue = np.zeros((2, len(times)), bool)
        self._baselines = np.zeros((len(times), bars))
        self._recorded = 0
        self._last: tuple[float, float] | None = None  # time and C/C_crit

    def add(self, times: Floats, readings: Floats) -> None:
        ratios = readings[:, :, THRESHOLD_RATIO].max(axis=1)
        if self.protected:
            readings = readings.copy()
            readings[:, :, THRESHOLD_RATIO] = 0.0
        self.steel.add(times, readings)
        self._note_starts()
        start, ratio = self._last or (times[0], ratios[0])
        self._last = times[-1], ratios[-1]
        rows = slice(self._recorded, int(self._times.searchsorted(times[-1] + SLACK)))
        if rows.stop > rows.start:
            wanted, self._recorded = self._times[rows], rows.stop
            self._ratio[rows] = np.interp(wanted, np.append(start, times), np.append(ratio, ratios))
            self._corroding[rows] = wanted >= self.steel.since.min()
            self._overdue[rows] = wanted + SLACK >= self._cracked.min()
            self._baselines[rows] = self._loss_at_repair

    def start(self, bar: int) -> None:
        """Start a bar now, whose C/C_crit has come within rounding of one."""
        self.steel.start(bar)
        self._note_starts()

    def _note_starts(self) -> None:
        since = self.steel.since
        self.initiation = min(self.initiation, float(since.min()))
        if self._laws.propagation is not None:
            due = since + self._laws.propagation
            reached = np.where(due <= self.steel.time + SLACK, due, math.inf)
            self._cracked = np.minimum(self._cracked, reached)

    def repair(self, renewed: Bools, passive: Bools) -> None:
        """Give the `renewed` bars a new cover, and stop the `passive` ones."""
        self.steel.repair(renewed, passive)
        self._loss_at_repair = np.where(renewed, self.steel.radius_loss, self._loss_at_repair)
        self._cracked[renewed] = math.inf

    def present(self) -> Findings:
        """Whether any bar corrodes, and whether any cover has delaminated."""
        split = self._split(self.steel.radius_loss - self._loss_at_repair)
        return bool(self.steel.active.any()), bool(split or np.isfinite(self._cracked).any())

    def _split(self, losses: Floats) -> Bools:
        return np.asarray((losses >= (self._laws.cracking or math.inf)).any(axis=-1))

    def record(self) -> dict[str, ArrayLike]:
        corroded = self.steel.record()
        losses = np.column_stack(
            [np.interp(self._times, corroded.times, each) for each in corroded.radius_loss.T]
        )
        return {
            "initiation": self.initiation,
            "chloride": (self._ratio * self._laws.threshold.value).astype(np.float32),
            "radius_loss": losses.max(axis=1).astype(np.float32),
            "corroding": self._corroding,
            "delaminated": self._overdue | self._split(losses - self._baselines),
        }
