"""Where an optional table of the case adds to `sample`: list an `Extra` for it in `extras_of`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from chlorfem.case import Case
from chlorfem.report.part import Part
from chlorfem.report.structure.probabilities import cracking_and_loss_part, fatigue_probability_part
from chlorfem.report.structure.reliability import reliability_part
from chlorfem.structure import sample_outputs
from chlorfem.uncertainty.samples import Measure
from chlorfem.uncertainty.study import Study


@dataclass(frozen=True)
class Extra:
    """`measure` gives named arrays for each sampled case and its simulation. `report` finds them
    in `study.outputs`, and `chlorfem.uncertainty.confidence_intervals` turns them into estimates.
    """

    measure: Measure
    report: Callable[[Study], Part]
    snapshots: Callable[[Case], Sequence[float]] | None = None  # times whose fields it needs


def extras_of(case: Case) -> list[Extra]:
    """The extras that the tables of a case ask for."""
    asked = (
        (case.corrosion.propagates, sample_outputs.measure_corrosion, cracking_and_loss_part),
        (case.capacity, sample_outputs.measure_capacity, reliability_part),
        (case.fatigue, sample_outputs.measure_fatigue, fatigue_probability_part),
    )
    return [Extra(measure, report) for given, measure, report in asked if given]
