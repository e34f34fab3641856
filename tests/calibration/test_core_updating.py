"""The posterior against closed forms and grids, and what `sample` and `plan` make of it."""

from dataclasses import replace

import numpy as np
import pytest
from core_files import YEAR, curve, saved
from scipy import stats
from scipy.special import erfcinv
from updated_cases import COVER, SURFACE, THRESHOLD, D, core, gap, grid, slab

import chlorfem
from chlorfem.calibration.likelihood import Evidence
from chlorfem.calibration.posterior import update
from chlorfem.calibration.prediction import Predictions
from chlorfem.calibration.remaining_life import RemainingLife, remaining_life_of
from chlorfem.uncertainty.samples import Models

COVERS = {"key": COVER, "values": ["41 mm", "45 mm"], "error": "5 mm"}


def chance_gap(draws):
    """What as many independent draws stay under 99 times in 100."""
    return stats.kstwo(int(draws)).ppf(0.99)


def predicted(case):
    """The model's value of each observation at the case's own values."""
    case = chlorfem.load_case(case)
    evidence = Evidence(case)
    row = Predictions(Models(case, ()), np.empty((1, 0)), evidence)(0)["predicted"]
    return [datum.shown(own) for datum, own in evidence.parts(row)]


def test_the_posterior_from_a_core_matches_a_grid(tmp_path):
    rows = [("0-10", 2.3), ("10-20", 1.3), ("20-35", 0.55), ("35-50", "<0.1")]
    table = {"file": saved(tmp_path, "mm,Cl % cement", rows), "age": "15 year"}
    table |= {"error": "0.05 % cement", "relative_error": "10 %"}
    case = chlorfem.load_case(slab({"profiles": [table]}))
    posterior = update(case, 4096, seed=0, workers=1)

    diffusivity, surface, _ = grid((400, 400, 1))
    weights = 1.0
    for layer, value in rows:
        top, bottom = map(float, layer.split("-"))
        depths = top + (bottom - top) * (np.arange(40) + 0.5) / 40
        model = sum(curve(x, surface, diffusivity, 15) for x in depths) / 40
        law = stats.norm(model, np.hypot(0.05, 0.1 * model))
        weights = weights * (law.cdf(0.1) if value == "<0.1" else law.pdf(value))
    draws, found = posterior.inputs, posterior.diagnostics
    gaps = gap(draws[D], diffusivity, weights), gap(100 * draws[SURFACE], surface, weights)
    assert max(gaps) < chance_gap(4096)
    assert found.r_hat < 1.01 and not found.reweighted

    remaining_life = remaining_life_of(case, posterior, False, 1)
    onset = (0.05 / (2 * erfcinv(np.minimum(THRESHOLD / surface, 0.99)))) ** 2 / diffusivity
    remaining = np.nan_to_num(remaining_life.remaining, nan=np.inf)
    early = np.average(onset < 40 * YEAR, weights=weights)
    assert (remaining < 25 * YEAR).mean() == pytest.approx(early, abs=chance_gap(1024))
    assert list(remaining_life.warnings()) == []


def test_the_posterior_from_inspections_and_cover_matches_a_grid():
    inspections = [
        {"age": "20 year", "found": "no corrosion", "error": 0.05},
        {"age": "30 year", "found": "cracking", "error": 0.1},
    ]
    laws = {"threshold": f"{THRESHOLD} % cement", "propagation": "4 year"}
    seen = {"inspections": inspections, "measurements": [COVERS]}
    case = chlorfem.load_case(slab(seen, (D, SURFACE, COVER), corrosion=laws))
    posterior = update(case, 1024, seed=0, workers=1)

    diffusivity, surface, cover = grid((120, 120, 120))
    early, late = (curve(cover, surface, diffusivity, years) > THRESHOLD for years in (20, 26))
    weights = np.where(early, 0.05, 0.95) * np.where(late, 0.9, 0.1)
    weights = weights * stats.norm(cover, 5).pdf(41) * stats.norm(cover, 5).pdf(45)
    draws = posterior.draws * [1, 100, 1e3]
    gaps = [
        gap(*pair, weights) for pair in zip(draws.T, (diffusivity, surface, cover), strict=True)
    ]
    started = curve(draws[:, 2], draws[:, 1], draws[:, 0], 20) > THRESHOLD
    assert max(gaps) < chance_gap(posterior.diagnostics.effective_draws)
    assert started.mean() == pytest.approx(np.average(early, weights=weights), abs=0.03)


