"""Worker processes on the other processors of this machine.

A worker is a fork where that is safe, and otherwise a new interpreter that is sent a pickle. The
user's script is never imported again. A worker ends when its connection closes, so none outlives a
killed study by more than a batch.
"""

import os
import pickle
import signal
import subprocess
import sys
import warnings
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait

from chlorfem.errors import SolverError
from chlorfem.runtime import launchers, processors
from chlorfem.uncertainty.outputs import Batch, Evaluate, evaluate_batch

_START = """
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path[:] = sys.argv[2:]
from chlorfem.uncertainty.parallel.processes import serve_pickled
serve_pickled(int(sys.argv[1]))
"""


def usable_processors() -> int:
    """The default number of workers. They are started in ways that only POSIX has."""
    return processors.usable_processors() if os.name == "posix" else 1


def can_fork() -> bool:
    """MPI, once started, and the system libraries of macOS do not survive a fork."""
    return sys.platform == "linux" and "mpi4py.MPI" not in sys.modules


def start_cost() -> float:
    """The seconds of work that are worth starting one more worker for."""
    return 0.15 if can_fork() else 4.0


class Processes:
    """Up to `count` workers: fewer if the system refuses, or `evaluate` cannot be sent."""

    def __init__(self, evaluate: Evaluate, count: int) -> None:
        self._links: list[Connection] = []
        self._forks: list[int] = []
        self._children: list[subprocess.Popen[bytes]] = []
        self._pickled = b"" if can_fork() or not count else _pickled(evaluate)
        self._unready: dict[int, list[list[int]]] = {}  # with the batches that wait for each
        with suppress(OSError):
            for _ in range(count if can_fork() or self._pickled else 0):
                ours, theirs = Pipe()
                with theirs:
                    if self._pickled:
                        self._spawn(theirs)
                    else:
                        self._fork(evaluate, ours, theirs)
                self._links.append(ours)
        self.size = len(self._links)

    def _fork(self, evaluate: Evaluate, ours: Connection, theirs: Connection) -> None:
        with warnings.catch_warnings():
            # The other threads draw progress bars or talk to a notebook, and a worker does neither.
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
        if child:
            self._forks.append(child)
            return
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            for link in (ours, *self._links):
                link.close()
            _serve(theirs, evaluate)
        finally:
            os._exit(0)

    def _spawn(self, theirs: Connection) -> None:
        env = launchers.outside_launch(os.environ)
        command = [sys.executable, "-c", _START, str(theirs.fileno()), *sys.path]
        self._children.append(
            subprocess.Popen(command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()], env=env)
        )
        self._unready[len(self._links)] = []

    def give(self, worker: int, indices: list[int]) -> None:
        if worker in self._unready:
            self._unready[worker].append(indices)
            return
        with suppress(OSError):  # `collect` reports a dead worker
            self._links[worker].send(indices)

    def collect(self) -> list[tuple[int, Batch]]:
        ready = wait(self._links, 0) if self._links else []
        batches = []
        for worker, link in enumerate(self._links):
            if link not in ready:
                continue
            try:
                reply = link.recv()
                if reply is None:  # it has started
                    link.send_bytes(self._pickled)
                    for indices in self._unready.pop(worker):
                        link.send(indices)
                else:
                    batches.append((worker, reply))
            except (EOFError, OSError):
                raise SolverError(
                    "A worker process stopped unexpectedly, perhaps for lack of memory. Run the "
                    "same command with fewer --workers to resume."
                ) from None
        return batches

    def close(self) -> None:
        for link in self._links:
            link.close()
        for fork in self._forks:
            with suppress(OSError):
                os.kill(fork, signal.SIGKILL)
                os.waitpid(fork, 0)
        for child in self._children:
            child.kill()
            child.wait()


def _pickled(evaluate: Evaluate) -> bytes:
    """Unlike pickle, cloudpickle takes functions that a notebook or a script defines."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(evaluate))
    except (pickle.PicklingError, TypeError, ValueError):
        return b""


def serve_pickled(descriptor: int) -> None:
    link = Connection(descriptor)
    with suppress(EOFError, OSError):
        link.send(None)
        _serve(link, link.recv())


def _serve(link: Connection, evaluate: Evaluate) -> None:
    while True:
        link.send(evaluate_batch(evaluate, link.recv()))
