"""chlorfem sample"""

from typing import Annotated

import typer

import chlorfem
from chlorfem.cli.options import (
    CaseFile,
    Engine,
    Fresh,
    Method,
    Out,
    Posterior,
    Seed,
    Settings,
    Workers,
    out_folder,
    read_case,
)
from chlorfem.cli.progress import progress_bar
from chlorfem.cli.terminal import show


def sample(
    case: CaseFile,
    n: Annotated[
        int | None,
        typer.Option(
            "-n",
            "--samples",
            metavar="N",
            help="Number of lives; else 1024, or as many as --chaos needs.",
        ),
    ] = None,
    seed: Seed = 0,
    method: Method = "sobol",
    chaos: Annotated[
        bool, typer.Option("--chaos", help="Add a polynomial chaos expansion and Sobol indices.")
    ] = False,
    posterior: Posterior = None,
    out: Out = None,
    fresh: Fresh = False,
    workers: Workers = None,
    settings: Settings = None,
    engine: Engine = None,
) -> None:
    """Follow many lives: the risk of corrosion over time, and the repairs to expect."""
    folder = out_folder(out, case, "sample")
    loaded = read_case(case, settings, engine)
    with progress_bar("Sampling") as progress:
        results = chlorfem.sample(
            loaded,
            n=n,
            seed=seed,
            method=method,
            chaos=chaos,
            posterior=posterior,
            out=folder,
            fresh=fresh,
            workers=workers,
            progress=progress,
        )
    show(results, folder)
