"""From the keys that have no effect to those of them that the user wrote."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from chlorfem.case.idle_keys.dependence import Dependence, Idle, Path
from chlorfem.case.loaded import overridden_keys
from chlorfem.case.overrides import split_key
from chlorfem.case.schema.uncertain import flat_keys

UNPLACED = "no part of the member is made of it"


class Rules:
    """The keys of a validated case that have no effect. The first reason given for each holds."""

    def __init__(self, found: Iterable[Idle]) -> None:
        self._by_path = {each.path: each for each in reversed(list(found))}

    def covering(self, path: Path) -> Idle | None:
        """The rule for the outermost table that holds `path`, or else for the key itself."""
        found = (self._by_path.get(path[:length]) for length in range(1, len(path) + 1))
        return next(filter(None, found), None)


def written_idle(facts: Dependence, rules: Rules) -> list[Idle]:
    """In the order written. A table is named in place of its keys if none of them has an effect."""
    written = dict(facts.case.origin.written)
    scatter = flat_keys(written.pop("uncertain", None) or {})
    verdicts = {leaf: _verdict(facts, rules, leaf) for leaf in leaves(written)}
    effective = {leaf[:n] for leaf in verdicts if not verdicts[leaf] for n in range(len(leaf))}
    changed = [tuple(split_key(key)) for key in overridden_keys(facts.case.origin)]
    found: dict[Path, Idle] = {}
    for leaf, idle in verdicts.items():
        if idle is not None:
            path = leaf if idle.path in effective else idle.path
            found.setdefault(path, idle._replace(path=path))
    for idle in _of_varied(facts, rules, scatter):
        found[idle.path] = idle
    return [
        idle._replace(routine=False) if any(key[: len(path)] == path for key in changed) else idle
        for path, idle in found.items()
    ]


def leaves(value: Any, path: Path = ()) -> Iterator[Path]:
    """The path of each value. Each time and each material of [repair] counts as one."""
    if isinstance(value, list | tuple) and value and path[0] == "repair" and len(path) == 2:
        yield from ((*path, str(index)) for index in range(len(value)))
    elif isinstance(value, Mapping):
        for name, item in value.items():
            yield from leaves(item, (*path, str(name)))
    elif value is not None:
        yield path


def _verdict(facts: Dependence, rules: Rules, path: Path) -> Idle | None:
    """A material's key has an effect if it has one in any concrete that takes it over."""
    if path[0] != "materials":
        return rules.covering(path)
    name, inner = path[1], path[2:]
    heirs = [each for each in facts.placed if name in facts.lineage(each)]
    if not heirs:
        return Idle(path[:2], UNPLACED, routine=name in facts.case.used_materials)
    if inner == ("like",):
        return None
    takers = [each for each in heirs if each == name or facts.giver(each, inner) in (name, None)]
    found = [rules.covering(("materials", each, *inner)) for each in takers]
    if not found:
        return Idle(path, "every concrete in the member has its own", routine=True)
    if found[0] is None or None in found:
        return None
    return found[0]._replace(path=("materials", name, *found[0].path[2:]))


def _of_varied(facts: Dependence, rules: Rules, scatter: Mapping[str, Any]) -> Iterator[Idle]:
    """To vary a key that has no effect is never routine, unless another command reads it."""
    if scatter and (unread := rules.covering(("uncertain",))):
        yield unread
        return
    listed: dict[str, Path] = {key: ("uncertain", key) for key in scatter}
    listed |= {key: tuple(split_key(key)) for key in facts.inputs if key not in scatter}
    if facts.case.assess and facts.command in ("assess", "check"):
        listed[facts.case.assess.exposure.key] = ("assess", "exposure")
    for key, path in listed.items():
        varied = tuple(split_key(key))
        if idle := _verdict(facts, rules, varied):
            elsewhere = idle.routine and varied[0] not in ("materials", "exposure")
            yield Idle(path, idle.reason, elsewhere or (idle.routine and idle.reason == UNPLACED))
