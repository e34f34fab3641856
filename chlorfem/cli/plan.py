"""`chlorfem plan`: a repair schedule for a limit on the probability of corrosion."""

from functools import partial
from typing import Annotated

import typer

import chlorfem
from chlorfem.cli import options
from chlorfem.cli.progress import follow


def plan(
    case: options.CaseFile,
    risk: options.Risk = None,
    index: options.Index = None,
    whole_years: options.WholeYears = False,
    no_cover: Annotated[
        bool,
        typer.Option(
            "--no-cover", help="Do not search for the minimum cover that needs no repair."
        ),
    ] = False,
    n: options.PlanSamples = None,
    seed: options.Seed = 0,
    method: options.Method = "sobol",
    posterior: options.Posterior = None,
    out: options.Out = None,
    workers: options.Workers = None,
    settings: options.Settings = None,
    engine: options.Engine = None,
) -> None:
    """Plan and cost the latest repairs that keep the probability of corrosion under a limit."""
    folder = options.out_folder(out, case, "plan")
    work = partial(
        chlorfem.plan,
        case,
        options.overrides(settings),
        risk=risk,
        index=index,
        whole_years=whole_years,
        least_cover=not no_cover,
        n=n,
        seed=seed,
        method=method,
        engine=engine,
        posterior=posterior,
        workers=workers,
    )
    follow("Planning", work, folder)
