"""The errors of chlorfem: the input is wrong, or the solver failed."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class ChlorfemError(Exception):
    """The base class of every error that chlorfem raises on purpose."""


class InputError(ChlorfemError, ValueError):
    """An input cannot be used. The message gives the cause and the fix.

    It is also a `ValueError`. The command line exits with status 2.

    Attributes:
        problem: What is wrong, and how to fix it.
        key: The dotted key or the option at fault, such as `section.cover`. Empty if not known.
        source: The file that holds that key. Empty if not known.
    """

    def __init__(self, problem: str, key: str = "", source: str = "") -> None:
        super().__init__(problem, key, source)
        self.problem = problem
        self.key = key
        self.source = source

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.key, self.problem) if part)


class SolverError(ChlorfemError, RuntimeError):
    """The equations could not be solved, so there is no result.

    It is also a `RuntimeError`. The command line exits with status 1.
    """


@contextmanager
def blame(source: str) -> Iterator[None]:
    """Name `source` in any input error raised inside that names no file yet."""
    try:
        yield
    except InputError as error:
        if error.source:
            raise
        raise InputError(error.problem, error.key, source) from None


def suggest(name: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the known names, or else lists them."""
    names = list(known)
    nearest = get_close_matches(str(name).lower(), names, n=1)
    if nearest:
        return f'Did you mean "{nearest[0]}"?'
    return "Choose from " + ", ".join(f'"{each}"' for each in names) + "."
