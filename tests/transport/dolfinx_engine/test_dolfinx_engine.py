import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from small_models import (
    Phases,
    darcy_concrete,
    graded_box,
    model_of,
    needs_dolfinx,
    repaired_life,
    rich_model,
)

from chlorfem import runtime
from chlorfem.constants import DAY
from chlorfem.errors import InputError, SolverError
from chlorfem.laws.basis import SOLUTION, Amount
from chlorfem.transport.driver import Transport
from chlorfem.transport.model import Start


def in_fresh_process(script, *arguments):
    done = subprocess.run(
        [sys.executable, "-c", script, *map(str, arguments)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@needs_dolfinx
@pytest.mark.parametrize("field", range(3))
def test_a_step_that_cannot_be_solved_leaves_the_state_as_it_was(field):
    poison = [0.0]

    def sources(time):
        values = np.zeros((3, 13))
        values[field, 5] = poison[0]
        return values

    model = rich_model(graded_box(1), sources=sources)
    with Transport(model, "dolfinx") as troubled, Transport(model, "dolfinx") as calm:
        for each in (troubled, calm):
            each.advance(DAY)
        poison[0] = math.nan
        with pytest.raises(SolverError, match="did not converge"):
            troubled.advance(2 * DAY)
        np.testing.assert_equal(troubled.fields(), calm.fields())
        assert troubled.engine.inflow() == calm.engine.inflow()
        poison[0] = 0.0
        for each in (troubled, calm):
            each.advance(2 * DAY)
        assert troubled.fields().free == pytest.approx(calm.fields().free, abs=1e-4)


@needs_dolfinx
@pytest.mark.parametrize("transfer", [math.inf, 1.0])
def test_water_as_salty_as_the_pores_leaves_their_concentration_unchanged(transfer):
    """This holds only if chloride rides on the flux that moved the water."""
    sea = Phases(((293, 1, 20, 0, 1e3, transfer),))
    start = Start(293.0, 0.4, Amount(20.0, SOLUTION))
    model = model_of(graded_box(2), [darcy_concrete()], [sea], start)
    with Transport(model, "dolfinx") as transport:
        transport.advance(DAY)
        assert transport.fields().humidity.mean() > 0.8
        assert transport.fields().free == pytest.approx(20, rel=1e-4)
        assert transport.balance_error() < 1e-7


@needs_dolfinx
def test_washing_in_long_steps_balances_and_leaves_no_negative_chloride():
    rain = Phases(((293, 0.9, 0, 0, 0, math.inf),), span=1e6 * DAY)
    model = rich_model(graded_box(1, 40), "moisture", duration=1e6 * DAY)
    steady = replace(model.climate, interval=1e6 * DAY)
    model = replace(model, boundaries=(rain, rain), climate=steady)
    lowest = []
    with Transport(model, "dolfinx") as transport:
        for days in np.geomspace(100, 1e6, 30):
            transport.advance(days * DAY)
            lowest.append(transport.fields().free.min())
        assert transport.fields().free.max() < 1e-6
        assert transport.balance_error() < 1e-7
    assert min(lowest) >= 0


@needs_dolfinx
def test_the_iterative_solver_gives_the_direct_answer(monkeypatch):
    from chlorfem.transport.dolfinx import linear

    model = rich_model(graded_box(2, 24, 6))
    direct = repaired_life(model, "dolfinx")
    monkeypatch.setitem(linear.DIRECT_NODES, 2, 0)
    iterative = repaired_life(model, "dolfinx")
    for key in ("time", "temperature", "humidity", "free"):
        assert iterative[key] == pytest.approx(direct[key], abs=1e-4 * np.max(direct[key]))
    assert iterative["balance"] < 1e-7


@needs_dolfinx
def test_petsc_options_reach_the_solver_that_they_name(capfd):
    runtime.load_dolfinx()
    from petsc4py import PETSc

    PETSc.Options()["chlorfem_moisture_ksp_converged_reason"] = None
    try:
        with Transport(rich_model(graded_box(1)), "dolfinx") as transport:
            transport.advance(60.0)
    finally:
        del PETSc.Options()["chlorfem_moisture_ksp_converged_reason"]
    lines = capfd.readouterr().out.splitlines()
    assert lines and all("chlorfem_moisture_" in line for line in lines)


@needs_dolfinx
def test_netcdf_and_weather_libraries_work_after_dolfinx_is_loaded(tmp_path):
    script = """
import sys
import chlorfem.transport.dolfinx
import pvlib, xarray
xarray.Dataset({"a": ("x", [1, 2])}).to_netcdf(sys.argv[1], engine="h5netcdf")
total = int(xarray.open_dataset(sys.argv[1], engine="h5netcdf").a.sum())
print(total, "dolfinx_solver" in sys.modules)
"""
    assert in_fresh_process(script, tmp_path / "a.nc") == "3 False"


def test_a_serial_run_asks_its_rank_without_starting_mpi():
    script = """
import sys
from chlorfem import runtime
runtime.dolfinx_available()
print(runtime.world(), runtime.rank(), runtime.ranks(), runtime.on_root(lambda: 7))
print({"mpi4py", "dolfinx"} & set(sys.modules))
"""
    assert in_fresh_process(script) == "None 0 1 7\nset()"


def test_missing_dolfinx_is_an_input_error_with_the_fix(monkeypatch):
    monkeypatch.setattr(runtime, "dolfinx_available", lambda: False)
    with pytest.raises(InputError, match="pip install") as caught:
        runtime.load_dolfinx()
    assert caught.value.key == "engine"
