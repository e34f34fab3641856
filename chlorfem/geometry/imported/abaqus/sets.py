"""The sets and surfaces of an Abaqus instance or assembly."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from chlorfem.arrays import Ints
from chlorfem.geometry.imported.abaqus.keywords import Keyword, Place, label, not_numbers
from chlorfem.geometry.imported.abaqus.numbering import NONE, Assembled, Labels
from chlorfem.geometry.imported.elements import DIMENSION, Block

_WHOLE = re.compile(r"\s*[0-9]{1,18}\s*")
_SIDE = re.compile(r"(?:S|E|END)([1-6])")
_FACE_SHAPES = ("vertex", "line", "triangle")  # only their dimension counts


@dataclass
class Scope:
    """What has a name in one instance, or in the assembly. Names are the same in any case."""

    name: str  # empty for the assembly
    whole: Assembled
    instances: dict[str, "Scope"] = field(default_factory=dict)
    labels: dict[str, Labels] = field(default_factory=dict)  # under "NSET" and "ELSET"
    sets: dict[tuple[str, str], Ints] = field(default_factory=dict)
    surfaces: dict[str, list[Block]] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)
    undefined: list[str] = field(default_factory=list)  # sets that list what is not there

    def add(self, kind: str, name: str, numbers: Ints) -> None:
        self.spellings.setdefault(name.upper(), name)
        earlier = self.sets.get((kind, name.upper()), NONE)
        self.sets[kind, name.upper()] = np.union1d(earlier, numbers)

    def add_set(self, keyword: Keyword) -> None:
        kind, name, owner = keyword.name, keyword.needed(keyword.name), self
        if instance := keyword.parameters.get("INSTANCE"):
            if instance.upper() not in self.instances:
                raise keyword.place.fault(f'names the instance "{instance}", which is not defined.')
            owner = self.instances[instance.upper()]
        parts = [NONE]
        if kind == "NSET" and (elements := keyword.parameters.get("ELSET")):
            numbers = owner.members("ELSET", [elements], keyword.place)
            parts += [nodes.ravel() for _, nodes in self.whole.elements(numbers)]
        for place, fields in keyword.rows():
            if any(len(key) > 2 and "GENERATE".startswith(key) for key in keyword.parameters):
                parts.append(owner.labels[kind].in_range(*_range(place, fields)))
            else:
                parts.append(owner.members(kind, fields, place))
        self.add(kind, name, self._defined(name, np.concatenate(parts)))

    def members(self, kind: str, fields: list[str], place: Place) -> Ints:
        """What the labels and the names of sets stand for, as in 12, Top or Deck-1.Top."""
        labels = np.array([int(each) for each in fields if _WHOLE.fullmatch(each)], np.int64)
        parts = [self.labels[kind].numbers(labels)]
        for name in (label(each) for each in fields if each.strip() and not _WHOLE.fullmatch(each)):
            owner, inner = self._owner(name)
            if (kind, name.upper()) in self.sets:
                parts.append(self.sets[kind, name.upper()])
            elif owner is not self:
                parts.append(owner.members(kind, [inner], place))
            else:
                raise place.fault(f'names the set "{name[:80]}", which is not defined before it.')
        return np.concatenate(parts)

    def add_surface(self, keyword: Keyword) -> bool:
        """Whether it is a surface that can be read, which an analytical one is not."""
        name, form = keyword.needed("NAME"), keyword.parameters.get("TYPE", "ELEMENT").upper()
        combine = keyword.parameters.get("COMBINE")
        if form not in ("ELEMENT", "NODE") or "CROP" in keyword.parameters:
            return False
        if combine is not None and combine.upper() != "UNION":
            return False
        blocks, listed = [], dict[str, list[Ints]]()
        for place, fields in keyword.rows():
            if combine:
                parts = [self._owner(label(each)) for each in fields]
                if any(inner.upper() not in owner.surfaces for owner, inner in parts):
                    return False
                blocks += [
                    block for owner, inner in parts for block in owner.surfaces[inner.upper()]
                ]
            else:
                side = label(fields[1]).upper() if form == "ELEMENT" and len(fields) > 1 else ""
                kind = "NSET" if form == "NODE" else "ELSET"
                listed.setdefault(side, []).append(self.members(kind, fields[:1], place))
        for side, parts_of_side in listed.items():
            numbers = self._defined(name, np.concatenate(parts_of_side))
            if form == "NODE":
                blocks.append(Block("nodes", 0, "", numbers[None]))
            else:
                blocks += self._faces(numbers, side, keyword.place)
        self.spellings.setdefault(name.upper(), name)
        self.surfaces.setdefault(name.upper(), []).extend(blocks)
        return True

    def _faces(self, numbers: Ints, side: str, place: Place) -> Iterator[Block]:
        for kind, nodes in self.whole.elements(numbers):
            found, dimension = _SIDE.fullmatch(side), DIMENSION[kind.shape]
            if side in ("SPOS", "SNEG"):
                yield Block(kind.shape, 0, "", nodes)
            elif side in ("", "EDGE") or (found and int(found[1]) <= len(kind.faces)):
                for face in [kind.faces[int(found[1]) - 1]] if found else kind.faces:
                    yield Block(_FACE_SHAPES[dimension - 1], 0, "", nodes[:, face])
            else:
                raise place.fault(f'names the face "{side}", which a {kind.shape} does not have.')

    def _owner(self, name: str) -> tuple["Scope", str]:
        instance, _, inner = name.partition(".")
        if inner and instance.upper() in self.instances:
            return self.instances[instance.upper()], inner
        return self, name

    def _defined(self, name: str, numbers: Ints) -> Ints:
        if (numbers < 0).any():
            self.undefined.append(name)
        return numbers[numbers >= 0]


def _range(place: Place, fields: list[str]) -> tuple[int, int, int]:
    if len(fields) not in (2, 3) or not all(map(_WHOLE.fullmatch, fields)):
        raise not_numbers(place, fields)
    first, last, step = map(int, [*fields, "1"][:3])
    return first, last, step or 1
