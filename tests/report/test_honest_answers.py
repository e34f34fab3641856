"""An answer claims no more than its warnings, its samples and its checks allow."""

import ast
import dataclasses
from pathlib import Path

import pytest
from scipy.special import erfc, erfcinv

import chlorfem
from chlorfem.api.simulation import controlled_runs
from chlorfem.cli import main
from chlorfem.report import doubts
from chlorfem.report.page import Page
from chlorfem.report.text import number, rounded

WALL = {
    "format": 1,
    "life": "60 year",
    "section": {"shape": "slab", "thickness": "400 mm", "cover": "40 mm", "material": "c"},
    "materials": {
        "c": {
            "chloride": {"diffusivity": "1e-12 m^2/s"},
            "moisture": {"law": "ambient", "water_content": 0.1},
        }
    },
    "exposure": {"temperature": "15 degC", "humidity": 0.8, "chloride": "20 g/L"},
    "corrosion": {"threshold": "6 g/L"},
}
SCATTER = {"uncertain": {"exposure.chloride": {"distribution": "lognormal", "cov": 0.2}}}
REPAIRED = {"repair.when": "initiation", "repair.behind_cover": "20 mm"}
LOADED = {
    "corrosion.rate": "2 uA/cm^2",
    "corrosion.pitting": 6,
    "corrosion.cracking": "40 um",
    "capacity": {"concrete_strength": "40 MPa", "steel_strength": "500 MPa"},
    "fatigue": {
        "frequency": ["0 /day", "200 /day"],
        "cyclic_moment": "100 kN m",
        "permanent_moment": "80 kN m",
    },
    "repair": None,
    "life": "40 year",
}


def meshed(folder, cells):
    """The section of a wall with so many even cells across its cover."""
    (folder / "wall.geo").write_text(
        "Point(1) = {0, 0, 0}; Point(2) = {200, 0, 0}; Line(1) = {1, 2};\n"
        f"Transfinite Curve{{1}} = {5 * cells + 1};\n"
        'Physical Curve("c") = {1}; Physical Point("sea") = {1}; Physical Point("back") = {2};\n'
    )
    section = {"shape": "mesh", "file": str(folder / "wall.geo"), "unit": "mm", "material": "c"}
    return {"section": section | {"cover": "40 mm", "sealed": ["back"]}}


def said(results):
    return " ".join(results.summary["answer"])


def test_every_phrase_that_marks_a_doubt_is_one_that_some_warning_uses():
    package = Path(chlorfem.__file__).parent
    texts = "\n".join(
        node.value
        for path in package.rglob("*.py")
        if path != Path(doubts.__file__)
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    )
    texts += doubts.too_many(1, 1)
    phrases = [*doubts.UNTRUSTED.values(), *doubts.ROUGH.values()]
    assert [each for group in phrases for each in group if each not in texts] == []


@pytest.fixture
def no_refining(monkeypatch):
    monkeypatch.setattr(chlorfem.limits, "REFINEMENT", 1)


@pytest.mark.parametrize("cells", [1, 5])
def test_a_coarse_mesh_of_ones_own_is_refined_until_it_gives_erfc(tmp_path, cells):
    summary = chlorfem.run(WALL, meshed(tmp_path, cells)).summary
    years = (0.04 / (2 * erfcinv(6 / 20))) ** 2 / 1e-12 / (365.25 * 86400)
    assert summary["initiation_years"] == pytest.approx(years, rel=0.005)
    assert summary["doubt"] is None and summary["refinement"] * cells >= 7


@pytest.mark.usefixtures("no_refining")
@pytest.mark.parametrize(("cells", "doubt"), [(1, "untrusted"), (5, "rough"), (12, "rough")])
def test_one_that_cannot_be_refined_is_judged_by_its_cells_across_the_cover(tmp_path, cells, doubt):
    summary = chlorfem.run(WALL, meshed(tmp_path, cells)).summary
    assert summary["doubt"] == doubt
    assert ("too coarse" in summary["answer"][0]) == (cells < 7)
    assert summary["error_estimate"] is None and "could not be measured" in str(summary["warnings"])


