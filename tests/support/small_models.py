"""Small models that use every term of the equations, built without a case file or Gmsh."""

import math
from dataclasses import dataclass, replace
from functools import partial
from itertools import permutations

import numpy as np
import pytest

from chlorfem import runtime
from chlorfem.constants import DAY
from chlorfem.exposure.boundary import COLUMNS
from chlorfem.exposure.climate import RecordedClimate, multiples
from chlorfem.geometry.mesh import Mesh, Probes, Region
from chlorfem.laws import binding, diffusion, moisture
from chlorfem.laws.basis import SOLUTION, Amount, Basis
from chlorfem.laws.concrete import ChlorideLaw, Concrete, HeatLaw, MoistureLaw
from chlorfem.laws.ops import log, maximum, sqrt
from chlorfem.transport.driver import Transport
from chlorfem.transport.model import Model, Start

needs_dolfinx = pytest.mark.skipif(not runtime.dolfinx_available(), reason="no DOLFINx")
ENGINES = ["compiled", pytest.param("dolfinx", marks=needs_dolfinx)]
DEPTH = 0.04
WEATHER = RecordedClimate(
    np.array([285.0, 295.0, 303.0, 290.0]), np.array([0.9, 0.7, 0.55, 0.8]), 2 * DAY
)


def box(*axes):
    """A box on these grid lines. x = 0 is the face "front", and the last axis ends in "back".

    Repairs replace the first third of the cells along x.
    """
    dimension, shape = len(axes), [len(axis) for axis in axes]
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, dimension)
    numbers = np.arange(len(points)).reshape(shape)
    origins = numbers[(slice(-1),) * dimension].ravel()
    strides = np.array(numbers.strides) // numbers.itemsize
    cells = np.concatenate(
        [origins[:, None] + np.cumsum([0, *order]) for order in permutations(strides)]
    )
    sides = np.concatenate([np.delete(cells, corner, axis=1) for corner in range(dimension + 1)])
    front = sides[(points[sides, 0] == axes[0][0]).all(axis=1)]
    back = sides[(points[sides, -1] == axes[-1][-1]).all(axis=1)]
    centres = points[cells].mean(axis=1)
    outer = centres[:, 0] < axes[0][math.ceil((shape[0] - 1) / 3)]
    regions = (Region("cover", "old", True), Region("core", "old"))[: 2 - int(outer.all())]
    monitored = np.concatenate([np.flatnonzero(outer)[[-1, 0]], [len(cells) - 1]])
    weights = np.tile(np.arange(1.0, dimension + 2), (3, 1))
    weights /= weights.sum(axis=1, keepdims=True)
    places = np.einsum("pc,pcd->pd", weights, points[cells[monitored]])
    return Mesh(
        points,
        cells,
        1 - outer.astype(int),
        regions,
        np.concatenate([front, back]),
        np.repeat([0, 1], [len(front), len(back)]),
        ("front", "back"),
        Probes(places, monitored, weights, np.array([0, 0, 1]), ("near", "far")),
        (),
        np.eye(dimension, dimension + 1)[None],
        DEPTH / 3,
    )


def graded_box(dimension, cells=12, across=3):
    return box(
        DEPTH * np.linspace(0, 1, cells + 1) ** 1.5,
        *[np.linspace(0, DEPTH / 2, across + 1)] * (dimension - 1),
    )


@dataclass(frozen=True)
class Phases:
    """A face that goes through rows of conditions, each for a `span`, again and again."""

    rows: tuple
    basis: Basis = SOLUTION
    span: float = 2 * DAY
    period = None

    @property
    def interval(self):
        return self.span / 4

    def conditions(self, times):
        phase = np.ceil(times / self.span - 1e-9).astype(int) - 1
        return np.array(self.rows, float).reshape(-1, COLUMNS)[phase % len(self.rows)]

    def breaks(self, start, end):
        return multiples(self.span, start, end)

    def temperature_range(self, end):
        return min(row[0] for row in self.rows), max(row[0] for row in self.rows)


