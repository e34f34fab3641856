"""chlorfem assess"""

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
            help="The case file, or the folder of an earlier assessment to update.",
            show_default=False,
        ),
    ],
    n: Annotated[
        int | None,
        typer.Option("-n", "--samples", metavar="N", help="Lives at each exposure value."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option("--seed", metavar="S", help="Seed; else the case's.")
    ] = None,
    given: Annotated[
        str | None,
        typer.Option("--given", metavar="VALUE", help='Condition on an exposure, such as "3 K".'),
    ] = None,
    reuse: Annotated[
        str | None,
        typer.Option("--reuse", metavar="DIR", help="Take the lives from an earlier assessment."),
    ] = None,
    out: options.Out = None,
    workers: options.Workers = None,
    settings: options.Settings = None,
    engine: options.Engine = None,
) -> None:
    """From exposure through inspections and repairs to cost, downtime and other impacts."""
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
