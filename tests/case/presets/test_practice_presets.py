"""Life-365 and fib Bulletin 34 inputs, against that program, closed forms and quadrature."""

import numpy as np
import pytest
from example_cases import ENGINES, EXAMPLES, example, simulate_example
from scipy import stats
from scipy.special import erf, erfc

import chlorfem
from chlorfem.case.values import with_values
from chlorfem.constants import YEAR
from chlorfem.exposure import build_surroundings
from chlorfem.exposure.boundary import CHLORIDE
from chlorfem.transport.engine import THRESHOLD_RATIO

MIX = "materials.deck.mix"


@pytest.mark.parametrize("name", ["slab-life365", "slab-mix"])
def test_initiation_is_within_3_per_cent_of_life_365(name):
    assert simulate_example(name).initiation / YEAR == pytest.approx(19.58, rel=0.03)


def test_a_life_365_deck_cracks_six_years_after_initiation_or_later_with_epoxy():
    for steel, years in (("black", 6), ("epoxy", 20)):
        run = simulate_example("slab-mix", {"corrosion.steel": steel, "life": "45 year"})
        assert (run.corroded.cracking - run.initiation) / YEAR == pytest.approx(years, abs=0.01)


def fib_reach(years, ageing=0.6, migration=9e-12, slope=4800):
    """2 √(D_app t) for the wall of the example."""
    apparent = np.exp(slope * (1 / 293 - 1 / 285.15)) * migration * (0.0767 / years) ** ageing
    return 2 * np.sqrt(apparent * years * YEAR)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_fib_wall_matches_its_closed_form_on_either_engine(engine):
    run = simulate_example("wall-fib", {"engine": engine, "section.cover": "40 mm"})
    expected = 3 / 0.6 * erfc((0.04 - 0.0089) / fib_reach(100))
    assert run.readings[-1, 0, THRESHOLD_RATIO] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("binder", "ageing"), [("portland", 0.3), ("slag", 0.45)])
@pytest.mark.parametrize("zone", [0, 0.0213, 0.07])
def test_fib_holds_for_each_binder_and_any_convection_zone(binder, ageing, zone):
    changes = {"materials.wall.mix.binder": binder, "exposure.convection": f"{zone} m"}
    run = simulate_example("wall-fib", changes | {"initial.chloride": "0.1 % cement"})
    expected = 0.1 + 2.9 * erfc(max(0.055 - zone, 0) / fib_reach(100, ageing))
    assert 0.6 * run.readings[-1, 0, THRESHOLD_RATIO] == pytest.approx(expected, rel=0.01)


def test_the_convection_zone_follows_the_corner_of_a_column():
    column = {"shape": "rectangle", "width": "600 mm", "height": "600 mm", "cover": "40 mm"}
    run = simulate_example("wall-fib", {"section": column | {"material": "wall"}})
    expected = 3 / 0.6 * (1 - erf((0.04 - 0.0089) / fib_reach(100)) ** 2)
    assert run.readings[-1, :, THRESHOLD_RATIO].max() == pytest.approx(expected, rel=0.01)


def test_the_fib_distributions_give_the_probability_of_initiation_of_the_closed_form():
    stream, count = np.random.default_rng(0), 400_000

    def beta(mean, sd, low, high):
        middle, spread = (mean - low) / (high - low), sd / (high - low)
        size = middle * (1 - middle) / spread**2 - 1
        return low + (high - low) * stream.beta(middle * size, (1 - middle) * size, count)

    migration = stream.normal(9e-12, 1.8e-12, count).clip(1e-18)
    reach = fib_reach(100, beta(0.6, 0.15, 0, 1), migration, stream.normal(4800, 700, count))
    depth = (stream.normal(0.055, 0.006, count) - beta(0.0089, 0.0056, 0, 0.05)).clip(0)
    surface = stats.lognorm(np.sqrt(np.log(1.09)), scale=3 / np.sqrt(1.09)).rvs(count, stream)
    expected = np.mean(surface * erfc(depth / reach) > beta(0.6, 0.15, 0.2, 2))
    risk = chlorfem.sample(EXAMPLES / "wall-fib.toml", n=1024, workers=1).data.risk
    assert float(risk[-1]) == pytest.approx(expected, abs=0.025)


def test_a_mix_follows_the_formulas_of_life_365_unless_a_key_is_given():
    mix = {"water_binder": 0.42, "silica_fume": "5 %", "slag": "35 %"}
    law = example("slab-mix", {MIX: mix}).materials["deck"].chloride
    assert law.diffusivity * 1e12 == pytest.approx(8.8716 * np.exp(-0.825), rel=1e-4)
    assert law.ageing_exponent == pytest.approx(0.4)
    own = example("slab-mix", {MIX: mix, "materials.deck.chloride.ageing_exponent": 0.25})
    sampled = with_values(own, {f"{MIX}.slag": 0.5})
    assert sampled.materials["deck"].chloride.ageing_exponent == 0.25


