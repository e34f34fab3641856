"""The deterioration and repair stage: samples at each exposure value, and a Monte Carlo check."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.stats.qmc import LatinHypercube

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.assess_inputs import condition_of, monte_carlo_samples, stages_of
from chlorfem.case.numeric_keys import WEATHER_SEED
from chlorfem.case.values import with_values
from chlorfem.decision.assessment.exposure import Exposure
from chlorfem.decision.assessment.maintenance import follow
from chlorfem.errors import InputError, SolverError
from chlorfem.exposure import is_random
from chlorfem.geometry import check_geometry
from chlorfem.geometry.morphing.templates import shapes_the_section
from chlorfem.progress import Progress
from chlorfem.uncertainty.design import draw
from chlorfem.uncertainty.distributions import Joint
from chlorfem.uncertainty.outputs import Outputs
from chlorfem.uncertainty.parallel.runner import run_samples
from chlorfem.uncertainty.resolution import Resolution, settle_resolution
from chlorfem.uncertainty.samples import Models, round_times
from chlorfem.uncertainty.study import check_geometries

# Independent streams of random numbers.
HYPERCUBE, PLAIN, DETECTION, AMOUNTS, CONDITIONAL = range(5)
WORKS = ("action", "start", "end")

_MOST_TIMES = 100

Records = Mapping[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Simulations:
    """All the results that need the transport solver, in SI units.

    The arrays of `grid` start with (exposure values, samples), and those of `plain` with
    (samples,).

    action, start, end   of each work, padded with NaN; the action by its place in the case
    initiation           the first, or infinity
    chloride, radius_loss, corroding, delaminated
                         at each of `times`, at the critical bar; in `grid` only
    missed_steel         whether a patch left steel corroding; in `grid` only
    exposure             the value drawn; in `plain` only
    """

    times: Floats
    grid: Records
    plain: Records | None
    resolution: Resolution | None = None  # None for simulations saved without it


def stream(case: Case, *purpose: int) -> np.random.Generator:
    return np.random.default_rng([stages_of(case).seed, *purpose])


def _scatter(case: Case) -> Joint:
    """The uncertain keys. assess.exposure replaces any scatter that a practice gave its key."""
    whole, condition = Joint.of(case), condition_of(case).path
    return whole.only([each.key for each in whole.variables if each.quantity.path != condition])


def samples_differ(case: Case) -> bool:
    """Whether two samples at the same exposure value can differ."""
    misses = any(0 < each.detection < 1 for each in stages_of(case).inspections.values())
    return misses or is_random(case.exposure) or bool(_scatter(case).variables)


def record_times(life: float) -> Floats:
    """Round times from the start, and the end."""
    return round_times(life, _MOST_TIMES)


@dataclass(frozen=True, eq=False)
class _Evaluate:
    models: Models
    values: Floats
    streams: NDArray[np.int64]  # samples with the same number miss the same findings
    times: Floats

    def __call__(self, index: int) -> dict[str, ArrayLike]:
        case, model = self.models(self.values[index].tolist())
        return follow(case, model, self.times, stream(case, DETECTION, int(self.streams[index])))


def simulate_samples(
    case: Case, workers: int | None = None, progress: Progress | None = None
) -> Simulations:
    """Solve every sample. Under MPI every rank must call this.

    Each exposure value meets the same Latin hypercube and the same weather records, so that what
    differs between the values is due to the exposure alone.
    """
    exposure, joint = Exposure.of(case), _scatter(case)
    each, extra = stages_of(case).lives, monte_carlo_samples(case)
    _check_sections(case, exposure)
    if joint.variables:
        check_geometries(case, draw(case, 1))
    shared = _inputs(case, joint, each, HYPERCUBE)
    blocks = [np.column_stack([np.full(each, value), shared]) for value in exposure.values]
    drawn = exposure.draw(extra, stream(case, PLAIN, 1))
    if extra:
        blocks.append(np.column_stack([drawn, _inputs(case, joint, extra, PLAIN)]))
    split = each * len(exposure.values)
    streams = np.append(np.arange(split) % each, each + np.arange(extra))
    keys = [exposure.quantity.key, *joint.keys, *[WEATHER_SEED] * is_random(case.exposure)]
    times = record_times(case.life)
    # The grid alone, so that its samples do not depend on the distribution of the exposure.
    models, values = Models(case, keys), np.vstack(blocks)
    resolution = settle_resolution(models, values[:split], repairing=True)
    evaluate = _Evaluate(resolution.applied_to(models), values, streams, times)
    outputs = run_samples(evaluate, split + extra, workers=workers, progress=progress)
    _refuse_failures(outputs)
    grid = {
        name: rows[:split].reshape(len(exposure.values), each, *rows.shape[1:])
        for name, rows in outputs.arrays.items()
    }
    plain = {name: outputs[name][split:] for name in (*WORKS, "initiation")} | {"exposure": drawn}
    return Simulations(times, grid, plain if extra else None, resolution)


def _check_sections(case: Case, exposure: Exposure) -> None:
    key = exposure.quantity.key
    for value in exposure.values.tolist() if shapes_the_section(key) else ():
        try:
            check_geometry(with_values(case, {key: value}))
        except InputError as error:
            raise InputError(f"{error.key} {error.problem}", "assess.exposure.values") from None


def _inputs(case: Case, joint: Joint, count: int, purpose: int) -> Floats:
    """The uncertain keys of `count` samples, then the seed of each one's random weather."""
    random, axes = stream(case, purpose), len(joint.keys)
    if purpose == HYPERCUBE and axes:
        unit = LatinHypercube(axes, seed=random).random(count)
    else:
        unit = random.random((count, axes))
    seeds = np.floor(stream(case, purpose, 2, case.exposure.seed or 0).random(count) * 2.0**48)
    return np.column_stack([joint.values(unit), *[seeds] * is_random(case.exposure)])


def _refuse_failures(outputs: Outputs) -> None:
    """Leaving out failed samples would bias every result."""
    if not outputs.failures:
        return
    first = outputs.failures[min(outputs.failures)]
    problem = (
        f"{len(outputs.failures):,} of {len(outputs):,} samples failed, so there is no result."
    )
    if first.bad_input:
        raise InputError(
            f"{problem} Limit the distributions of [uncertain] with `lower` and `upper`. The "
            f"first failure: {first.reason}"
        )
    raise SolverError(f"{problem} The first failure: {first.reason}")
