"""What `run` returns and saves, on cases with a closed form."""

import dataclasses
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
import xarray
from scipy.special import erf, erfc, erfcinv

import chlorfem
from chlorfem.life.error_control import Control
from chlorfem.life.simulator import Simulator

D = 1e-12 * 365.25 * 86400 * 1e6  # mm² a year
FICK = {
    "format": 1,
    "life": "60 year",
    "section": {"shape": "slab", "thickness": "600 mm", "cover": "40 mm", "material": "c"},
    "materials": {
        "c": {
            "cement": "400 kg/m^3",
            "chloride": {"diffusivity": "1e-12 m^2/s"},
            "moisture": {"law": "ambient", "water_content": 0.1},
        }
    },
    "exposure": {"temperature": "15 degC", "humidity": 0.8, "chloride": "20 kg/m^3 solution"},
    "corrosion": {"threshold": "0.1 % cement"},  # 4 kg/m³ of solution
}
INITIATION = (40 / (2 * erfcinv(4 / 20))) ** 2 / D
REPAIRED = {"repair.when": "initiation", "repair.depth": "60 mm"}
SQUARE = {"shape": "rectangle", "width": "500 mm", "height": "500 mm", "material": "c"}


@pytest.fixture(scope="module")
def slab():
    return chlorfem.run(FICK, verify=True)


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr(Simulator, "advance", lambda *_, **__: pytest.fail("it began to solve"))


def test_the_summary_gives_the_closed_form_and_says_so_in_words(slab):
    assert slab.summary["initiation_years"] == pytest.approx(INITIATION, rel=0.005)
    assert slab.summary["repair_years"] == []
    assert slab.summary["mass_balance_error"] < 1e-6
    assert f"Corrosion starts after {slab.summary['initiation_years']:.1f} years." in repr(slab)


def test_profiles_and_bars_follow_erfc_in_their_stated_units(slab):
    data = slab.data
    for years in (1, 5, 10):
        profile = data.sel(profile_time=years)
        free = 20 * erfc(data.depth.values / (2 * np.sqrt(D * years)))
        np.testing.assert_allclose(profile.profile_free_chloride, free, atol=0.2)
        np.testing.assert_allclose(profile.profile_total_chloride, 0.1 * free, atol=0.02)
        np.testing.assert_allclose(profile.profile_chloride, 100 * 0.1 * free / 400, atol=0.005)
    np.testing.assert_allclose(data.profile_temperature, 15)
    np.testing.assert_allclose(data.bar_humidity, 0.8)
    assert data.sizes["bar"] == 2  # one below each face, though only half the slab is solved
    np.testing.assert_allclose(data.bar_chloride[-1], 0.5 * erfc(20 / np.sqrt(60 * D)), rtol=0.005)
    assert (data.bar_chloride.units, float(data.threshold)) == ("% cement", pytest.approx(0.1))


def test_fields_cover_the_whole_section_and_follow_the_corner_solution():
    data = chlorfem.run(FICK, {"section": SQUARE | {"cover": "40 mm"}, "life": "10 year"}).data
    across = [erf(np.minimum(at, 500 - at) / (2 * np.sqrt(10 * D))) for at in (data.x, data.y)]
    exact = 20 * (1 - across[0] * across[1])
    np.testing.assert_allclose(data.field_free_chloride.sel(field_time=10), exact, atol=0.2)
    assert (np.ptp(data.x.values), np.ptp(data.y.values), data.sizes["bar"]) == (500, 500, 8)


def test_verify_reports_the_difference_from_a_run_twice_as_fine(slab):
    finer = chlorfem.run(FICK, {"refinement": 2}).summary["initiation_years"]
    verify = slab.summary["verify"]
    assert verify["initiation_years"] == pytest.approx(finer, rel=1e-3)
    assert verify["passed"] and 0 < verify["difference"] < verify["tolerance"] == 0.005


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda record: {"initiation": record.initiation * 1.02}, "more than the 0.5 % allowed"),
        (lambda record: {"repairs": record.repairs[:-1]}, "the number of repairs differs"),
        (lambda record: {"initiation": None}, "corrosion does not start"),
    ],
)
def test_verify_warns_when_the_finer_run_disagrees(monkeypatch, change, words):
    solve = Control.record

    def disagreeing(control, refinement):
        record = solve(control, refinement)
        return dataclasses.replace(record, **change(record)) if refinement == 2 else record

    monkeypatch.setattr(Control, "record", disagreeing)
    results = chlorfem.run(FICK, REPAIRED, verify=True)
    assert not results.summary["verify"]["passed"]
    assert words in repr(results) and "Verified" not in repr(results)


