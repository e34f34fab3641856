"""Reporting to the caller how much of the work is done."""

from collections.abc import Callable

Progress = Callable[[float], None]  # called with the share done, from 0 to 1


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """A progress function for the part of the work from `start` to `end`."""
    return (lambda share: progress(start + share * (end - start))) if progress else None
