"""Filling the keys that the user left out, each marked with its source."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from chlorfem.case.error_messages import explain
from chlorfem.errors import InputError

LIFE_365 = "Life-365"
FIB = "fib Bulletin 34"
ASSUMED = "Assumed"


@dataclass(frozen=True)
class Marked:
    value: Any
    source: str


def filled(table: Any, source: str, values: Mapping[str, Any]) -> Any:
    """`table` with those of `values` that it lacks. What is no table is left for the schema."""
    if not isinstance(table, dict):
        return table
    return table | {key: Marked(value, source) for key, value in values.items() if key not in table}


def dotted(*parts: str) -> str:
    """A key as `describe` and the [uncertain] table spell it."""
    return ".".join(f'"{part}"' if "." in part else part for part in parts)


def unmarked(data: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Plain values, and the sources by dotted key."""
    sources = {}

    def plain(value: Any, path: tuple[str, ...]) -> Any:
        if isinstance(value, Marked):
            sources[dotted(*path)] = value.source
            return value.value
        if isinstance(value, dict):
            return {name: plain(item, (*path, str(name))) for name, item in value.items()}
        return value

    return plain(data, ()), sources


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def parsed(kind: Any, given: Any, key: str) -> Any:
    """A value that a preset depends on, checked ahead of the rest of the case."""
    try:
        return _adapter(kind).validate_python(given)
    except ValidationError as error:
        found = explain(error, given)
        raise InputError(found.problem, f"{key}.{found.key}".rstrip(".")) from None
