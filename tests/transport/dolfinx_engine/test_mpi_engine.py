import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import on_ranks
import pytest
import small_models
from mpi_launcher import MPIEXEC
from small_models import graded_box, needs_dolfinx, rich_model

from chlorfem.constants import DAY
from chlorfem.errors import InputError, SolverError
from chlorfem.transport.driver import Transport

pytestmark = [needs_dolfinx, pytest.mark.skipif(MPIEXEC is None, reason="no mpiexec")]


@pytest.fixture(scope="module")
def ranks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ranks")
    command = [MPIEXEC, "-n", "2", sys.executable, on_ranks.__file__, str(folder)]
    path = [str(Path(small_models.__file__).parent), *filter(None, [os.getenv("PYTHONPATH")])]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(path)}
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    return [pickle.loads((folder / rank).read_bytes()) for rank in "01"]


@pytest.mark.parametrize("mesh", on_ranks.MESHES)
def test_two_ranks_give_the_serial_fields_across_a_repair(ranks, mesh):
    first, second = (seen[mesh] for seen in ranks)
    np.testing.assert_equal(first, second)
    for key, serial in on_ranks.life_on(mesh).items():
        assert first[key] == pytest.approx(serial, rel=1e-7, abs=1e-9), key


def test_two_ranks_give_the_serial_repair_years_of_the_column(ranks):
    serial = on_ranks.column_repair_times()
    assert len(serial) == 2
    assert ranks[0]["column"] == ranks[1]["column"] == pytest.approx(serial, rel=1e-7)


def test_multigrid_on_two_ranks_gives_the_direct_answer(ranks):
    with Transport(rich_model(graded_box(2, 24, 6), "moisture"), "dolfinx") as transport:
        transport.advance(DAY / 24)
        direct = transport.fields().free
    assert ranks[0]["iterative"] == pytest.approx(direct, abs=1e-4 * direct.max())


def test_a_step_that_fails_on_one_rank_fails_on_both(ranks):
    assert [type(seen["failure"]) for seen in ranks] == [SolverError] * 2


def test_work_on_the_root_is_serial_and_its_result_or_error_reaches_both_ranks(ranks):
    for seen in ranks:
        assert (seen["ranks"], seen["root"]) == (2, 1)
        assert (type(seen["refusal"]), seen["refusal"].key) == (InputError, "a.key")
