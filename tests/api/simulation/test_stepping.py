"""Advancing, reading and changing a simulation, against closed forms."""

import numpy as np
import pytest
from example_cases import ENGINES, EXAMPLES, example, plain_case
from scipy.optimize import brentq
from stepped_cases import INITIATION, SLOW, free, repairable, years

import chlorfem
from chlorfem import InputError, Simulation
from chlorfem.constants import YEAR

NO_SALT = {"chloride": "0 kg/m^3 solution"}


@pytest.mark.parametrize("engine", ENGINES)
def test_every_field_follows_the_closed_form_with_linear_binding(engine):
    case = plain_case(materials__c__chloride__binding={"law": "linear", "alpha": 0.3})
    with Simulation(case, engine=engine) as sim:
        sim.advance("4 year")
        sim.advance("40 year")
        exact = free(0.02, 40 / 4)  # binding of three times the pore water slows it fourfold
        expected = {
            "free_chloride": exact,
            "bound_chloride": 0.3 * exact,
            "total_chloride": 0.4 * exact,
            "threshold_ratio": exact / 2,
            "water": 0.1,
            "humidity": 1.0,
            "temperature": 293.15,
        }
        found = {name: sim.at(name, x="20 mm") for name in expected}
        assert (years(sim), sim.finished, sim.engine) == (40, False, engine)
    assert found == pytest.approx(expected, rel=3e-3)
    assert {type(each) for each in found.values()} == {float}


def test_points_are_text_or_metres_alone_or_many_and_anywhere_in_a_symmetric_section():
    square = {"shape": "rectangle", "width": "500 mm", "height": "500 mm", "cover": "50 mm"}
    with Simulation(plain_case(section=square | {"material": "c"})) as sim:
        sim.advance("20 year")
        corner = 10 - (10 - free(0.03, 20)) * (10 - free(0.04, 20)) / 10
        found = sim.at("free_chloride", x=["3 cm", 0.47, 0.04], y=np.array([0.04, 0.46, 0.47]))
        assert found == pytest.approx([corner] * 3, rel=0.01)
        assert sim.at("free_chloride", 0.03, "40 mm") == found[0]


@pytest.mark.parametrize("seed", range(4))
def test_stops_at_random_times_leave_the_closed_form(seed):
    random = np.random.default_rng(seed)
    with Simulation(plain_case()) as sim:
        for stop in np.sort(random.uniform(0, 20, random.integers(1, 60))):
            sim.advance(stop * YEAR)
            sim.advance(sim.time + 10 ** random.uniform(-4, 5))
        assert sim.advance("initiation")
        assert years(sim) == pytest.approx(INITIATION, rel=0.005)


def test_it_stops_at_the_time_or_the_event_whichever_is_first():
    with Simulation(plain_case(corrosion__propagation="6 year")) as sim:
        assert (sim.advance("10 year", event="initiation"), years(sim)) == (False, 10)
        assert sim.advance("40 year", event="initiation")
        assert years(sim) == pytest.approx(INITIATION, rel=0.005)
        started = years(sim)
        assert sim.advance("cracking")
        assert years(sim) == pytest.approx(started + 6)
        assert (sim.advance("initiation"), years(sim), sim.finished) == (False, 50, True)


def test_a_stop_at_initiation_comes_before_the_repair_of_the_case_and_one_at_the_repair_after_it():
    with Simulation(repairable("initiation")) as sim:
        for count in (1, 2):
            assert sim.advance("initiation")
            assert sim.at("threshold_ratio", x="50 mm") == pytest.approx(1, abs=1e-3)
            assert sim.advance("repair")
            assert sim.at("threshold_ratio", x="50 mm") == 0
            assert years(sim) == pytest.approx(count * INITIATION, rel=0.005)


def test_an_initiation_that_was_passed_is_not_an_event_again():
    with Simulation(repairable(["30 year", "70 year"])) as sim:
        sim.advance("60 year")
        assert sim.advance("initiation")
        assert years(sim) == pytest.approx(70 + INITIATION, rel=0.002)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_repair_in_a_concrete_half_as_permeable_lasts_twice_as_long(engine):
    with Simulation(repairable(materials__slow=SLOW), engine=engine) as sim:
        sim.advance("10 year")
        sim.repair("slow")
        assert sim.advance("initiation")
        assert years(sim) - 10 == pytest.approx(2 * INITIATION, rel=0.005)
        assert sim.materials == {"c": (sim.regions["kept"],), "slow": (sim.regions["repaired"],)}