def test_a_reading_of_a_normal_key_gives_the_conjugate_posterior_and_moves_its_correlate():
    case = slab({"measurements": [COVERS]}, (D, SURFACE, COVER))
    case["uncertain"][COVER] = {"distribution": "normal", "sd": "5 mm", "correlation": {D: 0.6}}
    posterior = update(chlorfem.load_case(case), 2048, seed=1)
    assert posterior.keys == (D, COVER)
    exact = stats.norm((50 + 41 + 45) / 3, 5 / np.sqrt(3))
    assert stats.kstest(1e3 * posterior.inputs[COVER], exact.cdf).pvalue > 0.01
    width = np.sqrt(np.log(1.25))
    score = (np.log(posterior.inputs[D] / 1e-12) + width**2 / 2) / width
    assert score.mean() == pytest.approx(0.6 * (exact.mean() - 50) / 5, abs=0.06)
    assert np.array_equal(update(chlorfem.load_case(case), 2048, seed=1).draws, posterior.draws)


def test_a_core_is_drilled_in_the_middle_of_the_face_named():
    section = {"shape": "rectangle", "width": "500 mm", "height": "400 mm", "cover": "50 mm"}
    case = slab({"profiles": [core(2, 1e-12, 20, place=face) for face in ("top", "left")]})
    case["section"] = section | {"material": "c"}
    case["exposure"]["faces"] = {"left": {"chloride": "1 % cement"}}
    exact = curve([5, 15, 30, 45], 2, 1e-12, 20)
    top, left = predicted(case)
    assert top == pytest.approx(exact, abs=0.02)
    assert left == pytest.approx(exact / 2, abs=0.01)


def test_observations_see_the_repairs_before_them_and_no_others():
    findings = [{"age": f"{t} year", "found": "corrosion", "error": 0.1} for t in (30, 31)]
    case = slab({"profiles": [core(2, 1e-12, 31)], "inspections": findings})
    repair = {"depth": "150 mm", "when": ["30 year", "31 year"]}
    profile, before, after = predicted(case | {"repair": repair})
    assert profile == pytest.approx(curve([5, 15, 30, 45], 2, 1e-12, 1), abs=0.02)
    assert (before, after) == (1, 0)
    profile, *_ = predicted(case | {"repair": repair | {"when": "initiation"}})
    assert profile == pytest.approx(curve([5, 15, 30, 45], 2, 1e-12, 31), abs=0.02)


def test_conflicts_and_poor_convergence_are_said_plainly():
    profiles = [core(8, 1e-12, 20), core(6, 1e-12, 20)]
    finding = {"age": "20 year", "found": "no corrosion", "error": 0.05}
    case = chlorfem.load_case(slab({"profiles": profiles, "inspections": [finding]}))
    posterior = update(case, 256, seed=0, workers=1)
    assert 100 * posterior.inputs[SURFACE].mean() == pytest.approx(7, abs=0.05)
    remaining_life = RemainingLife(case, posterior, False, np.zeros(1), None, 0)
    prior, misfit, inspection = remaining_life.warnings()
    assert f"conflict with the prior: they move {SURFACE}" in prior
    assert "the model misses" in misfit and "more likely to be wrong" in inspection
    copied = replace(
        posterior,
        draws=posterior.draws.repeat(16, axis=0),
        diagnostics=posterior.diagnostics._replace(effective_draws=500),
    )
    assert "equivalent to only 500" in next(replace(remaining_life, posterior=copied).warnings())
    object.__setattr__(posterior, "diagnostics", posterior.diagnostics._replace(r_hat=1.2))
    assert "has not converged" in next(remaining_life.warnings())


@pytest.fixture(scope="module")
def corroding(tmp_path_factory):
    """A slab whose steel passed the threshold some years before it was cored, and its study."""
    repair = {"when": "initiation", "depth": "150 mm"}
    case = slab({"profiles": [core(2.5, 1.5e-12, 20)]}, repair=repair)
    out = tmp_path_factory.mktemp("sampled")
    return case, out, chlorfem.sample(case, n=64, out=out, workers=1)


