"""chlorfem doctor"""

import typer

import chlorfem
from chlorfem.cli.failure import FAILED
from chlorfem.cli.terminal import show


def doctor() -> None:
    """Try the compiler, Gmsh, both engines' libraries and MPI."""
    diagnosis = chlorfem.doctor()
    show(diagnosis)
    if not diagnosis.ok:
        raise typer.Exit(FAILED)
