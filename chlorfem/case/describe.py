"""A case as understood: each key in readable units, the defaults used and the laws switched off.

Everything comes from the schema, so a new key shows up with no change here.
"""

from collections.abc import Iterator, Mapping
from html import escape
from typing import Any, Literal, NamedTuple, get_args

from pydantic import Tag
from pydantic.fields import FieldInfo

from chlorfem import physics
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Unit
from chlorfem.constants import DAY, HOUR, YEAR

Status = Literal["given", "default", "off"]


class Entry(NamedTuple):
    key: str
    value: str
    status: Status
    meaning: str


def describe(case: Table) -> tuple[Entry, ...]:
    """One entry for each key that affects the result, in the order of the schema."""
    return tuple(_table(case, ""))


def as_text(case: Table) -> str:
    return "\n".join(
        f"{each.key} = {each.value}" + "  (default)" * (each.status == "default")
        for each in describe(case)
    )


def as_html(case: Table) -> str:
    rows = "".join(
        "<tr>"
        + "".join(f'<td style="text-align: left">{escape(cell)}</td>' for cell in each)
        + "</tr>"
        for each in describe(case)
    )
    return f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>'


def _table(table: Table, prefix: str) -> Iterator[Entry]:
    # A table of one `quantity` shows the unit with its numbers, and not under its own key.
    quantity = getattr(table, "quantity", None)
    for name, field in type(table).model_fields.items():
        key, value, meaning = prefix + name, getattr(table, name), field.description or ""
        if value is None:
            yield from _left_out(key, field)
        elif not (quantity and name == "unit"):
            status: Status = "given" if name in table.model_fields_set else "default"
            unit = next(iter(units_of(table, name)), None)
            yield from _value(Entry(key, "", status, meaning), value, unit)


def _value(entry: Entry, value: Any, unit: Unit | None) -> Iterator[Entry]:
    if isinstance(value, Table):
        yield from _table(value, f"{entry.key}.")
    elif isinstance(value, Mapping):
        for name, item in value.items():
            key = f'{entry.key}."{name}"' if "." in name else f"{entry.key}.{name}"
            if isinstance(item, Table):
                yield from _table(item, f"{key}.")
            else:
                yield entry._replace(key=key, value=_show(item, unit))
    elif isinstance(value, tuple) and value and isinstance(value[0], Table):
        for index, item in enumerate(value):
            yield entry._replace(key=f"{entry.key}.{index}", value=_show(item, unit))
    else:
        yield entry._replace(value=_show(value, unit))


def _left_out(key: str, field: FieldInfo) -> Iterator[Entry]:
    """A missing table or law is off, unless it is an alternative or it has a default."""
    meaning = field.description or ""
    if "instead" in meaning or key.startswith("exposure.faces."):
        return  # another key says the same thing
    parts = list(_parts(field))
    is_table = any(isinstance(part, type) and issubclass(part, Table) for part in parts)
    is_table = is_table and not any(isinstance(part, Tag) for part in parts)  # or a plain value
    in_law = key.startswith("materials.") and key.count(".") > 2
    before, _, fallback = meaning.partition(" Default: ")
    if is_table or (in_law and not fallback and not key.endswith((".water_content", ".file"))):
        yield Entry(key, "off", "off", meaning)
    elif fallback:
        yield Entry(key, fallback.rstrip("."), "default", before)


def units_of(table: Table, name: str) -> list[Unit]:
    """The units of the numbers under one key of a table."""
    units = [part for part in _parts(type(table).model_fields[name]) if isinstance(part, Unit)]
    quantity = getattr(table, "quantity", None)
    return units or ([quantity] if quantity else [])


def _parts(annotation: Any) -> Iterator[Any]:
    """A field's type, and all that is nested in it."""
    yield annotation
    is_field = isinstance(annotation, FieldInfo)
    for inner in (
        (annotation.annotation, *annotation.metadata) if is_field else get_args(annotation)
    ):
        yield from _parts(inner)


def _show(value: Any, unit: Unit | None) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float) and unit:
        return _duration(value) if unit.si == "s" else unit.show(value)
    if isinstance(value, Table):
        given = (each for each in _table(value, "") if each.status == "given")
        return ", ".join(f"{each.key} = {each.value}" for each in given)
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {_show(item, unit)}" for name, item in value.items())
    if isinstance(value, tuple | list):
        return "[" + ", ".join(_show(item, unit) for item in value) + "]" if value else "none"
    if is_code(value):
        return f"{function_name(value)} (from Python)"
    return str(value) or "none"


def is_code(value: object) -> bool:
    """Whether it is a function, a term or a field, which only a Python file can define."""
    return callable(value) or isinstance(value, physics.Term | physics.Field)


def function_name(function: object) -> str:
    if isinstance(function, physics.Term | physics.Field):
        return function.name or type(function).__name__
    return getattr(function, "__name__", type(function).__name__)


def _duration(seconds: float) -> str:
    units = ((YEAR, "year"), (DAY, "day"), (HOUR, "hour"))
    size, name = next((unit for unit in units if seconds >= unit[0]), (DAY, "day"))
    return f"{seconds / size:.6g} {name}"
