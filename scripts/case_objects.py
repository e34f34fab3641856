"""Write chlorfem/case/objects.py from the schema. `make docs` runs this; a test keeps it true."""

import subprocess
import sys
import textwrap
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from chlorfem import physics
from chlorfem.case import Case
from chlorfem.case.schema.table import Table
from chlorfem.laws.basis import Amount

MODULE = Path(__file__).parents[1] / "chlorfem" / "case" / "objects.py"
HEAD = '''\
"""The tables of a case file as Python classes, which an editor can complete and check.

Give them to `chlorfem.Case`, or use them in a dictionary or as the values of overrides. Each has
the keys of its table in the [case file](case-file.md), and a key that is left out has the same
default. A value is text such as "50 mm", a pint quantity, or a number where no unit is needed.
The values are checked when the case is made. `dataclasses.replace` gives a changed copy.
"""

# Written from the schema by scripts/case_objects.py. Do not edit: run `make docs`.

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import Any, ClassVar, Literal, Required, TypedDict

from chlorfem import physics
from chlorfem.case.written_table import (
    ChlorideContent, FilePath, Flag, Function, Many, Value, Whole, WrittenTable, written_table
)
'''
# A class has the name that it has in the schema, unless that is unclear outside its module.
# These names are public: if a class of the schema is renamed, keep its former name here.
NAMES = {
    "assess.Condition": "ExposureCondition",
    "assess.Inspection": "InspectionSchedule",
    "assess.Spread": "UncertainAmount",
    "initial.Initial": "RepairInitial",
    "initial.MemberInitial": "Initial",
    "initial.Profile": "InitialProfile",
    "section.Imported": "ImportedSection",
    "section.ListedPoint": "MonitoringPoint",
    "uncertain.Scatter": "Distribution",
}
# Under these keys, a preset or `like` may supply a key that the schema requires.
_PRESET = ("materials", "corrosion", "impacts", "exposure.chloride")
_PLAIN = {
    str: ["str"],
    bool: ["Flag"],
    int: ["Whole"],
    float: ["Value"],
    Path: ["FilePath"],
    date: ["date", "str"],
    Amount: ["Value", "ChlorideContent"],
    Any: ["Any"],
    NoneType: [],
    physics.Term: ["physics.Term"],
    physics.Field: ["physics.Field"],
}
# The further forms that a validator takes, by its module and name.
_SHORT_FORMS = {
    "assess._certain_unless_a_table": ["Value"],
    "barrier._by_kind": ["str"],
    "corrosion._constant_unless_named": ["Value"],
    "own_law._spelled_out": ["Function"],
    "section._as_names": ["Whole", "Many[str | Whole]"],
    "seasons._month": ["str"],
    "weather.<lambda>": ["Whole"],
}
_SHORT_TABLES = {
    "ClimateChange": ["str"],
    "OwnPhysics": ["physics.Term", "physics.Field", "Function"],
}
_ONE_OR_MANY = ("unions._as_list", "physics._spelled_out")


def _short(thing: Any) -> str:
    return f"{thing.__module__.rpartition('.')[2]}.{thing.__name__}"


def name_of(table: type[Table]) -> str:
    return NAMES.get(_short(table), table.__name__)


def _whole(field: FieldInfo) -> Any:
    return Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation


