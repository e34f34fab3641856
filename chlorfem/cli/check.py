"""`chlorfem check`: validation of a case file."""

import chlorfem
from chlorfem.cli.options import CaseFile, Engine, Settings, read_case
from chlorfem.cli.terminal import show


def check(case: CaseFile, settings: Settings = None, engine: Engine = None) -> None:
    """Check a case file for errors, and show how it was read. Nothing is solved."""
    show(chlorfem.check(read_case(case, settings, engine)))