def test_sampling_a_key_of_a_mix_equals_writing_it_also_in_materials_like_it():
    others = {
        "materials.same": {"like": "deck"},
        "materials.fumed": {"like": "deck", "mix": {"silica_fume": "8 %"}},
        "materials.own": {"like": "deck", "chloride": {"diffusivity": "1e-12 m^2/s"}},
        "corrosion.nitrite": "10 L/m^3",
    }
    values = {f"{MIX}.water_binder": 0.45, f"{MIX}.fly_ash": 0.3}
    sampled = with_values(example("slab-mix", others), values | {"corrosion.nitrite": 0.018})
    written = example("slab-mix", others | values | {"corrosion.nitrite": "18 L/m^3"})
    for name, material in written.materials.items():
        ours, theirs = sampled.materials[name].chloride, material.chloride
        assert ours.diffusivity / theirs.diffusivity == pytest.approx(1)
        assert ours.ageing_exponent == pytest.approx(theirs.ageing_exponent)
    assert sampled.corrosion.threshold.value == pytest.approx(written.corrosion.threshold.value)


def test_a_sampled_diffusivity_scatters_about_its_own_sampled_mix_and_no_other():
    case = example("slab-mix", {"materials.new": {"like": "deck", "mix": {"water_binder": 0.3}}})
    usual = {name: each.chloride.diffusivity for name, each in case.materials.items()}
    values = {"materials.deck.chloride.diffusivity": 2 * usual["deck"], f"{MIX}.water_binder": 0.46}
    sampled = with_values(case, values).materials
    assert sampled["deck"].chloride.diffusivity / usual["deck"] == pytest.approx(2 * 10**0.24)
    assert sampled["new"].chloride.diffusivity == usual["new"]


@pytest.mark.parametrize(
    "barrier",
    [
        {"efficiency": 1, "lasts": "20 year", "applications": 1, "every": "20 year"},
        {"efficiency": 0.9, "lasts": "5 year", "applications": 4, "every": "7 year"},
        {"efficiency": 1, "lasts": "10 year", "applications": 200, "every": "2 year"},
        {"efficiency": 0, "lasts": "5 year", "applications": 2, "every": "5 year"},
    ],
)
def test_a_barrier_slows_the_build_up_by_its_efficiency_as_it_wears(barrier):
    times = (np.arange(100_000) + 0.5) / 1000
    lasts, every = (float(barrier[key].split()[0]) for key in ("lasts", "every"))
    age = times - every * np.minimum(times // every, barrier["applications"] - 1)
    passed = 1 - barrier["efficiency"] * (1 - age / lasts).clip(0)
    expected = np.minimum(passed.cumsum() / 1000 / 10, 1) * 0.01
    case = example("slab-mix", {"exposure.chloride.barrier": barrier})
    face = build_surroundings(case, ["top"]).faces["top"]
    assert face.conditions(times * YEAR)[:, CHLORIDE] == pytest.approx(expected, abs=3e-5)


def test_check_shows_each_preset_with_its_source_and_warns_of_assumed_ones():
    changes = {"corrosion.steel": "stainless", "exposure.chloride.build_up": "12 year"}
    checked = chlorfem.check(EXAMPLES / "slab-mix.toml", changes)
    tables = {table.caption: table for table in checked._page.sections[0].blocks[-5:]}
    rows = tables["From presets"].rows
    assert ("exposure.chloride.value", "1 % concrete", "Life-365") in rows
    assert ("exposure.chloride.build_up", "12 year") in tables["Given"].rows
    assert any("assumed" in each and "corrosion.threshold" in each for each in checked.warnings)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({f"{MIX}.fly_ash": 15}, f"{MIX}.fly_ash"),
        ({MIX: "opc"}, MIX),
        ({MIX: {}}, MIX),
        ({MIX: {"binder": "slag"}}, f"{MIX}.migration"),
        ({"practice": "life365"}, "practice"),
        ({"practice": ["fib-34"]}, "practice"),
        ({"exposure.chloride.zone": "splash"}, "exposure.chloride.zone"),
        ({"exposure.chloride.barrier": "paint"}, "exposure.chloride.barrier"),
        (
            {"exposure.chloride": {"value": "1 % concrete", "barrier": "sealer"}},
            "exposure.chloride.build_up",
        ),
        ({"corrosion.nitrite": "50 L/m^3"}, "corrosion.nitrite"),
        (
            {"corrosion.nitrite": "10 L/m^3", "corrosion.threshold": "0.1 % concrete"},
            "corrosion.nitrite",
        ),
        (
            {"exposure.convection": "splash", "exposure.faces.top.kind": "air"},
            "exposure.convection",
        ),
    ],
)
def test_a_preset_that_cannot_hold_is_refused_by_key(changes, key):
    with pytest.raises(chlorfem.InputError) as refusal:
        example("slab-mix", changes)
    assert refusal.value.key == key
