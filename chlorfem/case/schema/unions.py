"""Helpers for keys that may be written in several forms, and for naming the key at fault."""

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import BeforeValidator, Discriminator

from chlorfem.case.schema.table import Table
from chlorfem.errors import InputError


def _as_list(given: object) -> object:
    return given if isinstance(given, list | tuple) else [given]


# Marks a list whose brackets may be left out round a single entry.
OR_ONE = BeforeValidator(_as_list)


def by_keys(expected: str, **forms: type[Table]) -> Discriminator:
    """Choose the table, tagged "<name>", that knows most of the keys written; else "<value>"."""

    def form(given: object) -> str | None:
        if not isinstance(given, dict | Table):
            return None if isinstance(given, list | tuple) else "<value>"
        keys = set(dict(given))
        shared = {name: len(keys & set(table.model_fields)) for name, table in forms.items()}
        best = max(shared, key=shared.__getitem__)
        return f"<{best}>" if shared[best] else None

    return Discriminator(form, custom_error_type="form", custom_error_message=f"needs {expected}")


@contextmanager
def under(key: str) -> Iterator[None]:
    """Put `key` before the key of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problem, f"{key}.{error.key}".rstrip(".")) from None
