"""Polynomial surrogates of the model, valid within the region where it was run.

Unlike a chaos expansion over the whole prior, they follow the posterior as it narrows.
"""

import math
from itertools import combinations_with_replacement

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import chdtri, ndtr

from chlorfem.arrays import Floats
from chlorfem.uncertainty.distributions import Joint, quantiles

_HIGHEST_DEGREE = 7
_MOST_TERMS = 500
_SCORES = np.linspace(-7, 7, 1401)


class Region:
    """The ellipsoid about a cloud of points."""

    def __init__(self, points: Floats) -> None:
        axes = points.shape[1]
        self.centre = points.mean(axis=0)
        self.shape = np.linalg.cholesky(np.atleast_2d(np.cov(points.T)) + 1e-14 * np.eye(axes))
        self._inverse = np.linalg.inv(self.shape)
        self.radius = 1.1 * max(math.sqrt(chdtri(axes, 1e-4)), self.distance(points).max())

    def whitened(self, points: Floats) -> Floats:
        return (points - self.centre) @ self._inverse.T

    def distance(self, points: Floats) -> Floats:
        return np.sqrt((self.whitened(points) ** 2).sum(axis=1))


class Axes:
    """From normal scores to the arguments of the polynomials.

    A bounded variable flattens toward its bounds, which no polynomial of its score follows. Its
    value is taken instead, with a trace of the score so that the axis never vanishes.
    """

    def __init__(self, prior: Joint) -> None:
        self._tables = {
            place: quantiles(each, ndtr(_SCORES)) / each.sd + 1e-4 * _SCORES
            for place, each in prior.bounded.items()
        }

    def __call__(self, scores: Floats) -> Floats:
        arguments = scores.copy()
        for place, table in self._tables.items():
            arguments[:, place] = np.interp(scores[:, place], _SCORES, table)
        return arguments


class Surrogate:
    """Least squares of each output, at the degree with the least leave-one-out `error`."""

    def __init__(self, arguments: Axes, region: Region, points: Floats, outputs: Floats) -> None:
        self.region, axes = region, points.shape[1]
        self._arguments, self._scales = arguments, Region(arguments(points))
        room = min(len(points) / 2, _MOST_TERMS)
        degrees = [d for d in range(2, _HIGHEST_DEGREE + 1) if math.comb(axes + d, d) <= room]
        self._steps = [_step(axes, degree) for degree in (1, *degrees)]
        square, upper = np.linalg.qr(self._terms(points))
        projected = square.T @ outputs
        self.error = np.full(outputs.shape[1], np.inf)
        self._coefficients = np.zeros(projected.shape)
        for degree in (1, *degrees):
            size = math.comb(axes + degree, degree)
            leverage = (square[:, :size] ** 2).sum(axis=1, keepdims=True).clip(max=1 - 1e-9)
            left_out = (outputs - square[:, :size] @ projected[:size]) / (1 - leverage)
            error = np.sqrt((left_out**2).mean(axis=0))
            better = error < self.error
            self.error[better] = error[better]
            solved = solve_triangular(upper[:size, :size], projected[:size, better])
            self._coefficients[:size, better] = solved

    def __call__(self, points: Floats) -> Floats:
        return self._terms(points) @ self._coefficients

    def _terms(self, points: Floats) -> Floats:
        scores, blocks = self._scales.whitened(self._arguments(points)), [np.ones((len(points), 1))]
        for lower, axis in self._steps:
            blocks.append(blocks[-1][:, lower] * scores[:, axis])
        return np.hstack(blocks)


def _step(axes: int, degree: int) -> tuple[list[int], list[int]]:
    """Each monomial of a degree as one of the degree below, times one axis."""
    below, own = (list(combinations_with_replacement(range(axes), d)) for d in (degree - 1, degree))
    places = {term: place for place, term in enumerate(below)}
    return [places[term[:-1]] for term in own], [term[-1] for term in own]
