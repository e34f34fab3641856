"""A topic that adds to a command's results."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from chlorfem.report.files.folder import Writer
from chlorfem.report.page import Section
from chlorfem.report.variables import Columns, Variable


@dataclass(frozen=True, eq=False)
class Part:
    """All that one topic adds to the results. The parts of a command are joined in order."""

    answer: Iterable[str] = ()  # sentences; the first of all is the headline
    warnings: Iterable[str] = ()
    sections: Iterable[Section] = ()  # of the report; one with no blocks is left out
    summary: Mapping[str, Any] = field(default_factory=dict)  # keys of summary.json
    variables: Iterable[Variable] = ()  # of results.nc
    attributes: Mapping[str, str] = field(default_factory=dict)  # of results.nc
    tables: Mapping[str, Columns] = field(default_factory=dict)  # CSV files, by name
    files: Mapping[str, Writer] = field(default_factory=dict)  # any other files, by name

    def __post_init__(self) -> None:
        for name in ("answer", "warnings", "sections", "variables"):  # each may be a generator
            object.__setattr__(self, name, tuple(getattr(self, name)))


def joined(parts: Iterable[Part | None]) -> Part:
    """The parts as one. None stands for a topic that the case does not have."""
    present = [Part(), *filter(None, parts)]

    def gathered(name: str) -> Any:
        values = [getattr(part, name) for part in present]
        if isinstance(values[0], Mapping):
            return {key: item for each in values for key, item in each.items()}
        return [item for each in values for item in each]

    return Part(*(gathered(each.name) for each in fields(Part)))
