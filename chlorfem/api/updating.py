"""Updating a case from its observations, before `sample` or `plan` solves its samples."""

from collections.abc import Mapping
from dataclasses import replace

from chlorfem import limits
from chlorfem.api.inputs import Folder
from chlorfem.api.results import Results, open_results
from chlorfem.calibration.posterior import Diagnostics, Posterior, update
from chlorfem.calibration.prior import identity_of, prior_of
from chlorfem.calibration.remaining_life import RemainingLife, remaining_life_of
from chlorfem.case import Case
from chlorfem.decision.planning import Prepared, prepare_plan
from chlorfem.errors import InputError
from chlorfem.progress import Progress
from chlorfem.uncertainty.design import Design, Inputs
from chlorfem.uncertainty.study import check_geometries

Earlier = Results | Folder | None

UPDATE_SHARE = 0.3  # of the work, for the progress bar


def check_updatable(case: Case, saved: Earlier, inputs: Inputs | None) -> None:
    """Refuse options that need observations, or that cannot be used with them."""
    if not isinstance(inputs, Mapping | None):
        raise InputError('needs a dictionary of lists, as in {"section.cover": [0.05]}.', "inputs")
    if case.observations is None and saved is not None:
        raise InputError("needs a case with the [observations] that it came from.", "--posterior")
    if case.observations and inputs:
        raise InputError("cannot be used with [observations]. Remove one of them.", "inputs")


def updated(
    case: Case,
    prior: Design,
    draws: int,
    saved: Earlier,
    workers: int | None,
    progress: Progress | None,
) -> RemainingLife:
    """The remaining service life, from at least `draws` of the posterior of the design `prior`."""
    assert case.observations is not None
    if draws > limits.DRAWS:
        raise InputError(
            f"needs {draws:,} draws of the posterior, and the limit is {limits.DRAWS:,}.", "-n"
        )
    if saved is not None:
        return remaining_life_of(case, _reopened(case, saved, draws), True, workers)
    check_geometries(case, prior)
    posterior = update(case, max(draws, case.observations.draws), prior.seed, workers, progress)
    return remaining_life_of(case, posterior, False, workers)


def updated_plan(
    prepared: Prepared, saved: Earlier = None, progress: Progress | None = None
) -> Prepared:
    """The same, with its search and its check on two halves of the posterior, if it has one."""
    case, request = prepared.case, prepared.request
    if case.observations is None:
        return prepared
    prior_of(case)  # refuses a case with nothing to update, which has no samples
    assert prepared.samples is not None
    prior = prepared.samples[0]
    remaining = updated(case, prior, 2 * len(prior), saved, request.workers, progress)
    request = replace(request, n=len(prior), inputs=remaining.posterior.inputs)
    return replace(prepare_plan(case, request), remaining_life=remaining)


def _reopened(case: Case, saved: Results | Folder, draws: int) -> Posterior:
    results = saved if isinstance(saved, Results) else open_results(saved)
    try:
        data, kept = results.data, results.summary["posterior"]
        found = Posterior(
            tuple(data.updated.values.tolist()),
            data.posterior_si.values,
            data.predicted_before.values,
            data.predicted_after.values,
            Diagnostics(*(kept[name] for name in Diagnostics._fields)),
        )
    except (KeyError, AttributeError, TypeError):
        problem = "holds no posterior. Give the folder of a `sample` or `plan` with observations."
        raise InputError(problem, "--posterior") from None
    if found.diagnostics.identity != identity_of(case, prior_of(case)):
        raise InputError(
            "comes from other observations, or from another section, concrete, exposure, prior or "
            "history of repairs. Leave it out, so that the update is made again.",
            "--posterior",
        )
    if draws > len(found.draws):
        problem = f"has {len(found.draws):,} draws, and {draws:,} are needed."
        raise InputError(
            f"{problem} Lower -n, or leave --posterior out so that the update is made again.",
            "--posterior",
        )
    return found
