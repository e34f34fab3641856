"""Cost, CO2 and waste against the tables of Truong (2023) and against closed forms."""

import math

import numpy as np
import pytest
from example_cases import example
from scipy.integrate import quad

from chlorfem import InputError
from chlorfem.constants import YEAR
from chlorfem.decision.discounting import annuity
from chlorfem.decision.life_cycle import impacts_by_work, life_cycle_impacts, one_repair, used_share
from chlorfem.decision.repair_quantities import RepairQuantities, repair_quantities_of
from chlorfem.life.repair_policy import Policy


def rates(**given):
    return example("column-risk", {"impacts": given}).impacts


def seconds(years):
    return tuple(year * YEAR for year in years)


@pytest.mark.parametrize(
    ("price", "volume", "years", "count", "printed"),
    [
        (323, 0.04375, range(13, 75, 11), 6.6, (852720, 368320, 150)),
        (336, 0.051, range(13, 75, 12), 6.2, (833280, 353280, 164.4)),
        (339, 0.056, range(13, 75, 13), 5.8, (786480, 335200, 168.8)),
    ],
)
def test_tables_4_3_and_4_5_follow_from_their_printed_inputs(price, volume, years, count, printed):
    assert round(len(years) + used_share(seconds(years), 75 * YEAR), 1) == count
    each = one_repair(rates(cost_per_m2=price), RepairQuantities(400, 400, 400 * volume, 0), "opc")
    assert count * each[0] == pytest.approx(printed[0])
    # The thesis cut CO2 to 0.1 kg and waste to 0.001 m³ for each of its 400 m².
    assert count * each[1] == pytest.approx(printed[1], abs=400 * 0.1)
    assert count * each[2] == pytest.approx(printed[2], abs=400 * 0.001)


@pytest.mark.parametrize(
    ("price", "years", "costs", "totals"),
    [
        (
            344,
            (12, 24, 36, 48, 60, 72),
            (153170, 136402, 121470, 108172, 96330, 85784),
            (701329, 443451, 250.536),
        ),
        (
            412,
            (12, 27, 42, 57, 72),
            (183448, 158698, 137287, 118765, 102741),
            (700941, 369543, 208.78),
        ),
    ],
)
def test_tables_4_8_and_4_9_follow_from_their_printed_inputs(price, years, costs, totals):
    quantities = RepairQuantities(500, 500, 32.12, 0)  # the volume that its waste implies
    policy = Policy(seconds(years), materials=("opc",))
    _, _, entries = impacts_by_work(rates(cost_per_m2=price), quantities, policy, 75 * YEAR)
    assert entries[entries[:, 0] > 0, 0] == pytest.approx(costs, abs=1)
    assert entries[:, :2].sum(axis=0) == pytest.approx(totals[:2], abs=1)
    assert entries[:, 2].sum() == pytest.approx(totals[2], abs=1e-3)


@pytest.mark.parametrize(("cover", "price"), [(0.065, 344.2), (0.05, 346.6)])
def test_a_circular_repair_is_priced_as_the_uniform_one_of_equal_area(cover, price):
    case = example("column-risk", {"impacts.length": "100 m", "section.cover": f"{cover} m"})
    quantities, core = repair_quantities_of(case), math.pi * (0.2 - cover) ** 2
    assert (quantities.repaired, quantities.volume) == pytest.approx((160, 100 * (0.16 - core)))
    assert quantities.behind_cover == pytest.approx((0.4 - math.sqrt(core)) / 2 - cover, abs=1e-6)
    assert one_repair(case.impacts, quantities, "opc")[0] / 160 == pytest.approx(price, abs=0.05)


def test_a_slab_open_on_both_faces_is_costed_by_its_surface_with_the_users_rates():
    own = {"area": "0.1 hectare", "currency": "NOK", "cost_per_m2": 4000, "cost_per_m2_mm": 10}
    own |= {"interest": "5 %", "inflation": 0, "construction_per_m2": 7, "residual_per_m2": 3}
    own |= {"materials": {"opc": {"cost_factor": 2, "co2_per_m3": 300}}}
    impacts = life_cycle_impacts(example("slab-risk", {"impacts": own, "repair.when": ["20 year"]}))
    cost = 1000 * (7 + 2 * 4100 / 1.05**20 + 3 / 1.05**70)
    assert impacts.works == ("construction", "repair 1", "demolition")
    assert impacts.totals == pytest.approx([cost, 300 * 50 + 121800, 1.3 * 50])


def test_a_barrier_is_paid_for_on_its_own_face_at_each_application():
    salt = {"zone": "spray", "barrier": {"kind": "sealer", "applications": 3}}
    changes = {"impacts": {"area": "80 m^2", "barrier_per_m2": 7, "interest": "3 %"}}
    changes |= {"exposure.faces.top.chloride": salt, "repair.when": []}
    impacts = life_cycle_impacts(example("column-repairs", changes))
    assert impacts.times / YEAR == pytest.approx([0, 5, 10])
    assert impacts.totals == pytest.approx([3 * 7 * 20, 0, 0])


def test_an_uncertain_rate_spreads_the_total_about_the_same_mean():
    changes = {"impacts": {"cost_per_m2_mm": 0}}
    certain = life_cycle_impacts(example("slab-risk", changes))
    changes['uncertain."impacts.cost_per_m2"'] = {"distribution": "normal", "cov": 0.2}
    spread = life_cycle_impacts(example("slab-risk", changes))
    assert spread.totals == pytest.approx(certain.totals, rel=1e-4)
    assert spread.draws.std(axis=0) / spread.totals == pytest.approx([0.2, 0, 0], abs=1e-3)


@pytest.mark.parametrize("rate", [0, 1e-12, 0.04, -0.02])
def test_an_annuity_is_the_integral_of_the_discount(rate):
    assert annuity(5, 30, rate) == pytest.approx(quad(lambda t: (1 + rate) ** -t, 5, 30)[0])


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"currency": "USD"}, "impacts.cost_per_m2"),
        ({"currency": "USD", "cost_per_m2": 400}, "impacts.cost_per_m2_mm"),
        ({"interest": 4}, "impacts.interest"),
        ({"area": 500}, "impacts.area"),
        ({"length": "10 m"}, "impacts.length"),
        ({"materials": {"opz": {}}}, "impacts.materials.opz"),
        ({"cost_per_m2": np.nan}, "impacts.cost_per_m2"),
    ],
)
def test_rates_that_would_mislead_are_refused_by_key(given, key):
    with pytest.raises(InputError) as refusal:
        example("slab-risk", {"impacts": given})
    assert refusal.value.key == key


@pytest.mark.parametrize(("key", "size"), [("area", "500 m^2"), ("length", "40 m")])
def test_an_uncertain_size_of_the_repair_spreads_every_total(key, size):
    scatter = {f"impacts.{key}": {"distribution": "normal", "cov": 0.1}}
    changes = {"impacts": {key: size}, "repair.when": ["20 year"], "uncertain": scatter}
    impacts = life_cycle_impacts(example("column-repairs", changes))
    assert impacts.draws.std(axis=0) / impacts.totals == pytest.approx([0.1] * 3, abs=1e-3)