@pytest.mark.parametrize("engine", ENGINES)
def test_a_change_of_surface_chloride_follows_superposition(engine):
    with Simulation(plain_case(), engine=engine) as sim:
        sim.advance("10 year")
        sim.expose({"chloride": "30 kg/m^3 solution"})
        assert sim.advance("initiation")
        exact = brentq(lambda t: free(0.05, t) + 2 * free(0.05, t - 10) - 2, 10.1, 50)
        assert years(sim) == pytest.approx(exact, rel=0.005)
        sim.advance("20 year")
        sim.expose({"exposure.chloride": NO_SALT["chloride"]})
        sim.advance("30 year")
        exact = free(0.03, 30) + 2 * free(0.03, 20) - 3 * free(0.03, 10)
        assert sim.at("free_chloride", x=0.03) == pytest.approx(exact, rel=0.005)


def test_a_face_that_gets_no_more_salt_keeps_the_chloride_that_it_has():
    depths = np.linspace(0, 0.3, 1201)
    with Simulation(plain_case()) as sim:
        sim.advance("10 year")
        sim.expose({"kind": "air", "chloride": None})
        sim.advance()
        held = np.trapezoid(sim.at("total_chloride", x=depths), depths)
    assert held == pytest.approx(0.1 * 10 * 2 * np.sqrt(1e-12 * 10 * YEAR / np.pi), rel=0.005)


@pytest.mark.parametrize("engine", ENGINES)
def test_new_air_reaches_the_inside_of_a_slab_with_heat_and_moisture(engine):
    air = {"exposure.temperature": "10 degC", "exposure.humidity": 0.8, "life": "1 year"}
    with Simulation(example("slab-weather", air), engine=engine) as sim:
        sim.advance("30 day")
        sim.expose({"temperature": "45 degC"})
        assert sim.at("temperature", x="200 mm") == pytest.approx(283.15, abs=0.01)
        sim.advance("60 day")
        assert sim.at("temperature", x="200 mm") == pytest.approx(318.15, abs=0.01)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda sim: sim.advance("5 year"), "already at 10 years"),
        (lambda sim: sim.advance("101 year"), "ends at 100 years"),
        (lambda sim: sim.advance(20), 'as in "20 year"'),
        (lambda sim: sim.advance("20 mm"), "wrong kind of unit"),
        (lambda sim: sim.advance(float("nan")), "until"),
        (lambda sim: sim.advance("initation"), 'Did you mean "initiation"'),
        (lambda sim: sim.advance("cracking"), "never cracks"),
        (lambda sim: sim.at("chloride", x=0.02), '"free_chloride" or "total_chloride"'),
        (lambda sim: sim.at("humidty", x=0.02), 'Did you mean "humidity"'),
        (lambda sim: sim.at("water", x=20), "outside the concrete"),
        (lambda sim: sim.at("water", x=0.02, y=0.02), "given by x"),
        (lambda sim: sim.at("water"), "given by x"),
        (lambda sim: sim.repair("concrete"), "there is no material"),
        (lambda sim: sim.expose("air"), "needs a dictionary"),
        (lambda sim: sim.expose({"section.cover": "60 mm"}), "Only the exposure can"),
        (lambda sim: sim.expose({"chloride": "3 mm"}), "exposure.chloride"),
        (lambda sim: sim.expose({"convection": "9 mm"}), "cannot change"),
        (lambda sim: sim.expose({"faces.top.kind": "air"}), '"symmetry": False'),
        (lambda sim: sim.function("water"), 'engine="dolfinx"'),
    ],
)
def test_a_bad_call_is_explained_and_changes_nothing(call, words):
    with Simulation(repairable()) as sim:
        sim.advance("10 year")
        with pytest.raises(InputError, match=words):
            call(sim)
        assert sim.advance("initiation")
        assert years(sim) == pytest.approx(INITIATION, rel=0.005)


def test_a_repair_needs_a_region_and_time_left():
    with Simulation(plain_case()) as sim, pytest.raises(InputError, match="no region to repair"):
        sim.repair()
    with Simulation(EXAMPLES / "slab-repairs.toml", {"life": "5 year"}) as sim:
        sim.advance()
        with pytest.raises(InputError, match="of 5 years has ended"):
            sim.repair()
    with pytest.raises(chlorfem.ChlorfemError, match="closed"):
        sim.advance()


def test_after_an_interruption_only_a_saved_state_lets_it_go_on(tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    with Simulation(plain_case()) as sim:
        saved = sim.save(tmp_path / "start")
        with pytest.raises(KeyboardInterrupt):
            sim.advance(progress=interrupt)
        for call in (sim.advance, sim.results, lambda: sim.at("water", 0.02)):
            with pytest.raises(chlorfem.ChlorfemError, match="stopped midway by KeyboardInterrupt"):
                call()
        sim.restore(saved)
        sim.advance("initiation")
        assert years(sim) == pytest.approx(INITIATION, rel=0.005)
