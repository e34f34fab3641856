"""Ranking repair strategies."""

import time
from collections.abc import Sequence
from dataclasses import replace

from chlorfem.api.alternatives import Cases, Grid, alternatives, naming
from chlorfem.api.inputs import Folder, Overrides, as_path
from chlorfem.api.plan import without_schedule
from chlorfem.api.results import Results, finished
from chlorfem.api.updating import check_updatable, updated_plan
from chlorfem.decision.comparison import Comparison, check_comparable, checked_weights
from chlorfem.decision.plan_request import Request, probability_limit
from chlorfem.decision.planning import make_plan, prepare_plan
from chlorfem.errors import blame
from chlorfem.progress import Progress, part_of
from chlorfem.report.bundle import check_room
from chlorfem.report.compare.parts import compare_bundle, saved_names
from chlorfem.runtime import on_root, read_on_all
from chlorfem.uncertainty.design import Inputs


def compare(
    cases: Cases,
    overrides: Overrides = None,
    *,
    vary: Grid | None = None,
    weights: Sequence[float] | None = None,
    risk: float | None = None,
    index: float | None = None,
    whole_years: bool = False,
    n: int | None = None,
    seed: int = 0,
    method: str = "sobol",
    inputs: Inputs | None = None,
    engine: str | None = None,
    out: Folder | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Plan each alternative to the same probability limit, and rank the plans by VIKOR.

    Each alternative is planned as in `plan`. Under MPI, every rank must call this.

    Args:
        cases: A case, a list of cases, or a dictionary of cases by name.
        overrides: Changes to every case, by dotted key, as in `{"section.cover": "60 mm"}`.
        vary: Lists of values, by dotted key. Every combination is tried on every case.
        weights: The weights of cost, CO2 and waste. By default, 0.5, 0.25 and 0.25.
        risk: The limit on the probability of corrosion at any one time. By default, 0.1.
        index: The target reliability index, in place of `risk`.
        whole_years: Whether repairs are made only at whole years.
        n: The number of samples for the search, and again for the check. By default, 2,048, or more
            for a low probability limit.
        seed: The seed of the random numbers.
        method: The sampling method: "sobol", "lhs", "monte-carlo" or "antithetic".
        inputs: Your own sample values in place of distributions: lists in SI units, by dotted key.
        engine: "auto", "compiled" or "dolfinx". By default, the engine that the case names.
        out: A folder to save the results in. By default, nothing is saved.
        workers: The most processes to use on this machine. By default, one for each processor.
        progress: A function that is called with the fraction done, from 0 to 1.

    Returns:
        `Results` with the ranking, the Pareto front, and the schedule, cost, CO2 and waste of each
        alternative.
    """
    request = Request(probability_limit(risk, index), whole_years, n, seed, method, inputs, workers)
    shares = checked_weights(weights)
    written = read_on_all(lambda: alternatives(cases, vary, overrides, engine))
    loaded = {name: without_schedule(case) for name, case in written.items()}
    check_comparable(loaded)
    if out is not None:
        on_root(lambda: check_room(as_path(out), "compare", saved_names(loaded.values())))
    started = time.perf_counter()
    prepared, plans = {}, {}
    for name, case in loaded.items():
        with naming(name), blame(case.origin.name):
            check_updatable(case, None, inputs)
            prepared[name] = prepare_plan(case, request)
    for place, (name, each) in enumerate(prepared.items()):
        own = part_of(progress, place / len(prepared), (place + 1) / len(prepared))
        with naming(name), blame(each.case.origin.name):
            found = make_plan(updated_plan(each), cover=False, progress=own)
        plans[name] = replace(found, replaced=written[name].repair)
    comparison = Comparison(plans, shares)
    return finished(compare_bundle(comparison, time.perf_counter() - started), out)