@pytest.mark.usefixtures("no_refining")
def test_the_headline_warns_of_a_coarse_mesh_wherever_it_is_shown(tmp_path, capsys):
    headline = "Not to be trusted: the mesh is far too coarse. Corrosion starts"
    results = chlorfem.run(WALL, meshed(tmp_path, 1), out=tmp_path / "a")
    opened = chlorfem.open_results(tmp_path / "a")
    with pytest.raises(SystemExit):
        main(["run", str(tmp_path / "a/resolved.toml"), "--out", str(tmp_path / "b")])
    assert headline in capsys.readouterr().out and headline in repr(opened)
    report = (tmp_path / "a/report.html").read_text("utf-8")
    for html in (report, results._repr_html_(), opened._repr_html_()):
        assert f'<div class="answer untrusted">\n<p>{headline}' in html


@pytest.mark.usefixtures("no_refining")
def test_samples_and_plans_on_a_coarse_mesh_are_untrusted_but_not_its_picture(tmp_path):
    coarse = meshed(tmp_path, 1) | SCATTER
    assert chlorfem.sample(WALL, coarse, n=4, workers=1).summary["doubt"] == "untrusted"
    assert chlorfem.plan(WALL, coarse, n=16, workers=1).summary["doubt"] == "untrusted"
    assert chlorfem.mesh(WALL, coarse).summary["doubt"] is None


@pytest.mark.parametrize(("count", "doubt"), [(3, "rough"), (128, None)])
def test_a_handful_of_samples_is_only_a_rough_guide(count, doubt):
    results = chlorfem.sample(WALL, SCATTER | REPAIRED, n=count, workers=1)
    assert results.summary["doubt"] == doubt
    assert "(95 % confidence interval" in results.summary["answer"][0]


@pytest.mark.parametrize(("failed", "doubt"), [(5, None), (6, "untrusted")])
def test_failures_undermine_an_answer_once_they_pass_a_twentieth(failed, doubt):
    warning = f"Some failed{doubts.too_many(failed, 100)}."
    assert doubts.with_doubts(Page("", ["It is 3."], [warning])).doubt == doubt


def test_a_run_says_that_it_has_no_margin_and_why_a_repair_is_late():
    seen = {"age": "40 year", "found": "corrosion", "error": 0.1}
    results = chlorfem.run(WALL, SCATTER | REPAIRED | {"observations.inspections": [seen]})
    assert "the observations are not used" in results.summary["answer"][0]
    assert "no safety margin" in said(results) and "last observation, at 40 years" in said(results)


def test_an_update_gives_a_confidence_interval_and_applies_to_one_location():
    seen = {"age": "22 year", "found": "no corrosion", "error": 0.3}
    changes = SCATTER | {"observations": {"inspections": [seen], "draws": 512}}
    results = chlorfem.sample(WALL, changes, n=16, workers=1)
    assert "already started" in results.summary["answer"][1]
    assert "(95 % confidence interval" in results.summary["answer"][
        1
    ] and "the location observed" in said(results)


@pytest.fixture(scope="module")
def beam(tmp_path_factory):
    return chlorfem.load_case(chlorfem.new("beam", tmp_path_factory.mktemp("beam")), LOADED)


def test_verify_sets_capacity_and_fatigue_beside_those_of_a_finer_run(beam):
    results, finer = chlorfem.run(beam, verify=True), chlorfem.run(beam, {"refinement": 2}).summary
    rows = {row[0]: float(row[2]) for row in results._page.sections[-1].blocks[0].rows}
    expected = {
        "First crack (years)": finer["cracking_years"],
        "Loss of radius (mm)": finer["radius_loss_mm"],
        "Sagging capacity at the end (kN m)": finer["moment_capacity_knm"]["end"],
        "Failure at 200 cycles a day (years)": finer["fatigue"]["lives"][1]["life_years"],
    }
    # A run of its own also stops at round years, so its steps are not quite the same.
    assert {name: rows[name] for name in expected} == pytest.approx(expected, rel=1e-3)
    assert results.summary["verify"]["passed"] and results.summary["doubt"] is None