def rich_concrete(name, speed=1.0):
    """Every law depends on all that it may depend on."""

    def flux(h, T):
        wetness = moisture.bazant_najjar(h, 0.1, 0.75, 4.0)
        return speed * 1e-10 * wetness * diffusion.arrhenius(T, 3e4, 296.0), 2e-13 * h

    return Concrete(
        name,
        ChlorideLaw(
            lambda h, T, w: (
                speed * 8e-11 * diffusion.arrhenius(T, 4e4, 296.0) * diffusion.dryness(h, 0.7)
            ),
            partial(diffusion.ageing, exponent=0.3, reference=28 * DAY),
            partial(binding.langmuir, alpha=0.2 / speed, beta=0.1),
            lambda C, w: maximum(1 - 8.33 * sqrt(C * w / 2400.0), 0.1),
        ),
        MoistureLaw(
            partial(
                moisture.bsb,
                water_cement=0.5,
                cement_type="I",
                paste=600.0 * speed,
                curing=28 * DAY,
            ),
            flux,
            carried=lambda w: 0.5 + w,
            vapour=lambda h, T: (6e-11 * (1.1 - h), 2e-13 * h),
        ),
        HeatLaw(lambda w, T: 0.05 + 0.2 * w + 1e-5 * T, lambda w, T: 2e6 + 4.2e6 * w),
        age=28 * DAY,
        cement=400.0 * speed,
        density=2400.0,
    )


def darcy_concrete(name="old"):
    """Van Genuchten and Mualem with Baroghel-Bouny's constants, and Freundlich binding."""
    b, porosity = 2.2748, 0.12

    def saturation(h, T):
        return (1 + (-461.5e3 * T * log(h) / 18.6237e6) ** (b / (b - 1))) ** (-1 / b)

    def flux(h, T):
        S = saturation(h, T)
        return 1e-20 / 1e-3 * sqrt(S) * (1 - (1 - S**b) ** (1 / b)) ** 2 * 461.5e3 * T / h, 0.0

    return Concrete(
        name,
        ChlorideLaw(
            lambda h, T, w: 1e-11 * (w / porosity) ** (7 / 3),
            bound=partial(binding.freundlich, alpha=1.0, beta=0.36),
        ),
        MoistureLaw(lambda h, T: porosity * saturation(h, T), flux),
        cement=400.0,
    )


def without(concrete, moving):
    """`concrete` with the air's temperature inside, or with its humidity too."""
    if moving == "moisture":
        concrete = replace(concrete, moisture=MoistureLaw(concrete.moisture.water))
    return replace(concrete, heat=None)


def model_of(mesh, concretes, boundaries, start, threshold=None, duration=24 * DAY, **more):
    """The first of `boundaries` is on the front face, and the last on the back."""
    return Model(
        mesh,
        {concrete.name: concrete for concrete in concretes},
        WEATHER,
        tuple(boundaries),
        np.array([0, len(boundaries) - 1]),
        start,
        threshold or Amount(5.0, SOLUTION),
        duration,
        **more,
    )


def rich_model(mesh, fixed=None, threshold=None, **more):
    """Two concretes, and two faces that are held, closed and finitely open by turns."""
    concretes = [rich_concrete("old"), rich_concrete("new", 0.7)]
    if fixed:
        concretes = [without(each, fixed) for each in concretes]
    front = Phases(
        (
            (288, 0.97, 0.006, 5, 3e-7, math.inf),
            (300, 0.55, 0, 2, 1e-7, 0),
            (295, 0.85, 0.009, 2, 1e-7, 2e-9),
        ),
        Basis("cement", False),
    )
    back = Phases(
        ((292, 0.8, 0.5, 1, 1e-7, math.inf), (296, 0.7, 1.5, 1, 1e-7, 1e-9)), Basis("volume", True)
    )
    start = Start(293.0, 0.75, Amount(0.2, SOLUTION))
    return model_of(mesh, concretes, [front, back], start, threshold, **more)


def darcy_model(mesh, **more):
    """Dry concrete that is put under sea water, dried, and put under again."""
    face = Phases(((293, 1, 20, 0, 1e3, math.inf), (293, 0.5, 0, 0, 3e-7, 0)), span=DAY)
    sealed = Phases(((293, 0.5, 0, 0, 0, 0),))
    return model_of(mesh, [darcy_concrete()], [face, sealed], Start(293.0, 0.4), **more)


def repaired_life(model, engine):
    """Twelve days, a repair, damage, and on to a given C/C_crit, or to 24 days."""
    with Transport(model, engine) as transport:
        transport.advance(12 * DAY)
        before = transport.read()
        transport.replace("new", Start(290.0, 0.9, Amount(1e-4, Basis("cement", False))))
        transport.engine.scale_diffusivity(np.linspace(1, 2, len(model.mesh.cells)))
        crossed = transport.advance(24 * DAY, 0.8 * before[:, 0].max())
        fields = transport.fields()
        return {
            "before": before,
            "after": transport.read(),
            "crossed": crossed,
            "time": transport.time,
            "temperature": fields.temperature,
            "humidity": fields.humidity,
            "free": fields.free,
            "inflow": transport.engine.inflow()[0],
            "balance": transport.balance_error(),
        }
