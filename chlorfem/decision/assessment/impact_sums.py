"""An impact of each history, as a weighted sum of uncertain amounts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case.assess_inputs import spread_variable
from chlorfem.case.checks.decision_tree import SLACK
from chlorfem.case.schema.assess import Assess, Spread
from chlorfem.case.uncertain_keys import Variable
from chlorfem.constants import YEAR
from chlorfem.decision.assessment.histories import Histories
from chlorfem.decision.assessment.normal_scores import (
    ORDERS,
    SCORES,
    at_scores,
    hermite_terms,
    is_normal,
)
from chlorfem.decision.discounting import annuity, present_worth


@dataclass(frozen=True, eq=False)
class ImpactSum:
    """Each work draws its first amount and its yearly amount anew, and keeps the latter.

    A slot is one such draw. Every impact has the same slots, so that they can be correlated.
    Amounts are discounted to `assess.present`, and what was spent before then is left out.
    """

    amounts: list[Variable]  # of each slot
    factors: Floats  # (histories, slots): how much each counts
    correlation: float  # between the normal scores of any two slots

    @classmethod
    def of(cls, assess: Assess, name: str, histories: Histories) -> "ImpactSum":
        impact = assess.impacts[name]
        start, end = (
            np.maximum(times - assess.present, 0.0) / YEAR
            for times in (histories.start, histories.end)
        )
        coming, rate = histories.start >= assess.present - SLACK, impact.discount_rate
        counts = (coming * present_worth(start, rate), annuity(start, end, rate))
        built = np.full(len(histories), float(not assess.present))
        amounts, factors = [_amount(impact.construction)], [built]
        for place, action in enumerate(assess.actions):
            taken = histories.action == place
            turn = taken.cumsum(axis=1) * taken
            for listed, count in zip((impact.first, impact.yearly), counts, strict=True):
                amount = _amount(listed.get(action))
                for number in range(1, turn.max(initial=0) + 1):
                    amounts.append(amount)
                    factors.append(np.where(turn == number, count, 0.0).sum(axis=1))
        return cls(amounts, np.column_stack(factors), assess.amount_correlation)

    @property
    def is_normal(self) -> bool:
        return all(map(is_normal, self.amounts))

    @cached_property
    def _terms(self) -> Floats:
        terms = {amount: hermite_terms(amount) for amount in set(self.amounts)}
        return np.array([terms[amount] for amount in self.amounts])

    @cached_property
    def means(self) -> Floats:
        return self.factors @ self._terms[:, 0]

    @cached_property
    def variances(self) -> Floats:
        return np.maximum(self.covariances(self, 1.0), 0.0)

    def covariances(self, other: "ImpactSum", correlation: float) -> Floats:
        """For each history, with an impact whose scores have `correlation` in the same slot."""
        own, theirs, orders = self._terms[:, 1:], other._terms[:, 1:], ORDERS[1:]
        same_slot = (self.factors * other.factors) @ (own * theirs)
        all_pairs = (self.factors @ own) * (other.factors @ theirs)
        common = self.correlation**orders
        return ((1 - common) * same_slot + common * all_pairs) @ correlation**orders

    def draws(self, scores: Floats) -> Floats:
        """(draws, slots) of amounts, from independent scores: a common one, then one a slot."""
        common, own = scores[:, :1], scores[:, 1:]
        mixed = self.correlation**0.5 * common + (1 - self.correlation) ** 0.5 * own
        tables = {amount: at_scores(amount) for amount in set(self.amounts)}
        columns = zip(mixed.T, self.amounts, strict=True)
        return np.column_stack(
            [np.interp(each, SCORES, tables[amount]) for each, amount in columns]
        )


def _amount(spread: Spread | None) -> Variable:
    return spread_variable(spread or Spread.model_validate({"mean": 0}))
