"""The weak forms of one time step, over the cells of one concrete.

With τ = dt / a0, a step asks that   stored(u) − history + τ div(flux) = τ (inflow + source).
Each form holds the terms that are integrals over part.cells. History, inflow and source are vectors
over the nodes, and join them in `equation.py`.
"""

from math import comb

import ufl
from dolfinx import fem
from ufl import grad

from chlorfem.errors import InputError
from chlorfem.laws.concrete import Flux
from chlorfem.laws.ops import Value
from chlorfem.transport.dolfinx.body import Part
from chlorfem.transport.dolfinx.calculus import Edge, from_edge_means, mean_of_ends
from chlorfem.transport.dolfinx.domain import Domain
from chlorfem.transport.engine import FAINT

# Gauss points on an edge. Six follow a conductivity that changes a thousandfold along it.
KIRCHHOFF_POINTS = 6


class Variables:
    """What the forms of every concrete share."""

    def __init__(self, domain: Domain) -> None:
        edges = comb(domain.whole.dimension + 1, 2)
        self.test = ufl.TestFunction(domain.space)
        self.tau = fem.Constant(domain.mesh, 0.0)
        self.temperature = fem.Function(domain.space)
        self.humidity = fem.Function(domain.space)
        self.free = fem.Function(domain.space)
        self.past_temperature = fem.Function(domain.space)  # (a1 T_now − a2 T_before) / a0
        self.foreseen_free = fem.Function(domain.space)  # C, from the last two steps
        self.factor = fem.Function(domain.cell_space)  # on D, from ageing and damage
        # The mean of q · t on each edge of each cell.
        self.flow = fem.Function(fem.functionspace(domain.mesh, ("DG", 0, (edges,))))


def heat(part: Part, u: Variables) -> ufl.Form:
    """ρc ∂T/∂t = div(λ grad T) − L div(vapour)"""
    T, v, law, moisture = u.temperature, u.test, part.concrete.heat, part.concrete.moisture
    if law is None:
        raise InputError(
            "has no heat table. Give it one, as the other concretes have.",
            f"materials.{part.concrete.name}",
        )
    w = moisture.water(u.humidity, T)
    flux = -law.conductivity(w, T) * grad(T)
    points = 2
    if moisture.vapour is not None:
        flux += moisture.latent_heat * _water_flux(moisture.vapour, u)
        points = KIRCHHOFF_POINTS
    stored = law.capacity(w, T) * (T - u.past_temperature) * v * part.cells.lumped
    return stored + part.cells.divergence(lambda edge: u.tau * flux, v, points)


def moisture(part: Part, u: Variables) -> ufl.Form:
    """∂w/∂t = −div q"""
    w = part.concrete.moisture.water(u.humidity, u.temperature)
    q = _water_flux(part.concrete.moisture.flux, u)
    stored = w * u.test * part.cells.lumped
    return stored + part.cells.divergence(lambda edge: u.tau * q, u.test, KIRCHHOFF_POINTS)


def flow(part: Part, u: Variables) -> ufl.Form:
    """Assembles to `Variables.flow`, so that chloride rides on the very q that moved the water."""
    test = ufl.TestFunction(u.flow.function_space)
    return part.cells.edge_means(
        _water_flux(part.concrete.moisture.flux, u), test, KIRCHHOFF_POINTS
    )


def chloride(part: Part, u: Variables) -> ufl.Form:
    """∂(w C + Cb)/∂t = div(w D grad C − κ C q)"""
    C, v, law = u.free, u.test, part.concrete.chloride
    w, kappa = part.pores.water, part.pores.carried

    def diffusion(edge: Edge) -> Value:
        if (concentration_factor := law.concentration_factor) is None:
            return part.pores.diffusion
        return mean_of_ends(
            lambda wD, C, w: wD * concentration_factor(C, w), edge, part.pores.diffusion, C, w
        )

    def flux(edge: Edge) -> Value:
        wD = u.factor * diffusion(edge)
        if part.concrete.moisture.flux is None:
            return -wD * grad(C)
        q = from_edge_means(u.flow, edge)
        lacking = ufl.max_value(abs(kappa * ufl.dot(q, edge.along)) / 2 - wD, 0)
        return -(wD + _front(u.foreseen_free, edge) * lacking) * grad(C) + kappa * C * q

    stored = (w * C + law.bound(C)) * v * part.cells.lumped
    return stored + part.cells.divergence(lambda edge: u.tau * flux(edge), v)


def _front(C: Value, edge: Edge) -> Value:
    """One where an end of the edge has no chloride, and of second order where C is smooth."""
    rise = ufl.dot(grad(C), edge.along)
    return ufl.min_value((rise**2 + FAINT) / ((2 * C) ** 2 + FAINT), 1)


def _water_flux(law: Flux | None, u: Variables) -> Value:
    by_humidity, by_temperature = law(u.humidity, u.temperature) if law else (0, 0)
    return -by_humidity * grad(u.humidity) - by_temperature * grad(u.temperature)
