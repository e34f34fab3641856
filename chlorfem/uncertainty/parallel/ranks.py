"""The other MPI ranks as workers. Rank 0 never waits for one of them while it has work."""

import time
from typing import Any

from chlorfem.runtime import Comm
from chlorfem.uncertainty.outputs import Batch, Evaluate, evaluate_batch

_POLL = 0.0005  # seconds; MPI's own waiting would keep a processor busy


class Ranks:
    """Rank 0's side. Worker i is rank i + 1."""

    def __init__(self, comm: Comm) -> None:
        self.size = comm.size - 1
        self._comm = comm
        self._sending: list[Any] = []
        self._arriving: list[Any] = []
        self._gone = 0

    def give(self, worker: int, indices: list[int] | None) -> None:
        self._sending = [each for each in self._sending if not each.Test()]
        self._sending.append(self._comm.isend(indices, worker + 1))

    def collect(self) -> list[tuple[int, Batch]]:
        while (message := self._comm.improbe()) is not None:
            self._arriving.append(message.irecv())
        tests = [(request, *request.test()) for request in self._arriving]
        self._arriving = [request for request, done, _ in tests if not done]
        replies = [reply for _, done, reply in tests if done]
        self._gone += replies.count(None)
        return [reply for reply in replies if reply is not None]

    def close(self) -> None:
        for worker in range(self.size):
            self.give(worker, None)
        while self._gone < self.size or self._arriving:
            self.collect()
            time.sleep(_POLL)
        for request in self._sending:
            request.wait()


def serve(comm: Comm, evaluate: Evaluate) -> None:
    """The side of every other rank: solve what rank 0 sends, until it sends None."""
    sending: list[Any] = []
    while True:
        while not comm.iprobe(0):
            time.sleep(_POLL)
        indices = comm.recv(source=0)
        if indices is None:
            break
        sending.append(comm.isend((comm.rank - 1, evaluate_batch(evaluate, indices)), 0))
        sending = [each for each in sending if not each.Test()]
    for request in (*sending, comm.isend(None, 0)):
        request.wait()
