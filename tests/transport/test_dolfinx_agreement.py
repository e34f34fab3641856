"""The two engines share their laws and their time steps, and none of their arithmetic."""

import math
from dataclasses import replace

import numpy as np
import pytest
from small_models import (
    DEPTH,
    Phases,
    darcy_model,
    graded_box,
    needs_dolfinx,
    repaired_life,
    rich_model,
)

from chlorfem.constants import DAY
from chlorfem.exposure.climate import ConstantClimate
from chlorfem.laws.basis import Amount, Basis
from chlorfem.transport.driver import Transport

pytestmark = needs_dolfinx


def skewed(mesh):
    """With some obtuse triangles, whose long edges conduct negatively."""
    x, y = mesh.points.T
    return replace(mesh, points=np.column_stack([x, y + 0.3 * DEPTH * (x / DEPTH) ** 2]))


CASES = {
    "slab": (graded_box(1), None, Basis("solution", True)),
    "air temperature": (graded_box(1), "heat", Basis("cement", False)),
    "ambient": (graded_box(1), "moisture", Basis("concrete", True)),
    "section": (graded_box(2), None, Basis("volume", False)),
    "skewed section": (skewed(graded_box(2)), None, Basis("volume", True)),
}


@pytest.mark.parametrize(("mesh", "fixed", "basis"), CASES.values(), ids=CASES)
def test_engines_agree_across_switching_faces_and_a_repair(mesh, fixed, basis):
    model = rich_model(mesh, fixed, Amount(1.0, basis), refinement=2)
    ours, theirs = (repaired_life(model, engine) for engine in ("dolfinx", "compiled"))
    assert ours["crossed"] == theirs["crossed"]
    assert ours["time"] - 12 * DAY == pytest.approx(theirs["time"] - 12 * DAY, rel=1e-3)
    assert ours["temperature"] == pytest.approx(theirs["temperature"], abs=5e-3)
    assert ours["humidity"] == pytest.approx(theirs["humidity"], abs=1e-4)
    assert ours["free"] == pytest.approx(theirs["free"], abs=5e-4 * theirs["free"].max())
    for key in ("before", "after", "inflow"):
        assert ours[key] == pytest.approx(theirs[key], rel=1e-3)
    assert ours["balance"] < 1e-7


@pytest.mark.parametrize("dimension", [1, 2])
def test_engines_agree_on_a_darcy_wetting_front_with_freundlich_binding(dimension):
    model = darcy_model(graded_box(dimension, 20))
    fields = []
    for engine in ("dolfinx", "compiled"):
        with Transport(model, engine) as transport:
            transport.advance(3 * DAY)
            assert transport.balance_error() < 1e-7
            fields.append(transport.fields())
    ours, theirs = fields
    assert ours.free.min() >= 0
    assert ours.humidity == pytest.approx(theirs.humidity, abs=1e-3)
    assert ours.free == pytest.approx(theirs.free, abs=2e-3 * theirs.free.max())


def test_engines_agree_where_long_steps_flush_the_chloride_out():
    rain = Phases(((293, 0.9, 0, 0, 0, math.inf),), span=1e6 * DAY)
    model = rich_model(graded_box(1, 20), "moisture", duration=1e6 * DAY)
    steady = ConstantClimate(293.0, 0.9)
    model = replace(model, boundaries=(rain, rain), climate=steady)
    free = []
    for engine in ("dolfinx", "compiled"):
        with Transport(model, engine) as transport:
            transport.advance(DAY)
            for days in (2e3, 4e3, 6e3):
                transport._march(np.array([days * DAY]), math.inf)
            free.append(transport.fields().free)
    assert free[1].max() > 0
    assert free[0] == pytest.approx(free[1], abs=1e-2 * free[1].max())
