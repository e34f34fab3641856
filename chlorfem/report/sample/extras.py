"""Where an optional table of the case adds to `sample`: list an `Extra` for it in `extras_of`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from chlorfem.case import Case
from chlorfem.report.folder import Writer
from chlorfem.report.formats import Variable
from chlorfem.report.page import Section
from chlorfem.uncertainty.lives import Measure
from chlorfem.uncertainty.study import Study


@dataclass(frozen=True, eq=False)
class Part:
    """One topic of the results. The parts of a study are joined in order."""

    answer: Sequence[str] = ()
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = ()
    summary: Mapping[str, Any] = field(default_factory=dict)
    coordinates: Mapping[str, Variable] = field(default_factory=dict)
    variables: Mapping[str, Variable] = field(default_factory=dict)
    files: Mapping[str, Writer] = field(default_factory=dict)  # list their names in `tables.FILES`


@dataclass(frozen=True)
class Extra:
    """`measure` gives named arrays for each sampled case and its life. `report` finds them in
    `study.outputs`, and `chlorfem.uncertainty.bands` turns them into estimates.
    """

    measure: Measure
    report: Callable[[Study], Part]
    snapshots: Callable[[Case], Sequence[float]] | None = None  # times whose fields it needs


def extras_of(case: Case) -> list[Extra]:
    """The extras that the tables of a case ask for."""
    return []
