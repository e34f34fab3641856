"""A simulation moves between one rank and two, and between the engines."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import stepped_cases
import stepped_on_ranks
from example_cases import needs_dolfinx
from mpi_launcher import MPIEXEC
from stepped_cases import event_years
from stepped_on_ranks import column, go_halfway, integrals

pytestmark = [needs_dolfinx, pytest.mark.skipif(MPIEXEC is None, reason="no mpiexec")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("states")


@pytest.fixture(scope="module")
def serial(folder):
    """A simulation on one rank that is never restored."""
    with column("dolfinx") as sim:
        go_halfway(sim)
        sim.save(folder / "one rank")
        seen = {"integrals": integrals(sim), "at": sim.at("free_chloride", "30 mm", "370 mm")}
        sim.advance()
        seen["years"] = event_years(sim)
    assert seen["years"][1] < 22 < seen["years"][-1]
    return seen


@pytest.fixture(scope="module")
def ranks(folder, serial):
    command = [MPIEXEC, "-n", "2", sys.executable, stepped_on_ranks.__file__, str(folder)]
    path = [str(Path(stepped_cases.__file__).parent), *filter(None, [os.getenv("PYTHONPATH")])]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(path)}
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    return [json.loads((folder / f"{rank}.json").read_text()) for rank in "01"]


def test_saved_halfway_on_one_rank_and_restored_on_two_it_gives_the_same_years(serial, ranks):
    assert ranks[0]["years"] == pytest.approx(serial["years"], rel=1e-6)


@pytest.mark.parametrize(("engine", "within"), [("dolfinx", 1e-6), ("compiled", 1e-4)])
def test_saved_halfway_on_two_ranks_and_restored_on_one_it_gives_the_same_years(
    folder, serial, ranks, engine, within
):
    with column(engine) as sim:
        sim.restore(folder / "two ranks")
        sim.advance()
        assert event_years(sim) == pytest.approx(serial["years"], rel=within)


def test_both_ranks_read_the_serial_values_and_tags(serial, ranks):
    assert ranks[0] == ranks[1]
    assert ranks[0]["at"] == pytest.approx(serial["at"], rel=1e-6)
    assert ranks[0]["integrals"] == pytest.approx(serial["integrals"], rel=1e-6)


def test_a_write_on_one_rank_or_a_missing_file_raises_on_both(ranks):
    for seen in ranks:
        assert 'wrote to the function of "total_chloride"' in seen["write"]
        assert "cannot be read" in seen["file"]
