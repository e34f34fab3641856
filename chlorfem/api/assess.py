"""From exposure to life-cycle cost and other impacts, with new or saved simulations."""

import os
import time
from collections.abc import Mapping
from contextlib import nullcontext
from typing import Any

from chlorfem.api.inputs import Folder, Overrides, as_path, prepare
from chlorfem.api.results import Results, finished, open_results, reserve
from chlorfem.case import Case, CaseLike
from chlorfem.case.assess_inputs import stages_of
from chlorfem.case.checks.assess import check_assessment
from chlorfem.case.checks.observations import unused_observations
from chlorfem.decision.assessment.convolution import convolve
from chlorfem.decision.assessment.reuse import DISTRIBUTION
from chlorfem.decision.assessment.simulations import simulate_samples
from chlorfem.errors import InputError, blame
from chlorfem.progress import Progress
from chlorfem.report.assess.parts import assess_bundle
from chlorfem.report.assess.saved import simulations_from
from chlorfem.report.case_section import case_warnings
from chlorfem.report.files.provenance import RESOLVED
from chlorfem.runtime import read_on_all
from chlorfem.transport.own_laws import left_unloaded


def assess(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    n: int | None = None,
    seed: int | None = None,
    given: str | float | None = None,
    reuse: Results | Folder | None = None,
    engine: str | None = None,
    out: Folder | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Find the distributions of life-cycle cost and other impacts, with inspections and repairs.

    The stages of the case's `[assess]` table (exposure, deterioration and repair, and impacts) are
    combined by convolution.

    Args:
        case: The path of a case file, a dictionary of the same keys, or a loaded case. A folder of
            earlier results stands for its own case, with its simulations reused.
        overrides: Changes to the case, by dotted key, as in `{"section.cover": "60 mm"}`.
        n: The number of samples at each exposure value. It sets `assess.lives`.
        seed: The seed of the random numbers. It sets `assess.seed`.
        given: A value of the exposure condition to take as certain, such as "3 K".
        reuse: Earlier results, or their folder, whose simulations are reused. The case may then
            differ from theirs only in the distributions of exposure and impacts. Nothing is solved,
            and no Python file that the case names is run.
        engine: "auto", "compiled" or "dolfinx". By default, the engine that the case names.
        out: A folder to save the results in. By default, nothing is saved.
        workers: The most processes to use on this machine. By default, one for each processor.
        progress: A function that is called with the fraction done, from 0 to 1.

    Returns:
        `Results` with the distribution of each impact, the probability of each combination of
        repairs, and the share of the variance that comes from each stage.
    """
    if isinstance(case, str | os.PathLike) and as_path(case).is_dir():
        reuse = case if reuse is None else reuse
        case = as_path(case) / RESOLVED
    earlier = None if reuse is None else _earlier(reuse)
    loaded = _case(case, overrides, engine, {"assess.lives": n, "assess.seed": seed}, given)
    if earlier is not None and not loaded.title:
        loaded = prepare(loaded, {"title": earlier.summary.get("title") or "Untitled case"})
    reserve(out, "assess", loaded)
    started = time.perf_counter()
    with blame(loaded.origin.name), nullcontext() if earlier is None else left_unloaded():
        warnings = (*case_warnings(loaded, "assess"), *check_assessment(loaded))
        warnings += unused_observations(loaded)
        simulated = (
            simulate_samples(loaded, workers, progress)
            if earlier is None
            else simulations_from(earlier.data, loaded)
        )
        assessment = convolve(loaded, simulated)
    seconds = time.perf_counter() - started
    return finished(assess_bundle(assessment, seconds, earlier is not None, warnings), out)


def _earlier(source: Results | Folder) -> Results:
    results = source if isinstance(source, Results) else open_results(source)
    if results.summary.get("command") != "assess":
        raise InputError(
            "does not hold the results of `chlorfem assess`. Give a case file, or such a folder.",
            source="" if isinstance(source, Results) else str(source),
            key="reuse" * isinstance(source, Results),
        )
    return results


def _case(
    source: CaseLike,
    overrides: Overrides,
    engine: str | None,
    settings: Mapping[str, Any],
    given: str | float | None,
) -> Case:
    case = read_on_all(lambda: prepare(source, overrides, engine))
    with blame(case.origin.name):
        stages_of(case)
    case = prepare(case, {key: value for key, value in settings.items() if value is not None})
    if given is None:
        return case
    try:
        return prepare(case, {DISTRIBUTION: [given]})
    except InputError as error:
        raise InputError(error.problem, "--given") from None
