"""The propagation period: corrosion of each bar after initiation, from every step's readings."""

import math
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.case.schema.corrosion import Corrosion, LiuWeyers
from chlorfem.constants import YEAR
from chlorfem.geometry.mesh import Mesh
from chlorfem.laws.corrosion import area_loss, radius_loss_for
from chlorfem.life import corrosion_rates
from chlorfem.life.record import Corroded
from chlorfem.transport.engine import THRESHOLD_RATIO

_INTERVALS = 1000  # of the analysis period, in the record
_REACHED = 1 - 1e-9


class Propagation:
    """The steel of a member, fed with `add` and renewed with `repair`. Arrays run over the bars.

    A bar corrodes from the instant its C/C_crit first reaches one until a repair makes it passive.
    """

    def __init__(self, laws: Corrosion, covers: Floats, diameters: Floats, duration: float) -> None:
        self.laws, self.covers, self.diameters = laws, covers, diameters
        count = len(covers)
        self.time = 0.0
        self.since = np.full(count, math.inf)  # the start of the present corrosion
        self.radius_loss = np.zeros(count)
        self._loss_at_repair = np.zeros(count)
        self._started = np.full(count, math.inf)
        self._cracked = np.full(count, math.inf)
        self._readings: Floats | None = None
        self._grid = np.linspace(0.0, duration, _INTERVALS + 1)
        self._times, self._losses = [np.zeros(1)], [np.zeros((1, count))]

    @classmethod
    def on(cls, mesh: Mesh, laws: Corrosion, duration: float) -> Self:
        """For the bars of `mesh.probes`. A diameter that is not known is NaN."""
        covers, diameters = np.empty((2, len(mesh.probes.names)))
        for bar in mesh.monitoring_points:
            depth = math.dist(bar.centre, bar.surface) - bar.diameter / 2 if bar.surface else 0.0
            covers[bar.twin] = round(max(depth, mesh.cover), 9)
            diameters[bar.twin] = bar.diameter or laws.bar_diameter or math.nan
        return cls(laws, covers, diameters, duration)

    @property
    def active(self) -> Bools:
        return self.since <= self.time

    def add(self, times: Floats, readings: Floats) -> None:
        """Go on through steps that end at `times`, with (times, bars, READINGS) at those ends."""
        before = readings[0] if self._readings is None else self._readings
        times = np.concatenate([[self.time], times])
        readings = np.concatenate([before[None], readings])
        self._start(times, readings[:, :, THRESHOLD_RATIO])
        self.time, self._readings = float(times[-1]), readings[-1]
        if self.laws.propagation is not None:
            due = self.since + self.laws.propagation
            self._cracked = np.minimum(
                self._cracked, np.where(due * _REACHED <= self.time, due, math.inf)
            )
        if self.laws.rate is not None and self.time > times[0]:
            self._corrode(times, readings)

    def repair(self, renewed: Bools, passive: Bools) -> None:
        """Give the `renewed` bars a new cover, and stop the `passive` ones."""
        self.since = np.where(passive, math.inf, self.since)
        self._loss_at_repair = np.where(renewed, self.radius_loss, self._loss_at_repair)

    def waits(self, share: float | None = None) -> Floats:
        """The time until each cover cracks, or each bar has lost `share` more since its repair.

        A passive bar is taken to start now, and the concrete to stay as it is.
        """
        ages = np.maximum(self.time - self.since, 0.0)
        if share is None and self.laws.propagation is not None:
            return np.maximum(self.laws.propagation - ages, 0.0)
        rate, pitting = self.laws.rate, self.laws.pitting
        assert rate is not None and self._readings is not None
        if share is None:
            goal = self._loss_at_repair + (self.laws.cracking or math.inf)
        else:
            lost = area_loss(self._loss_at_repair, self.diameters, pitting)
            goal = radius_loss_for(lost + share, self.diameters, pitting)
        state = np.maximum(corrosion_rates.state_factor(rate, self._readings), 1e-200)
        left = (goal - self.radius_loss) / state
        due = [
            corrosion_rates.age_at(
                rate, float(corrosion_rates.loss_by(rate, age, cover)) + more, cover
            )
            for age, more, cover in zip(ages, left, self.covers.tolist(), strict=True)
        ]
        return np.where(left > 0, np.maximum(due - ages, 0.0), 0.0)

    def stride(self, wait: float) -> float:
        """How far to go towards an event `wait` away, so as not to pass it if the rate rises."""
        if not isinstance(self.laws.rate, LiuWeyers) or self.laws.propagation is not None:
            return wait
        age = self.time - self.since.min()
        return wait if wait < 0.01 * age else min(wait / 3, max(age / 2, YEAR / 10))

    def record(self) -> Corroded:
        times, losses = np.concatenate(self._times), np.concatenate(self._losses)
        if self.laws.rate is None:
            times, losses = np.array([0.0, self.time]), np.zeros((2, len(self.covers)))
        return Corroded(
            times, losses, self._started, self._cracked, self.diameters, self.laws.pitting
        )

    def save(self) -> dict[str, Any]:
        bars = self.since, self.radius_loss, self._loss_at_repair, self._started, self._cracked
        return {
            "time": self.time,
            "bars": np.array(bars),
            "readings": np.array(self._readings),
            "times": np.concatenate(self._times),
            "losses": np.concatenate(self._losses),
        }

    def restore(self, saved: Mapping[str, Any]) -> None:
        bars = saved["bars"].copy()
        self.since, self.radius_loss, self._loss_at_repair, self._started, self._cracked = bars
        self.time, self._readings = saved["time"], saved["readings"]
        self._times, self._losses = [saved["times"]], [saved["losses"]]

    def _start(self, times: Floats, ratios: Floats) -> None:
        over = ratios >= 1
        over[0] &= times[1] > times[0]  # or else it is the reading from before a repair
        for bar in np.flatnonzero(over.any(axis=0) & np.isinf(self.since)):
            step = int(over[:, bar].argmax())
            pair = slice(max(step - 1, 0), step + 1)
            self.since[bar] = np.interp(1.0, ratios[pair, bar], times[pair])
        self._started = np.minimum(self._started, self.since)

    def _corrode(self, times: Floats, readings: Floats) -> None:
        """Integrate the age factor exactly and the state factor by the trapezium rule."""
        rate = self.laws.rate
        assert rate is not None
        grid = self._grid[slice(*np.searchsorted(self._grid, times[[0, -1]], "right"))]
        starts = self.since[(self.since > times[0]) & (self.since < times[-1])]
        kept = np.unique(np.concatenate([grid, starts, times[-1:]]))
        fine = np.union1d(times, kept)
        losses = np.tile(self.radius_loss, (len(fine), 1))
        for bar in np.flatnonzero(self.active):
            state = np.interp(fine, times, corrosion_rates.state_factor(rate, readings[:, bar]))
            aged = corrosion_rates.loss_by(rate, fine - self.since[bar], float(self.covers[bar]))
            losses[1:, bar] += ((state[1:] + state[:-1]) / 2 * (aged[1:] - aged[:-1])).cumsum()
        self.radius_loss = losses[-1].copy()
        self._times.append(kept)
        self._losses.append(losses[np.searchsorted(fine, kept)])
        if self.laws.cracking is not None:
            goal = self._loss_at_repair + self.laws.cracking
            for bar in np.flatnonzero((self.radius_loss >= goal) & np.isinf(self._cracked)):
                self._cracked[bar] = np.interp(goal[bar], losses[:, bar], fine)

    def start(self, bar: int) -> None:
        """Start a bar now, whose C/C_crit has come within rounding of one."""
        self.since[bar] = min(self.since[bar], self.time)
        self._started = np.minimum(self._started, self.since)

    def crack(self, bar: int) -> None:
        """Crack a bar's cover now, whose loss has come within rounding of the limit."""
        self._cracked[bar] = min(self._cracked[bar], self.time)