def test_sample_updates_by_itself_and_repairs_no_sooner_than_the_last_observation(corroding):
    *_, results = corroding
    summary = results.summary
    assert summary["posterior"]["keys"][D]["median"] == pytest.approx(1.5e-12, rel=0.03, abs=0)
    assert summary["initiation"]["p95"] < 20
    assert (summary["probability_started"], summary["remaining_life_years"]["p95"]) == (1, 0)
    assert summary["next_repair_years_range"] == pytest.approx([20, 20])
    assert "The next repair is due immediately." in summary["answer"]


def test_a_saved_posterior_serves_again_but_not_another_case(corroding):
    case, out, first = corroding
    again = chlorfem.sample(case, {"repair.depth": "120 mm"}, n=64, posterior=out, workers=1)
    assert again.summary["posterior"] == first.summary["posterior"] | {"reused": True}
    with pytest.raises(chlorfem.InputError, match="other observations"):
        chlorfem.sample(case, {"observations.profiles.0.age": "21 year"}, posterior=out)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"life": "20 year"}, "life"),
        ({"observations.profiles.0.error": None}, "observations.profiles.0.relative_error"),
        ({"observations.profiles.0.error": "1 g/L"}, "observations.profiles.0.error"),
        ({"observations.profiles.0.age": None}, "observations.profiles.0.age"),
        ({"observations.profiles.0.skip": 4}, "observations.profiles.0.skip"),
        ({"observations.profiles.0.place": "side"}, "observations.profiles.0.place"),
        ({"observations.measurements": [COVERS]}, "observations.measurements.0.key"),
        ({"observations.profiles": []}, "observations"),
        ({"uncertain": {COVER: {"distribution": "normal", "cov": 0.1}}}, "uncertain"),
        (
            {"observations.inspections": [{"age": "9 year", "found": "cracking", "error": 0.1}]},
            "observations.inspections.0.found",
        ),
    ],
)
def test_bad_observations_are_named(changes, key):
    with pytest.raises(chlorfem.InputError) as error:
        chlorfem.sample(slab({"profiles": [core(2, 1e-12, 20)]}), changes)
    assert error.value.key == key


def test_a_plan_that_is_overdue_starts_at_the_last_observation(corroding):
    case, out, _ = corroding
    rates = {"impacts.interest": "5 %", "life": "30 year"}
    planned = chlorfem.plan(case, rates, n=64, posterior=out, workers=1)
    assert planned.summary["repair_years"] == [planned.summary["next_repair_years"]] == [20]
    assert planned.summary["peak_risk"] == 0
    assert "already exceeded at the last observation" in str(planned)
    undiscounted = {"impacts.interest": 0, "impacts.inflation": 0, "life": "30 year"}
    again = chlorfem.plan(case, undiscounted, n=64, posterior=planned, workers=1)
    assert again.summary["cost"] == pytest.approx(planned.summary["cost"])


def test_a_plan_keeps_the_repairs_made_and_times_the_next_by_the_posterior():
    repair = {"when": ["10 year", "22 year"], "depth": "200 mm"}
    case = slab({"profiles": [core(2, 1e-12, 10, age="20 year")]}, repair=repair)
    planned = chlorfem.plan(case, n=128, risk=0.5, workers=1)
    surface, diffusivity = (planned.data.posterior.sel(updated=key) for key in (SURFACE, D))
    lasts = np.median((0.05 / (2 * erfcinv(THRESHOLD / surface))) ** 2 / diffusivity) / YEAR
    assert planned.summary["repair_years"][0] == pytest.approx(10 + lasts, rel=0.01)
    assert planned.summary["remaining_life_years"]["median"] == pytest.approx(lasts - 10, 0.01)
    assert planned.data.work_time.min() > 20


def test_a_reading_of_a_price_updates_the_cost_of_a_plan():
    price = "impacts.cost_per_m2"
    case = slab({"measurements": [{"key": price, "values": [150], "error": 10}]})
    case["uncertain"] = {price: {"distribution": "normal", "sd": 10}}
    case["impacts"] = {"cost_per_m2": 140, "cost_per_m2_mm": 0, "interest": 0, "inflation": 0}
    planned = chlorfem.plan(case | {"repair": {"depth": "200 mm"}}, n=16, workers=1).summary
    assert planned["cost"] / len(planned["repair_years"]) == pytest.approx(145, abs=1.5)
