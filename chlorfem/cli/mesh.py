"""`chlorfem mesh`: the finite element mesh of a case."""

import chlorfem
from chlorfem.cli.options import CaseFile, Engine, Out, Settings, out_folder, read_case
from chlorfem.cli.terminal import show


def mesh(case: CaseFile, out: Out = None, settings: Settings = None, engine: Engine = None) -> None:
    """Write the finite element mesh, and a picture of its regions, faces and bars."""
    folder = out_folder(out, case, "mesh")
    show(chlorfem.mesh(read_case(case, settings, engine), out=folder), folder)
