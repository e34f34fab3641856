"""Ranking by VIKOR and the Pareto front, with all criteria minimised (Truong 2023, appendix B).

A matrix has a row for each alternative and a column for each criterion.
"""

from dataclasses import dataclass

import numpy as np

from chlorfem.arrays import Bools, Floats, Ints

_TIE = 1e-9  # a relative difference that is only rounding
_WEIGHT_STEPS = 1000


@dataclass(frozen=True, eq=False)
class Ranking:
    utility: Floats  # S
    regret: Floats  # R
    index: Floats  # Q
    order: Ints  # the best first
    advantage: bool  # the second's Q is `needed_lead` or more above the first's
    stable: bool  # the first also has the least S or the least R
    compromise: Ints  # the compromise set: those not clearly worse than the first, in order

    @property
    def needed_lead(self) -> float:
        return 1 / max(len(self.index) - 1, 1)

    @property
    def ranks(self) -> Ints:
        """From 1. Equal indices share a rank."""
        return 1 + (self.index[None, :] < self.index[:, None] - _TIE).sum(axis=1)


def _shares(values: Floats, axis: int) -> Floats:
    """From 0 for the least to 1 for the greatest along `axis`; all 0 if they are equal."""
    least = values.min(axis, keepdims=True)
    span = values.max(axis, keepdims=True) - least
    differ = span > _TIE * np.abs(values).max(axis, keepdims=True)
    return np.where(differ, values - least, 0.0) / np.where(differ, span, 1.0)


def pareto_front(matrix: Floats) -> Bools:
    """Which alternatives no other matches in every criterion and beats in one."""
    shares = _shares(matrix, 0)
    gain = shares[:, None] - shares[None, :]
    return ~((gain > -_TIE).all(axis=2) & (gain > _TIE).any(axis=2)).any(axis=1)


def indices(matrix: Floats, weights: Floats, majority: float = 0.5) -> tuple[Floats, ...]:
    """S, R and Q (Eq. B.3 to B.6). Leading axes of either array run over separate problems."""
    losses = _shares(matrix, -2) * (weights / weights.sum(-1, keepdims=True))[..., None, :]
    utility, regret = losses.sum(-1), losses.max(-1)
    return utility, regret, majority * _shares(utility, -1) + (1 - majority) * _shares(regret, -1)


def vikor(matrix: Floats, weights: Floats, majority: float = 0.5) -> Ranking:
    """`majority` is ν, the weight of the group's utility against the worst single regret."""
    utility, regret, index = indices(matrix, weights, majority)
    order = np.lexsort((~pareto_front(matrix), utility.round(9), index.round(9)))
    first = order[0]
    near = order[index[order] - index[first] < 1 / max(len(order) - 1, 1) - _TIE]
    stable = any(each[first] <= each.min() + _TIE for each in (utility, regret))
    advantage = len(near) == 1
    compromise = order[:2] if advantage and not stable else near
    return Ranking(utility, regret, index, order, advantage, stable, compromise)


def leads(index: Floats) -> Bools:
    """Which alternatives have the least Q, alone or with others."""
    return np.asarray(index <= index.min(-1, keepdims=True) + _TIE)


def sweep(weights: Floats, criterion: int) -> Floats:
    """Rows of weights in which one rises from 0 to 1, and the others keep their proportions."""
    own = np.arange(len(weights)) == criterion
    others = np.where(own, 0.0, weights if weights[~own].any() else 1.0)
    rising = np.union1d(np.linspace(0, 1, _WEIGHT_STEPS + 1), weights[own] / weights.sum())
    return np.asarray(np.outer(rising, own) + np.outer(1 - rising, others / others.sum()))


def weight_range(matrix: Floats, weights: Floats, criterion: int) -> tuple[float, float]:
    """How far one weight can move down and up before the winner loses its first place."""
    rows = sweep(weights, criterion)
    tried = rows[:, criterion]
    holds = leads(indices(matrix, rows)[2])[:, vikor(matrix, weights).order[0]]
    here = int(np.abs(tried - weights[criterion] / weights.sum()).argmin())
    lost = np.flatnonzero(~holds)
    below, above = lost[lost < here].max(initial=-1), lost[lost > here].min(initial=len(tried))
    return float(tried[below + 1]), float(tried[above - 1])
