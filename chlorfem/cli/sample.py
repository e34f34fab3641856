"""chlorfem sample"""

from functools import partial
from typing import Annotated

import typer

import chlorfem
from chlorfem.cli import options
from chlorfem.cli.progress import follow


def sample(
    case: options.CaseFile,
    n: Annotated[
        int | None,
        typer.Option(
            "-n",
            "--samples",
            metavar="N",
            help="Number of lives; else 1024, or as many as --chaos needs.",
        ),
    ] = None,
    seed: options.Seed = 0,
    method: options.Method = "sobol",
    chaos: Annotated[
        bool, typer.Option("--chaos", help="Add a polynomial chaos expansion and Sobol indices.")
    ] = False,
    posterior: options.Posterior = None,
    out: options.Out = None,
    fresh: options.Fresh = False,
    workers: options.Workers = None,
    settings: options.Settings = None,
    engine: options.Engine = None,
) -> None:
    """Follow many lives: the risk of corrosion over time, and the repairs to expect."""
    folder = options.out_folder(out, case, "sample")
    loaded = options.read_case(case, settings, engine)
    work = partial(
        chlorfem.sample,
        loaded,
        n=n,
        seed=seed,
        method=method,
        chaos=chaos,
        posterior=posterior,
        fresh=fresh,
        workers=workers,
    )
    follow("Sampling", work, folder)
