"""Solving many samples, to find the probability of corrosion initiation."""

import time

import numpy as np

from chlorfem.api.inputs import Folder, Overrides, Physics, as_path, prepare
from chlorfem.api.results import Results, finished, reserve
from chlorfem.api.updating import UPDATE_SHARE, Earlier, check_updatable, updated
from chlorfem.case import CaseLike
from chlorfem.errors import InputError, blame
from chlorfem.progress import Progress, part_of
from chlorfem.report.case_section import case_warnings
from chlorfem.report.sample.extras import extras_of
from chlorfem.report.sample.parts import sample_bundle
from chlorfem.runtime import read_on_all
from chlorfem.uncertainty.design import Inputs, draw
from chlorfem.uncertainty.sensitivity import question_of
from chlorfem.uncertainty.study import Work, run_study

SAMPLES = 1024


def sample(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    n: int | None = None,
    seed: int = 0,
    method: str = "sobol",
    chaos: bool = False,
    inputs: Inputs | None = None,
    posterior: Earlier = None,
    engine: str | None = None,
    physics: Physics = None,
    out: Folder | None = None,
    fresh: bool = False,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Sample the uncertain inputs, to find the probability of corrosion initiation over time.

    The distributions are those of `[uncertain]`. If the case has `[observations]`, they are first
    updated from them. Under MPI, every rank must call this.

    Args:
        case: The path of a case file, a dictionary of the same keys, or a loaded case.
        overrides: Changes to the case, by dotted key, as in `{"section.cover": "60 mm"}`.
        n: The number of samples. By default, 1,024, or as many as `inputs` holds or `chaos` needs.
        seed: The seed of the random numbers.
        method: The sampling method: "sobol", "lhs", "monte-carlo" or "antithetic".
        chaos: Whether to add a polynomial chaos expansion and Sobol indices.
        inputs: Your own sample values in place of distributions: lists in SI units, by dotted key.
        posterior: Earlier results of `sample` or `plan`, or their folder, whose update from the
            observations is reused.
        engine: "auto", "compiled" or "dolfinx". By default, the engine that the case names.
        physics: Terms and fields to add to the equations, in place of those that the case names.
        out: A folder to save the results in, and each sample as it finishes. By default, none.
        fresh: Whether to discard the samples already saved in `out`, which are otherwise reused.
        workers: The most processes to use on this machine. By default, one for each processor.
        progress: A function that is called with the fraction done, from 0 to 1.

    Returns:
        `Results` with the probability of corrosion and the reliability index over time, their
        confidence intervals, and the distributions of the times of initiation and of repairs.
    """
    loaded = read_on_all(lambda: prepare(case, overrides, engine, physics))
    check_updatable(loaded, posterior, inputs)
    if chaos and loaded.observations:
        problem = (
            "needs independent inputs, and those of a posterior are not independent. To use the "
            "prior, add"
        )
        raise InputError(f"{problem} --set observations=", "--chaos")
    reserve(out, "sample", loaded)
    started = time.perf_counter()
    extras = extras_of(loaded)
    wanted = [each.snapshots(loaded) for each in extras if each.snapshots]
    with blame(loaded.origin.name):
        usual = question_of(loaded).most_runs * 5 // 4 if chaos else SAMPLES
        if inputs:
            usual = max(np.size(inputs[key]) for key in inputs)
        design, remaining = draw(loaded, usual if n is None else n, seed, method, inputs), None
        warnings = case_warnings(loaded, "sample --chaos" if chaos else "sample", inputs or ())
        if loaded.observations:
            first, progress = part_of(progress, 0, UPDATE_SHARE), part_of(progress, UPDATE_SHARE, 1)
            remaining = updated(loaded, design, len(design), posterior, workers, first)
            design = draw(loaded, len(design), seed, method, remaining.posterior.inputs)
        study = run_study(
            loaded,
            design,
            Work(None if out is None else as_path(out), fresh, workers, progress),
            chaos=chaos,
            whole_design=n is not None,
            measures=[each.measure for each in extras],
            snapshots=sorted({time for times in wanted for time in times}) if wanted else None,
        )
    return finished(sample_bundle(study, time.perf_counter() - started, warnings, remaining), out)
