"""The bending capacity of a section over the analysis period."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.schema.reliability import directions_of
from chlorfem.life.record import SimulationRecord
from chlorfem.structure.as_built import Built
from chlorfem.structure.damage import DamageObserver, DamageState
from chlorfem.structure.section import Limits, Section

ULTIMATE = Limits._fields.index("ultimate")


@dataclass(frozen=True, eq=False)
class Capacities:
    times: Floats  # that of a repair comes twice: before it, then after
    directions: tuple[float, ...]  # in degrees, sagging and hogging first
    limits: Floats  # (times, directions, 4), in the order of `Limits`
    steel_loss: Floats  # (times, bars): the share of each bar
    steel_lost: Floats  # (times,): the share of all steel
    concrete_lost: Floats  # (times,): the share of the outline's area
    sections: Sequence[Section]


def capacities(case: Case, record: SimulationRecord, *, repairs: bool = True) -> Capacities:
    """Analyse a simulation that had the observer of `observer_of`.

    Without `repairs`, only the regular times are kept, which are the same in every sample.
    """
    assert case.capacity and isinstance(record.observer, DamageObserver)
    built, directions = (
        Built(case, record.model.mesh),
        directions_of(case.capacity, case.reliability),
    )
    moments = _distinct(record.observer.moments, repairs)
    sections = [built.section(moment.deterioration) for moment in moments]
    angles = np.radians(directions).tolist()
    loss = np.array([built.steel_loss(moment.deterioration) for moment in moments])
    x0, y0, x1, y1 = built.sides.T
    gone = [section.shape.voids[2, len(built.bars) :].sum() for section in sections]
    return Capacities(
        np.array([moment.time for moment in moments]),
        directions,
        np.array([[section.limits(angle) for angle in angles] for section in sections]),
        loss,
        loss @ built.areas / built.areas.sum(),
        np.minimum(np.array(gone) / ((x0 * y1 - x1 * y0).sum() / 2), 1.0),
        sections,
    )


def sections_of(case: Case, record: SimulationRecord) -> tuple[list[float], list[Section]]:
    """The regular times of a simulation, and the section at each."""
    assert isinstance(record.observer, DamageObserver)
    built, moments = (
        Built(case, record.model.mesh),
        _distinct(record.observer.moments, repairs=False),
    )
    return [each.time for each in moments], [built.section(each.deterioration) for each in moments]


def _distinct(moments: Sequence[DamageState], repairs: bool) -> list[DamageState]:
    if not repairs:
        return [each for each in moments if "repair" not in each.event]
    later = (
        each
        for before, each in pairwise(moments)
        if each.event in ("after repair", "end") or each.time - before.time > 1
    )
    return [moments[0], *later]
