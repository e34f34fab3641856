"""Numba compilation and caching of the loops."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

from chlorfem.transport.jit import cached

_HERE = Path(__file__).parent
# Numba's cache notices changes to a function's own file only, so the names of cached functions
# carry a digest of every file whose code or constants they take in.
_SOURCES = [
    *sorted(_HERE.glob("*.py")),
    _HERE.parent / "cycle.py",
    _HERE.parent / "engine.py",
    _HERE.parent / "time_steps" / "local_error.py",
    _HERE.parents[1] / "exposure" / "boundary.py",
]
_DIGEST = zlib.crc32(b"".join(path.read_bytes() for path in _SOURCES))

# Not "nnan" or "ninf": a failed step shows as NaN, and a held surface as an infinite transfer.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "arcp", "reassoc"}}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that only other compiled functions call. It cannot allocate.

    Counting references to the arrays, or passing them all in a call, would cost more than a whole
    step of a slab. So nothing is counted, and every call is inlined.
    """
    bare: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=True, **bare, **_OPTIONS)(function)


def entry(function: Callable[..., Any], allocates: bool = False) -> Any:
    """Compile a function that Python calls."""
    function.__qualname__ += f"_{_DIGEST:08x}"
    return cached(function, _nrt=allocates, nogil=True, **_OPTIONS)


def allocating_entry(function: Callable[..., Any]) -> Any:
    """An `entry` that makes arrays."""
    return entry(function, allocates=True)
