"""Comparisons from case files to the ranking."""

import csv
import json

import pytest
from example_cases import EXAMPLES, example

import chlorfem
from chlorfem.cli import main

SLAB = EXAMPLES / "slab-repairs.toml"
DEPTHS = {"repair.behind_cover": ["0 mm", "20 mm"]}


def test_the_thesis_column_gives_its_schedules_and_its_ranking():
    sizes = {"area": "400 m^2", "interest": 0, "inflation": 0, "count": "fractional"}
    column = example("column-repairs", {"exposure.chloride": "5.21 g/L", "impacts": sizes})
    uniform = chlorfem.load_case(column, {"repair.shape": "uniform"})
    deeper = chlorfem.load_case(uniform, {"repair.behind_cover": "10 mm"})
    cases = {"OCR1": uniform, "OCR2": deeper, "CCR3": column}
    summary = chlorfem.compare(cases, whole_years=True).summary
    schedules = [each["repair_years"] for each in summary["alternatives"]]
    assert schedules == [list(range(13, 75, interval)) for interval in (11, 12, 13)]  # Table 4.3
    assert summary["ranking"] == ["CCR3", "OCR2", "OCR1"]
    assert summary["alternatives"][0]["cost"] == pytest.approx(400 * 323 * (1 + 62 / 11))


def test_the_command_ranks_a_grid_and_leaves_out_what_has_no_plan(tmp_path):
    arguments = ["compare", str(SLAB), "--vary", "repair.depth=1 mm,50 mm,60 mm", "--out"]
    with pytest.raises(SystemExit) as stop:
        main([*arguments, str(tmp_path), "--weights", "0,0,3", "--set", "life=50 year"])
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert stop.value.code == 0 and summary["ranking"] == ["depth 50 mm", "depth 60 mm"]
    assert summary["warnings"][0].startswith('"depth 1 mm" is not ranked')
    with (tmp_path / "alternatives.csv").open(encoding="utf-8-sig") as file:
        assert [row["waste_m3"] for row in csv.DictReader(file)] == ["", "0.13", "0.156"]
    assert chlorfem.load_case(tmp_path / "resolved-3.toml").repair.depth == pytest.approx(0.06)
    assert float(chlorfem.open_results(tmp_path).data.q.sel(alternative="depth 50 mm")) == 0


def test_the_same_case_twice_is_a_tie():
    summary = chlorfem.compare([SLAB, SLAB]).summary
    assert [each["rank"] for each in summary["alternatives"]] == [1, 1]
    assert len(summary["compromise"]) == 2 and "tie" in summary["answer"][0]


def test_no_alternative_with_a_plan_gives_an_empty_ranking(tmp_path):
    vary = {"section.cover": ["40 mm", "50 mm"]}
    summary = chlorfem.compare(SLAB, {"repair": None}, vary=vary, out=tmp_path).summary
    assert summary["ranking"] == [] and summary["answer"][0].startswith("No alternative")


def test_an_uncertain_price_gives_the_probability_of_ranking_first():
    key = "impacts.materials.opc.cost_factor"
    scatter = {"distribution": "uniform", "lower": 0.7, "upper": 1.7}
    unsure = example("slab-repairs", {key: 1.2, f'uncertain."{key}"': scatter})
    summary = chlorfem.compare({"known": SLAB, "unsure": unsure}).summary
    shares = [each["first_share"] for each in summary["alternatives"]]
    assert shares == pytest.approx([0.7, 0.3], abs=1e-3)


@pytest.mark.parametrize(
    ("cases", "options", "words"),
    [
        (SLAB, {}, "nothing to compare"),
        (SLAB, {"vary": DEPTHS, "weights": [1, -1, 1]}, "--weights"),
        (SLAB, {"vary": DEPTHS, "weights": [0, 0, 0]}, "--weights"),
        (SLAB, {"vary": {"life": ["50 year", "60 year"]}}, "same analysis period"),
        (SLAB, {"vary": {"repair.shape": ["uniform", "circular"]}}, 'alternative "circular"'),
        (SLAB, {"vary": {"section.cover": [f"{n} mm" for n in range(200)]}}, "limit is 100"),
    ],
)
def test_what_cannot_be_compared_is_refused(cases, options, words):
    with pytest.raises(chlorfem.InputError, match=words):
        chlorfem.compare(cases, **options)
