"""The replay of a periodic year, against solving every year."""

import pytest
from small_models import needs_dolfinx

import chlorfem
from chlorfem.physics import Term
from chlorfem.transport import cycle

pytestmark = needs_dolfinx
SEASONS = {
    "life": "12 year",
    "section.thickness": "60 mm",
    "section.cover": "25 mm",
    "materials.opc.moisture.diffusivity": "3e-9 m^2/s",
    "exposure.weather": None,
    "exposure.temperature": {"mean": "15 degC", "amplitudes": ["8 K"], "phases": [0.5]},
    "exposure.humidity": {"mean": 0.8, "amplitudes": [0.1], "phases": [2.0]},
    "repair": {"when": ["6 year"], "depth": "20 mm", "material": "opc"},
}


def final_state(monkeypatch, physics=None):
    """Chloride and humidity at some depths, and the years that had a replayed step."""
    years, rows_at = set(), cycle.rows_at

    def noted(stored, time):
        years.add(int(time / 31_557_600))
        return rows_at(stored, time)

    case = "examples/slab-weather.toml"
    with (
        monkeypatch.context() as patch,
        chlorfem.Simulation(case, SEASONS, engine="dolfinx", physics=physics) as sim,
    ):
        patch.setattr(cycle, "rows_at", noted)
        sim.advance()
        depths = [0.005, 0.015, 0.025]
        return [*sim.at("total_chloride", x=depths), *sim.at("humidity", x=depths)], years


@pytest.mark.parametrize(
    "physics", [None, Term("chloride", source=lambda u: -1e-9 * u.water * u.free_chloride)]
)
def test_the_replay_gives_what_solving_does_and_resumes_after_a_repair(physics, monkeypatch):
    replayed, years = final_state(monkeypatch, physics)
    monkeypatch.setattr(cycle, "_MOST_BYTES", 0)
    solved, none = final_state(monkeypatch, physics)
    assert {5, 11} <= years
    assert not none
    assert replayed == pytest.approx(solved, rel=1e-3)


def test_moisture_that_depends_on_the_time_is_never_replayed(monkeypatch):
    """The leak starts after the seasons have settled."""
    ufl = pytest.importorskip("ufl")
    leak = Term("moisture", source=lambda u: ufl.conditional(u.time > 3e8, 5e-8, 0.0))
    state, years = final_state(monkeypatch, leak)
    assert not years
    assert state[-1] > final_state(monkeypatch)[0][-1] + 0.005
