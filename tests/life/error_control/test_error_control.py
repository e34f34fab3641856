from pathlib import Path

import numpy as np
import pytest
from example_cases import ENGINES, EXAMPLES, plain_case
from scipy.special import erfcinv

import chlorfem
from chlorfem.constants import YEAR
from chlorfem.life import error_control, simulate

CASES = Path(__file__).parent / "cases"
ONE_FACE = CASES / "one-face.toml"  # its first mesh is 0.7 % off
UNCERTAIN = {"uncertain": {"section.cover": {"distribution": "lognormal", "cov": 0.1}}}


def exact_years(threshold=2.0):
    return (0.05 / (2 * erfcinv(threshold / 10))) ** 2 / 1e-12 / YEAR


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4])
def test_a_tighter_tolerance_is_met(tolerance):
    case = plain_case(tolerance=tolerance, corrosion__threshold="0.3 kg/m^3 solution")
    summary = chlorfem.run(case).summary
    assert summary["initiation_years"] == pytest.approx(exact_years(0.3), rel=tolerance)
    assert summary["error_estimate"] <= summary["tolerance"] == tolerance
    assert summary["refinement"] > 1


@pytest.mark.parametrize("tolerance", [0, "-1 %", 0.5, "fine"])
def test_a_senseless_tolerance_is_refused(tolerance):
    with pytest.raises(chlorfem.InputError, match="tolerance"):
        plain_case(tolerance=tolerance)


def test_the_tolerance_is_wider_under_weather():
    short = chlorfem.run(EXAMPLES / "slab-weather.toml", {"life": "1 month"})
    assert short.summary["tolerance"] == 0.03


def test_refinement_divides_the_cells_and_steps_that_control_chose():
    first, second = (chlorfem.run(ONE_FACE, {"refinement": each}).summary for each in (1, 2))
    assert second["refinement"] == 2 * first["refinement"] > 2
    assert second["steps"] == pytest.approx(2 * first["steps"], rel=0.05)
    verify = chlorfem.run(ONE_FACE, verify=True).summary["verify"]
    assert verify["initiation_years"] == second["initiation_years"] and verify["passed"]


def test_a_coarse_run_that_was_asked_for_is_made_and_reported():
    summary = chlorfem.run(ONE_FACE, {"refinement": 0.5}).summary
    assert summary["refinement"] == 1  # half of what control chooses
    assert summary["error_estimate"] == pytest.approx(summary["initiation_years"] / 31.99 - 1, 0.3)
    assert summary["doubt"] == "rough" and "numerical error" in summary["answer"][0]


def test_the_headline_says_when_a_limit_of_size_stops_it(monkeypatch):
    monkeypatch.setattr(chlorfem.limits, "NODES", 1000)
    summary = chlorfem.run(CASES / "column-ageing.toml").summary
    error = 1 - summary["initiation_years"] / 43.73
    assert error > 0.005 and error / 3 < summary["error_estimate"] < 3 * error
    assert "numerical error is over the tolerance" in summary["answer"][0]
    assert "limit on the problem size" in " ".join(summary["warnings"])


def test_coarser_runs_measure_the_error_where_a_finer_one_is_slow(monkeypatch):
    monkeypatch.setattr(error_control, "_CHEAP", 0)
    summary = chlorfem.run(CASES / "age-zero.toml", {"tolerance": "1 %"}).summary
    error = summary["initiation_years"] / 50.16 - 1
    assert error < summary["error_estimate"] < 3 * error


def test_with_no_event_the_estimate_is_that_of_the_chloride():
    summary = chlorfem.run(plain_case(life="10 year")).summary
    assert summary["initiation_years"] is None and 0 < summary["error_estimate"] < 0.005


@pytest.mark.parametrize("engine", ENGINES)
def test_both_engines_settle_alike_and_the_report_shows_the_error(engine, tmp_path):
    summary = chlorfem.run(ONE_FACE, engine=engine, out=tmp_path).summary
    assert (summary["engine"], summary["refinement"]) == (engine, 2)
    assert summary["initiation_years"] == pytest.approx(31.99, rel=0.005)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "Estimated numerical error" in page and f"{100 * summary['error_estimate']:.2g}" in page


@pytest.mark.parametrize("engine", ENGINES)
def test_steps_shorten_when_salt_comes_late(engine):
    record = simulate(chlorfem.load_case(CASES / "late-salt.toml", {"engine": engine}))
    years, steps = record.times[1:] / YEAR, np.diff(record.times) / YEAR
    assert steps[years < 40].max() > 1 and steps[(years > 40.1) & (years < 43)].max() < 0.3
    assert record.initiation / YEAR == pytest.approx(42.64, rel=0.001)


def test_samples_are_solved_as_finely_as_their_extremes_need():
    covers = [0.04, 0.04, 0.04]
    results = chlorfem.sample(ONE_FACE, inputs={"section.cover": covers}, workers=1)
    assert results.summary["refinement"] > 1 and results.summary["error_estimate"] <= 0.005
    np.testing.assert_allclose(results.data.initiation, 31.99, rtol=0.005)


def test_the_resolution_of_a_study_does_not_depend_on_its_size_or_seed():
    found = [chlorfem.sample(ONE_FACE, UNCERTAIN, n=n, seed=n, workers=1).summary for n in (4, 16)]
    assert found[0]["error_estimate"] == found[1]["error_estimate"]
    assert "at the mean and at 2 extreme samples" in " ".join(found[0]["answer"])


def test_plans_and_comparisons_report_their_error_and_their_engine():
    changes = UNCERTAIN | {"repair.when": "initiation", "repair.depth": "70 mm"}
    case, options = plain_case(), {"n": 32, "workers": 1}
    planned = chlorfem.plan(case, changes, least_cover=False, **options).summary
    vary = {"repair.depth": ["70 mm", "80 mm"]}
    compared = chlorfem.compare(case, changes, vary=vary, **options).summary
    for summary in (planned, compared, *compared["alternatives"]):
        assert summary["engine"] == "compiled" and 0 < summary["error_estimate"] <= 0.005
    coarse = chlorfem.plan(ONE_FACE, UNCERTAIN | {"refinement": 0.4}, least_cover=False, **options)
    assert "numerical error is over the tolerance" in coarse.summary["answer"][0]


def test_an_assessment_keeps_its_error_when_it_is_reused(tmp_path):
    case = Path(__file__).parents[2] / "format" / "format-1" / "assess" / "resolved.toml"
    first = chlorfem.assess(case, {"assess.monte_carlo": 0}, n=2, out=tmp_path, workers=1).summary
    again = chlorfem.assess(tmp_path).summary
    assert first["engine"] == again["engine"] == "compiled"
    assert 0 < first["error_estimate"] == again["error_estimate"] <= first["tolerance"]
