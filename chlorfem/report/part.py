"""A topic that adds to a command's results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from chlorfem.report.folder import Writer
from chlorfem.report.formats import Variable
from chlorfem.report.page import Section


@dataclass(frozen=True, eq=False)
class Part:
    """One topic of the results. The parts of a command are joined in order."""

    answer: Sequence[str] = ()
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = ()
    summary: Mapping[str, Any] = field(default_factory=dict)
    coordinates: Mapping[str, Variable] = field(default_factory=dict)
    variables: Mapping[str, Variable] = field(default_factory=dict)
    files: Mapping[str, Writer] = field(default_factory=dict)  # each must be in its command's FILES


def joined(parts: Sequence[Part]) -> Part:
    def listed(name: str) -> list[Any]:
        return [item for part in parts for item in getattr(part, name)]

    def named(name: str) -> dict[str, Any]:
        return {key: item for part in parts for key, item in getattr(part, name).items()}

    return Part(
        listed("answer"),
        listed("warnings"),
        listed("sections"),
        named("summary"),
        named("coordinates"),
        named("variables"),
        named("files"),
    )
