"""Write docs/case-file.md from the schema. `make docs` runs this; a test keeps it true."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from pydantic_core import PydanticUndefined

from chlorfem.case import Case
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Unit
from chlorfem.laws.basis import Amount

PAGE = Path(__file__).parents[1] / "docs" / "case-file.md"
INTRODUCTION = """\
# The case file

One TOML file describes a member, and every command reads it. `chlorfem new KIND` writes one to
start from, and `chlorfem check` shows a case as understood, with every default.

- A quantity is a number and a unit in quotes, in any compatible spelling: `"50 mm"`, `"2 in"`,
  `"3e-11 m²/s"`. A bare number where a unit is needed is an error, and so is an unknown key.
- A bare angle is in degrees, but a phase is in radians. Either may carry a unit: `"90 deg"`.
- A chloride amount states its [basis](theory.md#chloride-amounts), as in `"0.4 % cement"`.
- A law that is left out is switched off.
- Paths are relative to the case file's folder.
- The file may be in UTF-8, UTF-16 or UTF-32, and up to 2 MB in size.

The tables below are written from the schema by `make docs`. A key with several forms has a table
for each. The Value column shows how a value is written; it is not a recommended value.
"""
_WORDS = {str: "text", bool: "true or false", int: "whole number", float: "number", Path: "file"}


def _forms(annotation: Any, path: str) -> Iterator[tuple[str, type[Table] | None, str]]:
    """Each form that a value may take: its words, and its table and that table's dotted key."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield "table", annotation, path
    elif origin is Annotated:
        unit = next((each for each in arguments[1:] if isinstance(each, Unit)), None)
        if unit:
            yield (f'`"{unit.example}"`' if unit.si else f"`{unit.example}`"), None, path
        else:
            yield from _forms(arguments[0], path)
    elif origin is Literal:
        yield from ((_written(each), None, path) for each in arguments)
    elif origin in (tuple, dict):
        inner = [each for each in arguments[origin is dict :] if each is not Ellipsis]
        below = f"{path}.NAME" if origin is dict else f"{path}[]"
        forms = [form for each in inner for form in _forms(each, below)]
        words = ", ".join(dict.fromkeys(form[0] for form in forms))
        yield (f"by name: {words}" if origin is dict else f"[{words}]"), None, path
        yield from (("", table, key) for _, table, key in forms if table)
    elif annotation is Amount:
        yield "chloride amount", None, path
    elif annotation in _WORDS:
        yield _WORDS[annotation], None, path
    elif arguments and "Callable" not in str(origin):
        for each in arguments:
            yield from _forms(each, path)


def _written(value: object) -> str:
    if isinstance(value, bool):
        return f"`{str(value).lower()}`"
    return f'`"{value}"`' if isinstance(value, str) else f"`{value:.6g}`"


def _field_forms(field: FieldInfo, path: str) -> list[tuple[str, type[Table] | None, str]]:
    whole = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
    return list(_forms(whole, path))


def _default(field: FieldInfo) -> str:
    if field.default is PydanticUndefined:
        return "required"
    return _written(field.default) if isinstance(field.default, str | int | float) else ""


def _collect(table: type[Table], path: str, paths_of: dict[type[Table], list[str]]) -> None:
    known = table in paths_of
    paths_of.setdefault(table, []).append(path)
    if known:
        return
    for name, field in table.model_fields.items():
        for _, inner, key in _field_forms(field, f"{path}.{name}".lstrip(".")):
            if inner:
                _collect(inner, key, paths_of)


def _section(table: type[Table], paths: list[str]) -> Iterator[str]:
    first, *others = dict.fromkeys(paths)
    fields = dict(table.model_fields)
    title = f"`{first}`" if first else "Top level"
    for name, field in table.model_fields.items():
        choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
        if first and len(choices) == 1:
            title += f" with `{name} = {_written(choices[0])[1:]}"
            del fields[name]
    yield f"\n{'###' if '.' in first else '##'} {title}\n"
    notes = [" ".join((table.__dict__.get("__doc__") or "").split("\n\n")[0].split())]
    if others:
        notes.append("Also for " + ", ".join(f"`{each}`" for each in others) + ".")
    if first and any(notes):
        yield " ".join(filter(None, notes)) + "\n"
    if fields:
        yield "| Key | Value | Default | Meaning |\n|---|---|---|---|"
    for name, field in fields.items():
        words = dict.fromkeys(form[0] for form in _field_forms(field, "") if form[0])
        meaning = (field.description or "").replace("|", "\\|")
        yield f"| `{name}` | {' or '.join(words)} | {_default(field)} | {meaning} |"


def reference() -> str:
    paths_of: dict[type[Table], list[str]] = {}
    _collect(Case, "", paths_of)
    lines = [line for table, paths in paths_of.items() for line in _section(table, paths)]
    return INTRODUCTION + "\n".join(lines).rstrip() + "\n"


if __name__ == "__main__":
    sys.exit(not PAGE.write_text(reference(), encoding="utf-8"))
