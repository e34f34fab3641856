import os

import pytest

from chlorfem.runtime import launchers


@pytest.fixture
def environment(monkeypatch):
    """Sets variables, in a process that no launcher or scheduler has started."""
    kept = launchers.outside_launch(os.environ)
    for name in list(os.environ):
        if name not in kept or name.startswith(("SLURM_", "CHLORFEM_")):
            monkeypatch.delenv(name)

    def put(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, str(value))

    return put
