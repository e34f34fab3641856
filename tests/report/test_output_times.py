"""The times at which a run saves its profiles and fields."""

import numpy as np
import pytest
from example_cases import ENGINES, EXAMPLES, plain_case
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import erfc
from typer.testing import CliRunner

import chlorfem
from chlorfem import InputError
from chlorfem.case.idle_keys import idle_keys
from chlorfem.cli import app
from chlorfem.constants import DAY, YEAR
from chlorfem.life import simulate
from chlorfem.report.run import fields
from chlorfem.report.run.state import output_times


def chosen(data, group="profile"):
    return data[f"{group}_time"].values[data[f"{group}_event"].values == "time"].tolist()


@pytest.mark.parametrize("engine", ENGINES)
def test_a_step_ends_at_each_chosen_time(engine):
    case = plain_case(life="3 year", engine=engine, output__times=["400 day", "1 hour", "400 day"])
    record = simulate(case, snapshots=output_times(case))
    assert [each.time for each in record.snapshots] == [0, 3600, 400 * DAY, 3 * YEAR]
    assert {3600, 400 * DAY} <= set(record.times)


def test_a_profile_at_a_chosen_time_matches_the_error_function():
    results = chlorfem.run(plain_case(output={"times": "3.3 year", "every": "20 year"}))
    data = results.data
    assert chosen(data) == chosen(data, "field") == [3.3, 20, 40]
    exact = 10 * erfc(data.depth.values / 1000 / (2 * np.sqrt(1e-12 * 3.3 * YEAR)))
    assert data.profile_chloride.sel(profile_time=3.3).values == pytest.approx(exact, abs=0.03)
    assert results.summary["warnings"] == []


@pytest.mark.parametrize(
    ("days", "refinement"), [(10, 1), (365, 1), (600, 1), (90, 2), (300, 2), (15, 8), (90, 8)]
)
def test_a_profile_is_within_one_percent_or_has_a_warning(days, refinement):
    results = chlorfem.run(plain_case(output__times=f"{days} day", refinement=refinement))
    exact = erfc(results.data.depth.values / 1000 / (2 * np.sqrt(1e-12 * days * DAY)))
    error = np.abs(results.data.profile_chloride.values[1] / 10 - exact).max()
    warned = any("steep for this mesh" in each for each in results.summary["warnings"])
    assert warned == (error > 0.01)


def test_a_regular_time_comes_before_the_repair_that_falls_on_it():
    repair = {"when": ["0.7 year"], "depth": "60 mm"}
    case = plain_case(life="1 year", output__every="0.1 year", repair=repair)
    snapshots = simulate(case, snapshots=output_times(case)).snapshots
    assert [each.event for each in snapshots[7:10]] == ["time", "before repair", "after repair"]


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.lists(st.integers(0, 600), max_size=8), st.integers(1, 700))
def test_times_in_any_order_and_unit_come_once_and_rise(months, every):
    times = [f"{each / 12!r} year" for each in months]
    found = output_times(plain_case(output={"times": times, "every": f"{every * 730.5} hour"}))
    expected = sorted({*months, *range(every, 600, every)} - {0, 600})
    assert found == pytest.approx([each * YEAR / 12 for each in expected], rel=1e-12)


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ({"times": ["51 year"]}, r"output\.times: has 51 years, which is after the end"),
        ({"times": ["1 year", 5]}, r"output\.times\.1: 5 needs a unit"),
        ({"times": ["-1 year"]}, r"output\.times\.0: .* must be at least 0"),
        ({"every": "1 day"}, r"output\.every: asks for 18,262 times, and the limit is 1,000"),
        ({"every": "1e-320 s"}, r"output\.every: asks for"),
    ],
)
def test_unfit_times_are_refused(output, message):
    with pytest.raises(InputError, match=message):
        plain_case(output=output)


def test_a_chosen_time_without_a_field_is_reported(monkeypatch):
    monkeypatch.setattr(fields, "_MOST_CHOSEN_VALUES", 1)
    results = chlorfem.run(plain_case(output__every="5 year"))
    assert (len(chosen(results.data)), chosen(results.data, "field")) == (9, [5, 10, 15])
    assert "no fields, are saved at the last 6 of the times" in results.summary["warnings"][0]


def test_the_flag_sets_the_times_and_the_saved_case_keeps_them(tmp_path):
    case, times = str(EXAMPLES / "slab-repairs.toml"), ["--times", "3 year, 8 y", "--times", "9 y"]
    done = CliRunner().invoke(app, ["run", case, *times, "--out", str(tmp_path)])
    assert done.exit_code == 0, done.output
    assert chosen(chlorfem.open_results(tmp_path).data) == [3, 8, 9]
    saved = chlorfem.load_case(tmp_path / "resolved.toml")
    assert saved.output.times == (3 * YEAR, 8 * YEAR, 9 * YEAR)


def test_other_commands_say_that_they_do_not_read_the_times():
    case = plain_case(output__times="1 year")
    assert "output" not in idle_keys(case, "run")
    assert idle_keys(case, "sample")["output"] == "it is read only by `run`"
