"""`chlorfem sample`: probabilistic analysis by sampling."""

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
            help="Number of samples. Default: 1024, or as many as --chaos needs.",
        ),
    ] = None,
    seed: options.Seed = 0,
    method: options.Method = "sobol",
    chaos: Annotated[
        bool,
        typer.Option(
            "--chaos",
            help="Add a sensitivity analysis: Sobol indices from a polynomial chaos expansion.",
        ),
    ] = False,
    posterior: options.Posterior = None,
    out: options.Out = None,
    fresh: options.Fresh = False,
    workers: options.Workers = None,
    settings: options.Settings = None,
    engine: options.Engine = None,
) -> None:
    """Find the probability of corrosion initiation over time, and the expected repairs."""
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
