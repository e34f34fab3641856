"""The runner, on samples that cost nothing."""

import os
import time

import numpy as np
import pytest

from chlorfem import InputError, SolverError
from chlorfem.uncertainty.parallel import processes
from chlorfem.uncertainty.parallel.checkpoint import Checkpoint
from chlorfem.uncertainty.parallel.runner import Runner, run_samples


def squares(index):
    if index == 5:
        raise SolverError("no luck")
    return {"square": float(index**2), "ragged": [1.0] * (index % 3)}


@pytest.mark.parametrize("fork", [True, False])
def test_workers_share_the_samples_and_results_keep_their_order(fork, monkeypatch):
    if fork and not processes.can_fork():
        pytest.skip("this process cannot be forked")
    monkeypatch.setattr(processes, "can_fork", lambda: fork)
    monkeypatch.setattr(processes, "start_cost", lambda: 0.01)

    def slow(index):
        time.sleep(0.003)
        return {"square": float(index**2), "process": os.getpid()}

    outputs = run_samples(slow, 60, workers=3)
    np.testing.assert_array_equal(outputs["square"], np.arange(60) ** 2)
    assert len(set(outputs["process"])) == 3


def test_a_small_job_stays_in_this_process():
    outputs = run_samples(lambda _: {"process": os.getpid()}, 20, workers=4)
    assert set(outputs["process"]) == {os.getpid()}


def test_a_worker_that_dies_is_reported(monkeypatch):
    monkeypatch.setattr(processes, "start_cost", lambda: 0.01)
    leader = os.getpid()

    def deadly(_):
        time.sleep(0.003)
        return {"fine": 1} if os.getpid() == leader else os._exit(1)

    with pytest.raises(SolverError, match="worker process stopped"):
        run_samples(deadly, 50, workers=2)


def test_failures_are_kept_and_short_rows_are_padded():
    outputs = run_samples(squares, 7)
    assert {index: each.reason for index, each in outputs.failures.items()} == {5: "no luck"}
    assert np.isnan(outputs["square"][5])
    assert np.isfinite(outputs["ragged"]).sum(axis=1).tolist() == [0, 1, 2, 0, 1, 0, 0]


def test_a_study_in_which_all_fails_ends_early():
    tried = []
    with pytest.raises(SolverError, match="ZeroDivisionError"):
        run_samples(lambda index: tried.append(index) or 1 / 0, 10_000, workers=1)
    assert len(tried) < 100


def test_a_checkpoint_cut_or_spoilt_anywhere_resumes_to_the_same_results(tmp_path):
    checkpoint = Checkpoint(tmp_path / "saved", {"seed": 1})
    with Runner(squares, 12, checkpoint=checkpoint) as runner:
        whole = [runner.run(count) for count in (3, 8, 12)][-1]
    saved, resumed = checkpoint.path.read_bytes(), set()
    for length in (*range(0, len(saved), 13), len(saved)):
        for tail in (b"", b"\0" * 40 * (length > 50)):
            checkpoint.path.write_bytes(saved[:length] + tail)
            outputs = run_samples(squares, 12, checkpoint=checkpoint)
            resumed.add(outputs.resumed)
            for name, array in whole.arrays.items():
                np.testing.assert_array_equal(outputs[name], array)
            assert run_samples(squares, 12, checkpoint=checkpoint).resumed == 11
    assert resumed >= {0, 3, 7, 11}


def test_samples_of_another_seed_or_model_are_refused_and_kept(tmp_path):
    path = tmp_path / "saved"
    run_samples(squares, 4, checkpoint=Checkpoint(path, {"seed": 1}))
    saved = path.read_bytes()
    with pytest.raises(InputError, match="another seed"):
        run_samples(squares, 4, checkpoint=Checkpoint(path, {"seed": 2}))
    with pytest.raises(InputError, match="no longer gives the same"):
        run_samples(lambda index: squares(index + 3), 4, checkpoint=Checkpoint(path, {"seed": 1}))
    assert path.read_bytes() == saved
    assert run_samples(squares, 4, checkpoint=Checkpoint(path, {"seed": 2}, True)).resumed == 0


def test_a_file_of_the_users_is_never_taken_for_a_checkpoint(tmp_path):
    path = tmp_path / "saved"
    path.write_text("mine")
    with pytest.raises(InputError, match="not written by chlorfem"):
        run_samples(squares, 4, checkpoint=Checkpoint(path, {}, fresh=True))
    assert path.read_text() == "mine"
