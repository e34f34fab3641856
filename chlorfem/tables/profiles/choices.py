"""The user's options for a laboratory's file, and the notes collected while it is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from chlorfem import limits
from chlorfem.errors import InputError
from chlorfem.tables.columns import is_called
from chlorfem.tables.profiles import headers

Given = str | int | Sequence[str | int] | None

LEFT_OUT = "left out of the fit"  # the report's headline looks for this phrase

# The option that names the columns of each role.
OPTIONS = {
    "depth": "depth_column",
    "chloride": "column",
    "core": "core_column",
    "age": "age_column",
    "initial": "initial_column",
    "unit": "unit_column",
}
_COUNTS = {
    "depth": (1, 2, "Give one, or the top and the bottom of the layers."),
    "chloride": (1, limits.PROFILES, "Give one, or one for each core."),
    "age": (0, 1, "Give one."),
    "initial": (0, 1, "Give one."),
}


@dataclass(frozen=True, eq=False)
class Reading:
    named: dict[str, list[str | int]]  # the columns that the user gives, by role; [] is none
    depth_unit: str | None
    age_unit: float | None
    age: float | None
    notes: list[str] = field(default_factory=list)
    used: dict[str, list[str]] = field(default_factory=dict)  # the names of columns, by role

    def roles(self, names: Sequence[str]) -> list[str]:
        """What each column holds: as the user says, or else as its name does."""
        roles = ["other" if role in self.named else role for role in headers.roles(names)]
        for role, given in self.named.items():
            for at, name in enumerate(names):
                if any(at + 1 == each or is_called(name, str(each)) for each in given):
                    roles[at] = role
        return roles

    def score(self, row: Sequence[str]) -> int:
        """How like the header of a table of profiles a row is."""
        if sum(bool(cell.strip()) for cell in row) < 2:
            return 0
        roles = {role for role, cell in zip(self.roles(row[:200]), row, strict=False) if cell}
        known = sum(map(bool, map(headers.role, row[:200]))) > 1 and bool(self.named)
        return 2 * ("depth" in roles) * (1 + known) + bool(roles & {"chloride", "content"})

    def use(self, role: str, *names: str) -> None:
        own = self.used.setdefault(role, [])
        own += [name for name in dict.fromkeys(names) if name and name not in own]


def named_columns(given: dict[str, Given]) -> dict[str, list[str | int]]:
    """The columns of each role whose option is given. An empty name stands for none."""
    named = {}
    for role, option in given.items():
        if option is None:
            continue
        own = list(option) if isinstance(option, list | tuple) else [option]
        if not all(type(each) in (str, int) for each in own):
            raise InputError("needs the name of a column, or its number from 1.", OPTIONS[role])
        named[role] = [each for each in own if each != "" and isinstance(each, str | int)]
        least, most, advice = _COUNTS.get(role, (0, len(own), ""))
        if not least <= len(named[role]) <= most:
            raise InputError(f"names {len(named[role])} columns. {advice}", OPTIONS[role])
    return named


def flag(role: str) -> str:
    """How a warning names the option of a role, to users of the command and of a case."""
    return f"--{OPTIONS[role].replace('_', '-')} ({OPTIONS[role]} in a case)"
