"""Writing a folder of results whole or not at all, and never over a file that is not ours.

A hidden manifest holds the checksum of each file written. Only a file that still matches it is
ever replaced or removed.
"""

import hashlib
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from chlorfem.errors import InputError

Writer = Callable[[Path], object]

MANIFEST = ".chlorfem"
SUMMARY = "summary.json"  # the first to go and the last to come, so it marks a whole set
_HEADING = "# Files written by chlorfem, which it may replace while they are unchanged."


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Raise an input error unless files of these names can be written there. Nothing changes."""
    with _reported(folder), _stage(folder):
        _refuse_clashes(folder, names, own_files(folder))


def write_folder(folder: Path, files: Mapping[str, Writer], keep: Collection[Path] = ()) -> None:
    """Put `files` in the place of any earlier results. Each writer is given a path to fill.

    Those of `keep` are inputs, which stay even if an earlier command wrote them.
    """
    with _reported(folder), _stage(folder) as stage:
        fresh, retired = stage / "fresh", stage / "retired"
        fresh.mkdir()
        retired.mkdir()
        for name, write in files.items():
            write(fresh / name)
        coming = {path.name: _checksum(path) for path in fresh.iterdir()}
        with _exclusive(folder), _uninterrupted():
            own = own_files(folder)
            _refuse_clashes(folder, coming, own)
            going = [
                name for name in own if name in coming or (folder / name).resolve() not in keep
            ]
            moves = [(folder / name, retired / name) for name in _summary_last(going)[::-1]]
            moves += [(fresh / name, folder / name) for name in _summary_last(coming)]
            _write_manifest(folder, stage, [*own.items(), *coming.items()])
            _move_all(moves)
            _write_manifest(folder, stage, coming.items())


def own_files(folder: Path) -> dict[str, str]:
    """The checksum, by name, of each file that chlorfem wrote there and nobody has changed."""
    manifest = _read_manifest(folder) or set()
    names = {name for name, _ in manifest}
    return {
        path.name: checksum
        for path in folder.iterdir()
        if path.name in names and path.is_file() and not path.is_symlink()
        if (path.name, checksum := _checksum(path)) in manifest
    }


def _refuse_clashes(folder: Path, names: Iterable[str], own: Collection[str]) -> None:
    clashes = [name for name in names if os.path.lexists(folder / name) and name not in own]
    if os.path.lexists(folder / MANIFEST) and _read_manifest(folder) is None:
        clashes.append(MANIFEST)
    if clashes:
        raise InputError(
            f"{folder} holds {', '.join(sorted(clashes))}, which chlorfem did not write or which "
            "changed since. Move that elsewhere, or choose another folder.",
            "--out",
        )


def _read_manifest(folder: Path) -> set[tuple[str, str]] | None:
    if not (folder / MANIFEST).is_file():
        return None
    heading, *lines = (folder / MANIFEST).read_text("utf-8", "replace").split("\n")
    if heading != _HEADING:
        return None
    return {(name, checksum) for checksum, _, name in (line.partition("  ") for line in lines)}


def _write_manifest(folder: Path, stage: Path, entries: Iterable[tuple[str, str]]) -> None:
    lines = [_HEADING, *(f"{checksum}  {name}" for name, checksum in sorted(entries)), ""]
    (stage / MANIFEST).write_text("\n".join(lines), "utf-8")
    os.replace(stage / MANIFEST, folder / MANIFEST)


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _summary_last(names: Iterable[str]) -> list[str]:
    return sorted(names, key=lambda name: name == SUMMARY)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    for done, (source, target) in enumerate(moves):
        try:
            os.replace(source, target)
        except OSError:
            for home, moved in reversed(moves[:done]):
                os.replace(moved, home)
            raise


@contextmanager
def _stage(folder: Path) -> Iterator[Path]:
    """A scratch folder inside `folder`. Folders made for it go again if they stay empty."""
    made = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=f"{MANIFEST}-", dir=folder) as stage:
            yield Path(stage)
    finally:
        for path in made:
            with suppress(OSError):
                path.rmdir()


@contextmanager
def _reported(folder: Path) -> Iterator[None]:
    try:
        yield
    except (FileExistsError, NotADirectoryError):
        raise InputError(
            f"{folder} is a file, or its path passes through a file. Give the path of a folder.",
            "--out",
        ) from None
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(
            f"cannot write to {folder}: {reason}. Choose another folder.", "--out"
        ) from None


@contextmanager
def _exclusive(folder: Path) -> Iterator[None]:
    """Let two runs that end together take turns, where the file system has locks."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a request to terminate until the block is over."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: held.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for kind, handler in handlers.items():
            signal.signal(kind, signal.SIG_DFL if handler is None else handler)
        for number in held:
            signal.raise_signal(number)
