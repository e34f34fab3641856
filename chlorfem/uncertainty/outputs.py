"""The outputs of samples: named arrays with a row for each, whatever order they finish in."""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chlorfem import runtime
from chlorfem.arrays import Bools, Ints
from chlorfem.errors import ChlorfemError, InputError

# From the number of a sample to its outputs. It must give the same whenever and wherever it is
# called. A one-dimensional array of floats may differ in length between samples.
Evaluate = Callable[[int], Mapping[str, ArrayLike]]


class Failure(NamedTuple):
    reason: str
    bad_input: bool  # the sampled case cannot exist; otherwise it could not be solved


class Batch(NamedTuple):
    indices: Ints  # of the solved samples
    arrays: dict[str, NDArray[Any]]
    failures: dict[int, Failure]
    seconds: float = 0.0

    @property
    def size(self) -> int:
        return len(self.indices) + len(self.failures)


def evaluate_batch(evaluate: Evaluate, indices: Sequence[int]) -> Batch:
    """Solve some samples on this process alone."""
    started = time.perf_counter()
    rows, failures = {}, {}
    with runtime.alone():
        for index in indices:
            try:
                rows[index] = evaluate(index)
            except Exception as error:
                if _stops_all(error):
                    raise
                failures[index] = _failure(error)
    names = next(iter(rows.values()), {})
    arrays = {name: _stack([row[name] for row in rows.values()]) for name in names}
    return Batch(np.array(list(rows), int), arrays, failures, time.perf_counter() - started)


def _stops_all(error: BaseException | None) -> bool:
    """Compiled code wraps Ctrl-C in an error of its own."""
    return error is not None and (
        isinstance(error, KeyboardInterrupt | MemoryError)
        or _stops_all(error.__cause__ or error.__context__)
    )


def _failure(error: Exception) -> Failure:
    if isinstance(error, InputError):
        return Failure(str(InputError(error.problem, error.key)), True)
    kind = "" if isinstance(error, ChlorfemError) else f"{type(error).__name__}: "
    return Failure(f"{kind}{error}", False)


def _stack(rows: list[Any]) -> NDArray[Any]:
    try:
        return np.array(rows)
    except ValueError:
        padded = np.full((len(rows), max(map(len, rows))), np.nan)
        for target, row in zip(padded, rows, strict=True):
            target[: len(row)] = row
        return padded


def _blank(shape: tuple[int, ...], kind: np.dtype[Any]) -> NDArray[Any]:
    return np.full(shape, np.nan if kind.kind == "f" else 0, kind)


class Outputs:
    """The outputs of many samples, as named arrays with one row for each sample.

    `outputs[name]` gives an array, and `len(outputs)` the number of samples. The row of a sample
    that is not solved, and the end of a short row, hold NaN, or 0 in an array that is not of
    floats.

    Attributes:
        solved: Whether each sample has been solved.
        arrays: The arrays, by name.
        failures: The reason why each failed sample failed, by the number of the sample.
        resumed: The number of samples that were read from a checkpoint.
    """

    def __init__(self, count: int) -> None:
        self.solved: Bools = np.zeros(count, bool)
        self.arrays: dict[str, NDArray[Any]] = {}
        self.failures: dict[int, Failure] = {}
        self.resumed = 0

    def __len__(self) -> int:
        return len(self.solved)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.arrays[name]

    def add(self, batch: Batch) -> None:
        """Store a batch of solved and failed samples."""
        for name, rows in batch.arrays.items():
            array = self._room(name, rows)
            place: Any = (batch.indices, *map(slice, rows.shape[1:]))
            array[place] = rows
        self.solved[batch.indices] = True
        self.failures |= batch.failures

    def _room(self, name: str, rows: NDArray[Any]) -> NDArray[Any]:
        old = self.arrays.get(name, rows[:0])
        shape = (len(self), *map(max, old.shape[1:], rows.shape[1:]))
        kind = np.promote_types(old.dtype, rows.dtype)
        if name not in self.arrays or (shape, kind) != (old.shape, old.dtype):
            self.arrays[name] = _blank(shape, kind)
            self.arrays[name][tuple(map(slice, old.shape))] = old
        return self.arrays[name]

    def first(self, count: int) -> "Outputs":
        """A view of the first `count` samples."""
        some = Outputs(0)
        some.solved = self.solved[:count]
        some.arrays = {name: array[:count] for name, array in self.arrays.items()}
        some.failures = {i: each for i, each in sorted(self.failures.items()) if i < count}
        some.resumed = min(self.resumed, count)
        return some
