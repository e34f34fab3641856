"""Reading and changing the numbers of a validated case by dotted key, in SI units."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from typing import Any

from chlorfem.case.numeric_keys import Path, Quantity, find_quantity
from chlorfem.case.overrides import inherit
from chlorfem.case.presets.derived_keys import followers
from chlorfem.case.presets.mixes import with_mixes
from chlorfem.case.schema import Case, Origin
from chlorfem.case.schema.table import Table
from chlorfem.errors import InputError
from chlorfem.laws.basis import Amount

_MOST_TREES = 64

# For each step into a table or list: the quantity whose value goes there, or further steps.
type _Tree = dict[str | int, Quantity | _Tree]
_trees: dict[tuple[Any, ...], tuple[Origin, _Tree]] = {}


def with_values(case: Case, values: Mapping[str, float]) -> Case:
    """A copy of `case` with other numbers at some dotted keys. It shares all untouched tables.

    A chloride amount keeps its basis, a material `like` another follows it, and so does what a
    preset derives from a key. A value outside its key's range, or at odds with its own table,
    raises `InputError`. The copy is for `simulate`: its `origin` still holds the keys as
    written, so commands refuse it.
    """
    if not values:
        return case
    changed = _with(case, values)
    return _with(changed, followers(case, changed)) if case.origin.presets else changed


def _with(case: Case, values: Mapping[str, float]) -> Case:
    if not values:
        return case
    origin = case.origin
    name = (id(origin), *values)
    if name not in _trees:
        if len(_trees) >= _MOST_TREES:
            _trees.clear()
        _trees[name] = (origin, _tree(case, list(values)))
    return _changed(case, _trees[name][1], values, ())


def _tree(case: Case, keys: list[str]) -> _Tree:
    quantities = [find_quantity(case, key) for key in keys]
    tree: _Tree = {}
    for path, quantity in [*_heirs(case, quantities), *((each.path, each) for each in quantities)]:
        branch: Any = tree
        for step in path[:-1]:
            branch = branch.setdefault(step, {})
        branch[path[-1]] = quantity
    return tree


@dataclass(frozen=True)
class _Mark:
    quantity: Quantity


def _heirs(case: Case, quantities: list[Quantity]) -> Iterator[tuple[Path, Quantity]]:
    """Where `like` carries each value: marks are written into the materials and inherited."""
    own = [each for each in quantities if each.path[0] == "materials"]
    if not own or not any(material.like for material in case.materials.values()):
        return
    written = deepcopy(with_mixes(case.origin.written.get("materials", {})))
    for quantity in own:
        holder: Any = written
        for step in quantity.path[1:-1]:
            holder = holder.setdefault(step, {}) if isinstance(holder, dict) else {}
        if isinstance(holder, dict):
            holder[quantity.path[-1]] = _Mark(quantity)
    yield from _marks(inherit(written), ("materials",))


def _marks(value: object, path: Path) -> Iterator[tuple[Path, Quantity]]:
    if isinstance(value, _Mark):
        yield path, value.quantity
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from _marks(item, (*path, name))


def _changed(holder: Any, tree: _Tree, values: Mapping[str, float], path: Path) -> Any:
    is_list = type(holder) is tuple
    is_table = not is_list and type(holder) is not dict
    items: Any = list(holder) if is_list else dict(holder.__dict__ if is_table else holder)
    for step, inner in tree.items():
        if isinstance(inner, dict):
            items[step] = _changed(items[step], inner, values, (*path, step))
        else:
            items[step] = _checked(inner, values[inner.key])
    if is_table:
        return _table(holder, items, path)
    return tuple(items) if is_list else items


def _checked(quantity: Quantity, value: float) -> float | int | Amount:
    if not quantity.unit.admits(value):
        raise quantity.refusal(value)
    if quantity.basis:
        return Amount(float(value), quantity.basis)
    return int(value) if quantity.whole else float(value)


def _table(old: Table, fields: dict[str, Any], path: Path) -> Table:
    """What `model_copy` does, several times as fast, and then the rules between the keys."""
    names, rules = _shape(type(old))
    if len(fields) > len(names):  # cached properties would be out of date
        fields = {name: fields[name] for name in names}
    new, put = object.__new__(type(old)), object.__setattr__
    put(new, "__dict__", fields)
    put(new, "__pydantic_fields_set__", old.__pydantic_fields_set__)
    put(new, "__pydantic_extra__", None)
    put(new, "__pydantic_private__", old.__pydantic_private__)
    try:
        for rule in rules:
            rule(new)
    except InputError as error:
        raise InputError(error.problem, ".".join(map(str, (*path, error.key)))) from None
    return new


@cache
def _shape(kind: type[Table]) -> tuple[tuple[str, ...], tuple[Callable[..., Any], ...]]:
    validators = kind.__pydantic_decorators__.model_validators.values()
    after = [each.func for each in validators if each.info.mode == "after"]
    plain = [rule for rule in after if len(inspect.signature(rule).parameters) == 1]
    return tuple(kind.model_fields), tuple(plain)
