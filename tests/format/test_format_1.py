"""Cases and result folders as format 1 wrote them. They must always open: never rewrite them."""

import json
from pathlib import Path

import pytest
import xarray

import chlorfem

KEPT = Path(__file__).parent / "format-1"
KEYS = {
    "mesh": {"nodes", "cells"},
    "run": {"initiation_years", "repair_years", "engine", "mass_balance_error", "solve_seconds"},
    "sample": {"samples", "failed", "probability_before_repair", "solve_seconds", "sobol_total"},
    "plan": {"repair_years"},
    "compare": {"ranking"},
    "assess": {"cost_mean", "downtime_mean_months"},
    "fit": {"profiles"},
}


@pytest.mark.parametrize("command", KEYS)
def test_a_result_folder_opens_whole(command):
    results = chlorfem.open_results(KEPT / command)
    assert results.summary == json.loads((KEPT / command / "summary.json").read_bytes())
    assert (results.summary["format"], results.summary["command"]) == (1, command)
    assert KEYS[command] <= set(results.summary)
    plain = xarray.load_dataset(KEPT / command / "results.nc")
    assert results.data.identical(plain)
    quantities = [each for each in plain.values() if each.dtype.kind == "f"]
    assert all("units" in each.attrs or "key_units" in each.coords for each in quantities)


@pytest.mark.parametrize("command", ["mesh", "run", "sample", "plan", "assess"])
def test_a_saved_case_is_still_valid(command):
    assert chlorfem.check(KEPT / command / "resolved.toml").case.format == 1


def test_a_saved_run_is_repeated_by_its_case():
    saved = chlorfem.open_results(KEPT / "run").summary["repair_years"]
    again = chlorfem.run(KEPT / "run" / "resolved.toml").summary["repair_years"]
    assert again == pytest.approx(saved, rel=0.005)
