"""The two slabs in FiPy: equations built once, and one linear solve for each field and step."""

import time

import fipy
import numpy as np

YEAR = 365.25 * 86400
ALPHA, BETA = 0.1185, 0.09


def _arrhenius(temperature, energy):
    return np.exp(energy / 8.314 * (1 / 296 - 1 / temperature))


class Field:
    """Solves (storage u − load) = div(conductance grad u − drift u), with BDF2 folded into both."""

    def __init__(self, mesh, held=None, drifts=False):
        self.value, self.storage, self.load = (fipy.CellVariable(mesh, value=0.0) for _ in range(3))
        self.conductance = fipy.FaceVariable(mesh, value=0.0)
        self.drift = fipy.FaceVariable(mesh, value=0.0, rank=1)
        if held is not None:
            self.value.constrain(held, mesh.facesLeft)
        self.equation = fipy.ImplicitSourceTerm(self.storage) - fipy.DiffusionTerm(self.conductance)
        if drifts:
            self.equation += fipy.CentralDifferenceConvectionTerm(self.drift)
        self.equation -= self.load
        self.solver = fipy.LinearLUSolver(tolerance=1e-12, criterion="initial")

    def solve(self, storage, load, conductance):
        self.storage.value, self.load.value, self.conductance.value = storage, load, conductance
        self.equation.solve(self.value, solver=self.solver)
        return self.value.value.copy()


def _tangent(water, guess):
    """Total chloride near `guess`, as offset + slope × C."""
    slope = water + ALPHA / (1 + BETA * guess) ** 2
    return (water + ALPHA / (1 + BETA * guess) - slope) * guess, slope


def repairs(cells, growth):
    """The repair years of examples/slab-repairs.toml, and the seconds taken."""
    began = time.process_time()
    size, shell, w, age = 0.05 / cells, round(1.2 * cells), 0.1316, 28 / 365.25
    core = size * 1.35 ** np.arange(np.log1p(0.14 * 0.35 / size) / np.log(1.35))
    mesh = fipy.Grid1D(dx=np.concatenate([np.full(shell, size), core]))
    field, new = Field(mesh, 6.0), np.arange(mesh.numberOfCells) < shell
    unaged = w * 3e-11 * YEAR * _arrhenius(288.15, 41800) / (1 + 1.2**4) * age**0.15
    now = before = stored = stored_before = np.zeros(len(new))
    t = cast = last = 0.0
    years = []
    while t < 70 - 1e-9:
        dt = min(growth * (t - cast + 0.7), 70 - t)
        r = dt / last if last else 0
        a0, history = (1 + 2 * r) / (1 + r), (1 + r) * stored - r * r / (1 + r) * stored_before
        offset, slope = _tangent(w, np.maximum(now + r * (now - before), 0))
        by_cell = np.pad(dt * unaged * (t + dt + age - cast * new) ** -0.15, 1, "edge")
        free = field.solve(
            a0 * slope, history - a0 * offset, 2 / (1 / by_cell[1:] + 1 / by_cell[:-1])
        )
        total = offset + slope * free
        was, is_now = (values[cells - 1 : cells + 1].mean() for values in (now, free))
        if is_now >= 2:
            share = (2 - was) / (is_now - was)
            t = cast = t + share * dt
            years.append(t)
            now, stored = (
                (now + share * (free - now)) * ~new,
                (stored + share * (total - stored)) * ~new,
            )
            last = 0.0
        else:
            before, now, stored_before, stored, t, last = now, free, stored, total, t + dt, dt
    return years, time.process_time() - began


def _bsb(h, temperature):
    c = np.exp(855 / temperature)
    k = ((1 - 1 / ((2.5 + 15 / 28) * 1.43 * 1.1)) * c - 1) / (c - 1)
    w = c * (0.068 - 0.22 / 28) * 1.075 * 0.9 * k * h / ((1 - k * h) * (1 + (c - 1) * k * h))
    return w, w * (1 / h + k / (1 - k * h) - (c - 1) * k / (1 + (c - 1) * k * h))


def _faces(values):
    padded = np.pad(values, 1, "edge")
    return (padded[1:] + padded[:-1]) / 2


def weather(nodes, air_temperature, air_humidity, hours):
    """Free chloride in examples/slab-weather.toml after some hours, and the seconds taken."""
    mesh, dt = fipy.Grid1D(dx=np.diff(nodes)), 3600
    heat, moisture, chloride = Field(mesh), Field(mesh), Field(mesh, 6.0, drifts=True)
    centres = mesh.cellCenters.value[0]
    skin = (centres == centres[0]) / nodes[1]
    ones = np.ones(len(centres))
    t1 = t2 = air_temperature.mean() * ones
    h1 = h2 = air_humidity.mean() * ones
    w1 = w2 = _bsb(h1, t1)[0]
    c1 = c2 = s1 = s2 = 0 * ones
    began = time.process_time()
    for step in range(hours):
        load = 2.4e6 / dt * (2 * t1 - t2 / 2) + 7.75 * skin * air_temperature[step]
        t2, t1 = t1, heat.solve(3.6e6 / dt + 7.75 * skin, load, 2.5)
        guess = np.minimum(2 * h1 - h2, 1)
        w, slope = _bsb(guess, t1)
        w -= slope * guess
        wetness = 0.05 + 0.95 / (1 + (4 - 4 * guess) ** 11)
        drying = _faces(3e-10 * (0.3 + (13 / 28) ** 0.5) * wetness * _arrhenius(t1, 30750))
        transfer = 1 / (1 / 3e-7 + centres[0] / drying[0])
        load = (2 * w1 - w2 / 2 - 1.5 * w) / dt + transfer * skin * air_humidity[step]
        h2, h1 = h1, moisture.solve(1.5 * slope / dt + transfer * skin, load, drying)
        w2, w1 = w1, w + slope * h1
        inner = -drying[1:-1] * np.diff(h1) / np.diff(centres)
        flow = np.concatenate([[transfer * (air_humidity[step] - h1[0])], inner, [0]])
        chloride.drift.value = (_faces(w1) * flow)[None]
        offset, slope = _tangent(w1, np.maximum(2 * c1 - c2, 0))
        aged = 1e-11 * (28 / (28 + (step + 1) / 24)) ** 0.15
        mixing = _faces(w1 * aged * _arrhenius(t1, 41800) / (1 + (4 - 4 * h1) ** 4))
        c2, c1 = c1, chloride.solve(1.5 * slope / dt, (2 * s1 - s2 / 2 - 1.5 * offset) / dt, mixing)
        s2, s1 = s1, offset + slope * c1
    return centres, c1, time.process_time() - began
