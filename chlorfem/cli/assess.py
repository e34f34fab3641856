"""chlorfem assess"""

import os
from typing import Annotated

import typer

import chlorfem
from chlorfem.cli.options import Engine, Out, Settings, Workers, out_folder
from chlorfem.cli.progress import progress_bar
from chlorfem.cli.terminal import show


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
    out: Out = None,
    workers: Workers = None,
    settings: Settings = None,
    engine: Engine = None,
) -> None:
    """From exposure through inspections and repairs to cost, downtime and other impacts."""
    from chlorfem.case.overrides import parse_settings

    updates = reuse is not None or os.path.isdir(case)
    folder = out_folder(out, case, "update" if updates else "assess")
    with progress_bar("Assessing") as progress:
        results = chlorfem.assess(
            case,
            parse_settings(settings or ()),
            n=n,
            seed=seed,
            given=given,
            reuse=reuse,
            engine=engine,
            out=folder,
            workers=workers,
            progress=progress,
        )
    show(results, folder)
