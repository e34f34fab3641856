"""`chlorfem assess`: performance-based assessment, from exposure to life-cycle impacts."""

import os
from functools import partial
from typing import Annotated

import typer

import chlorfem
from chlorfem.cli import options
from chlorfem.cli.progress import follow


def assess(
    case: Annotated[
        str,
        typer.Argument(
            metavar="CASE",
            help="The case file, or the results folder of an earlier assessment to update.",
            show_default=False,
        ),
    ],
    n: Annotated[
        int | None,
        typer.Option(
            "-n",
            "--samples",
            metavar="N",
            help="Number of samples at each exposure value. Default: as in the case.",
        ),
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option(
            "--seed", metavar="S", help="Seed of the random numbers. Default: as in the case."
        ),
    ] = None,
    given: Annotated[
        str | None,
        typer.Option(
            "--given",
            metavar="VALUE",
            help='Give the results for one known value of the exposure, such as "3 K".',
        ),
    ] = None,
    reuse: Annotated[
        str | None,
        typer.Option(
            "--reuse",
            metavar="DIR",
            help="Reuse the simulations saved in the results folder of an earlier assessment.",
        ),
    ] = None,
    out: options.Out = None,
    workers: options.Workers = None,
    settings: options.Settings = None,
    engine: options.Engine = None,
) -> None:
    """Estimate life-cycle cost, downtime and other impacts under inspection and repair rules."""
    updates = reuse is not None or os.path.isdir(case)
    folder = options.out_folder(out, case, "update" if updates else "assess")
    work = partial(
        chlorfem.assess,
        case,
        options.overrides(settings),
        n=n,
        seed=seed,
        given=given,
        reuse=reuse,
        engine=engine,
        workers=workers,
    )
    follow("Assessing", work, folder)
