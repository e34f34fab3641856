"""All the terms and fields that the user adds to one model."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from chlorfem.errors import InputError, suggest
from chlorfem.physics.terms import UNKNOWN_OF, Field, Term


class Entry(NamedTuple):
    """A term or a field, with the key that names it in messages."""

    given: Term | Field
    key: str

    @property
    def unknown(self) -> str:
        """The name of the unknown whose equation it adds to."""
        if isinstance(self.given, Field):
            return self.given.name
        return UNKNOWN_OF.get(self.given.equation, self.given.equation)

    def applies_in(self, material: str) -> bool:
        return isinstance(self.given, Field) or material in (self.given.materials or (material,))

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.given.label} {problem}", self.key)


@dataclass(frozen=True)
class AddedPhysics:
    """The steps are in s, and come from the trial of the terms."""

    entries: tuple[Entry, ...] = ()
    first_step: float = math.inf
    longest_step: float = math.inf

    def __bool__(self) -> bool:
        return bool(self.entries)

    @property
    def fields(self) -> dict[str, Field]:
        return {each.name: each for each, _ in self.entries if isinstance(each, Field)}

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The names of all unknowns, the three built-in ones first."""
        return (*UNKNOWN_OF.values(), *self.fields)

    def entry_of(self, field: str) -> Entry:
        return next(each for each in self.entries if each.given is self.fields[field])

    def of(self, unknown: str, material: str) -> Iterator[Entry]:
        """What adds to the equation of `unknown` in a concrete."""
        return (e for e in self.entries if e.unknown == unknown and e.applies_in(material))

    def check_names(self, materials: Iterable[str], faces: Iterable[str]) -> None:
        """Refuse a name of an equation, a concrete or a face that the model does not have."""
        equations, seen = [*UNKNOWN_OF, *self.fields], set()
        for entry in self.entries:
            given = entry.given
            if isinstance(given, Term):
                _check_among(entry, "equation", [given.equation], equations)
                _check_among(entry, "concrete in the member", given.materials or (), materials)
                continue
            if given.name in seen:
                raise entry.error("is given twice. Give each field its own name.")
            seen.add(given.name)
            _check_among(entry, "exposed face", getattr(given.surface, "keys", tuple)(), faces)


def _check_among(entry: Entry, kind: str, names: Iterable[str], known: Iterable[str]) -> None:
    for name in names:
        if name not in known:
            raise entry.error(f'names "{name}", which is no {kind}. {suggest(name, known)}')
