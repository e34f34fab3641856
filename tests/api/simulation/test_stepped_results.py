"""The results of a simulation that a script has stepped and changed."""

import pytest
from example_cases import example, plain_case
from scipy.optimize import brentq
from stepped_cases import INITIATION, SLOW, free, repairable, years

import chlorfem
from chlorfem import InputError, Simulation

TIGHT = {"tolerance": "0.02 %"}


@pytest.mark.parametrize("changes", [{}, TIGHT])
def test_a_simulation_advanced_to_the_end_has_the_results_of_run(changes):
    case = example("slab-repairs", changes)
    with Simulation(case) as sim:
        sim.advance()
        stepped = sim.results().summary
    whole = chlorfem.run(case).summary
    for key in whole.keys() - {"solve_seconds", "answer"}:
        assert stepped[key] == whole[key], key


def test_results_midway_claim_no_more_than_was_simulated_and_the_simulation_goes_on(tmp_path):
    with Simulation(repairable("initiation", corrosion__propagation="6 year")) as sim:
        with pytest.raises(InputError, match="Call `advance` first"):
            sim.results()
        sim.advance("12 year")
        results = sim.results(out=tmp_path)
        sim.advance("initiation")
        assert years(sim) == pytest.approx(INITIATION, rel=0.005)
    summary, data = results.summary, chlorfem.open_results(tmp_path).data
    assert summary["answer"][0] == (
        "Corrosion does not start within 12 years. The simulation has covered only 12 years of "
        "100 years."
    )
    assert "The cover does not crack within 12 years." in summary["answer"]
    assert "No repair is needed." not in summary["answer"]
    assert (summary["life_years"], summary["script"]["analysis_period_years"]) == (12, 100)
    last = data.isel(profile_time=-1)
    assert (data.time[-1], last.profile_time) == (12, 12)
    assert last.profile_free_chloride.values == pytest.approx(free(data.depth / 1e3, 12), abs=0.03)


def test_a_finer_repeat_makes_each_repair_at_its_own_event():
    with Simulation(repairable(**TIGHT, materials__slow=SLOW)) as sim:
        while sim.advance("initiation"):
            sim.repair("slow")
        results = sim.results()
    summary = results.summary
    assert summary["repair_years"] == pytest.approx([INITIATION, 3 * INITIATION], rel=3e-4)
    assert summary["refinement"] > 1
    assert summary["error_estimate"] < 2e-4
    assert "come from a repeat at refinement" in str(results)
    assert [each["repair"] for each in summary["script"]["actions"]] == ["slow", "slow"]
    assert not any("no effect" in each for each in summary["warnings"])
    assert not {"repair.depth", "materials.slow"} & {*summary["idle_keys"]}


def test_a_repeat_keeps_a_repair_whose_event_it_has_before_an_earlier_stop():
    with Simulation(repairable(**TIGHT)) as sim:
        sim.advance("initiation")
        own = years(sim)
    for stop in (own - 1e-4, (own + INITIATION) / 2):
        with Simulation(repairable(**TIGHT)) as sim:
            if not sim.advance(f"{stop} year", event="initiation"):
                sim.advance("initiation")
            sim.repair()
            assert sim.results().summary["repair_years"] == pytest.approx([INITIATION], rel=3e-4)


def test_the_error_estimate_of_an_unrefined_simulation_is_near_its_true_error():
    exact = brentq(lambda t: free(0.05, t) + 2 * free(0.05, t - 10) - 2, 10.1, 50)
    with Simulation(plain_case(tolerance="0.01 %")) as sim:
        sim.advance("10 year")
        sim.expose({"chloride": "30 kg/m^3 solution"})
        sim.advance("initiation")
        own, refined = sim.results(refine=False), sim.results(verify=True)
    error = abs(years(sim) / exact - 1)
    assert own.summary["initiation_years"] == years(sim)
    assert error < own.summary["error_estimate"] < 2 * error
    assert "only a rough guide" in own.summary["answer"][0]
    assert "as it was stepped" in str(own)
    assert refined.summary["initiation_years"] == pytest.approx(exact, rel=1e-4)
    assert refined.summary["verify"]["passed"]
    assert "The script changed the exposure after 10 years." in refined.summary["answer"]


def test_a_repair_is_not_lost_if_a_finer_run_never_has_its_event():
    low = TIGHT | {"corrosion__threshold": "0.1 kg/m^3 solution"}
    exact = brentq(lambda t: free(0.05, t) - 0.1, 1, 50)
    with Simulation(repairable(**low, life=f"{0.9995 * exact} year")) as sim:
        assert sim.advance("initiation")
        sim.repair()
        assert sim.results().summary["repair_years"] == [years(sim)]


def test_capacity_midway_is_that_of_a_case_that_ends_then():
    ended = chlorfem.run(example("beam-capacity", {"life": "20 year"})).summary
    with Simulation(example("beam-capacity")) as sim:
        sim.advance("20 year")
        midway = sim.results().summary
    assert midway["moment_capacity_knm"] == pytest.approx(ended["moment_capacity_knm"], rel=2e-3)
    assert ended["moment_capacity_knm"]["end"] < 0.99 * ended["moment_capacity_knm"]["start"]
