"""Trial schedules: when each sample is over the threshold, followed from one repair to the next."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.life import simulate
from chlorfem.life.history import History
from chlorfem.life.repair_policy import Policy
from chlorfem.life.simulator import check_balance
from chlorfem.structure.damage import cracks_feed_back, feedback_of
from chlorfem.transport.casting import Cast
from chlorfem.transport.driver import Transport
from chlorfem.transport.engine import THRESHOLD_RATIO
from chlorfem.transport.model import Model
from chlorfem.uncertainty.outputs import Outputs
from chlorfem.uncertainty.samples import Models


@dataclass(frozen=True, eq=False)
class Saved:
    """Each sample as its first `repairs` repairs left it."""

    repairs: int
    outputs: Outputs

    def cast(self, index: int, fields: Collection[str] = ()) -> Cast:
        """`fields` are the names of those that the user adds."""
        state = self.outputs["state"][index]
        rows = state[~np.isnan(state)].reshape(3 + len(fields), -1).copy()
        temperature, humidity, mass, *added = rows
        return Cast(temperature, humidity, mass, 0.0, dict(zip(fields, added, strict=True)))


@dataclass(frozen=True, eq=False)
class Trial:
    """An `Evaluate`: a sample repaired as `policy` says, and followed until `end`.

    switches   the times at which its critical bar goes over the threshold and back, in turn
    peak       its highest C/C_crit
    state      if `keep`, its fields just after the last repair

    With `saved` it starts from there, and says nothing of earlier times.
    """

    models: Models
    values: Floats
    policy: Policy
    end: float
    saved: Saved | None = None
    keep: bool = False

    def __call__(self, index: int) -> dict[str, ArrayLike]:
        case, model = self.models(self.values[index].tolist())
        if cracks_feed_back(case):
            return self._whole_period(case, model)
        history, times = History(model.duration), self.policy.times
        done = self.saved.repairs if self.saved and self.saved.outputs.solved[index] else 0
        with Transport(model, case.engine, history.add) as transport:
            if self.saved and done:
                material = self.policy.material(done - 1)
                cast = self.saved.cast(index, model.physics.fields)
                transport.resume(times[done - 1], material, cast)
            for number in range(done, len(times)):
                transport.advance(times[number])
                transport.replace(self.policy.material(number), model.renewed or model.start)
            rows = [*transport.cast[:3], *(transport.cast.added or {}).values()]
            state = np.concatenate(rows) if self.keep else np.empty(0)
            transport.advance(self.end)
            check_balance(transport.balance_error())
        steps, readings = history.arrays()
        first = 1 if done else 0  # the reading at time zero is not followed by its own steps
        ratios = readings[first:, :, THRESHOLD_RATIO].max(axis=1)
        return {"switches": switches(steps[first:], ratios), "peak": ratios.max(), "state": state}

    def _whole_period(self, case: Case, model: Model) -> dict[str, ArrayLike]:
        if case.repair:
            repair = case.repair.model_copy(update={"when": self.policy.times})
            case = case.model_copy(update={"repair": repair})
        record = simulate(case, model=model, observer=feedback_of(case, model))
        ratios = record.readings[:, :, THRESHOLD_RATIO].max(axis=1)
        return {"switches": switches(record.times, ratios), "peak": ratios.max()}


def switches(times: Floats, ratios: Floats) -> Floats:
    """When straight lines through the points pass 1, upward first."""
    over = ratios >= 1
    last = np.flatnonzero(over[1:] != over[:-1])
    share = (1 - ratios[last]) / (ratios[last + 1] - ratios[last])
    crossed = times[last] + share * (times[last + 1] - times[last])
    return np.concatenate([times[:1][over[:1]], crossed])


def counts_over(outputs: Outputs, start: float) -> tuple[Floats, Floats]:
    """Times from `start` on, and how many samples are over the threshold from each to the next."""
    found = outputs["switches"]
    signs = np.broadcast_to(1 - 2 * (np.arange(found.shape[1]) % 2), found.shape)
    known = ~np.isnan(found)
    moments = np.append(np.maximum(found[known], start), start)
    times, place = np.unique(moments, return_inverse=True)
    return times, np.bincount(place, np.append(signs[known], 0)).cumsum()


def first_excess(outputs: Outputs, start: float, allowed: int) -> float | None:
    """The first moment from `start` on with more than `allowed` samples over the threshold."""
    times, counts = counts_over(outputs, start)
    return float(times[(counts > allowed).argmax()]) if (counts > allowed).any() else None


def allowed_count(limit: float, solved: int) -> int:
    return int(limit * solved * (1 + 1e-12))
