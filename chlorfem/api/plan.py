"""Planning repairs to a limit on the probability of corrosion."""

import time
from dataclasses import replace

from chlorfem.api.inputs import Folder, Overrides, Physics, prepare
from chlorfem.api.results import Results, finished, reserve
from chlorfem.api.updating import UPDATE_SHARE, Earlier, check_updatable, updated_plan
from chlorfem.case import Case, CaseLike, load_case
from chlorfem.case.schema.uncertain import flat_keys
from chlorfem.decision.plan_request import Request, probability_limit
from chlorfem.decision.planning import made_repairs, make_plan, prepare_plan
from chlorfem.errors import InputError, blame
from chlorfem.progress import Progress, part_of
from chlorfem.report.plan.parts import plan_bundle
from chlorfem.runtime import read_on_all
from chlorfem.uncertainty.design import Inputs

_SCHEDULE = ("repair.when", "repair.every")


def plan(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    risk: float | None = None,
    index: float | None = None,
    whole_years: bool = False,
    least_cover: bool = True,
    n: int | None = None,
    seed: int = 0,
    method: str = "sobol",
    inputs: Inputs | None = None,
    posterior: Earlier = None,
    engine: str | None = None,
    physics: Physics = None,
    out: Folder | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Find the latest repairs that keep the probability of corrosion within a limit.

    The repair times are found on one set of samples, and checked on an independent set. A case with
    `[observations]` is updated as in `sample`, and planned from the last observation. Under MPI,
    every rank must call this.

    Args:
        case: The path of a case file, a dictionary of the same keys, or a loaded case.
        overrides: Changes to the case, by dotted key, as in `{"section.cover": "60 mm"}`.
        risk: The limit on the probability of corrosion at any one time. By default, 0.1.
        index: The target reliability index, in place of `risk`.
        whole_years: Whether repairs are made only at whole years.
        least_cover: Whether to also find the minimum cover that needs no repair.
        n: The number of samples for the search, and again for the check. By default, 2,048, or more
            for a low probability limit.
        seed: The seed of the random numbers.
        method: The sampling method: "sobol", "lhs", "monte-carlo" or "antithetic".
        inputs: Your own sample values in place of distributions: lists in SI units, by dotted key.
        posterior: Earlier results of `sample` or `plan`, or their folder, whose update from the
            observations is reused.
        engine: "auto", "compiled" or "dolfinx". By default, the engine that the case names.
        physics: Terms and fields to add to the equations, in place of those that the case names.
        out: A folder to save the results in. By default, nothing is saved.
        workers: The most processes to use on this machine. By default, one for each processor.
        progress: A function that is called with the fraction done, from 0 to 1.

    Returns:
        `Results` with the repair schedule, the probability of corrosion under it, and its
        life-cycle cost, CO2 and waste.
    """
    request = Request(probability_limit(risk, index), whole_years, n, seed, method, inputs, workers)
    written = read_on_all(lambda: plannable(case, overrides, engine, physics))
    loaded = without_schedule(written)
    check_updatable(loaded, posterior, inputs)
    reserve(out, "plan", loaded)
    started = time.perf_counter()
    with blame(loaded.origin.name):
        prepared = prepare_plan(loaded, request)
        if loaded.observations:
            prepared = updated_plan(prepared, posterior, part_of(progress, 0, UPDATE_SHARE))
            progress = part_of(progress, UPDATE_SHARE, 1)
        found = make_plan(prepared, cover=least_cover, progress=progress)
    found = replace(found, replaced=written.repair)
    return finished(plan_bundle(found, time.perf_counter() - started), out)


def plannable(
    source: CaseLike, overrides: Overrides, engine: str | None, physics: Physics = None
) -> Case:
    """The case as written, whose [repair] may lack its times."""
    try:
        return prepare(source, overrides, engine, physics)
    except InputError as error:
        if error.key != "repair.when" or not error.problem.startswith("is missing"):
            raise
        return prepare(source, {**(overrides or {}), "repair.when": []}, engine, physics)


def without_schedule(case: Case) -> Case:
    """The case with an [impacts] table and no repair to come."""
    changes: dict[str, object] = {} if case.impacts else {"impacts": {}}
    if case.repair:
        changes["repair.when"] = made_repairs(case)
    if any(key.startswith(_SCHEDULE) for key in case.uncertain):
        written = flat_keys(case.origin.written["uncertain"])
        changes["uncertain"] = {k: v for k, v in written.items() if not k.startswith(_SCHEDULE)}
    return load_case(case, changes)
