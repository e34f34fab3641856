"""The distinct repair histories, which link the stages, and the probability of each."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.decision.assessment.simulations import WORKS, Records

Timing = tuple[tuple[int, float], ...]  # each action, by its place in the case, with its time


@dataclass(frozen=True, eq=False)
class Histories:
    """Arrays are (histories, works), with an action of −1 after a history's last work."""

    action: Ints
    start: Floats
    end: Floats
    of_sample: Ints  # the history of each sample, in the shape of the array of samples

    @classmethod
    def of(cls, records: Records) -> "Histories":
        shape = records["action"].shape[:-1]
        joined = np.concatenate([records[name] for name in WORKS], axis=-1)
        rows = np.nan_to_num(joined.reshape(math.prod(shape), -1).round(), nan=-1)
        distinct, which = np.unique(rows, axis=0, return_inverse=True)
        action, start, end = np.split(distinct, 3, axis=1)
        return cls(action.astype(int), start, end, which.reshape(shape))

    def __len__(self) -> int:
        return len(self.action)

    def shares(self) -> Floats:
        """(exposure values, histories): the probability of each, given the exposure."""
        rows = np.atleast_2d(self.of_sample)
        return np.array([np.bincount(row, minlength=len(self)) / len(row) for row in rows])

    def timing(self, history: int) -> Timing:
        works = zip(self.action[history].tolist(), self.start[history].tolist(), strict=True)
        return tuple((action, start) for action, start in works if action >= 0)


class Combination(NamedTuple):
    """Histories with the same actions at the same times, whatever their service lives."""

    timing: Timing
    histories: list[int]
    probability: float
    given: Floats  # the probability at each exposure value
    monte_carlo: float  # NaN without one


def combinations(grid: Histories, weights: Floats, plain: Histories | None) -> list[Combination]:
    """Every combination that either method saw, the likeliest first."""
    members: dict[Timing, list[int]] = defaultdict(list)
    for history in range(len(grid)):
        members[grid.timing(history)].append(history)
    counted: dict[Timing, float] = defaultdict(float)
    if plain is not None:
        for history, share in enumerate(plain.shares()[0].tolist()):
            counted[plain.timing(history)] += share
    shares, found = grid.shares(), []
    for timing in {*members, *counted}:
        given = shares[:, members[timing]].sum(axis=1)
        other = np.nan if plain is None else counted[timing]
        found.append(Combination(timing, members[timing], float(weights @ given), given, other))
    return sorted(found, key=lambda each: (-round(each.probability, 12), each.timing))
