"""Changes to the keys of a case as written: overrides, and materials that are like others."""

import tomllib
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Any

from chlorfem.case.python_values import as_written
from chlorfem.errors import InputError, suggest

# Setting one key of a group replaces the others.
_ALTERNATIVES = (
    ("when", "every"),
    ("depth", "behind_cover"),
    ("weather", "temperature"),
    ("water_content", "isotherm"),
)
# New weather brings its own humidity, but a humidity may be laid over weather that has none.
_DISPLACES = {"weather": ("humidity",)}
# A key that holds a path may also be a table, with the path as its `file`.
_FILE_TABLES = ("weather",)
# Tables whose own keys are dotted.
_DOTTED_TABLES = ("uncertain",)


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """Each "key=value" as a dotted key and a TOML value, or bare text."""
    overrides = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals or not key.strip():
            raise InputError(f'"{setting}" is not key=value, as in "section.cover=60 mm".', "--set")
        try:
            overrides[key.strip()] = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            overrides[key.strip()] = text.strip()
    return overrides


def split_key(key: str) -> list[str]:
    """The parts of a dotted key. A part that holds dots or spaces may stand in quotes."""
    if '"' not in key and "'" not in key:
        parts = key.split(".")
        if parts[0] in _DOTTED_TABLES and len(parts) > 2:
            raise InputError(f'needs quotes around the inner key, as in {parts[0]}."a.b".', key)
        return parts
    parts = []
    try:
        nest: Any = tomllib.loads(f"{key} = 0")
        while isinstance(nest, dict):
            ((part, nest),) = nest.items()
            parts.append(part)
    except ValueError:
        raise InputError("is not a dotted key such as section.cover.", key) from None
    return parts


def override(data: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `data` with each dotted key set. None, or empty text, removes a key."""
    result: dict[str, Any] = as_written(data)
    for key, value in as_written(overrides).items():
        *path, last = split_key(key)
        holder: Any = result
        for part in path:
            slot = _slot(holder, part, key)
            if part in _FILE_TABLES and isinstance(holder.get(part), str | PurePath):
                holder[part] = {"file": holder[part]}
            holder = holder.setdefault(slot, {}) if isinstance(holder, dict) else holder[slot]
        slot = _slot(holder, last, key)
        if isinstance(holder, list):
            holder[slot] = value
        elif value is None or value == "":
            if last not in holder:
                raise InputError(
                    f"cannot be removed, since it is not in the case. {suggest(last, holder)}", key
                )
            del holder[last]
        else:
            for other in _alternatives(last):
                if ".".join([*path, other]) not in overrides:
                    holder.pop(other, None)
            holder[last] = str(value) if key == "title" else value
    return result


def _alternatives(key: str) -> list[str]:
    others = [other for group in _ALTERNATIVES if key in group for other in group if other != key]
    return [*others, *_DISPLACES.get(key, ())]


def _slot(holder: object, part: str, key: str) -> Any:
    if isinstance(holder, dict):
        return part
    if not isinstance(holder, list):
        raise InputError(f'cannot be set: what comes before "{part}" is not a table.', key)
    return list_index(part, len(holder), key)


def list_index(part: str, length: int, key: str) -> int:
    """The index in a list that one part of a dotted key gives."""
    if not part.isdecimal() or int(part) >= length:
        raise InputError(
            f'"{part}" is not an index in a list of {length} entries, counted from 0.', key
        )
    return int(part)


def inherit(materials: Mapping[str, Any]) -> dict[str, Any]:
    """The materials with every key filled in from those they are `like`."""

    def resolve(name: str, seen: tuple[str, ...]) -> Any:
        own = materials[name]
        if not isinstance(own, dict) or not isinstance(own.get("like"), str):
            return own
        parent, key = own["like"], f"materials.{name}.like"
        if parent not in materials:
            raise InputError(f'there is no material "{parent}". {suggest(parent, materials)}', key)
        if parent in seen:
            raise InputError(f"is a circular reference: {' -> '.join((*seen, parent))}.", key)
        return _merge(resolve(parent, (*seen, parent)), own)

    return {name: resolve(name, (name,)) for name in materials}


def _merge(base: Any, own: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(own, dict)):
        return own
    if own.get("law", base.get("law")) != base.get("law"):
        return own
    replaced = {other for key in own for other in _alternatives(key)}
    kept = {key: value for key, value in base.items() if key not in replaced}
    return kept | {key: _merge(base.get(key), value) for key, value in own.items()}
