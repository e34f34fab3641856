"""Flint's wall: its laws, an independent solution of its transport, and the command."""

import json
import math

import pytest
from assess_cases import HILO, small_case
from scipy import stats

import chlorfem
from chlorfem import InputError
from chlorfem.cli import main
from chlorfem.transport.materials import build_concrete

ALONE = {"assess.exposure.values": ["2.4 K"], "assess.exposure.distribution": "2.4 K"}


def test_the_laws_are_those_of_the_papers_appendix():
    concrete = build_concrete("opc", chlorfem.load_case(HILO).materials["opc"])
    suction = -1000 * 8.314 * 296 / 0.018 * math.log(0.735)
    curves = ((0.462, 2.4e-8, 2.34), (0.574, 2.5e-7, 2.68))
    water = 0.116 * sum(share / (1 + (a * suction) ** n) ** (1 - 1 / n) for share, a, n in curves)
    assert concrete.moisture.water(0.735, 296.0) == pytest.approx(water, rel=1e-4)
    free = 2 * 0.035453 / water  # 2 mol in a m³ of concrete
    expected = 1 / (1 + 4 / (water * (1 + 3.3 * 2) ** 2))
    assert concrete.chloride.concentration_factor(free, water) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("chloride.binding", {"law": "linear", "alpha": 0.1}),
        ("moisture.isotherm.curves", [{"weight": 0.5, "a": "1e-8 1/Pa", "n": 2}]),
    ],
)
def test_binding_twice_and_half_an_isotherm_are_refused(key, value):
    with pytest.raises(InputError) as caught:
        chlorfem.load_case(HILO, {f"materials.opc.{key}": value})
    assert caught.value.key == f"materials.opc.{key}"


def test_the_unrepaired_wall_matches_an_independent_solution():
    """That solution (Eq. A.1, 2.4 K) gives 0.31 % in 2030 and a probability of 0.81 by 2080."""
    bare = {"exposure.noise": None, "assess.inspections": None, "assess.monte_carlo": 0}
    data = chlorfem.assess(HILO, ALONE | bare, n=50, workers=1).data
    assert data.chloride.sel(quantile=0.5, time=20) == pytest.approx(0.31, abs=0.02)
    assert data.initiated.sel(time=70) == pytest.approx(0.81, abs=0.04)
    threshold = stats.lognorm(math.log(17 / 16) ** 0.5, scale=0.4 / (17 / 16) ** 0.5)
    peak = float(data.chloride.sel(quantile=0.5, time=70))
    assert data.initiated.sel(time=70) == pytest.approx(threshold.cdf(peak), abs=0.02)


def test_the_case_serves_run_and_sample_too():
    assert chlorfem.run(HILO).summary["repair_years"] == []
    assert chlorfem.sample(HILO, n=4, workers=1).summary["failed"] == 0


def test_the_number_of_workers_changes_nothing():
    overrides = ALONE | {"assess.monte_carlo": 10, "assess.inspections.special.detection": 0.5}
    one, two = (chlorfem.assess(HILO, overrides, n=20, workers=count) for count in (1, 2))
    assert one.data.equals(two.data)


def command(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["assess", *map(str, arguments)])
    return stop.value.code


def test_the_command_writes_each_stage_and_updates_from_its_folder(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    settings = ("--set", "assess.monte_carlo=3", "--set", "title=<b>$x^$</b>")
    assert command(HILO, "-n", 2, "--seed", 4, *settings, "--out", "wall") == 0
    summary = json.loads((tmp_path / "wall/summary.json").read_text())
    assert (summary["lives"], summary["monte_carlo_lives"], summary["seed"]) == (20, 3, 4)
    assert summary["cost_mean"] > 0 < summary["downtime_mean_months"]
    report = (tmp_path / "wall/report.html").read_text()
    assert all(f"Stage {stage}" in report for stage in ("1", "2a", "2b", "3"))
    assert "<b>$x" not in report
    assert command("wall", "--given", "3 K") == 0
    assert "no transport was solved" in capsys.readouterr().out
    assert chlorfem.open_results("out/wall-update").summary["reused"]
    assert command(HILO, "--reuse", "wall") == 2
    assert "differs from the case of the saved simulations" in capsys.readouterr().err
    assert command(HILO, "--set", "assess.rules.1.do=protect") == 2
    assert 'assess.rules.1.do: there is no action "protect"' in capsys.readouterr().err


def test_what_is_no_assessment_is_refused(tmp_path):
    with pytest.raises(InputError, match="assess: is missing"):
        chlorfem.assess(small_case({"assess": None}))
    with pytest.raises(InputError, match=r"has no summary\.json"):
        chlorfem.assess(tmp_path)
    with pytest.raises(InputError, match="does not hold the results"):
        chlorfem.assess(small_case(), reuse=chlorfem.run(small_case()))
