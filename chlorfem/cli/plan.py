"""chlorfem plan"""

from typing import Annotated

import typer

import chlorfem
from chlorfem.cli.options import (
    CaseFile,
    Engine,
    Method,
    Out,
    Posterior,
    Seed,
    Settings,
    Workers,
    out_folder,
)
from chlorfem.cli.progress import progress_bar
from chlorfem.cli.terminal import show

Risk = Annotated[
    float | None,
    typer.Option("--risk", metavar="P", help="Highest probability of corrosion allowed; else 0.1."),
]
Index = Annotated[
    float | None, typer.Option("--index", metavar="BETA", help="Least reliability index, instead.")
]
WholeYears = Annotated[bool, typer.Option("--whole-years", help="Repair only at whole years.")]
Samples = Annotated[
    int | None,
    typer.Option(
        "-n",
        "--samples",
        metavar="N",
        help="Lives for the search, and again for the check; else 2048, or more for a small risk.",
    ),
]


def plan(
    case: CaseFile,
    risk: Risk = None,
    index: Index = None,
    whole_years: WholeYears = False,
    no_cover: Annotated[
        bool, typer.Option("--no-cover", help="Skip the least cover that needs no repair.")
    ] = False,
    n: Samples = None,
    seed: Seed = 0,
    method: Method = "sobol",
    posterior: Posterior = None,
    out: Out = None,
    workers: Workers = None,
    settings: Settings = None,
    engine: Engine = None,
) -> None:
    """Find the latest repairs that keep the risk under a limit, and what they cost."""
    from chlorfem.case.overrides import parse_settings

    folder = out_folder(out, case, "plan")
    with progress_bar("Planning") as progress:
        results = chlorfem.plan(
            case,
            parse_settings(settings or ()),
            risk=risk,
            index=index,
            whole_years=whole_years,
            least_cover=not no_cover,
            n=n,
            seed=seed,
            method=method,
            engine=engine,
            posterior=posterior,
            out=folder,
            workers=workers,
            progress=progress,
        )
    show(results, folder)
