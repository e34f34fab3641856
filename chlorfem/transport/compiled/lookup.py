"""Interpolation in the tables of the laws, inside the compiled loops."""

import math

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.transport.compiled.jit import kernel
from chlorfem.transport.compiled.tables import DRIEST, ChlorideTables, ClimateTables

# The cell of a table, by temperature and humidity, and how far across it a point lies.
Place = tuple[np.uint64, np.uint64, float, float]


@kernel
def place_of(tables: ClimateTables, temperature: float, humidity: float) -> Place:
    """Beyond a table's ends, the shares leave the range from 0 to 1."""
    cells = len(tables.humidity) - 1
    root = math.sqrt(max(1 - humidity, 0.0) / (1 - DRIEST))
    column = np.uint64(min(max(int(cells * (1 - root)), 0), cells - 1))
    low, high = tables.humidity[column], tables.humidity[column + np.uint64(1)]
    warmth = (temperature - tables.coldest) / tables.spacing
    row = min(max(int(warmth), 0), tables.moisture.shape[1] - 2)
    return np.uint64(row), column, warmth - row, (humidity - low) / (high - low)


@kernel
def across(table: Floats, concrete: int, place: Place, law: int) -> tuple[float, float]:
    """A law at the dry end of a cell, and its rise to the wet end."""
    row, column, warm, _ = place
    above, after = row + np.uint64(1), column + np.uint64(1)
    dry, wet = table[concrete, row, column, law], table[concrete, row, after, law]
    dry += warm * (table[concrete, above, column, law] - dry)
    wet += warm * (table[concrete, above, after, law] - wet)
    return dry, wet - dry


@kernel
def value_at(table: Floats, concrete: int, place: Place, law: int) -> float:
    """A law that keeps its end values beyond the table."""
    dry, rise = across(table, concrete, place, law)
    return dry + rise * min(max(place[3], 0.0), 1.0)


@kernel
def invert(
    tables: ChlorideTables, curve: int, water: float, binds: float, amount: float, segment: int
) -> tuple[float, float, np.uint64]:
    """Solve `water` C + `binds` Cb(C) = `amount`, searching from `segment`.

    Gives C, the slope of the left side there, and the segment that holds C.
    """
    knots, bound = tables.knots, tables.bound
    one, at = np.uint64(1), np.uint64(segment)
    last = np.uint64(len(knots) - 2)
    low = water * knots[at] + binds * bound[curve, at]
    while amount < low and at > 0:
        at -= one
        low = water * knots[at] + binds * bound[curve, at]
    high = water * knots[at + one] + binds * bound[curve, at + one]
    while amount > high and at < last:
        at += one
        low, high = high, water * knots[at + one] + binds * bound[curve, at + one]
    run = (knots[at + one] - knots[at]) / (high - low)
    return knots[at] + (amount - low) * run, 1 / run, at


@kernel
def along(knots: Floats, values: Floats, free: float, segment: int) -> float:
    """A curve of free chloride, read in the segment that holds `free`."""
    share = (free - knots[segment]) / (knots[segment + 1] - knots[segment])
    return values[segment] + share * (values[segment + 1] - values[segment])


@kernel
def concentration_factor_at(
    tables: ChlorideTables, region: int, water: float, free: float, segment: int
) -> float:
    rows = tables.concentration_factor.shape[1] - 1
    wetness = min(water / tables.wettest, 1.0) * rows
    row = min(max(int(wetness), 0), rows - 1)
    dry = along(tables.knots, tables.concentration_factor[region, row], free, segment)
    wet = along(tables.knots, tables.concentration_factor[region, row + 1], free, segment)
    return dry + (wetness - row) * (wet - dry)
