"""The likelihood of the observations of a case, given a prediction of the model.

For each observation the model gives `size` numbers, on a scale where they vary smoothly. In the
methods, `predicted` is (samples, size) and `surrogate_error` is the error of a surrogate's
prediction. `agreement` is each sample's probability of an observation at least as far from it, and
`shown` is the prediction in the unit that people read.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import chdtrc, log_ndtr, ndtr

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.checks.observations import readings_of
from chlorfem.case.chloride_content import parse_basis
from chlorfem.case.schema.observations import Inspection
from chlorfem.case.uncertain_keys import Variable
from chlorfem.constants import YEAR
from chlorfem.tables.profiles import Profile

_LEAST_ERROR = 0.01  # of the highest value of a core, where only a relative error is given
_KNEE = 3.0  # errors; above it, chloride is handed to the surrogate as its logarithm


@dataclass(frozen=True, eq=False)
class CoreData:
    """Each value is normal about the model's, with the variance error² + (share × model)²."""

    name: str
    key: str
    profile: Profile
    unit: str
    error: float
    share: float
    place: str | None

    @property
    def size(self) -> int:
        return len(self.profile)

    def smooth(self, values: Floats) -> Floats:
        return np.arcsinh(values / (_KNEE * self.error))

    def shown(self, predicted: Floats) -> Floats:
        return _KNEE * self.error * np.sinh(predicted.clip(-30, 30))

    def _residuals(
        self, predicted: Floats, surrogate_error: Floats | float
    ) -> tuple[Floats, Floats]:
        values = self.shown(predicted)
        added = surrogate_error**2 * (values**2 + (_KNEE * self.error) ** 2)
        spread = np.sqrt(self.error**2 + (self.share * values) ** 2 + added)
        return (self.profile.values - values) / spread, spread

    def log_likelihood(self, predicted: Floats, surrogate_error: Floats) -> Floats:
        residuals, spread = self._residuals(predicted, surrogate_error)
        terms, below = -(residuals**2) / 2 - np.log(spread), self.profile.below
        terms[:, below] = log_ndtr(residuals[:, below])
        return terms.sum(axis=1)

    def agreement(self, predicted: Floats) -> Floats:
        residuals, below = self._residuals(predicted, 0.0)[0], self.profile.below
        residuals[:, below] = np.minimum(residuals[:, below], 0)
        return chdtrc(self.size - below.sum() / 2, (residuals**2).sum(axis=1))


@dataclass(frozen=True, eq=False)
class InspectionData:
    """The model gives a margin, which is above zero if there is corrosion, or cracking."""

    name: str
    key: str
    inspection: Inspection
    size = 1

    @property
    def sign(self) -> int:
        return -1 if self.inspection.found.startswith("no ") else 1

    def _probability(self, true: Floats) -> Floats:
        return self.inspection.error + (1 - 2 * self.inspection.error) * true

    def log_likelihood(self, predicted: Floats, surrogate_error: Floats) -> Floats:
        return np.log(
            self._probability(ndtr(self.sign * predicted[:, 0] / max(surrogate_error[0], 1e-12)))
        )

    def agreement(self, predicted: Floats) -> Floats:
        return np.where(self.shown(predicted)[:, 0], 1.0, self.inspection.error)

    def shown(self, predicted: Floats) -> Floats:
        """1 where the report is true."""
        return (self.sign * predicted > 0).astype(float)


@dataclass(frozen=True, eq=False)
class MeasurementData:
    """Readings of one value, each with a normal error. The model gives that value, in errors."""

    name: str
    variable: Variable
    values: Floats
    error: float
    size = 1

    def log_likelihood(self, predicted: Floats, surrogate_error: Floats) -> Floats:
        variance = 1 / len(self.values) + surrogate_error[0] ** 2
        return -((predicted[:, 0] - self.values.mean() / self.error) ** 2) / (2 * variance)

    def agreement(self, predicted: Floats) -> Floats:
        return chdtrc(len(self.values), ((predicted - self.values / self.error) ** 2).sum(axis=1))

    def shown(self, predicted: Floats) -> Floats:
        return self.variable.quantity.shown(predicted * self.error)


Datum = CoreData | InspectionData | MeasurementData


class Evidence:
    """All the observations of a case, whose errors are taken as independent."""

    def __init__(self, case: Case) -> None:
        self.data = list(_data(case))
        ends = np.cumsum([0, *(each.size for each in self.data)])
        self.columns = [slice(start, end) for start, end in pairwise(ends)]

    def parts(self, predicted: Floats) -> Iterator[tuple[Datum, Floats]]:
        for datum, columns in zip(self.data, self.columns, strict=True):
            yield datum, predicted[..., columns]

    def log_likelihood(self, predicted: Floats, surrogate_error: Floats | None = None) -> Floats:
        """For each row of `predicted`; minus infinity for a sample that could not be solved."""
        surrogate_error = (
            np.zeros(predicted.shape[1]) if surrogate_error is None else surrogate_error
        )
        pairs = zip(self.data, self.columns, strict=True)
        total = np.sum(
            [each.log_likelihood(predicted[:, at], surrogate_error[at]) for each, at in pairs], 0
        )
        return np.where(np.isnan(total), -math.inf, total)


def _data(case: Case) -> Iterator[Datum]:
    assert case.observations is not None
    tables = case.observations.profiles
    for place, table in enumerate(tables):
        found, key = table.read(), f"observations.profiles.{place}"
        given = table.error.value / parse_basis(found.unit)[0] if table.error else 0.0
        for core in found.cores:
            name = f"{core.name} (profiles.{place})" if len(tables) > 1 else core.name
            error, share = given or _LEAST_ERROR * core.values.max(), table.relative_error or 0.0
            yield CoreData(name, key, core, found.unit, error, share, table.place)
    for place, each in enumerate(case.observations.inspections):
        name = f"{each.found} at {each.age / YEAR:.4g} years" + f", {each.place}" * bool(each.place)
        yield InspectionData(name, f"observations.inspections.{place}", each)
    for measured in case.observations.measurements:
        variable, values, error = readings_of(case, measured)
        yield MeasurementData(f"measured {variable.key}", variable, np.array(values), error)
