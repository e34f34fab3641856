import numpy as np
import pytest
from example_cases import ENGINES, example, plain_case, profile, repair_years, simulate_example
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import erfc

from chlorfem.constants import YEAR
from chlorfem.errors import InputError, SolverError
from chlorfem.life import simulate
from chlorfem.transport.compiled import CompiledEngine
from chlorfem.transport.elements import lumped_volumes
from chlorfem.transport.engine import Marched, Outcome

DENSE = {
    "like": "opc",
    "chloride": {
        "diffusivity": "8e-12 m^2/s",
        "binding": {"law": "freundlich", "alpha": 0.3, "beta": 0.5},
    },
    "moisture": {"water_content": 0.08},
}


@pytest.mark.parametrize("engine", ENGINES)
def test_chloride_left_behind_a_repair_spreads_as_the_method_of_images_says(engine):
    repair = {"when": ["40 year"], "depth": "30 mm"}
    record = simulate(plain_case(engine=engine, repair=repair), snapshots=())
    before, after = (2 * np.sqrt(1e-12 * years * YEAR) for years in (40, 10))

    def exact(x):
        def left(y):
            pair = np.exp(-(((x - y) / after) ** 2)) - np.exp(-(((x + y) / after) ** 2))
            return erfc(y / before) * pair / (after * np.sqrt(np.pi))

        return 10 * (erfc(x / after) + quad(left, 0.03, 0.4)[0])

    depths = [0.01, 0.02, 0.03, 0.05, 0.08]
    assert profile(record, 50, depths) == pytest.approx([exact(x) for x in depths], abs=0.015)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", ["slab-repairs", "column-repairs"])
def test_a_repair_in_another_material_leaves_exactly_the_old_concretes_chloride(name, engine):
    record = simulate_example(
        name, {"engine": engine, "materials.dense": DENSE, "repair.material": "dense"}
    )
    volumes = lumped_volumes(record.model.mesh)
    kept = [not region.replaced for region in record.model.mesh.regions]
    before, after = (
        next(each.fields.total for each in record.snapshots if each.event == f"{side} repair")
        for side in ("before", "after")
    )
    assert (volumes * after).sum() == pytest.approx((volumes * before)[kept].sum(), rel=1e-9)
    assert record.balance_error < 1e-6
    assert min(each.fields.free.min() for each in record.snapshots) >= 0


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    depth=st.floats(5, 150),
    every=st.floats(0.5, 40),
    surface=st.floats(0, 30),
    material=st.sampled_from(["opc", "dense", ["dense", "opc"]]),
)
def test_any_schedule_balances_and_stays_between_zero_and_the_surface(
    depth, every, surface, material
):
    repair = {"every": f"{every} year", "depth": f"{depth} mm", "material": material}
    changes = {"materials.dense": DENSE, "repair": repair, "exposure.chloride": f"{surface} g/L"}
    record = simulate_example("slab-repairs", changes)
    assert repair_years(record) == pytest.approx(np.arange(every, 70 - 1e-9, every).tolist())
    assert record.balance_error < 1e-9
    for each in record.snapshots:
        assert each.fields.free.min() >= 0
        if material == "opc":
            assert each.fields.free.max() <= surface * (1 + 1e-3) + 1e-12


def test_a_repair_of_nearly_everything_starts_the_same_history_again():
    years = repair_years(simulate_example("slab-repairs", {"repair.depth": "195 mm"}))
    assert years[1] == pytest.approx(2 * years[0], rel=0.002)


def test_materials_are_used_in_turn_and_the_last_repeats():
    changes = {"materials.dense": DENSE, "repair.material": ["dense", "opc"]}
    record = simulate_example("slab-repairs", changes | {"repair.every": "20 year"})
    assert [repair.material for repair in record.repairs] == ["dense", "opc", "opc"]


def test_no_repair_falls_at_or_after_the_end_of_the_analysis_period():
    assert repair_years(simulate_example("slab-repairs", {"repair.every": "35 year"})) == [35]
    late = simulate_example("slab-repairs", {"repair.when": ["10 year", "70 year", "80 year"]})
    assert repair_years(late) == [10]
    assert "end of the analysis period" in late.warnings[0]


def test_corrective_repairs_fall_at_the_threshold_itself():
    ratios = [repair.level_before for repair in simulate_example("column-repairs").repairs]
    assert ratios == pytest.approx([1] * 6, abs=3e-4)


@pytest.mark.parametrize("depth", ["20 mm", "49 mm", "49.98 mm"])
def test_a_repair_short_of_the_steel_is_reported_once(depth):
    record = simulate_example("slab-repairs", {"repair.depth": depth})
    assert [repair.effective for repair in record.repairs] == [False]
    assert "No further repair" in record.warnings[0]


def test_new_concrete_over_the_threshold_is_reported_once():
    record = simulate_example("slab-repairs", {"repair.initial.chloride": "3 g/L"})
    assert [repair.effective for repair in record.repairs] == [False]


def test_concrete_cast_over_the_threshold_corrodes_from_the_start():
    record = simulate(plain_case(initial__chloride="3 g/L"))
    assert record.initiation == 0
    assert "from the start" in record.warnings[0]


def test_corrective_repairs_past_the_limit_are_refused():
    fast = {"life": "1000 year", "materials.opc.chloride.diffusivity": "1e-9 m^2/s"}
    with pytest.raises(InputError, match=r"repair\.when.*limit"):
        simulate_example("slab-repairs", fast | {"repair.depth": "190 mm"})


def refuse_steps(monkeypatch, refused):
    """Make the engine fail at each step for which `refused(time, length)` holds."""
    march = CompiledEngine.march

    def fussy(engine, steps, *stops):
        bad = np.flatnonzero(refused(steps.time, steps.length))
        if not len(bad):
            return march(engine, steps, *stops)
        if bad[0] == 0:
            return Marched(Outcome.FAILED, 0, np.empty((0, 1, 5)))
        done = march(engine, type(steps)(*(part[: bad[0]] for part in steps)), *stops)
        return done._replace(outcome=done.outcome or Outcome.FAILED)

    monkeypatch.setattr(CompiledEngine, "march", fussy)


def test_a_failed_step_is_retried_smaller(monkeypatch):
    refuse_steps(monkeypatch, lambda time, length: length > 0.2 * YEAR)
    assert repair_years(simulate_example("slab-repairs")) == pytest.approx(
        [23.77, 42.74, 60.88], rel=0.005
    )


def test_a_step_that_always_fails_gives_an_error_and_no_number(monkeypatch):
    refuse_steps(monkeypatch, lambda time, length: time > 30 * YEAR)
    with pytest.raises(SolverError, match="did not converge at 30"):
        simulate(example("slab-repairs"))


def test_too_many_steps_are_refused_before_solving():
    with pytest.raises(InputError, match=r"life.*limit"):
        simulate_example("slab-weather", {"life": "1000 year", "refinement": 8})
