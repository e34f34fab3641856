"""The reliability index for a normal demand, and maintenance (Biondini et al. 2006)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from chlorfem.arrays import Floats
from chlorfem.case.schema.reliability import Maintenance, Reliability
from chlorfem.constants import YEAR


@dataclass(frozen=True, eq=False)
class Strategy:
    name: str
    times: Floats  # that of an action comes twice: before it, then after
    index: Floats
    spent: Floats  # by each time, discounted, in preventive actions
    essential: tuple[float, ...]
    preventive: tuple[float, ...]


def index_of(capacity: Floats, demand: Reliability) -> tuple[Floats, Floats]:
    """Eq. 16 for (samples, times), and its standard error if they are independent and normal."""
    count, own = len(capacity), capacity.var(axis=0, ddof=min(1, len(capacity) - 1))
    variance = own + (demand.cov * demand.demand) ** 2
    index, share = (capacity.mean(axis=0) - demand.demand) / np.sqrt(variance), own / variance
    return index, np.sqrt((share + (index * share) ** 2 / 2) / count)


def failure_probability(capacity: Floats, demand: Reliability) -> Floats:
    """The probability that the demand is over each capacity. Their mean is Eq. 15."""
    probability = ndtr((1 - capacity / demand.demand) / demand.cov)
    return np.where(capacity == 0, 1.0, probability)


def service_life(times: Floats, index: Floats, target: float) -> float | None:
    """When the index first falls under the target (Eq. 18), or None if it does not."""
    (under,) = np.nonzero(index < target)
    if not len(under):
        return None
    pair = [under[0], max(under[0] - 1, 0)]
    return float(np.interp(target, index[pair], times[pair]))


def strategies(times: Floats, index: Floats, target: float, plan: Maintenance) -> list[Strategy]:
    """Essential, preventive and mixed maintenance of a member whose own index is `index`."""

    def every(interval: float) -> Floats:
        return interval * np.arange(1, math.ceil(times[-1] / interval - 1e-6))

    never, inspections = np.empty(0), every(plan.inspection)
    mixed = every(plan.mixed_every or 2 * plan.preventive_every)
    gain = plan.preventive_gain if plan.mixed_gain is None else plan.mixed_gain
    choices = (
        ("essential", inspections, never, 0.0),
        ("preventive", never, every(plan.preventive_every), plan.preventive_gain),
        ("mixed", inspections, mixed, gain),
    )
    return [_maintain(times, index, target, plan, *choice) for choice in choices]


def _maintain(
    times: Floats,
    own: Floats,
    target: float,
    plan: Maintenance,
    name: str,
    inspections: Floats,
    planned: Floats,
    gain: float,
) -> Strategy:
    """Eq. 19 and 20. No action lifts the index over its first value.

    An inspection calls for an essential action if the index would otherwise fall under the target
    before the next one.
    """
    grid = np.unique(np.round(np.concatenate([times, inspections, planned])))
    base = np.interp(grid, times, own)
    looks, due = (np.isin(grid, np.round(each)) for each in (inspections, planned))

    def lifted(lift: float, place: int) -> float:
        return max(min(lift + gain, base[0] - base[place]), lift) if due[place] else lift

    def would_fall(lift: float, place: int) -> bool:
        for later in range(place, len(grid)):
            if base[later] + lift < target:
                return True
            if looks[later] and later > place:
                break
            lift = lifted(lift, later)
        return False

    rows, lift, spent = [], 0.0, 0.0
    actions: dict[bool, list[float]] = {True: [], False: []}
    for place, time in enumerate(grid.tolist()):
        rows.append((time, base[place] + lift, spent))
        restores = base[0] - base[place] > lift + 1e-9
        essential = bool(looks[place] and restores and would_fall(lift, place))
        if essential or due[place]:
            lift = base[0] - base[place] if essential else lifted(lift, place)
            spent += (plan.cost_ratio if essential else 1) / (1 + plan.discount_rate) ** (
                time / YEAR
            )
            actions[essential].append(time)
            rows.append((time, base[place] + lift, spent))
    at, index, cost = np.array(rows).T
    return Strategy(name, at, index, cost, tuple(actions[True]), tuple(actions[False]))
