"""chlorfem run"""

from typing import Annotated

import typer

import chlorfem
from chlorfem.cli.options import CaseFile, Engine, Out, Settings, out_folder, read_case
from chlorfem.cli.progress import progress_bar
from chlorfem.cli.terminal import show


def run(
    case: CaseFile,
    out: Out = None,
    settings: Settings = None,
    engine: Engine = None,
    verify: Annotated[
        bool, typer.Option("--verify", help="Run twice as fine too, and report the difference.")
    ] = False,
) -> None:
    """Follow one life: when corrosion starts, and when repairs fall."""
    folder = out_folder(out, case)
    loaded = read_case(case, settings, engine)
    with progress_bar("Solving") as progress:
        results = chlorfem.run(loaded, verify=verify, out=folder, progress=progress)
    show(results, folder)
