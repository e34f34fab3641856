"""Several repair plans for one probability limit, ranked by life-cycle cost, CO2 and waste."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chlorfem.arrays import Bools, Floats
from chlorfem.case import Case
from chlorfem.case.checks.observations import present
from chlorfem.decision import ranking
from chlorfem.decision.life_cycle import CRITERIA, LifeCycleImpacts
from chlorfem.decision.planning import Plan
from chlorfem.errors import InputError

USUAL_WEIGHTS = (0.5, 0.25, 0.25)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Every array has a row for each of `names`: the alternatives that have a plan."""

    plans: Mapping[str, Plan]
    weights: Floats

    @cached_property
    def impacts(self) -> dict[str, LifeCycleImpacts]:
        return {name: plan.impacts for name, plan in self.plans.items() if plan.impacts}

    @cached_property
    def names(self) -> list[str]:
        return list(self.impacts)

    @cached_property
    def matrix(self) -> Floats:
        return np.array([each.totals for each in self.impacts.values()]).reshape(-1, len(CRITERIA))

    @cached_property
    def front(self) -> Bools:
        return ranking.pareto_front(self.matrix)

    @cached_property
    def vikor(self) -> ranking.Ranking:
        return ranking.vikor(self.matrix, self.weights)

    @cached_property
    def weight_ranges(self) -> dict[str, tuple[float, float]]:
        return {
            name: ranking.weight_range(self.matrix, self.weights, place)
            for place, name in enumerate(CRITERIA)
        }

    @cached_property
    def first_shares(self) -> Floats | None:
        """Under uncertain rates, how often each ranks first. A tie is shared."""
        draws = np.stack(np.broadcast_arrays(*(each.draws for each in self.impacts.values())), 1)
        if len(draws) == 1:
            return None
        first = ranking.leads(ranking.indices(draws, self.weights)[2])
        return np.asarray((first / first.sum(axis=1, keepdims=True)).mean(axis=0))


def checked_weights(given: Sequence[float] | None) -> Floats:
    """The weights of cost, CO2 and waste, with a sum of one."""
    try:
        weights = np.array(USUAL_WEIGHTS if given is None else given, float)
    except (TypeError, ValueError):
        weights = np.empty(0)
    fit = weights.shape == (len(CRITERIA),) and (weights >= 0).all()
    if not (fit and 0 < weights.max() < np.inf):
        raise InputError(
            "needs three numbers, for cost, CO2 and waste, as in 0.5,0.25,0.25. None may be "
            "negative, and one must be above zero.",
            "--weights",
        )
    weights /= weights.max()
    return np.asarray(weights / weights.sum())


def check_comparable(cases: Mapping[str, Case]) -> None:
    """Refuse alternatives whose totals would not mean the same."""
    (first, model), *others = cases.items()
    for name, case in others:
        for (key, own, fix), (_, usual, _) in zip(_terms(case), _terms(model), strict=True):
            if own != usual:
                raise InputError(f'differs between "{first}" and "{name}". {fix}', key)


def _terms(case: Case) -> Iterator[tuple[str, object, str]]:
    rates = case.impacts
    assert rates is not None
    yield "life", round(case.life / 3600), "Give every case the same analysis period."
    yield (
        "observations",
        round(present(case)),
        "Give every case the same time of last observation, from which costs are counted.",
    )
    yield "impacts.currency", rates.currency.strip().lower(), "Give all prices in one currency."
    sized = rates.area is not None or rates.length is not None
    yield "impacts.area", sized, "Give the area or length to repair in every case, or in none."
    yield "impacts.count", rates.count, "Count repairs in the same way in every case."