def test_a_finer_run_past_the_limits_is_refused_before_any_solving(no_solving):
    with pytest.raises(chlorfem.InputError, match=r"refinement.*--verify"):
        chlorfem.run(FICK, {"refinement": 40}, verify=True)


def test_an_unusable_folder_is_refused_before_any_solving(no_solving, tmp_path):
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(chlorfem.InputError, match=r"report\.html"):
        chlorfem.run(FICK, out=tmp_path)


def test_a_case_changed_behind_the_loader_is_refused(no_solving):
    with pytest.raises(chlorfem.InputError, match="load_case"):
        chlorfem.run(chlorfem.load_case(FICK).model_copy(update={"life": 1e8}))


def test_progress_rises_once_to_the_end_across_both_runs():
    told = []
    chlorfem.run(FICK, verify=True, progress=told.append)
    assert told == sorted(told) and told[-1] == pytest.approx(1)


def test_saved_results_open_as_they_were(tmp_path):
    results = chlorfem.run(FICK, REPAIRED, out=tmp_path / "a")
    opened = chlorfem.open_results(chlorfem.open_results(tmp_path / "a").save(tmp_path / "b"))
    assert opened.summary == results.summary
    assert repr(opened) == repr(results)
    xarray.testing.assert_identical(xarray.load_dataset(tmp_path / "b/results.nc"), results.data)
    repairs = pd.read_csv(tmp_path / "b/repairs.csv")
    assert list(repairs.time_years) == pytest.approx(results.summary["repair_years"])
    assert all(index.is_unique for index in opened.data.indexes.values())
    after = opened.data.profile_total_chloride[opened.data.profile_event == "after repair"]
    assert after.sel(depth=40).values.tolist() == [0] * len(repairs)


@pytest.mark.parametrize(("summary", "words"), [("{", "damaged"), ('{"format": 2}', "Upgrade")])
def test_a_folder_that_cannot_be_opened_says_why(tmp_path, summary, words):
    with pytest.raises(chlorfem.InputError, match=r"no summary\.json"):
        chlorfem.open_results(tmp_path)
    (tmp_path / "summary.json").write_text(summary)
    with pytest.raises(chlorfem.InputError, match=words):
        chlorfem.open_results(tmp_path)


def test_the_resolved_case_runs_again_once_its_inputs_are_gone(tmp_path):
    weather = Path(shutil.copy(Path(pvlib.__file__).parent / "data/12839.tm2", tmp_path))
    changes = {"exposure.weather": weather, "life": "2 year", "section.cover": "10 mm"}
    changes |= {"materials.c.chloride.activation_energy": "40 kJ/mol", "refinement": np.float64(1)}
    first = chlorfem.run(FICK, changes, out=tmp_path / "first").summary
    weather.unlink()
    moved = (tmp_path / "first").rename(tmp_path / "moved")
    chlorfem.run(moved / "resolved.toml", out=moved)
    again = json.loads((moved / "summary.json").read_text())
    assert again["initiation_years"] == first["initiation_years"] > 0
    assert f"chlorfem {chlorfem.__version__}" in (moved / "resolved.toml").read_text()


def test_a_law_from_python_is_saved_by_name_and_never_silently_dropped(tmp_path):
    def halved(humidity, temperature, water):
        return 0.5

    changes = {"materials.c.chloride.factor": halved, "life": "70 year"}
    results = chlorfem.run(FICK, changes, out=tmp_path)
    assert results.summary["initiation_years"] == pytest.approx(2 * INITIATION, rel=0.005)
    with pytest.raises(chlorfem.InputError, match='the file that defines "halved"'):
        chlorfem.check(tmp_path / "resolved.toml")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (REPAIRED | {"life": "5 year"}, "Corrosion does not start within 5 years."),
        (REPAIRED | {"repair.depth": "10 mm"}, "Repair 1 is not effective"),
        ({"initial.chloride": "0.2 % cement"}, "Corrosion starts immediately."),
        ({"exposure.chloride": "0 g/L"}, "peaks at 0 % of the chloride threshold"),
    ],
)
def test_the_report_leads_with_an_unusual_outcome(changes, words):
    html = chlorfem.run(FICK, {"section": SQUARE | {"cover": "40 mm"}} | changes)._repr_html_()
    assert html.index(words) < html.index("<img")


def test_two_hundred_repairs_are_given_in_a_sentence():
    changes = {"life": "100.5 year", "repair.every": "0.5 year", "repair.depth": "60 mm"}
    results = chlorfem.run(FICK, changes | {"refinement": 0.25})
    assert "200 repairs, from year 0.5 to year 100, 0.5 years apart." in repr(results)