@pytest.mark.parametrize(
    ("key", "change", "doubt"),
    [
        ("moment_capacity_knm", lambda was: was | {"end": 0.98 * was["end"]}, "rough"),
        ("moment_capacity_knm", lambda was: was | {"end": 0.8 * was["end"]}, "untrusted"),
        (
            "fatigue",
            lambda was: {"lives": [x | {"life_years": None} for x in was["lives"]]},
            "rough",
        ),
    ],
)
def test_verify_fails_when_only_capacity_or_fatigue_differs(beam, monkeypatch, key, change, doubt):
    structure_part = controlled_runs.structure_part

    def differing(case, record):
        part = structure_part(case, record)
        changed = dataclasses.replace(part, summary=part.summary | {key: change(part.summary[key])})
        return changed if case.refinement == 2 else part

    monkeypatch.setattr(controlled_runs, "structure_part", differing)
    summary = chlorfem.run(beam, verify=True).summary
    assert not summary["verify"]["passed"] and summary["doubt"] == doubt


@pytest.mark.parametrize(("prices", "told"), [({}, True), ({"impacts.cost_per_m2": 500}, False)])
def test_a_plan_says_when_its_prices_are_not_the_users(prices, told):
    results = chlorfem.plan(WALL, REPAIRED | prices, least_cover=False)
    assert ("The prices are defaults" in said(results)) == told
    assert "no input is uncertain" in results.summary["answer"][0]


def test_one_plan_of_two_is_never_said_to_have_an_acceptable_advantage():
    results = chlorfem.compare(WALL, REPAIRED, vary={"repair.behind_cover": ["20 mm", "21 mm"]})
    assert "an acceptable advantage" not in said(
        results
    ) and 'Next is "behind_cover 21 mm"' in said(results)


def test_an_assessment_gives_its_sampling_error_and_names_a_certain_exposure():
    stages = {
        "exposure": {
            "key": "exposure.temperature",
            "values": ["12 degC", "16 degC"],
            "distribution": {"distribution": "uniform", "lower": "12 degC", "upper": "16 degC"},
        },
        "inspections": {"main": {"every": "3 year", "sees": "corrosion"}},
        "actions": {"patch": {"kind": "patch", "material": "c"}},
        "rules": [{"damage": True, "do": "patch"}, {"do": "nothing"}],
        "impacts": {"cost": {"unit": "EUR", "first": {"patch": 9000}}},
        "monte_carlo": 0,
    }
    changes = SCATTER | REPAIRED | {"repair.when": [], "assess": stages}
    results = chlorfem.assess(WALL, changes, n=8, workers=1)
    assert "standard error" in results.summary["answer"][0] and "no uncertainty" not in said(
        results
    )
    assert results.summary["doubt"] == "rough"
    assert "15 °C, with no uncertainty" in said(
        chlorfem.assess(WALL, changes, n=8, reuse=results, given="15 degC")
    )


@pytest.mark.parametrize(
    ("lengths", "words", "doubt"),
    [
        ([30], "Their 90 % confidence intervals are", None),
        ([30, 36], "the cores give 7.13e-13 to 1.03e-12 m²/s", None),  # length² / (4 t)
        ([20, 50], "the cores disagree", "rough"),
    ],
)
def test_a_fit_gives_its_spread_beside_its_figures(tmp_path, lengths, words, doubt):
    rows = [f"C{size},{x},{2 * erfc(x / size):.5f}" for size in lengths for x in range(5, 45, 5)]
    (tmp_path / "c.csv").write_text("\n".join(["Core,Depth (mm),Chloride (% cement)", *rows]))
    results = chlorfem.fit(tmp_path / "c.csv", age="10 year")
    assert words in said(results) and results.summary["doubt"] == doubt


def test_numbers_show_no_false_digits_and_no_negative_zero():
    assert [rounded(95237), rounded(0.74441), number(-0.0)] == ["95,200", "0.744", "0"]
