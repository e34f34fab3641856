"""Sparse polynomial chaos of one output, by least-angle regression in OpenTURNS.

The basis is truncated hyperbolically and its degree raised while the corrected leave-one-out
error falls (Truong 2023, section 3.4).
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import openturns as ot
from numpy.polynomial.polynomial import polyval
from scipy.special import ndtri

from chlorfem.arrays import Floats, Ints
from chlorfem.uncertainty.distributions import EDGE, Joint, marginal

_NORM = 0.7  # of the hyperbolic truncation
_HIGHEST_DEGREE = 16
_MOST_CANDIDATES = 1500
_LARGE = 300  # runs
_PATIENCE = 2  # degrees tried past the best, since an even or odd function gains at every other


@dataclass(frozen=True, eq=False)
class Expansion:
    degree: int  # of the candidate basis
    powers: Ints  # (terms, variables)
    coefficients: Floats  # (terms,), of orthonormal polynomials
    error: float  # corrected leave-one-out, over the variance

    @property
    def mean(self) -> float:
        return float(self.coefficients[~self.powers.any(axis=1)].sum())

    @property
    def variance(self) -> float:
        return float((self.coefficients[self.powers.any(axis=1)] ** 2).sum())

    def sobol(self, sets: Sequence[Sequence[int]]) -> tuple[Floats, Floats]:
        """The first-order and the total index of each set of variables. NaN with no variance."""
        used = self.powers > 0
        inside = np.array([used[:, list(places)].sum(axis=1) for places in sets])
        shares = self.coefficients**2 / (self.variance or math.nan)
        return ((inside > 0) & (inside == used.sum(axis=1))) @ shares, (inside > 0) @ shares


class Basis:
    """Orthonormal polynomials over the points of a design in the unit cube.

    A uniform or beta variable on its own gets Legendre's or Jacobi's polynomials of its value.
    Any other gets Hermite's of its normal score, which are complete even for a lognormal.
    """

    def __init__(self, joint: Joint) -> None:
        self._own = {
            place: marginal(variable).getStandardRepresentative()
            for place, variable in joint.bounded.items()
        }
        self._laws = [self._own.get(place, ot.Normal()) for place in range(len(joint.variables))]
        self._families = [ot.UniVariateDistributionPolynomialFactory(law) for law in self._laws]

    def germs(self, unit: Floats) -> Floats:
        """The arguments of the polynomials at points of the unit cube."""
        shares = np.clip(unit, EDGE, 1 - EDGE)
        germs = ndtri(shares)
        for place, law in self._own.items():
            germs[:, place] = np.asarray(law.computeQuantile(ot.Point(shares[:, place])))[:, 0]
        return germs

    def predict(self, expansion: Expansion, germs: Floats) -> Floats:
        total = np.zeros(len(germs))
        terms = self._terms(expansion.powers, germs)
        for coefficient, term in zip(expansion.coefficients, terms, strict=True):
            total += coefficient * term
        return total

    def _terms(self, powers: Ints, germs: Floats) -> Iterator[Floats]:
        tops = powers.max(axis=0).tolist()
        factors = [
            [polyval(x, family.build(power).getCoefficients()) for power in range(top + 1)]
            for x, family, top in zip(germs.T, self._families, tops, strict=True)
        ]
        for term in powers.tolist():
            used = (factors[place][power] for place, power in enumerate(term) if power)
            yield math.prod(used, start=np.ones(len(germs)))

    def fit(self, germs: Floats, outputs: Floats, target: float = 0.0, start: int = 1) -> Expansion:
        """The best expansion from the degree `start` up, or the first that meets `target`."""
        best = self.fit_degree(germs, outputs, start)
        for degree in range(start + 1, _HIGHEST_DEGREE + 1):
            if best.error <= target or degree > best.degree + _PATIENCE:
                break
            if self._rule().getBasisSizeFromTotalDegree(degree) > _MOST_CANDIDATES:
                break
            trial = self.fit_degree(germs, outputs, degree)
            best = trial if trial.error < best.error else best
        return best

    def fit_degree(self, germs: Floats, outputs: Floats, degree: int) -> Expansion:
        centre, scale = float(outputs.mean()), float(outputs.std())
        if scale <= 1e-12 * abs(centre):
            return Expansion(degree, np.zeros((1, germs.shape[1]), int), np.array([centre]), 0.0)
        rule = self._rule()
        algorithm = ot.FunctionalChaosAlgorithm(
            ot.Sample(np.ascontiguousarray(germs)),
            ot.Sample((outputs[:, None] - centre) / scale),
            ot.JointDistribution(self._laws),
            ot.FixedStrategy(
                ot.OrthogonalProductPolynomialFactory(self._families, rule),
                rule.getBasisSizeFromTotalDegree(degree),
            ),
            ot.LeastSquaresStrategy(
                ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
            ),
        )
        with _settings():
            algorithm.run()
        result = algorithm.getResult()
        powers = [[0] * germs.shape[1], *(list(rule(index)) for index in result.getIndices())]
        coefficients = np.append(centre, scale * np.asarray(result.getCoefficients()))
        return Expansion(degree, np.array(powers), coefficients, min(result.getErrorHistory()))

    def fit_many(self, germs: Floats, outputs: Floats, like: Expansion) -> list[Expansion]:
        """An expansion for each column of `outputs`, which vary smoothly and resemble `like`.

        Choosing terms is costly on a large design, so there only a few columns choose for all.
        """
        choosers = [0, outputs.shape[1] // 3, -1] if len(germs) > _LARGE else []
        chosen = [self.fit_degree(germs, outputs[:, each], like.degree) for each in choosers]
        powers = np.unique(np.vstack([each.powers for each in (like, *chosen)]), axis=0)
        if not chosen or 2 * len(powers) > len(germs):
            return [self.fit_degree(germs, column, like.degree) for column in outputs.T]
        square, upper = np.linalg.qr(np.column_stack(list(self._terms(powers, germs))))
        projected, leverage = square.T @ outputs, (square**2).sum(axis=1, keepdims=True)
        left_out = (outputs - square @ projected) / (1 - leverage)
        errors = (left_out**2).mean(axis=0) / np.maximum(outputs.var(axis=0), 1e-300)
        columns = zip(np.linalg.solve(upper, projected).T, errors.tolist(), strict=True)
        return [Expansion(like.degree, powers, *column) for column in columns]

    def _rule(self) -> ot.EnumerateFunction:
        return ot.HyperbolicAnisotropicEnumerateFunction(len(self._laws), _NORM)


@contextmanager
def _settings() -> Iterator[None]:
    """Cholesky's factor is updated as each term joins, where the default SVD would start anew."""
    key = "LeastSquaresMetaModelSelection-DecompositionMethod"
    flags, method = ot.Log.Flags(), ot.ResourceMap.GetAsString(key)
    ot.Log.Show(ot.Log.NONE)
    ot.ResourceMap.SetAsString(key, "Cholesky")
    try:
        yield
    finally:
        ot.Log.Show(flags)
        ot.ResourceMap.SetAsString(key, method)
