"""A restored simulation goes on as the saved one does, and no other file passes for a state."""

import os

import numpy as np
import pytest
from example_cases import example, needs_dolfinx, plain_case
from stepped_cases import SLOW, event_years, repairable, years

from chlorfem import InputError, Simulation
from chlorfem.api.simulation import state_file
from chlorfem.constants import YEAR
from chlorfem.life import saved_state
from chlorfem.life.simulator import Simulator
from chlorfem.transport.setup import build_model

RATE = {"rate": {"law": "constant", "current": "1 uA/cm^2"}, "cracking": "0.05 mm"}
CRACKED = {"moment": "120 kN m", "diffusivity_factor": 3}
THIN = {"section.cover": "15 mm", "repair": {"when": "initiation", "depth": "20 mm"}}
CASES = {
    "ageing": lambda: example("slab-repairs"),
    "seasons": lambda: example("slab-life365"),
    "rate": lambda: repairable("cracking", **{f"corrosion__{k}": v for k, v in RATE.items()}),
    "cracks": lambda: example("beam-capacity", {"capacity.cracked": CRACKED, "refinement": 0.4}),
    "weather": lambda: example("slab-weather", THIN | {"life": "6 year"}),
    "tides": lambda: example("slab-tidal", {"life": "40 day"}),
}


def outcome(sim):
    record = sim._simulator.record()
    found = [record.times, record.readings, record.repair_times, [record.steps]]
    found += [each.fields.total for each in record.snapshots]
    if record.corroded:
        found += [record.corroded.radius_loss, record.corroded.cracked]
    if record.observer:
        found += [each.deterioration.steel_dose for each in record.observer.moments]
    return np.concatenate([np.ravel(each) for each in found])


@pytest.mark.parametrize("name", CASES)
def test_a_restored_simulation_takes_the_steps_of_the_one_that_was_saved(name, tmp_path):
    case = CASES[name]()
    with Simulation(case) as first, Simulation(case) as second:
        first.advance(0.53 * case.life)
        second.restore(first.save(tmp_path / "state"))
        first.advance()
        second.advance()
        assert outcome(second) == pytest.approx(outcome(first), rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_a_save_and_restore_after_any_action_changes_no_year(seed, tmp_path):
    random, case = np.random.default_rng(seed), repairable("initiation", materials__slow=SLOW)
    actions = [
        lambda sim: sim.advance(min(sim.time + case.life / 9, case.life)),
        lambda sim: sim.advance("initiation"),
        lambda sim: sim.advance("repair"),
        lambda sim: sim.finished or sim.repair("slow"),
        lambda sim: sim.finished or sim.expose({"chloride": f"{12 + seed} kg/m^3 solution"}),
    ]
    plain, restored = Simulation(case), Simulation(case)
    for place in (*random.integers(len(actions), size=6), 0):
        actions[place](plain)
        actions[place](restored)
        saved, restored = restored.save(tmp_path / "state"), Simulation(case)
        restored.restore(saved)
    for sim in (plain, restored):
        sim.advance()
    assert event_years(restored) == pytest.approx(event_years(plain), rel=1e-9)


def test_times_of_output_before_the_restored_time_are_passed_over():
    case = plain_case()
    model = build_model(case)
    first, second = (Simulator(case, model, times) for times in ([YEAR], [2 * YEAR, 20 * YEAR]))
    first.advance(10 * YEAR)
    saved_state.restore(second, saved_state.state_of(first))
    second.advance(21 * YEAR)
    assert [each.time / YEAR for each in second.record().snapshots] == [0, 1, 20]


@needs_dolfinx
@pytest.mark.parametrize("engines", [("compiled", "dolfinx"), ("dolfinx", "compiled")])
def test_heat_moisture_and_chloride_go_on_in_the_other_engine(engines, tmp_path):
    case = example("slab-weather", {"life": "4 day"})
    with Simulation(case, engine=engines[0]) as first, Simulation(case, engine=engines[1]) as other:
        first.advance("2 day")
        other.restore(first.save(tmp_path / "state"))
        for sim in (first, other):
            sim.advance()
        for name in ("temperature", "humidity", "total_chloride"):
            assert other.at(name, "1 mm") == pytest.approx(first.at(name, "1 mm"), rel=1e-3)
        assert other._simulator.record().balance_error < 1e-8


@pytest.fixture
def saved(tmp_path):
    with Simulation(plain_case()) as sim:
        sim.advance("10 year")
        return sim.save(tmp_path / "state.npz")


def test_a_file_that_is_cut_short_or_has_any_byte_changed_is_refused_or_unharmed(saved):
    whole, random = saved.read_bytes(), np.random.default_rng(0)
    with Simulation(plain_case()) as sim:
        sim.restore(saved)
        right, refused = outcome(sim), 0
        for place in random.integers(len(whole), size=40):
            changed = whole[:place] + bytes([whole[place] ^ 0x10]) + whole[place + 1 :]
            for content in (whole[:place], changed):
                saved.write_bytes(content)
                try:
                    sim.restore(saved)
                except InputError as error:
                    assert error.source == str(saved)
                    refused += 1
                assert np.array_equal(outcome(sim), right)
    assert refused > 70


def test_other_files_are_neither_restored_nor_replaced(tmp_path):
    (tmp_path / "case.toml").write_text("format = 1")
    np.savez(tmp_path / "arrays.npz", values=np.ones(3))
    with Simulation(plain_case()) as sim:
        for path in (tmp_path / "case.toml", tmp_path / "arrays.npz", tmp_path):
            for call in (sim.restore, sim.save):
                with pytest.raises(InputError, match="is not a saved simulation"):
                    call(path)
        with pytest.raises(InputError, match="cannot be read"):
            sim.restore(tmp_path / "missing")
        with pytest.raises(InputError, match="cannot be written"):
            sim.save(tmp_path / "case.toml" / "state")
    assert (tmp_path / "case.toml").read_text() == "format = 1"


def test_a_state_of_another_case_is_refused_by_the_key_that_differs(saved):
    other = plain_case(materials__c__chloride__diffusivity="2e-12 m^2/s")
    with Simulation(other) as sim, pytest.raises(InputError, match=r"c\.chloride\.diffusivity"):
        sim.restore(saved)
    with Simulation(plain_case(title="Other", section__cover="5 cm", tolerance="1 %")) as sim:
        sim.restore(saved)
        assert years(sim) == 10


def test_a_law_of_ones_own_must_have_the_same_numbers(tmp_path):
    def binding(slope):
        return plain_case(materials__c__chloride__binding=lambda free: slope * free)

    saved = Simulation(binding(0.1)).save(tmp_path / "state")
    Simulation(binding(0.1)).restore(saved)
    with pytest.raises(InputError, match=r"differs in materials\.c\.chloride\.binding"):
        Simulation(binding(0.2)).restore(saved)


def test_a_state_in_a_newer_format_asks_for_an_upgrade(saved, monkeypatch):
    monkeypatch.setattr(state_file, "FORMAT", 0)
    with Simulation(plain_case()) as sim, pytest.raises(InputError, match="Upgrade chlorfem"):
        sim.restore(saved)


def test_a_save_that_fails_leaves_the_earlier_state_and_nothing_else(saved, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with Simulation(plain_case()) as sim, pytest.raises(InputError, match="No space left"):
        sim.save(saved)
    assert (saved.read_bytes(), list(saved.parent.iterdir())) == (before, [saved])
