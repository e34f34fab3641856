"""`sample` against closed forms and independent solvers, and what it says when it cannot."""

import csv
import json

import numpy as np
import pytest
from scipy import special, stats
from uncertain_cases import COLUMN, DIFFUSIVITY, SLAB, fickian, normal

import chlorfem
from chlorfem import InputError
from chlorfem.constants import YEAR

LOGNORMAL = {"distribution": "lognormal", "cov": 0.4}
# Initiation is at cover² / (4 D erfcinv(1/3)²), which is lognormal if the cover and D are.
FICK = fickian({DIFFUSIVITY: LOGNORMAL, "section.cover": LOGNORMAL | {"cov": 0.15}})
LOG_D, LOG_COVER = np.log1p(0.4**2), np.log1p(0.15**2)
MEDIAN = 0.05**2 / (8e-12 * special.erfcinv(1 / 3) ** 2) / YEAR * np.exp(LOG_D / 2 - LOG_COVER)
INITIATION = stats.lognorm(np.sqrt(LOG_D + 4 * LOG_COVER), scale=MEDIAN)


def test_probability_and_quantiles_follow_the_closed_form_and_late_samples_are_censored():
    results = chlorfem.sample(FICK, n=1024, workers=1)
    data, first = results.data, results.summary["initiation"]
    exact = INITIATION.cdf(data.time)
    np.testing.assert_allclose(data.risk, exact, atol=0.02)
    np.testing.assert_allclose(data.initiated, data.risk, atol=0.003)
    assert ((data.risk_lower <= exact) & (exact <= data.risk_upper)).mean() > 0.85
    assert [first["p05"], first["median"]] == pytest.approx(INITIATION.ppf([0.05, 0.5]), rel=0.03)
    assert first["censored"] == pytest.approx(1024 * INITIATION.sf(40), abs=15)
    assert first["mean"] is first["p95"] is None


def test_corrective_repairs_are_counted_over_every_sample():
    # With nearly all the slab replaced, each interval repeats the first.
    changes = {"repair": {"when": "initiation", "depth": "450 mm"}}
    summary = chlorfem.sample(FICK, changes, n=256).summary
    lower, upper = summary["expected_repairs_band"]
    assert lower < INITIATION.cdf(40 / np.arange(1, 30)).sum() < upper < lower + 0.2
    assert summary["repairs"][1]["censored"] == pytest.approx(256 * INITIATION.sf(20), abs=12)
    assert summary["probability_before_repair"] == []


def test_the_slab_has_the_probability_of_an_independent_solver():
    summary = chlorfem.sample(SLAB, {"life": "36 year"}, n=2048).summary
    assert summary["probability_before_repair"] == pytest.approx([0.511, 0.451, 0.453], abs=0.015)
    assert (summary["samples"], summary["failed"]) == (2048, 0)


def test_the_column_has_the_published_ranking_and_every_file(tmp_path):
    chlorfem.sample(COLUMN, {"life": "21 year"}, n=256, chaos=True, out=tmp_path)
    saved = chlorfem.open_results(tmp_path)
    total = saved.summary["sobol_total"]
    ranked = [key.rpartition(".")[2] for key in sorted(total, key=total.get, reverse=True)]
    assert ranked[:4] == ["cover", "chloride", "diffusivity", "ageing_exponent"]
    assert total["section.cover"] > 0.6
    later = saved.data.sobol_total_over_time.sel(input="materials.shotcrete.chloride.diffusivity")
    assert later.sel(level_time=10) < 0.005 < 0.03 < later.sel(level_time=20)
    before, after = saved.data.risk.sel(time=slice(10, 10.01)).values
    assert before == saved.summary["probability_before_repair"][0] > after
    names = {path.name for path in tmp_path.iterdir()}
    assert names >= {"report.html", "risk.csv", "repairs.csv", "samples.csv", "sobol.csv"}


def test_a_censored_output_gets_a_warning_and_no_mean():
    summary = chlorfem.sample(FICK, {"chaos.output": "initiation"}, n=80, chaos=True).summary
    assert summary["chaos"]["censored"] > 0
    assert summary["chaos"]["mean"] is None
    assert "The output is censored" in " ".join(summary["warnings"])


def test_random_weather_is_sampled_and_makes_a_poor_surrogate():
    changes = {
        "exposure.noise": {"law": "yearly", "temperature": "5 K"},
        "materials.opc.chloride.activation_energy": "80 kJ/mol",
        "exposure.temperature": "25 degC",
        "life": "5 year",
    }
    case = fickian({"exposure.chloride": normal(cov=0.001)})
    summary = chlorfem.sample(case, changes, n=64, chaos=True).summary
    assert summary["chaos"]["poor"]
    assert "The surrogate is poor" in " ".join(summary["warnings"])


def test_chaos_alone_stops_at_the_runs_that_it_needs():
    summary = chlorfem.sample(fickian({"exposure.chloride": normal(cov=0.1)}), chaos=True).summary
    assert summary["samples"] == 96
    exact = 6 * special.erfc(0.05 / np.sqrt(8e-12 * 40 * YEAR))
    assert summary["chaos"]["mean"] == pytest.approx(exact, rel=0.005)
    assert summary["chaos"]["sd"] == pytest.approx(0.1 * exact, rel=0.005)


def test_failed_samples_are_counted_kept_and_widen_the_confidence_interval(tmp_path):
    covers = {"section.cover": [0.1] * 18 + [0.6, 0.7]}
    chlorfem.sample(fickian({}), inputs=covers, out=tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["samples"], summary["failed"], summary["peak_risk"]) == (20, 2, 0)
    assert summary["peak_risk_band"][1] == pytest.approx(
        stats.binomtest(2, 20).proportion_ci().high
    )
    assert summary["reliability_index"] is None
    assert "reliability index is over 0.48" in summary["answer"][0]
    with (tmp_path / "samples.csv").open(encoding="utf-8-sig") as file:
        last = list(csv.DictReader(file))[-1]
    assert last["section.cover (mm)"] == "700"
    assert "only 1000 mm thick" in last["failure"]


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"uncertain": {}}, {}, "every sample would be the same"),
        ({"uncertain": {"section.cover": {"distribution": "normal", "cov": 0}}}, {}, "above zero"),
        ({"section.thickness": "120 mm"}, {}, "where the section cannot exist"),
        ({"chaos.output": "clorid"}, {"chaos": True}, 'mean "chloride"'),
        ({"chaos.at": "99 year"}, {"chaos": True}, "within the analysis period of 70 years"),
        ({}, {"n": 8, "chaos": True}, "at least 32"),
        ({}, {"n": 0}, "whole number"),
        ({}, {"n": 10**12}, "whole number"),
        ({}, {"seed": -1}, "whole number"),
        ({}, {"workers": 0}, "whole number"),
        ({}, {"method": "sobel"}, 'mean "sobol"'),
    ],
)
def test_a_bad_request_is_refused_and_leaves_nothing(changes, options, words, tmp_path):
    with pytest.raises(InputError, match=words):
        chlorfem.sample(SLAB, changes, out=tmp_path / "out", **options)
    assert not list(tmp_path.iterdir())


def test_a_threshold_that_alone_is_uncertain_is_ranked_on_the_threshold_ratio():
    case = fickian({"corrosion.threshold": normal(cov=0.1)})
    summary = chlorfem.sample(case, n=64, chaos=True).summary
    assert summary["chaos"]["output"] == "level"
    assert not summary["chaos"]["poor"]
    assert summary["sobol_total"] == {"corrosion.threshold": pytest.approx(1)}
