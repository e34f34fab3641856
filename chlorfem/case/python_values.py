"""Values from Python as a case file would hold them: tables, lists, text and plain numbers.

Everything passes through here first. So presets, checks, fingerprints and resolved.toml see no
difference between a script and a file.
"""

from collections.abc import Mapping
from datetime import timedelta
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from chlorfem import limits
from chlorfem.case.describe import units_of
from chlorfem.case.quantities import is_pint, quantity_as_written, unit_text
from chlorfem.case.schema.section import Drawn
from chlorfem.case.schema.table import Table
from chlorfem.case.written_table import ChlorideContent, WrittenTable, keys_of
from chlorfem.errors import InputError, suggest
from chlorfem.laws.basis import Amount

_BASES = ("cement", "concrete", "solution")


def as_written(value: Any) -> Any:
    """A copy of `value`. Functions, terms and any other objects in it stay the very same."""
    if type(value) in (str, float, int, bool):
        return value
    if isinstance(value, type) and issubclass(value, WrittenTable):
        raise InputError(f"is the class {value.__name__}. Call it, as in {value.__name__}(...).")
    if isinstance(value, WrittenTable):
        value = keys_of(value)
    elif isinstance(value, Table):
        value = _validated_keys(value)
    if isinstance(value, Mapping):
        return {_name(name): _under(name, item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_under(place, item) for place, item in enumerate(value)]
    if isinstance(value, ChlorideContent):
        return _content(value)
    if is_pint(value):
        _check_size(np.size(value.magnitude))
        return quantity_as_written(value)
    if isinstance(value, range):
        _check_size(len(value))
        return list(value)
    if hasattr(value, "tolist") and not (isinstance(value, np.generic) or callable(value)):
        _check_size(np.size(value))
        return as_written(value.tolist())
    return _single(value)


def _under(name: object, value: object) -> Any:
    try:
        return as_written(value)
    except InputError as error:
        raise InputError(error.problem, f"{name}.{error.key}".rstrip(".")) from None


def _name(name: Any) -> Any:
    return name.item() if isinstance(name, np.generic) else name


def _check_size(count: int) -> None:
    if count > limits.SERIES_POINTS:
        raise InputError(f"has {count:,} entries, and the limit is {limits.SERIES_POINTS:,}.")


def _single(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Real) and not isinstance(value, int):
        return float(value)
    if isinstance(value, timedelta):
        return f"{value.total_seconds()!r} s"
    if isinstance(value, Amount):
        by_mass = value.basis.label.replace("%", "kg/kg")  # a percentage would round the number
        return f"{float(value.value)!r} {by_mass}"
    return unit_text(value) if is_pint(value, "Unit") else value


def _content(content: ChlorideContent) -> Any:
    if content.basis not in _BASES:
        raise InputError(f'"{content.basis}" is not a basis. {suggest(content.basis, _BASES)}')
    if not is_pint(content.value):
        raise InputError('needs a quantity with a unit. Or write it as text: "0.4 % cement".')

    def with_basis(value: Any) -> Any:
        if isinstance(value, list):
            return [with_basis(each) for each in value]
        amount = value if isinstance(value, str) else f"{value!r} kg/kg"
        return f"{amount} {content.basis}" + " free" * bool(content.free)

    return with_basis(as_written(content.value))


def _validated_keys(table: Table) -> dict[str, Any]:
    """A table of a loaded case, such as `case.section`, with a unit on each of its SI numbers."""
    if isinstance(table, Drawn):
        table = table.reading.written
    keys = {}
    for name, value in table:
        if name in table.model_fields_set and value is not None:
            has_unit_key = hasattr(table, "quantity")
            units = () if has_unit_key else units_of(table, name)
            keys[name] = _with_si(value, units[0].si if units else "")
    return keys


def _with_si(value: Any, unit: str) -> Any:
    if isinstance(value, tuple):
        return [_with_si(each, unit) for each in value]
    if isinstance(value, dict):
        return {name: _with_si(each, unit) for name, each in value.items()}
    if isinstance(value, Path):
        return str(value)
    return f"{float(value)!r} {unit}" if unit and isinstance(value, float) else value
