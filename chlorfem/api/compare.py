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
from chlorfem.runtime import on_root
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
    """Plan each alternative to the same risk, as `plan` does, and rank them by VIKOR.

    `cases` is a case, a list of them, or a dictionary of them by name. `vary` maps dotted keys to
    lists of values, and every combination is tried on every case. `weights` are those of cost, CO2
    and waste; else 0.5, 0.25 and 0.25. Under MPI every rank must call this.
    """
    request = Request(probability_limit(risk, index), whole_years, n, seed, method, inputs, workers)
    shares = checked_weights(weights)
    written = alternatives(cases, vary, overrides, engine)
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
