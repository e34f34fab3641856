"""A sink against Danckwerts' solution and a field against a manufactured one, from a script."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from mpi_launcher import MPIEXEC
from small_models import needs_dolfinx

SCRIPT = Path(__file__).parents[1] / "support" / "research_script.py"
pytestmark = needs_dolfinx


@pytest.fixture(scope="module", params=[1, 2])
def seen(request, tmp_path_factory):
    if request.param > 1 and MPIEXEC is None:
        pytest.skip("no mpiexec")
    folder = tmp_path_factory.mktemp("script")
    launcher = [MPIEXEC, "-n", "2"] if request.param > 1 else []
    command = [*launcher, sys.executable, shutil.copy(SCRIPT, folder)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["ranks"] == request.param
    return found


def test_a_first_order_sink_matches_danckwerts(seen):
    assert seen["sink"] < 0.005


@pytest.mark.parametrize("section", ["slab", "square"])
def test_an_added_field_converges_at_second_order(seen, section):
    errors = np.array(seen[section])[:, 1]
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx(2, abs=0.1)
