"""chlorfem check"""

import chlorfem
from chlorfem.cli.options import CaseFile, Engine, Settings, read_case
from chlorfem.cli.terminal import show


def check(case: CaseFile, settings: Settings = None, engine: Engine = None) -> None:
    """Validate a case, and show it as understood."""
    show(chlorfem.check(read_case(case, settings, engine)))