def _forms(annotation: Any) -> list[str]:
    """The types that may be written for a type of the schema."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        forms = _forms(arguments[0])
        for validator in (each for each in arguments[1:] if hasattr(each, "func")):
            forms += _SHORT_FORMS.get(_short(validator.func), [])
            if isinstance(validator, BeforeValidator) and _short(validator.func) in _ONE_OR_MANY:
                forms += _forms(get_args(arguments[0])[0])
        return forms
    if origin in (Union, UnionType):
        return [form for each in arguments for form in _forms(each)]
    if origin is Literal:
        return [f"Literal[{', '.join(map(repr, arguments))}]"]
    if origin is tuple:
        inner = _union([form for each in arguments if each is not ... for form in _forms(each)])
        return [f"Many[{inner}]", *["ChlorideContent"] * _amounts(arguments)]
    if origin is dict:
        return [f"Mapping[str, {_union(_forms(arguments[1]))}]"]
    if origin is Callable:
        return ["Function"]
    if isinstance(annotation, type) and issubclass(annotation, Table):
        return [name_of(annotation), *_SHORT_TABLES.get(annotation.__name__, [])]
    return list(_PLAIN.get(annotation, ["Any"]))


def _amounts(arguments: tuple[Any, ...]) -> bool:
    """Whether these are the arguments of a list of chloride contents, which one array can give."""
    return arguments[-1] is ... and "ChlorideContent" in _forms(arguments[0])


def _union(forms: list[str]) -> str:
    return "Any" if "Any" in forms else " | ".join(dict.fromkeys(forms))


def _tables_in(annotation: Any) -> Iterator[type[Table]]:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield annotation
    for each in get_args(annotation):
        yield from _tables_in(each)


def tables(table: type[Table] = Case, path: str = "") -> dict[type[Table], str]:
    """Every table under `table`, with the dotted key at which it first stands."""
    found: dict[type[Table], str] = {}
    for name, field in table.model_fields.items():
        key = f"{path}.{name}".lstrip(".")
        for inner in _tables_in(field.annotation):
            for each, place in {inner: key, **tables(inner, key)}.items():
                found.setdefault(each, place)
    return found


def _implied(table: type[Table]) -> dict[str, str]:
    """The keys with one choice only, such as the shape of a slab."""
    fields = table.model_fields.items()
    choices = {n: get_args(f.annotation) for n, f in fields if get_origin(f.annotation) is Literal}
    return {name: each[0] for name, each in choices.items() if len(each) == 1}


def _wrapped(text: str, indent: int, hang: int = 0) -> str:
    first, later = " " * indent, " " * (indent + hang)
    text = " ".join(text.replace("\\", "\\\\").split())
    return textwrap.fill(text, 96, initial_indent=first, subsequent_indent=later)


def _class(table: type[Table], path: str) -> Iterator[str]:
    implied = _implied(table)
    fields = {name: field for name, field in table.model_fields.items() if name not in implied}
    chosen = "".join(f' with `{name} = "{value}"`' for name, value in implied.items())
    yield f"@written_table\nclass {name_of(table)}(WrittenTable):"
    yield _wrapped(f'"""The table `{path}`{chosen}.', 4)
    if about := (table.__dict__.get("__doc__") or "").split("\n\n")[0]:
        yield "\n" + _wrapped(about, 4)
    if fields:
        yield "\n    Attributes:"
    for name, field in fields.items():
        shown = isinstance(field.default, str | int | float) and field.default != ""
        default = f" Default: {field.default}." if shown else ""
        yield _wrapped(f"{name}: {field.description or ''}{default}", 8, 4)
    yield '    """\n'
    if implied:
        yield f"    _implied: ClassVar[dict[str, str]] = {implied!r}"
    for name, field in fields.items():
        forms = _forms(_whole(field))
        if field.is_required() and not path.startswith(_PRESET):
            yield f"    {name}: {_union(forms)}"
        else:
            yield f"    {name}: {_union([*forms, 'None'])} = None"


def _case_keys() -> Iterator[str]:
    yield 'class CaseKeys(TypedDict, total=False):\n    """The keywords of `Case`."""\n'
    for name, field in Case.model_fields.items():
        forms = _forms(_whole(field))
        if get_origin(field.annotation) is dict:
            inner = [*_forms(get_args(field.annotation)[1]), "Mapping[str, Any]"]
            forms = [f"Mapping[str, {_union(inner)}]"]
        elif any(_tables_in(field.annotation)):
            forms.append("Mapping[str, Any]")
        needed = field.is_required() and name not in ("format", "corrosion")
        kind = f"Required[{_union(forms)}]" if needed else _union([*forms, "None"])
        yield f"    {name}: {kind}"


def _ruff(source: str, *command: str) -> str:
    call = [sys.executable, "-m", "ruff", *command, "--stdin-filename", str(MODULE), "-"]
    return subprocess.run(
        call, input=source, capture_output=True, encoding="utf-8", check=True
    ).stdout


def module() -> str:
    found = tables()
    names = [name_of(table) for table in found]
    if twice := {name for name in names if names.count(name) > 1}:
        raise SystemExit(f"Two tables would have the name {twice.pop()}. Add one of them to NAMES.")
    classes = [line for table, path in found.items() for line in _class(table, path)]
    source = "\n".join([HEAD, f"__all__ = {[*names, 'ChlorideContent']}", *classes, *_case_keys()])
    return _ruff(_ruff(source + "\n", "check", "--fix-only", "--select", "I,RUF022,F401"), "format")


if __name__ == "__main__":
    sys.exit(not MODULE.write_text(module(), encoding="utf-8"))
