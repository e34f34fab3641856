"""`chlorfem doctor`: a test of the installation."""

import typer

import chlorfem
from chlorfem.cli.failure import FAILED
from chlorfem.cli.terminal import show


def doctor() -> None:
    """Test the installation: Gmsh, Numba, DOLFINx, the C compiler and MPI."""
    diagnosis = chlorfem.doctor()
    show(diagnosis)
    if not diagnosis.ok:
        raise typer.Exit(FAILED)
