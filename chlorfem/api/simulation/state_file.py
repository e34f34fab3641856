"""The file of a saved simulation: a NumPy archive of arrays, with a tree of JSON that names them.

Nothing in it is ever run as code, and the archive's checksums show any damage.
"""

import json
import os
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from chlorfem.errors import InputError
from chlorfem.version import __version__

FORMAT = 1
DAMAGED = "is damaged, so it cannot be restored. Save the simulation again."
_TREE = "chlorfem_simulation"
_ARRAY = "$array"


def write_state(path: Path, state: Mapping[str, Any]) -> None:
    """Write it whole or not at all, and over no file but an earlier state."""
    arrays: dict[str, Any] = {}

    def named(value: np.ndarray | np.generic) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        arrays[name := str(len(arrays))] = value
        return {_ARRAY: name}

    tree = json.dumps({"format": FORMAT, "chlorfem": __version__, "state": state}, default=named)
    arrays = {_TREE: np.frombuffer(tree.encode(), np.uint8), **arrays}
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not _is_state(target) and not _is_empty(target):
            problem = "exists and is not a saved simulation. Move it away, or choose another name."
            raise InputError(problem, source=str(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".chlorfem-", dir=target.parent) as stage:
            with (fresh := Path(stage, "state")).open("wb") as file:
                np.savez(file, **arrays)
                file.flush()
                os.fsync(file.fileno())
            os.replace(fresh, target)
    except OSError as error:
        problem = f"cannot be written: {error.strerror}. Choose another path."
        raise InputError(problem, source=str(path)) from None


def read_state(path: Path) -> dict[str, Any]:
    try:
        path.stat()
        if not _is_state(path):
            problem = "is not a saved simulation. Give a file that Simulation.save wrote."
            raise InputError(problem, source=str(path))
    except OSError as error:
        problem = f"cannot be read: {error.strerror}. Check the path."
        raise InputError(problem, source=str(path)) from None
    try:
        content = _unpacked(path)
        version, writer, state = int(content["format"]), content["chlorfem"], content["state"]
    except Exception:  # the readers of zip files and arrays raise many unrelated types
        raise InputError(DAMAGED, source=str(path)) from None
    if version > FORMAT:
        problem = f"was saved by chlorfem {writer}, in a newer format. Upgrade chlorfem."
        raise InputError(problem, source=str(path))
    return state


def _unpacked(path: Path) -> dict[str, Any]:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
        if any(each.compress_type != zipfile.ZIP_STORED for each in archive.zip.infolist()):
            raise ValueError("it could unpack to any size")
        if archive.zip.testzip():
            raise ValueError("a checksum differs")
        return json.loads(
            archive[_TREE].tobytes(),
            object_hook=lambda table: archive[table[_ARRAY]] if _ARRAY in table else table,
        )


def _is_state(path: Path) -> bool:
    """By the name of the archive's first entry, which a file that was cut short still has."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(100)
    return head.startswith(b"PK") and head[30:].startswith(_TREE.encode())


def _is_empty(path: Path) -> bool:
    return path.is_file() and not path.stat().st_size
