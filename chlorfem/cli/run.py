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
    times: Annotated[
        list[str] | None,
        typer.Option(
            "--times",
            metavar="T1,T2",
            help='Save profiles and fields at these times, as in --times "90 day,25 year". '
            "Default: as in the case.",
        ),
    ] = None,
) -> None:
    """Find the time to corrosion initiation and the years of repair, in one deterministic run."""
    folder = options.out_folder(out, case)
    loaded = options.read_case(case, settings, engine)
    if times:
        chosen = [each.strip() for text in times for each in text.split(",")]
        loaded = chlorfem.load_case(loaded, {"output.times": chosen})
    work = partial(chlorfem.run, loaded, verify=verify)
    follow("Solving", work, folder)
