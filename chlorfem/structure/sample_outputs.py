"""The structural results kept of each sample. Times are in s, and NaN if after the end."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from chlorfem.case import Case
from chlorfem.life import SimulationRecord, simulate
from chlorfem.structure import fatigue, traffic
from chlorfem.structure.capacity import capacities, sections_of
from chlorfem.structure.damage import cracks_feed_back, observer_of


def share_one_simulation(case: Case, keys: Sequence[str]) -> bool:
    """Whether samples that differ in `keys` alone have the same fields, doses and corrosion."""
    if cracks_feed_back(case):
        return all(key.startswith("fatigue.") for key in keys)
    return all(key.startswith(("capacity.", "fatigue.")) and "threshold" not in key for key in keys)


def measure_corrosion(case: Case, record: SimulationRecord) -> dict[str, ArrayLike]:
    assert record.corroded is not None
    cracking = record.corroded.cracking
    return {
        "cracking": math.nan if cracking is None else cracking,
        "radius_loss": record.corroded.radius_loss[-1].max(),
    }


def measure_capacity(case: Case, record: SimulationRecord) -> dict[str, ArrayLike]:
    """Both sides of each repair are kept if repairs fall at the same times in every sample."""
    repair, demand = case.repair, case.reliability
    scattered = any(key.startswith(("repair.when", "repair.every")) for key in case.uncertain)
    scheduled = repair is not None and not isinstance(repair.when, str) and not scattered
    found = capacities(case, record, repairs=scheduled)
    outputs: dict[str, ArrayLike] = {
        "capacity_times": found.times,
        "capacity": found.limits.astype(np.float32),
    }
    if repair and demand and demand.maintenance:
        alone = case.model_copy(update={"repair": None})
        bare = simulate(alone, model=record.model, observer=observer_of(alone, record.model))
        times, sections = sections_of(alone, bare)
        direction = math.radians(demand.direction)
        outputs["unrepaired_times"] = times
        outputs["unrepaired"] = [section.ultimate(direction) for section in sections]
    return outputs


def measure_fatigue(case: Case, record: SimulationRecord) -> dict[str, ArrayLike]:
    found = fatigue.failures(case, record, traffic.load(case, record))
    return {
        "fatigue_life": [each.time if each.time < math.inf else math.nan for each in found],
        "fatigue_stages": [each.stages for each in found],
    }
