"""What the readers of exposure files share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chlorfem.errors import InputError

Stamp = tuple[int, int]


def stamp(path: Path, key: str) -> Stamp:
    """A file's size and time of change, which tell a cache when to read it again."""
    try:
        status = path.stat()
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.", key) from None
    return status.st_size, status.st_mtime_ns


@contextmanager
def naming(path: Path, key: str) -> Iterator[None]:
    """Put the file's name, and the key that leads to it, into errors raised inside."""
    try:
        yield
    except InputError as error:
        full = f"{key}.{error.key}" if error.key else key
        raise InputError(f"{path.name}: {error.problem}", full) from None
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.", key) from None
