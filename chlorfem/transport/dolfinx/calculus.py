"""The integrals that the weak forms are made of.

On a simplex, the unit tensor is the sum over its edges of −(grad φ_i · grad φ_j) t ⊗ t, where t
runs from corner i to corner j. So ∫ flux · grad v is a sum of one term for each edge, and each
may average its own coefficients along its own edge. With constant coefficients this is the usual
linear element. With varying ones it still moves things only from high values to low, and what
happens across a thin cell stays out of its long side.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from math import factorial
from operator import add, sub

import numpy as np
import ufl

from chlorfem.arrays import Ints
from chlorfem.laws.ops import Value


@dataclass(frozen=True, eq=False)
class Edge:
    """One of the edges of every cell."""

    number: int
    along: Value  # t
    weight: Value  # −grad φ_i · grad φ_j


@dataclass(frozen=True, eq=False)
class Weighted:
    """A measure with a factor on whatever it integrates."""

    weight: Value
    measure: ufl.Measure

    def __rmul__(self, integrand: Value) -> ufl.Form:
        return self.weight * integrand * self.measure


class Calculus:
    """Integrals over some of the cells of a mesh.

    FFCx 0.11 takes a value at the point of a one-point rule for constant over the cell, and uses
    it in the form's other rules too. So every rule here has two points or more, be it with a
    second one of no weight.
    """

    def __init__(
        self, mesh: Value, cells: Ints, corner_weights: Value = 1, thickness: Value = 1
    ) -> None:
        self._mesh, self._corner_weights = mesh, corner_weights
        self._dx = ufl.Measure("dx", mesh, subdomain_id=1, subdomain_data=[(1, cells)])
        self._dimension = dimension = mesh.geometric_dimension
        self._corners = np.eye(dimension + 1, dimension, -1, dtype=int)
        self._ends = list(combinations(range(dimension + 1), 2))
        slopes = self._corners.copy()
        slopes[0] = -1
        gradients = [ufl.dot(_vector(slope), ufl.JacobianInverse(mesh)) for slope in slopes]
        self._edges = [
            Edge(
                number,
                ufl.dot(ufl.Jacobian(mesh), _vector(self._corners[j] - self._corners[i])),
                -thickness * ufl.dot(gradients[i], gradients[j]),
            )
            for number, (i, j) in enumerate(self._ends)
        ]

    @property
    def dx(self) -> ufl.Measure:
        """Exact for quadratics."""
        return self._dx(metadata={"quadrature_degree": 2})

    @property
    def lumped(self) -> Weighted:
        """dx with vertex quadrature, in which each corner stands for its own part of the cell."""
        vertices = self._dx(metadata={"quadrature_rule": "vertex", "quadrature_degree": 1})
        return Weighted(self._corner_weights, vertices)

    def divergence(self, flux: Callable[[Edge], Value], test: Value, points: int = 1) -> Value:
        """The weak div(flux), −∫ flux · grad v, with `points` Gauss points on each edge."""
        return sum(
            -edge.weight
            * ufl.dot(flux(edge), edge.along)
            * ufl.dot(ufl.grad(test), edge.along)
            * self._on(edge, points)
            for edge in self._edges
        )

    def edge_means(self, flux: Value, test: Value, points: int) -> Value:
        """The form that assembles to the mean of flux · t on each edge of each cell."""
        stretch: Value = ufl.JacobianDeterminant(self._mesh)
        volume = abs(stretch) / factorial(self._dimension)
        return sum(
            ufl.dot(flux, edge.along) / volume * test[edge.number] * self._on(edge, points)
            for edge in self._edges
        )

    def _on(self, edge: Edge, points: int) -> ufl.Measure:
        places, weights = np.polynomial.legendre.leggauss(points)
        if points == 1:
            places, weights = np.append(places, 1.0), np.append(weights, 0.0)
        first, second = self._corners[list(self._ends[edge.number])]
        rule = {
            "quadrature_rule": "custom",
            "quadrature_points": first + np.outer((1 + places) / 2, second - first),
            "quadrature_weights": weights / 2 / factorial(self._dimension),
        }
        return self._dx(metadata=rule)


def from_edge_means(means: Value, edge: Edge) -> Value:
    """The part along `edge` of a flux whose `Calculus.edge_means` are `means`."""
    return means[edge.number] * edge.along / ufl.dot(edge.along, edge.along)


def mean_of_ends(law: Callable[..., Value], edge: Edge, *fields: Value) -> Value:
    """The mean of law(*fields) at the two ends of `edge`, for use at its middle."""
    halves = [ufl.dot(ufl.grad(field), edge.along) / 2 for field in fields]
    return (law(*map(add, fields, halves)) + law(*map(sub, fields, halves))) / 2


def _vector(components: Ints) -> Value:
    return ufl.as_vector(components.tolist())
