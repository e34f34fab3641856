"""The exposure stage: the distribution of the exposure condition, as weights of the values run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.assess_inputs import condition_of, exposure_parts, exposure_values
from chlorfem.case.numeric_keys import Quantity
from chlorfem.case.uncertain_keys import Variable
from chlorfem.decision.assessment.normal_scores import MASSES, at_scores
from chlorfem.uncertainty.distributions import quantiles


@dataclass(frozen=True, eq=False)
class Exposure:
    """Between two of `values`, every later stage is taken to vary in a straight line."""

    quantity: Quantity
    values: Floats
    parts: list[tuple[float, Variable]]

    @classmethod
    def of(cls, case: Case) -> "Exposure":
        return cls(condition_of(case), np.array(exposure_values(case)), exposure_parts(case))

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        """Many rising points and their probabilities, which stand for the distribution."""
        points = np.concatenate([at_scores(variable) for _, variable in self.parts])
        masses = np.concatenate([weight * MASSES for weight, _ in self.parts])
        order = points.argsort()
        return points[order].clip(self.values[0], self.values[-1]), masses[order]

    @cached_property
    def weights(self) -> Floats:
        """The probability of each value: the trapezium rule, with the mean kept exactly."""
        points, masses = self.atoms
        hats = np.eye(len(self.values))
        weights = np.array([masses @ np.interp(points, self.values, hat) for hat in hats])
        return np.asarray(weights / weights.sum())  # so that what is certain comes to exactly 1

    @property
    def mean(self) -> float:
        return float(self.weights @ self.values)

    def variance_of(self, means: Floats) -> float:
        """The variance of a result that has these `means` at the values."""
        points, masses = self.atoms
        return float(masses @ (np.interp(points, self.values, means) - self.weights @ means) ** 2)

    def at_mean(self) -> Floats:
        """The weights if the condition were sure to take its mean."""
        return np.array(
            [np.interp(self.mean, self.values, hat) for hat in np.eye(len(self.values))]
        )

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        chosen = random.choice(len(self.parts), count, p=[weight for weight, _ in self.parts])
        drawn = random.random(count)
        for place, (_, variable) in enumerate(self.parts):
            if (own := chosen == place).any():
                drawn[own] = quantiles(variable, drawn[own]) if variable.sd else variable.mean
        return drawn.clip(self.values[0], self.values[-1])
