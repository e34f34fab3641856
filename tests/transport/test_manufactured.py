"""Orders of convergence on a solution made up for the purpose, with every coupling switched on.

The sources are what the equations lack for that solution, by central differences of the laws.
"""

import math
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np
import pytest
from small_models import DEPTH, ENGINES, Phases, box, model_of, needs_dolfinx, rich_concrete

from chlorfem.constants import DAY
from chlorfem.transport.elements import lumped_volumes
from chlorfem.transport.engine import Outcome, Steps
from chlorfem.transport.engine_choice import make_engine
from chlorfem.transport.model import Start
from chlorfem.transport.time_steps.step_size import bdf_weights

CONCRETE = rich_concrete("old")
END = 4 * DAY
MEANS = np.array([[293.0], [0.72], [6.0]])  # T, h and C
SWINGS = np.array([[6.0], [0.1], [2.0]])
TRANSFERS = np.array([5.0, 3e-7, 1e-8])


def gradient(function, points):
    """Along a new last axis."""
    shifts = 1e-4 * DEPTH * np.eye(points.shape[1])
    slopes = [
        (function(points + each) - function(points - each)) / (2e-4 * DEPTH) for each in shifts
    ]
    return np.stack(slopes, axis=-1)


@dataclass(frozen=True)
class Solution:
    """Uniform over the face x = 0, with no flux through the other faces."""

    turn: float  # of the phase in time, over the whole run

    def fields(self, points, time):
        x, *across = points.T * (math.pi / DEPTH)
        shape = np.sin(x / 2) - 0.5 + sum((1 - np.cos(x)) * np.cos(2 * y) / 8 for y in across)
        phase = np.array([[0.5], [1.0], [2.0]]) + self.turn * time / END
        return MEANS + SWINGS * (shape * np.sin(phase) + 0.5 * np.cos(phase))

    def stored(self, points, time):
        T, h, C = self.fields(points, time)
        w = CONCRETE.moisture.water(h, T)
        return np.array([T, w, w * C + CONCRETE.chloride.bound(C)])

    def fluxes(self, points, time):
        T, h, C = self.fields(points, time)[..., None]
        grad_T, grad_h, grad_C = gradient(lambda at: self.fields(at, time), points)
        moisture, salt = CONCRETE.moisture, CONCRETE.chloride
        w = moisture.water(h, T)
        q, vapour = (
            -by_h * grad_h - by_T * grad_T
            for by_h, by_T in (moisture.flux(h, T), moisture.vapour(h, T))
        )
        D = (
            salt.diffusivity(h, T, w)
            * salt.ageing(CONCRETE.age + time)
            * salt.concentration_factor(C, w)
        )
        heat = -CONCRETE.heat.conductivity(w, T) * grad_T + moisture.latent_heat * vapour
        return np.array([heat, q, -w * D * grad_C + moisture.carried(w) * C * q])

    def sources(self, points, time):
        rates = (self.stored(points, time + 10) - self.stored(points, time - 10)) / 20
        T, w, _ = self.stored(points, time)
        rates[0] *= CONCRETE.heat.capacity(w, T)
        return rates + np.einsum("fndd->fn", gradient(lambda at: self.fluxes(at, time), points))

    def conditions(self, dimension, time, held):
        corner = np.zeros((1, dimension))
        inside = self.fields(corner, time)[:, 0]
        row = np.append(inside + self.fluxes(corner, time)[:, 0, 0] / TRANSFERS, TRANSFERS)
        if held:
            row[[2, 5]] = inside[2], math.inf
        return [row, [293, 0.7, 0, 0, 0, 0]]


def errors(engine, solution, dimension, cells, count):
    """Root mean square errors in T, h and C at the end."""
    across = [np.linspace(0, DEPTH / 2, cells // 2 + 1)] * (dimension - 1)
    mesh = box(np.linspace(0, DEPTH, cells + 1), *across)
    extremes = Phases(((280, 0, 0, 0, 0, 0), (306, 0, 0, 0, 0, 0)))
    model = model_of(
        mesh, [CONCRETE], [extremes, replace(extremes)], Start(293, 0.7), refinement=32
    )
    times, lengths = np.linspace(0, END, count + 1)[1:], np.full(count, END / count)
    steps = Steps(
        times,
        lengths,
        bdf_weights(lengths, math.inf),
        np.zeros((count, 2)),
        np.array([solution.conditions(dimension, time, held=dimension > 1) for time in times]),
        np.outer(CONCRETE.chloride.ageing(CONCRETE.age + times), np.ones(2)),
        np.array([solution.sources(mesh.points, time) for time in times]),
    )
    volumes = lumped_volumes(mesh).sum(axis=0)
    temperature, humidity, _ = solution.fields(mesh.points, 0)
    mass = volumes * solution.stored(mesh.points, 0)[2]
    with closing(make_engine(model, engine)) as solver:
        solver.reset([CONCRETE] * 2, temperature, humidity, mass)
        assert solver.march(steps, math.inf).outcome == Outcome.DONE
        fields = solver.fields()
        gained = np.vdot(lumped_volumes(mesh), fields.total) - mass.sum()
        assert solver.inflow()[0] == pytest.approx(gained, abs=1e-7 * mass.sum())
    wrong = np.array(fields[:3]) - solution.fields(mesh.points, END)
    return np.sqrt(wrong**2 @ volumes / volumes.sum())


def orders(counts, table):
    return -np.polyfit(np.log(counts), np.log(table), 1)[0]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("dimension", [1, 2])
def test_all_three_fields_converge_at_second_order_in_space(engine, dimension):
    counts = [8, 16, 32]
    table = [errors(engine, Solution(0.1), dimension, cells, 2 * cells) for cells in counts]
    assert orders(counts, table) == pytest.approx([2, 2, 2], abs=0.1)


@needs_dolfinx
def test_tetrahedra_converge_at_second_order_in_space():
    counts = [12, 16]
    table = [errors("dolfinx", Solution(0.1), 3, cells, 4) for cells in counts]
    assert orders(counts, table) == pytest.approx([2, 2, 2], abs=0.1)


@pytest.mark.parametrize("engine", ENGINES)
def test_all_three_fields_converge_at_second_order_in_time(engine):
    counts = [32, 64, 128]
    table = [errors(engine, Solution(5.0), 1, 800, count) for count in counts]
    assert orders(counts, table) == pytest.approx([2, 2, 2], abs=0.1)
