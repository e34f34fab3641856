"""Numba compilation of the loops over a section."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

from chlorfem.laws import strength
from chlorfem.transport.compiled.jit import allocating_entry

# As in the transport engine, a cached function is named after every file that it takes in.
_SOURCES = [Path(strength.__file__), Path(__file__).with_name("stresses.py")]
_DIGEST = zlib.crc32(b"".join(path.read_bytes() for path in _SOURCES))


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only other compiled functions call."""
    options: dict[str, Any] = {"fastmath": {"contract", "arcp", "reassoc"}, "error_model": "numpy"}
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(**options)(function)


def entry(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    function.__qualname__ += f"_{_DIGEST:08x}"
    return allocating_entry(function)
