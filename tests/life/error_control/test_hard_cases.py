"""Cases on which fixed rules for the mesh and the steps go wrong."""

from pathlib import Path

import pytest
from exact_solutions import draw

import chlorfem

CASES = Path(__file__).parent / "cases"


def run(name, overrides=None):
    return chlorfem.run(CASES / f"{name}.toml", overrides).summary


@pytest.mark.parametrize(
    ("name", "years"),
    [
        ("age-zero", 50.16),  # erfc, with the integral of D
        ("late-salt", 42.64),  # erfc
        ("one-face", 31.99),  # Fourier series
        ("column-ageing", 43.73),  # product of Fourier series
        ("standing-column", 8.184),  # sine series of the initial field
    ],
)
def test_initiation_is_that_of_the_closed_form(name, years):
    summary = run(name)
    assert summary["initiation_years"] == pytest.approx(years, rel=0.005)
    assert summary["error_estimate"] <= 0.005 and summary["doubt"] is None


@pytest.mark.parametrize(("ageing", "years"), [("fly-ash", 20.22), ("0.7", 25.58), ("0.8", 40.90)])
def test_a_fitted_case_starts_to_corrode_when_erfc_says(tmp_path, ageing, years):
    case = CASES / "fitted-wall.toml"
    chlorfem.fit(case.with_suffix(".csv"), age="10 year", ageing=ageing, case=case, out=tmp_path)
    (fitted,) = (each for each in tmp_path.glob("*.toml") if each.name != "fragment.toml")
    assert chlorfem.run(fitted).summary["initiation_years"] == pytest.approx(years, rel=0.005)


# These have no closed form. The values are those of plain upwinding, at refinement 4.
def test_water_that_is_drawn_in_carries_its_chloride_no_further_than_on_a_fine_mesh():
    assert run("darcy-immersed")["initiation_years"] == pytest.approx(9.95, rel=0.005)


def test_hourly_darcy_flow_needs_two_repairs_and_not_three():
    summary = run("darcy-hourly")
    assert summary["repair_years"] == pytest.approx([5.5, 14.6], rel=0.03)
    assert summary["error_estimate"] <= 0.03 and summary["doubt"] is None


def test_a_joint_through_a_bar_is_resolved():
    assert run("joint-through-bar")["repair_years"][1] == pytest.approx(68.10, rel=0.005)


def test_a_peak_that_just_misses_the_threshold_is_in_the_headline():
    summary = run("grazing-peak")
    assert summary["initiation_years"] == pytest.approx(2.235, rel=0.005)
    assert summary["doubt"] == "rough" and "very close to the threshold" in summary["answer"][0]
    assert "would start then" in " ".join(summary["warnings"])


@pytest.mark.parametrize("repair", [{}, {"repair.when": "initiation", "repair.depth": "40 mm"}])
def test_a_peak_that_just_passes_it_is_too_even_if_a_repair_cuts_it_off(repair):
    summary = run(
        "grazing-peak", {"corrosion.threshold": "0.398 % cement", "life": "3 year"} | repair
    )
    assert (
        summary["initiation_years"] < 1.7 and "very close to the threshold" in summary["answer"][0]
    )
    assert "would start later" in " ".join(summary["warnings"])


@pytest.mark.parametrize("threshold", [0.38, 0.42])
def test_a_peak_that_is_clear_of_the_threshold_raises_no_doubt(threshold):
    assert run("grazing-peak", {"corrosion.threshold": f"{threshold} % cement"})["doubt"] is None


def test_chloride_that_turns_back_after_too_shallow_a_repair_is_no_peak_near_the_threshold():
    summary = run("late-salt", {"repair.when": "initiation", "repair.depth": "47 mm"})
    assert summary["repair_effective"] == [False] and summary["doubt"] is None


@pytest.mark.parametrize("seed", range(40))
def test_random_cases_meet_the_tolerance_and_know_their_error(seed):
    case, years = draw(seed)
    summary = chlorfem.run(case).summary
    error = abs(summary["initiation_years"] / years - 1)
    assert error <= 0.005 and summary["error_estimate"] <= 0.005
    assert error < 0.001 or error / 3 < summary["error_estimate"] < 3 * error
