"""Plans against closed forms, independent values, and samples solved apart from the search."""

import json
import math

import numpy as np
import pytest
from example_cases import ENGINES, EXAMPLES, example
from scipy import stats
from scipy.special import erfcinv

import chlorfem
from chlorfem.cli import main
from chlorfem.constants import YEAR
from chlorfem.decision import schedule_search

DIFFUSIVITY = "materials.plain.chloride.diffusivity"
WALL = {
    "format": 1,
    "life": "40 year",
    "section": {"shape": "slab", "thickness": "600 mm", "cover": "50 mm", "material": "plain"},
    "materials": {
        "plain": {
            "chloride": {"diffusivity": "2e-12 m^2/s"},
            "moisture": {"law": "ambient", "water_content": 0.1},
        }
    },
    "exposure": {"temperature": "20 degC", "humidity": 1, "chloride": "10 kg/m^3 solution"},
    "corrosion": {"threshold": "3 kg/m^3 solution"},
    "repair": {"behind_cover": "10 mm"},
    "uncertain": {DIFFUSIVITY: {"distribution": "lognormal", "cov": 0.3}},
}
QUICK = {"n": 64, "least_cover": False, "workers": 1}


def initiation_years(diffusivity):
    return (0.05 / 2 / erfcinv(0.3)) ** 2 / diffusivity / YEAR


def test_the_first_repair_and_the_least_cover_match_the_closed_form():
    summary = chlorfem.plan(WALL, {"life": "20 year"}, index=1, n=512, workers=1).summary
    fast = stats.lognorm(math.sqrt(math.log(1.09)), scale=2e-12 / math.sqrt(1.09))
    years = initiation_years(fast.ppf(stats.norm.cdf(1)))
    assert summary["repair_years"] == pytest.approx([years], rel=0.015)
    assert summary["least_cover_mm"] == pytest.approx(50 * math.sqrt(20 / years) + 0.5, abs=1)
    assert summary["peak_risk"] == pytest.approx(stats.norm.cdf(-1), abs=0.02)


def test_the_thesis_slab_reaches_its_independent_probability_at_15_years():
    case = example("slab-risk", {"life": "18 year"})
    summary = chlorfem.plan(case, risk=0.511, **QUICK | {"n": 512}).summary
    assert summary["repair_years"] == pytest.approx([15], abs=1)


@pytest.mark.parametrize("kept", [0, 10**7])
def test_each_repair_is_the_latest_that_whole_simulations_of_the_same_samples_allow(
    kept, monkeypatch
):
    monkeypatch.setattr(schedule_search, "_MOST_KEPT", kept)
    case = example("slab-risk", {"life": "35 year"})
    years = np.array(chlorfem.plan(case, risk=0.25, seed=3, **QUICK).summary["repair_years"])

    def risks(times):
        changes = {"repair.when": [f"{time} year" for time in times]}
        return chlorfem.sample(case, changes, n=64, seed=3, workers=1).data.risk

    assert len(years) >= 3
    assert risks(years - 0.01 * np.arange(1, len(years) + 1)).max() <= 0.25
    assert risks([*years[:-1], years[-1] + 0.05]).max() > 0.25


@pytest.mark.parametrize("engine", ENGINES)
def test_without_uncertainty_repairs_fall_at_the_independent_initiation_years(engine):
    results = chlorfem.plan(EXAMPLES / "slab-repairs.toml", engine=engine, least_cover=False)
    assert results.summary["repair_years"] == pytest.approx([23.77, 42.74, 60.88], rel=0.003)
    assert results.summary["verdict"] is None and "[uncertain]" in results.summary["warnings"][0]


def test_a_table_of_inputs_is_shared_between_the_search_and_the_check():
    column = np.tile([4e-12, 8e-12], 20)
    summary = chlorfem.plan(WALL, {"life": "12 year"}, inputs={DIFFUSIVITY: column}).summary
    assert summary["repair_years"] == pytest.approx([initiation_years(4e-12)], rel=0.005)
    assert (summary["samples"], summary["peak_risk"], summary["verdict"]) == (20, 1, "exceeded")
    assert "fails its check" in summary["warnings"][0]


def test_a_repair_short_of_the_steel_is_planned_early_or_not_at_all():
    certain = {"uncertain": None, "life": "30 year"}
    early = chlorfem.plan(WALL, certain | {"repair.depth": "35 mm"}, least_cover=False)
    assert early.summary["feasible"] and early.data.level.max() < 1.002
    assert early.summary["repair_years"][0] < initiation_years(2e-12) - 0.5
    useless = chlorfem.plan(WALL, certain | {"repair.depth": "1 mm"}, least_cover=False).summary
    assert not useless["feasible"] and useless["repair_years"] is useless["cost"] is None
    assert useless["answer"][0].startswith("No plan")


