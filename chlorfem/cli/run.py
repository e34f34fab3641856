"""`chlorfem run`: one deterministic simulation."""

from functools import partial
from typing import Annotated

import typer

import chlorfem
from chlorfem.cli import options
from chlorfem.cli.progress import follow


def run(
    case: options.CaseFile,
    out: options.Out = None,
    settings: options.Settings = None,
    engine: options.Engine = None,
    verify: Annotated[
        bool,
        typer.Option(
            "--verify",
            help="Also solve with a mesh and time steps twice as fine, and report the difference.",
        ),
    ] = False,
) -> None:
    """Find the time to corrosion initiation and the years of repair, in one deterministic run."""
    folder = options.out_folder(out, case)
    loaded = options.read_case(case, settings, engine)
    work = partial(chlorfem.run, loaded, verify=verify)
    follow("Solving", work, folder)
