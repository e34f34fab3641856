"""The search for the latest repairs that keep the probability of corrosion under its limit."""

import math
from dataclasses import dataclass
from typing import Literal

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case.checks.observations import past_repairs, present
from chlorfem.constants import YEAR
from chlorfem.decision.trials import Saved, Trial, allowed_count, first_excess
from chlorfem.life.repair_policy import Policy
from chlorfem.progress import Progress
from chlorfem.structure.damage import cracks_feed_back
from chlorfem.uncertainty.outputs import Outputs
from chlorfem.uncertainty.parallel.runner import Runner
from chlorfem.uncertainty.samples import Models

AT_ONCE = 1.0  # seconds: the time of a repair that cannot wait
_LOOK_AHEAD = 1.4  # how far a trial runs, in intervals like the last
_MOST_KEPT = 10_000_000  # nodes times samples whose state is saved, and not solved again
_EVEN_PRECISION = 0.03
_FIRST_BATCH = 128

Kind = Literal["latest", "even", "none"]


@dataclass(frozen=True)
class Schedule:
    """`kind` is "even" where the latest repairs led nowhere, and "none" where no plan was found."""

    kind: Kind
    times: tuple[float, ...]  # for "none", the latest repairs as far as they went
    unrepaired: float | None  # when the limit is first passed with no repair
    lost: float | None = None  # when the latest repairs could no longer hold it


@dataclass(frozen=True, eq=False)
class Search:
    """Every trial takes the same rows of `values`, so that trials differ by no sampling noise."""

    models: Models
    values: Floats
    limit: float
    whole_years: bool = False
    workers: int | None = None
    progress: Progress | None = None  # told the planned share of the analysis period

    @property
    def life(self) -> float:
        return self.models.case.life

    @property
    def made(self) -> tuple[float, ...]:
        """The repairs before the last observation. They come first in every trial."""
        return past_repairs(self.models.case)

    @property
    def earliest(self) -> float:
        """No repair is planned before the last observation."""
        return max(math.ceil(100 * present(self.models.case) / YEAR - 1e-9) / 100 * YEAR, AT_ONCE)

    @property
    def tick(self) -> float:
        """Repairs fall on its multiples."""
        return YEAR if self.whole_years else min(YEAR / 100, self.life / 1000)

    @property
    def shortest(self) -> float:
        """The least interval between repairs that counts as a plan."""
        least = max(min(YEAR, self.life / 20), self.life / limits.REPAIRS)
        return math.ceil(least / self.tick - 1e-9) * self.tick

    def schedule(self) -> Schedule:
        first = self._excess(self._run(self._trial((), self.life)), present(self.models.case))
        if first is None:
            return Schedule("latest", (), None)
        if self.models.case.repair is None:
            return Schedule("none", (), first, first)
        times, lost = self._latest(first)
        if lost is None:
            return Schedule("latest", times, first)
        even = self._even(first)
        return Schedule("even" if even else "none", even or times, first, lost)

    def _latest(self, due: float) -> tuple[tuple[float, ...], float | None]:
        """Repairs, each when the limit would next be passed, and when that stops working."""
        nodes = len(self.models.meshes.of(self.models.case).points)
        keep = nodes * len(self.values) <= _MOST_KEPT and not cracks_feed_back(self.models.case)
        times: tuple[float, ...] = ()
        saved = None
        while len(times) < limits.REPAIRS:
            last = (0.0, *self.made, *times)[-1]
            now = max(self._floor(due), self.earliest)
            if times and now - last < self.shortest - 2 * AT_ONCE:
                break
            times += (now,)
            reach = _LOOK_AHEAD * max(now - last, self.life / 20)
            while True:
                end = min(now + reach, self.life)
                outputs = self._run(self._trial(times, end, saved, keep))
                saved = Saved(len(self.made) + len(times), outputs) if keep else None
                if (found := self._excess(outputs, now)) is not None:
                    break
                if end == self.life:
                    return times, None
                reach *= 2.5
            due = found
        return times, due

    def _even(self, first: float) -> tuple[float, ...]:
        """Repairs at the longest equal interval that holds, or none.

        A repair that stops short of the steel works only if it comes before chloride passes it.
        """
        best: tuple[float, ...] = ()
        now = present(self.models.case)
        longest = self._floor(first) if first - now >= self.shortest else self.life / 2
        low, high = 0.0, longest + self.tick
        interval = max(self._floor(high / 2), self.shortest)
        while low < interval < high and high - low > _EVEN_PRECISION * high:
            start = max(min(interval, self._floor(first)), self.earliest)
            count = math.ceil((self.life - start) / interval - 1e-9)
            times = tuple(start + interval * n for n in range(count))
            if count <= limits.REPAIRS and self._holds(times, now if first > now else start):
                best, low = times, interval
            else:
                high = interval
            interval = max(self._floor((low + high) / 2), self.shortest)
        return best

    def _holds(self, times: tuple[float, ...], start: float) -> bool:
        """It stops as soon as too many samples have failed, whatever the others would do."""
        size, count = len(self.values), _FIRST_BATCH
        with Runner(self._trial(times, self.life), size, workers=self.workers) as runner:
            while count < size:
                allowed = allowed_count(self.limit, size)
                if first_excess(runner.run(count), start, allowed) is not None:
                    return False
                count *= 2
            return self._excess(runner.run(), start) is None

    def _floor(self, time: float) -> float:
        return math.floor(time / self.tick + 1e-9) * self.tick

    def _trial(
        self, times: tuple[float, ...], end: float, saved: Saved | None = None, keep: bool = False
    ) -> Trial:
        policy = Policy(self.made + times, materials=self.models.case.repair_materials)
        return Trial(self.models, self.values, policy, end, saved, keep)

    def _run(self, trial: Trial) -> Outputs:
        if self.progress:
            self.progress(max(trial.policy.times, default=0.0) / self.life)
        with Runner(trial, len(self.values), workers=self.workers) as runner:
            return runner.run()

    def _excess(self, outputs: Outputs, start: float) -> float | None:
        return first_excess(outputs, start, allowed_count(self.limit, int(outputs.solved.sum())))
