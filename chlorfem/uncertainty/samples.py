"""The simulation of one sample, and the few numbers that are kept of it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from chlorfem import runtime
from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.values import with_values
from chlorfem.constants import YEAR
from chlorfem.geometry.morphing.templates import Meshes
from chlorfem.life import SimulationRecord, simulate
from chlorfem.life.repair_policy import policy_of
from chlorfem.structure.damage import observer_of
from chlorfem.structure.sample_outputs import share_one_simulation
from chlorfem.transport.engine import THRESHOLD_RATIO
from chlorfem.transport.model import Model
from chlorfem.transport.setup import build_model, engine_of, mesh_case

Measure = Callable[[Case, SimulationRecord], Mapping[str, ArrayLike]]

_PROBABILITY_STEPS = 200
_RATIO_STEPS = 16
_MOST_RATIO_REPAIRS = 10
_JUST_BEFORE = 1 - 1e-13


class Models:
    """The case and the model for any values of `keys`. Meshes come from moving nodes."""

    def __init__(self, case: Case, keys: Sequence[str]) -> None:
        self.case, self.keys = case, tuple(keys)
        self.meshes = Meshes(case, self.keys, mesh_case)

    def __call__(self, values: Sequence[float]) -> tuple[Case, Model]:
        case = with_values(self.case, dict(zip(self.keys, values, strict=True)))
        return case, build_model(case, self.meshes.of(case))

    def load_engine(self) -> None:
        """Before ranks solve samples alone: DOLFINx can only be loaded by all of them together."""

        def load() -> None:
            if engine_of(self.case, self.meshes.of(self.case)) == "dolfinx":
                runtime.load_dolfinx()

        if runtime.ranks() > 1:
            runtime.on_root(load)

    def __reduce__(self) -> tuple[Any, ...]:
        return Models, (self.case, self.keys)


@dataclass(frozen=True, eq=False)
class SampleSolver:
    """An `Evaluate` for the runner: simulates row `index` of `values`, and measures it."""

    models: Models
    values: Floats
    measures: Sequence[Measure]
    snapshots: Sequence[float] | None = None
    stop_at_initiation: bool = False

    def __call__(self, index: int) -> dict[str, ArrayLike]:
        case, model = self.models(self.values[index].tolist())
        record = self._shared or self._simulate(case, model)
        outputs: dict[str, ArrayLike] = {}
        for measure in self.measures:
            outputs |= measure(case, record)
        return outputs

    @cached_property
    def _shared(self) -> SimulationRecord | None:
        """The one simulation of all samples, if no sampled key changes it."""
        if not share_one_simulation(self.models.case, self.models.keys):
            return None
        return self._simulate(*self.models(self.values[0].tolist()))

    def _simulate(self, case: Case, model: Model) -> SimulationRecord:
        return simulate(
            case,
            model=model,
            snapshots=self.snapshots,
            stop_at_initiation=self.stop_at_initiation,
            observer=observer_of(case, model),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return SampleSolver, tuple(getattr(self, each.name) for each in fields(self))


def threshold_ratios_at(record: SimulationRecord, times: Floats) -> Floats:
    """C/C_crit at the critical bar. At the time of a repair, the value just after it."""
    return np.interp(times, record.times, record.readings[:, :, THRESHOLD_RATIO].max(axis=1))


def just_before(times: ArrayLike) -> Floats:
    """The instants at which `threshold_ratios_at` reads what a repair at each of `times` finds."""
    return np.asarray(times, float) * _JUST_BEFORE


class Corrosion:
    """The `Measure` of every study. Times are in seconds, and NaN if after the analysis period.

    over           a bit for each of `probability_times`: is a bar at or over the threshold?
    level          C/C_crit at each of `ratio_times`, before any repair then
    initiation     the time of the first
    repairs        the time of each
    level_before   C/C_crit just before each
    ineffective    whether a repair left the steel over the threshold
    """

    def __init__(self, case: Case, keys: Sequence[str] = (), also: Sequence[float] = ()) -> None:
        scattered = any(key.startswith(("repair.when", "repair.every")) for key in keys)
        policy = policy_of(case)
        self.scheduled = policy.times
        self.count_is_fixed = not (scattered or policy.corrective)  # of repairs
        repairs = np.array(() if scattered else self.scheduled)
        steps = _free_times(case.life, _PROBABILITY_STEPS, repairs)
        # The time of a repair comes twice, before it and then after.
        self.probability_times = np.sort(np.concatenate([[0.0], steps, repairs, repairs]))
        twice = np.append(np.diff(self.probability_times) == 0, False)
        wanted = np.unique([*repairs[:_MOST_RATIO_REPAIRS], *also])
        self.ratio_times = np.union1d(_free_times(case.life, _RATIO_STEPS, wanted), wanted)
        instants = np.where(twice, just_before(self.probability_times), self.probability_times)
        self._times = np.concatenate([instants, just_before(self.ratio_times)])

    def __call__(self, case: Case, record: SimulationRecord) -> dict[str, ArrayLike]:
        ratios, split = threshold_ratios_at(record, self._times), len(self.probability_times)
        return {
            "over": np.packbits(ratios[:split] >= 1),
            "level": ratios[split:].astype(np.float32),
            "initiation": math.nan if record.initiation is None else record.initiation,
            "repairs": [repair.time for repair in record.repairs],
            "level_before": [repair.level_before for repair in record.repairs],
            "ineffective": not all(repair.effective for repair in record.repairs),
        }


def round_times(end: float, most: int) -> Floats:
    """Zero, up to `most` round times after it, and `end`."""
    steps = (size * 10.0**power * YEAR for power in range(-7, 4) for size in (1, 2, 5))
    step = next(step for step in steps if end <= most * step)
    return np.append(step * np.arange(math.ceil(end / step - 1e-6)), end)


def _free_times(end: float, most: int, taken: Floats) -> Floats:
    """The round times after zero that fall on none of `taken`."""
    times = round_times(end, most)[1:]
    return times[~np.isclose(times[:, None], taken, rtol=1e-9, atol=0).any(axis=1)]
