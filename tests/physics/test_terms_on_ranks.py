"""Commands on two ranks, in each of which rank 0 is the first to need DOLFINx."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from mpi_launcher import MPIEXEC
from small_models import needs_dolfinx

SLAB = Path(__file__).parents[2] / "examples" / "slab-repairs.toml"
pytestmark = [needs_dolfinx, pytest.mark.skipif(MPIEXEC is None, reason="no mpiexec")]

START = f"""
import json, chlorfem
from chlorfem.physics import Term
case = chlorfem.load_case({str(SLAB)!r}, dict(life="40 year", repair=None))
sink = Term("chloride", source=lambda u: -2e-10 * u.water * u.free_chloride)
def sampled(covers, **more):
    results = chlorfem.sample(case, inputs={{"section.cover": covers}}, workers=1, **more)
    return results.data["initiation"].values.tolist()
"""


def printed(expression, ranks, folder):
    script = f"{START}found = {expression}\nchlorfem.runtime.rank() or print(json.dumps(found))"
    command = [*[MPIEXEC, "-n", str(ranks)] * (ranks > 1), sys.executable, "-c", script]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_samples_with_a_term_give_the_serial_numbers(tmp_path):
    call = "sampled([0.04, 0.045, 0.05, 0.055], physics=sink)"
    assert printed(call, 2, tmp_path) == printed(call, 1, tmp_path)


def test_finished_samples_are_resumed_though_only_rank_0_solves_one(tmp_path):
    call = "sampled([0.04, 0.05], engine='dolfinx', out='saved')"
    assert printed(call, 1, tmp_path) == printed(call, 2, tmp_path)
