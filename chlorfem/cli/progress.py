"""The progress bar of a long command."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from chlorfem.cli.terminal import show
from chlorfem.report.page import Shown

_LOG_EVERY = 15.0  # seconds


def follow(label: str, work: Callable[..., Shown], folder: Path) -> None:
    """Do `work`, which takes `out` and `progress`, under a bar, and print its results."""
    with _progress_bar(label) as progress:
        results = work(out=folder, progress=progress)
    show(results, folder)


@contextmanager
def _progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the fraction done: a bar on a terminal, lines in a log."""
    if not sys.stderr.isatty():
        yield _log(label)
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
    )
    with bar:
        task = bar.add_task(label, total=1.0)
        yield lambda fraction: bar.update(task, completed=fraction)


def _log(label: str) -> Callable[[float], None]:
    last = time.monotonic()

    def update(fraction: float) -> None:
        nonlocal last
        if time.monotonic() - last >= _LOG_EVERY:
            last = time.monotonic()
            print(f"{label}: {100 * fraction:.0f} %", file=sys.stderr, flush=True)

    return update
