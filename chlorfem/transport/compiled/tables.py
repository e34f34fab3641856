"""The laws as tables, so that one compiled loop serves any law without compiling again."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.errors import InputError
from chlorfem.laws.concrete import Concrete, Flux
from chlorfem.laws.ops import Value

# Columns of `ClimateTables.moisture`. The water flux is −grad POTENTIAL − THERMAL grad T.
WATER, POTENTIAL, THERMAL, CONDUCTANCE, CARRIED = range(5)
# Columns of `ClimateTables.heat`. The last two give the flux of latent heat in the same way.
CONDUCTIVITY, CAPACITY, LATENT_POTENTIAL, LATENT_THERMAL = range(4)

DRIEST = 0.005
_CONCENTRATION_ROWS = 65
_GAUSS = np.polynomial.legendre.leggauss(3)


class ClimateTables(NamedTuple):
    """Laws of temperature and humidity, to be read bilinearly."""

    humidity: Floats  # knots, evenly spaced in √(1 − h)
    coldest: float
    spacing: float
    moisture: Floats  # (concretes, temperatures, humidities, 5)
    heat: Floats  # (concretes, temperatures, humidities, 4)
    region_table: Ints
    same_flux: bool  # in every region, which makes the moisture matrix symmetric
    heat_moves: bool
    heat_varies: bool


class ChlorideTables(NamedTuple):
    """Laws of free chloride, straight between knots."""

    knots: Floats
    bound: Floats  # (curves, knots): one for each region, then blends for the nodes between them
    node_curve: Ints
    concentration_factor: Floats  # (regions, water contents, knots), or empty
    wettest: float  # the water content of the last row of `concentration_factor`


def _fineness(refinement: float) -> float:
    return min(max(refinement, 1.0), 8.0)


@lru_cache(maxsize=8)
def chloride_knots(refinement: float) -> Floats:
    """Concentrations from 0 to 1000 kg/m³, spaced by about 4 % above 0.02 kg/m³."""
    growth = 0.04 / _fineness(refinement)
    return 0.02 * np.expm1(growth * np.arange(math.ceil(math.log(1000 / 0.02) / growth)))


@lru_cache(maxsize=64)
def bound_curve(bound: Callable[[Value], Value], refinement: float) -> Floats:
    knots = chloride_knots(refinement)
    return np.broadcast_to(bound(knots), knots.shape).astype(float)


def concentration_factor_table(
    concretes: Sequence[Concrete], knots: Floats, wettest: float
) -> Floats:
    laws = [concrete.chloride.concentration_factor for concrete in concretes]
    if not any(laws):
        return np.empty((0, 0, 0))
    water = np.maximum(np.linspace(0, wettest, _CONCENTRATION_ROWS), 1e-6)[:, None]
    table = np.ones((len(laws), _CONCENTRATION_ROWS, len(knots)))
    for row, law in zip(table, laws, strict=True):
        if law:
            row[:] = law(knots, water)
    return table


def climate_tables(
    concretes: Sequence[Concrete], coldest: float, warmest: float, refinement: float
) -> ClimateTables:
    """Tables of the concrete in each region, good from `coldest` to `warmest`."""
    fineness = _fineness(refinement)
    humidity = 1 - (1 - DRIEST) * np.linspace(1, 0, round(256 * fineness) + 1) ** 2
    margin = 15 if any(concrete.moisture.vapour for concrete in concretes) else 1
    temperature = np.arange(coldest - margin, warmest + margin + 1, 1 / fineness)[:, None]
    distinct = list({id(concrete): concrete for concrete in concretes}.values())
    moisture = np.stack([_moisture_table(each, humidity, temperature) for each in distinct])
    heat = np.stack([_heat_table(each, humidity, temperature) for each in distinct])
    for concrete, *tables in zip(distinct, moisture, heat, strict=True):
        if not all(np.isfinite(table).all() for table in tables):
            raise InputError(
                f"has a law that is not finite at some humidity from {DRIEST} to 1.",
                f"materials.{concrete.name}",
            )
    return ClimateTables(
        humidity,
        float(temperature[0, 0]),
        1 / fineness,
        moisture,
        heat,
        np.array([[id(each) for each in distinct].index(id(c)) for c in concretes], np.uint32),
        bool((moisture[..., POTENTIAL] == moisture[0, ..., POTENTIAL]).all()),
        concretes[0].heat is not None,
        bool((heat != heat[:, :1, :1]).any()),
    )


def _kirchhoff(flux: Flux, humidity: Floats, temperature: Floats) -> tuple[Floats, Floats]:
    """The potential ∫ K_h dh, and what is left of K_T once its gradient is taken.

    Differences of the potential give the flux through a cell that a wetting front splits.
    """
    shape = len(temperature), len(humidity)
    middle, half = (humidity[1:] + humidity[:-1]) / 2, np.diff(humidity) / 2
    potential = np.zeros(shape)
    for place, weight in zip(*_GAUSS, strict=True):
        potential[:, 1:] += weight * half * flux(middle + place * half, temperature)[0]
    potential = potential.cumsum(axis=1)
    by_temperature = np.gradient(potential, temperature[:, 0], axis=0, edge_order=2)
    return potential, flux(humidity, temperature)[1] - by_temperature


def _moisture_table(concrete: Concrete, humidity: Floats, temperature: Floats) -> Floats:
    law = concrete.moisture
    assert law.flux is not None
    table = np.empty((len(temperature), len(humidity), 5))
    table[..., WATER] = law.water(humidity, temperature)
    water = table[..., WATER]
    table[..., POTENTIAL], table[..., THERMAL] = _kirchhoff(law.flux, humidity, temperature)
    table[..., CONDUCTANCE] = water * concrete.chloride.diffusivity(humidity, temperature, water)
    table[..., CARRIED] = law.carried(water)
    return table


def _heat_table(concrete: Concrete, humidity: Floats, temperature: Floats) -> Floats:
    table = np.zeros((len(temperature), len(humidity), 4))
    if concrete.heat is None:
        return table
    law = concrete.moisture
    water = law.water(humidity, temperature)
    table[..., CONDUCTIVITY] = concrete.heat.conductivity(water, temperature)
    table[..., CAPACITY] = concrete.heat.capacity(water, temperature)
    if law.vapour:
        potential, thermal = _kirchhoff(law.vapour, humidity, temperature)
        table[..., LATENT_POTENTIAL] = law.latent_heat * potential
        table[..., LATENT_THERMAL] = law.latent_heat * thermal
    return table


def blend_curves(curves: list[Floats], shares: Floats) -> tuple[Floats, Ints]:
    """The regions' curves and a blend for each kind of node, from (regions, nodes) of shares."""
    table = np.array(curves)
    if all(curve is curves[0] for curve in curves):
        return table, np.zeros(shares.shape[1], np.uint32)
    kinds, node_kind = np.unique(shares.T, axis=0, return_inverse=True)
    return np.vstack([table, kinds @ table]), (node_kind.ravel() + len(curves)).astype(np.uint32)
