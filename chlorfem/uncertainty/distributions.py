"""The joint distribution of the uncertain keys, from OpenTURNS."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import openturns as ot
from scipy.special import ndtr, ndtri

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.uncertain_keys import Variable, correlations, variables

EDGE = 1e-12  # how near to 0 or 1 a probability may come


def marginal(variable: Variable) -> ot.Distribution:
    """The distribution of (value − mean) / sd. OpenTURNS's tolerances suit that, not 1e-12 m²/s."""
    mean, sd = variable.mean, variable.sd
    lower, upper = (variable.lower - mean) / sd, (variable.upper - mean) / sd
    match variable.family:
        case "uniform":
            return ot.Uniform(lower, upper)
        case "beta":
            return ot.BetaMuSigma(0.0, 1.0, lower, upper).getDistribution()
        case "lognormal":
            return ot.LogNormalMuSigma(0.0, 1.0, -mean / sd).getDistribution()
        case "gumbel":
            return ot.GumbelMuSigma(0.0, 1.0).getDistribution()
    return ot.Normal()


def quantiles(variable: Variable, shares: Floats) -> Floats:
    """The values under which these shares of the variable lie, within its bounds."""
    law, mean, sd = marginal(variable), variable.mean, variable.sd
    low, high = (
        law.computeCDF((bound - mean) / sd) if math.isfinite(bound) else float(bound > 0)
        for bound in (variable.lower, variable.upper)
    )
    kept = np.clip(low + shares * (high - low), EDGE, 1 - EDGE)
    reduced = np.asarray(law.computeQuantile(ot.Point(kept)))[:, 0]
    return np.clip(mean + sd * reduced, variable.lower, variable.upper)


@dataclass(frozen=True, eq=False)
class Joint:
    """Variables joined by a Gaussian copula. `pairs` holds the correlations of normal scores."""

    variables: Sequence[Variable]
    pairs: Mapping[tuple[str, str], float]

    @classmethod
    def of(cls, case: Case) -> "Joint":
        whole = cls(variables(case), correlations(case))
        return whole.only(whole.keys)

    def only(self, keys: Collection[str]) -> "Joint":
        """The marginal distribution of some of the keys."""
        pairs = {pair: r for pair, r in self.pairs.items() if set(pair) <= set(keys)}
        return Joint([each for each in self.variables if each.key in keys], pairs)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(each.key for each in self.variables)

    @cached_property
    def families(self) -> list[list[int]]:
        """The places of the variables, in sets that are independent of one another."""
        sets = {key: [place] for place, key in enumerate(self.keys)}
        for first, second in self.pairs:
            joined = sorted({*sets[first], *sets[second]})
            sets |= {self.keys[place]: joined for place in joined}
        return [each for place, each in enumerate(sets.values()) if each[0] == place]

    @property
    def bounded(self) -> dict[int, Variable]:
        """By place, the uniform and beta variables that are correlated with no other."""
        alone = {each[0]: self.variables[each[0]] for each in self.families if len(each) == 1}
        return {place: each for place, each in alone.items() if each.family in ("uniform", "beta")}

    def values(self, unit: Floats) -> Floats:
        """SI values (samples, variables) at points of the unit cube, whose axes are independent."""
        values = np.clip(unit, EDGE, 1 - EDGE)
        for places in self.families:
            if len(places) > 1:
                values[:, places] = ndtr(self._correlated(ndtri(values[:, places]), places))
        for place, variable in enumerate(self.variables):
            values[:, place] = quantiles(variable, values[:, place])
        return values

    def _correlated(self, scores: Floats, places: list[int]) -> Floats:
        keys = [self.keys[place] for place in places]
        matrix = [
            [self.pairs.get((min(a, b), max(a, b)), float(a == b)) for a in keys] for b in keys
        ]
        return np.einsum("sj,ij->si", scores, np.linalg.cholesky(matrix))
