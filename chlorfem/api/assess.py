"""From exposure to impacts, anew or from saved lives."""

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
from chlorfem.decision.assessment.simulations import live
from chlorfem.errors import InputError, blame
from chlorfem.progress import Progress
from chlorfem.report.assess.parts import assess_bundle
from chlorfem.report.assess.saved import simulations_from
from chlorfem.report.case_section import case_warnings
from chlorfem.report.files.provenance import RESOLVED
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
    """Convolve exposure, deterioration and repair, and impacts, as the case's [assess] says.

    `n` and `seed` set assess.lives and assess.seed. `given`, such as "3 K", makes that value of
    the exposure certain. `reuse` names earlier results whose lives serve in place of new ones;
    the case may then differ from theirs only in its distributions of exposure and impacts. A
    folder of results as `case` stands for its own case, with its lives reused. Reuse solves
    nothing, and runs no Python file that the case names.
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
            live(loaded, workers, progress)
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
    case = prepare(source, overrides, engine)
    with blame(case.origin.name):
        stages_of(case)
    case = prepare(case, {key: value for key, value in settings.items() if value is not None})
    if given is None:
        return case
    try:
        return prepare(case, {DISTRIBUTION: [given]})
    except InputError as error:
        raise InputError(error.problem, "--given") from None
