"""Solving numbered samples on all available ranks or processors, whatever they compute."""

import time
from typing import Self

import numpy as np

from chlorfem import runtime
from chlorfem.arrays import Ints
from chlorfem.errors import ChlorfemError, InputError, SolverError
from chlorfem.progress import Progress
from chlorfem.uncertainty.outputs import Batch, Evaluate, Outputs, evaluate_batch
from chlorfem.uncertainty.parallel import processes, ranks
from chlorfem.uncertainty.parallel.checkpoint import Checkpoint, Journal

_BATCH_SECONDS = 0.1  # of a worker; the leader's are shorter, so that it collects results often
_LEADER_SECONDS = 0.03
_LARGEST_BATCH = 500
_HOPELESS = 64  # failures, with nothing solved, at which a study is given up
_MOST_WORKERS = 1024


class Runner:
    """Solves up to `size` samples, in a `with` block. Every rank makes the same calls.

    `workers` is the number of local processes, this one included; by default there is one for each
    processor that it may use. Under MPI the ranks are the workers. `progress` is told the share of
    `size` that is done.
    """

    def __init__(
        self,
        evaluate: Evaluate,
        size: int,
        *,
        checkpoint: Checkpoint | None = None,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        if workers is not None and not (type(workers) is int and 1 <= workers <= _MOST_WORKERS):
            raise InputError(f"must be a whole number from 1 to {_MOST_WORKERS}.", "--workers")
        self._evaluate, self._checkpoint, self._progress = evaluate, checkpoint, progress
        self._workers = workers or processes.usable_processors()
        self._outputs = Outputs(size if runtime.rank() == 0 else 0)
        self._journal: Journal | None = None
        self._finished = self._batches = 0
        self._seconds_each = _BATCH_SECONDS

    def __enter__(self) -> Self:
        self._refuse_different_studies()
        try:
            runtime.on_root(self._resume)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        if self._journal:
            self._journal.close()

    def run(self, count: int | None = None) -> Outputs:
        """The first `count` samples, or all, solving those that are not yet known.

        Raises an error if none of them could be solved.
        """
        world = runtime.world()
        if world is None or world.size == 1:
            return self._lead(count, None)
        comm = world.Dup()
        try:
            if comm.rank:
                ranks.serve(comm, self._evaluate)
            return runtime.on_root(lambda: self._lead(count, ranks.Ranks(comm)))
        finally:
            comm.Free()

    def _refuse_different_studies(self) -> None:
        """A host with its own, older copy of a file would mix another case into the results."""
        world = runtime.world()
        if world is None or world.size == 1:
            return
        first, *others = world.allgather(self._checkpoint.identity if self._checkpoint else {})
        for rank, identity in enumerate(others, 1):
            for name in first:
                if identity.get(name, first[name]) != first[name]:
                    fix = runtime.SHARE if name == "case" else "Give every rank the same arguments."
                    raise InputError(f"Rank {rank} has another {name} than rank 0. {fix}")

    def _resume(self) -> None:
        if self._checkpoint is None:
            return
        outputs = self._outputs
        self._journal = Journal(self._checkpoint)
        for batch in self._journal.saved():
            if (wanted := batch.indices < len(outputs)).any():
                arrays = {name: rows[wanted] for name, rows in batch.arrays.items()}
                outputs.add(Batch(batch.indices[wanted], arrays, {}))
        self._finished = outputs.resumed = int(outputs.solved.sum())
        if outputs.resumed and not self._repeats(int(outputs.solved.argmax())):
            raise self._checkpoint.refusal("model: a saved sample no longer gives the same result")

    def _repeats(self, index: int) -> bool:
        """Solve one sample again, since no fingerprint sees an edit to a function or the solver."""
        again = evaluate_batch(self._evaluate, [index]).arrays
        saved = {name: rows[index] for name, rows in self._outputs.arrays.items()}
        if set(again) != set(saved):
            return False
        for name, rows in again.items():
            old = saved[name][tuple(map(slice, rows.shape[1:]))]
            if old.shape != rows.shape[1:]:
                return False
            if rows.dtype.kind == "f" and not np.allclose(rows[0], old, 1e-5, 1e-12, True):
                return False
        return True

    def _lead(self, count: int | None, pool: ranks.Ranks | None) -> Outputs:
        outputs = self._outputs
        count = len(outputs) if count is None else count
        missing = ~outputs.solved
        missing[list(outputs.failures)] = False
        todo: Ints = np.flatnonzero(missing[:count])
        if pool is None:
            todo = self._work_alone(todo)
        team = pool or processes.Processes(self._evaluate, self._helpers(len(todo)))
        try:
            self._share_out(todo, team)
        finally:
            team.close()
        if not outputs.solved[:count].any():
            raise self._hopeless()
        return outputs.first(count)

    def _work_alone(self, todo: Ints) -> Ints:
        """Solve alone until workers would save time. This fills the caches that forks inherit."""
        while len(todo) and not self._helpers(len(todo)):
            size = self._batch_size(_BATCH_SECONDS, len(todo))
            self._take(evaluate_batch(self._evaluate, todo[:size].tolist()))
            todo = todo[size:]
        return todo

    def _helpers(self, left: int) -> int:
        if self._batches < 2:  # the first sample's time is mostly loading
            return 0
        worthwhile = int(left * self._seconds_each / processes.start_cost())
        return max(min(self._workers, left, worthwhile) - 1, 0)

    def _share_out(self, todo: Ints, pool: ranks.Ranks | processes.Processes) -> None:
        """Each worker holds a second batch, so that it need not wait while the leader solves."""
        held, team = [0] * pool.size, pool.size + 1
        while len(todo) or any(held):
            for worker, batch in pool.collect():
                held[worker] -= 1
                self._take(batch)
            for depth in (1, 2):
                for worker in range(pool.size):
                    if held[worker] < depth and len(todo) > (depth - 1) * team:
                        size = self._batch_size(_BATCH_SECONDS, len(todo) // (3 * team))
                        pool.give(worker, todo[:size].tolist())
                        held[worker], todo = held[worker] + 1, todo[size:]
            if len(todo):
                size = self._batch_size(_LEADER_SECONDS, len(todo) // (3 * team))
                self._take(evaluate_batch(self._evaluate, todo[:size].tolist()))
                todo = todo[size:]
            else:
                time.sleep(0.001)

    def _batch_size(self, seconds: float, most: int) -> int:
        return max(1, min(int(seconds / self._seconds_each), most, _LARGEST_BATCH))

    def _take(self, batch: Batch) -> None:
        self._outputs.add(batch)
        if self._journal:
            self._journal.append(batch)
        self._finished += batch.size
        self._batches += 1
        if len(batch.indices):  # a failure can be much quicker than a simulation
            self._seconds_each = max(batch.seconds / len(batch.indices), 1e-7)
        if self._progress:
            self._progress(self._finished / len(self._outputs))
        if self._finished == len(self._outputs.failures) >= _HOPELESS:
            raise self._hopeless()

    def _hopeless(self) -> ChlorfemError:
        first = self._outputs.failures[min(self._outputs.failures)]
        message = f"No sample could be solved. The first failure: {first.reason}"
        return InputError(message) if first.bad_input else SolverError(message)


def run_samples(
    evaluate: Evaluate,
    count: int,
    *,
    checkpoint: Checkpoint | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Outputs:
    """Solve samples 0 to `count` − 1. Every rank must call this, and gets all the outputs."""
    with Runner(evaluate, count, checkpoint=checkpoint, workers=workers, progress=progress) as each:
        return each.run()
