"""The checkpoint file of finished samples. It only grows, so a kill loses only the last ones.

After two lines of text come frames: a length, a CRC-32, a line of JSON that lists arrays, and
their bytes. Nothing in it is ever run as code.
"""

import errno
import hashlib
import json
import math
import os
import struct
import sys
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from chlorfem.case.schema.physics import OwnPhysics
from chlorfem.case.schema.table import Table
from chlorfem.errors import InputError
from chlorfem.physics.digest import code_digest
from chlorfem.uncertainty.outputs import Batch

NAME = "samples.checkpoint"
_HEADING = b"chlorfem samples, format 1\n"
_FRAME = struct.Struct("<II")
_SYNC_EVERY = 10.0  # seconds, against a loss of power


@dataclass(frozen=True)
class Checkpoint:
    """Where samples are saved, and the named things that must be equal for them to be reused."""

    path: Path
    identity: Mapping[str, str | int]
    fresh: bool = False  # discard the samples that are there

    def refusal(self, what: str) -> InputError:
        return InputError(
            f"{self.path.parent} holds samples of another {what}. Choose another folder, or "
            "discard them with --fresh.",
            "--out",
        )


def fingerprint(value: object) -> str:
    """A digest of tables, numbers and arrays, with files taken by their contents."""
    return hashlib.sha256(json.dumps(value, default=_plain).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, OwnPhysics) and not isinstance(value.function, str):
        return [code_digest(value.function), value.parameters]
    if isinstance(value, Table):
        return {name: item for name, item in dict(value).items() if item is not None}
    if isinstance(value, Path):
        with value.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest()
    return getattr(value, "__name__", "function") if callable(value) else repr(value)


class Journal:
    """An open checkpoint. Read `saved` to its end before the first `append`."""

    def __init__(self, checkpoint: Checkpoint) -> None:
        self._checkpoint = checkpoint
        self._synced = time.monotonic()
        path = checkpoint.path
        with self._reported():
            if path.is_symlink():
                raise self._foreign()
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("a+b")
            try:
                self._lock()
                self._begin()
            except BaseException:
                self._file.close()
                raise

    def _lock(self) -> None:
        if sys.platform == "win32":
            return
        import fcntl

        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)  # forks do not inherit this kind
        except OSError as error:  # other errors come from a file system with no locks
            if error.errno in (errno.EACCES, errno.EAGAIN):
                problem = (
                    f"{self._checkpoint.path.parent} is in use by a study that is still running."
                )
                raise InputError(f"{problem} Wait, or choose another folder.", "--out") from None

    def _begin(self) -> None:
        file, identity = self._file, self._checkpoint.identity
        file.seek(0)
        if not _HEADING.startswith(file.read(len(_HEADING))):
            raise self._foreign()
        line, start = file.readline(100_000), file.tell()
        if self._checkpoint.fresh or not file.read(1):
            file.truncate(0)
            file.write(_HEADING + json.dumps(identity).encode() + b"\n")
            file.flush()
            return
        try:
            saved = dict(json.loads(line))
        except (ValueError, TypeError):
            raise self._checkpoint.refusal("study, or damaged ones") from None
        for name in (*identity, *saved):
            if saved.get(name) != identity.get(name):
                raise self._checkpoint.refusal(name)
        file.seek(start)

    def saved(self) -> Iterator[Batch]:
        """The batches that are whole. Whatever follows a broken one is dropped."""
        file = self._file
        with self._reported():
            end, size = file.tell(), os.fstat(file.fileno()).st_size
            while len(head := file.read(_FRAME.size)) == _FRAME.size:
                length, checksum = _FRAME.unpack(head)
                if not 0 < length <= size or zlib.crc32(frame := file.read(length)) != checksum:
                    break
                try:
                    batch = _unpack(frame)
                except (ValueError, TypeError, KeyError):  # as for an array of Python objects
                    break
                yield batch
                end = file.tell()
            file.truncate(end)

    def append(self, batch: Batch) -> None:
        """Save the solved samples. Failed ones are tried again by the next run."""
        if not len(batch.indices):
            return
        arrays = {"": batch.indices, **batch.arrays}
        listing = [(name, array.dtype.str, array.shape) for name, array in arrays.items()]
        frame = (
            json.dumps(listing).encode() + b"\n" + b"".join(a.tobytes() for a in arrays.values())
        )
        with self._reported():
            self._file.write(_FRAME.pack(len(frame), zlib.crc32(frame)) + frame)
            self._file.flush()
            if time.monotonic() - self._synced > _SYNC_EVERY:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()

    def close(self) -> None:
        with self._reported():
            self._file.close()

    def _foreign(self) -> InputError:
        problem = f"{self._checkpoint.path} was not written by chlorfem."
        return InputError(f"{problem} Move it away, or choose another folder.", "--out")

    @contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            problem = f"cannot save samples in {self._checkpoint.path}: {error.strerror}."
            raise InputError(f"{problem} Fix that, and run again to resume.", "--out") from None


def _unpack(frame: bytes) -> Batch:
    listing, _, data = frame.partition(b"\n")
    arrays, offset = {}, 0
    for name, kind, shape in json.loads(listing):
        arrays[name] = np.frombuffer(data, kind, math.prod(shape), offset).reshape(shape)
        offset += arrays[name].nbytes
    return Batch(arrays.pop(""), arrays, {})
