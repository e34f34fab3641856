"""Following many lives, to find the risk of corrosion."""

import time

import numpy as np

from chlorfem.api.inputs import Folder, Overrides, as_path, prepare
from chlorfem.api.results import Results, finished, reserve
from chlorfem.api.updating import UPDATE_SHARE, Earlier, check_updatable, updated
from chlorfem.case import CaseLike
from chlorfem.errors import InputError, blame
from chlorfem.progress import Progress, part_of
from chlorfem.report.case_section import case_warnings
from chlorfem.report.sample.extras import extras_of
from chlorfem.report.sample.parts import sample_bundle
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
    out: Folder | None = None,
    fresh: bool = False,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Follow `n` lives with the scatter of [uncertain]: the risk of corrosion, and the repairs.

    `method` is "sobol", "lhs", "monte-carlo" or "antithetic". `chaos` adds a polynomial chaos
    expansion and Sobol indices; without `n` it then runs only as many lives as that needs.
    `inputs` maps dotted keys to lists of SI values, to use in place of their distributions.
    A case with [observations] is first updated from them, unless `posterior` gives the results,
    or their folder, of a `sample` or `plan` that has done so.
    Samples are saved in `out` as they finish, and those already there are reused unless `fresh`.
    `workers` limits the local processes. Under MPI every rank must call this.
    """
    loaded = prepare(case, overrides, engine)
    check_updatable(loaded, posterior, inputs)
    if chaos and loaded.observations:
        problem = "needs independent keys, and a posterior has none. For the prior, add"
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