def test_a_limit_passed_at_time_zero_asks_for_a_repair_at_once(tmp_path):
    salted = {"initial.chloride": "3.2 kg/m^3 solution", "life": "15 year"}
    summary = chlorfem.plan(WALL, salted, out=tmp_path, **QUICK).summary
    assert summary["unrepaired_years"] == summary["repair_years"][0] == 0
    assert summary["peak_risk"] < 0.3 and "time zero" in summary["answer"][0]
    hopeless = salted | {"repair.initial.chloride": "3.2 kg/m^3 solution"}
    assert not chlorfem.plan(WALL, hopeless, **QUICK).summary["feasible"]


def test_a_case_without_repairs_gets_the_time_at_which_it_exceeds_the_limit(tmp_path):
    bare = {"repair": None, "uncertain": None}
    summary = chlorfem.plan(WALL, bare, out=tmp_path).summary
    assert summary["unrepaired_years"] == pytest.approx(initiation_years(2e-12), rel=0.005)
    assert summary["repair_years"] is None and "[repair]" in summary["answer"][0]
    short = chlorfem.plan(WALL, bare | {"life": "5 year"}, out=tmp_path).summary
    assert (short["repair_years"], short["cost"]) == ([], 0)
    assert chlorfem.open_results(tmp_path).data.sizes["entry"] == 0
    thin = chlorfem.plan(WALL, bare | {"section.thickness": "120 mm"}).summary
    assert thin["least_cover_mm"] is None


def test_the_command_replaces_an_uncertain_schedule_and_saves_a_case_that_runs_it(tmp_path):
    scatter = 'uncertain."repair.every"={distribution="normal", cov=0.1}'
    settings = ["repair.every=10 year", scatter, "life=30 year", "title=<b>$x$</b>"]
    arguments = ["plan", str(EXAMPLES / "slab-risk.toml"), "--risk", "0.4", "--whole-years"]
    arguments += ["-n", "32", "--out", str(tmp_path), *(f"--set={each}" for each in settings)]
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    years = json.loads((tmp_path / "summary.json").read_text())["repair_years"]
    assert stop.value.code == 0 and years and all(year == round(year) for year in years)
    assert chlorfem.run(tmp_path / "resolved.toml").summary["repair_years"] == pytest.approx(years)
    assert "<b>" not in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"risk": 10}, "--risk"),
        ({"risk": math.nan}, "--risk"),
        ({"risk": 0.1, "index": 1.3}, "--index"),
        ({"index": 3.8}, "-n"),
        ({"risk": 1e-320}, "--risk"),
        ({"risk": 0.001, "n": 100}, "-n"),
        ({"seed": -1}, "--seed"),
    ],
)
def test_a_limit_that_samples_cannot_resolve_is_refused(options, key):
    with pytest.raises(chlorfem.InputError) as refusal:
        chlorfem.plan(WALL, **options)
    assert refusal.value.key == key


def test_the_search_follows_the_faster_diffusion_of_cracked_concrete():
    cracked = {"capacity.cracked": {"diffusivity_factor": 10, "moment": "60 kN m"}}
    case = example("beam-capacity", cracked | {"life": "30 year"})
    found = chlorfem.plan(case).summary["unrepaired_years"]
    assert found == pytest.approx(chlorfem.run(case).summary["initiation_years"], rel=0.01)


@pytest.mark.parametrize("key", ["corrosion.rate.current", "materials.idle.chloride.diffusivity"])
def test_uncertainty_that_cannot_reach_the_steel_gives_no_verdict(key):
    case = WALL | {"life": "20 year", "uncertain": {key: WALL["uncertain"][DIFFUSIVITY]}}
    changes = {"corrosion.rate": "1 uA/cm^2", "materials.idle": {"like": "plain"}}
    summary = chlorfem.plan(case, changes, **QUICK).summary
    assert summary["verdict"] is summary["peak_risk"] is None
    assert summary["warnings"][0].startswith("No input that affects corrosion")


def test_uncertainty_reaches_the_steel_through_a_material_that_another_is_like():
    changes = {"life": "20 year", "materials.own": {"like": "plain"}, "section.material": "own"}
    assert chlorfem.plan(WALL, changes, **QUICK).summary["verdict"] is not None


def test_the_least_cover_must_fit_the_thin_samples_too():
    scatter = {"section.thickness": {"distribution": "normal", "cov": 0.2}}
    case = WALL | {"life": "60 year", "uncertain": WALL["uncertain"] | scatter}
    changes = {"section.thickness": "130 mm", "section.sealed": ["bottom"], "repair": None}
    # Even a half-space needs 87 mm, and one slab in twenty is thinner than that.
    assert chlorfem.plan(case, changes, risk=0.5, n=128).summary["least_cover_mm"] is None


def test_rates_in_a_table_of_inputs_are_used_and_checked():
    free = {"cost_per_m2_mm": 0, "interest": 0, "inflation": 0}
    changes = {"life": "20 year", "uncertain": None, "impacts": free}
    summary = chlorfem.plan(WALL, changes, inputs={"impacts.cost_per_m2": [100, 300]}).summary
    assert [summary["cost"], *summary["cost_range"]] == pytest.approx([200, 100, 300])
    with pytest.raises(chlorfem.InputError, match="SI units"):
        chlorfem.plan(WALL, changes, inputs={"impacts.cost_per_m2": [-1, 300]})
