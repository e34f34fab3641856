"""Compiling with Numba, once for all runs."""

from collections.abc import Callable
from typing import Any

import numba


def cached(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function, and keep it on disk where a folder can be written."""
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)
