"""The life-cycle cost, CO2 and waste of a repair schedule (Truong 2023, Eq. 4.1 to 4.4)."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.case.checks.observations import present
from chlorfem.case.schema.impacts import Impacts, MaterialImpacts
from chlorfem.case.values import with_values
from chlorfem.constants import YEAR
from chlorfem.decision.discounting import present_worth, real_rate
from chlorfem.decision.repair_quantities import RepairQuantities, repair_quantities_of
from chlorfem.life.repair_policy import Policy, policy_of
from chlorfem.uncertainty.design import Inputs
from chlorfem.uncertainty.distributions import Joint

CRITERIA = ("cost", "co2", "waste")  # money at time zero, kg and m³
RATE_SAMPLES = 2000
_USUAL = MaterialImpacts.model_validate({})


@dataclass(frozen=True, eq=False)
class LifeCycleImpacts:
    quantities: RepairQuantities
    works: tuple[str, ...]  # what each entry is for
    times: Floats  # (entries,), in order
    entries: Floats  # (entries, CRITERIA): their means, if rates are uncertain
    draws: Floats  # (samples, CRITERIA): the totals; one row if every rate is certain

    @property
    def totals(self) -> Floats:
        return np.asarray(self.entries.sum(axis=0))


def is_rate(key: str) -> bool:
    return key.startswith("impacts.")


def one_repair(
    rates: Impacts, quantities: RepairQuantities, material: str
) -> tuple[float, float, float]:
    """Eq. 4.2 to 4.4, before discounting."""
    own = rates.materials.get(material, _USUAL)
    price = own.cost_factor * (
        rates.cost_per_m2 + 1000 * quantities.behind_cover * rates.cost_per_m2_mm
    )
    carbon = rates.co2_per_m3 if own.co2_per_m3 is None else own.co2_per_m3
    co2 = carbon * quantities.volume + rates.co2_per_m2 * quantities.repaired
    return price * quantities.repaired, co2, rates.waste_per_m3 * quantities.volume


def used_share(times: Sequence[float], life: float) -> float:
    """The share of a repair interval that passes from the last repair to the end, at `life`."""
    if not times:
        return 0.0
    return min((life - times[-1]) / (times[-1] - (0.0, *times)[-2]), 1.0)


def impacts_by_work(
    rates: Impacts, quantities: RepairQuantities, policy: Policy, life: float, now: float = 0.0
) -> tuple[tuple[str, ...], Floats, Floats]:
    """The name, time and impacts of each work. Only money is discounted (Eq. 4.1).

    It is discounted to `now`, and what was spent before then is left out.
    """
    rows = [
        (f"repair {place + 1}", time, *one_repair(rates, quantities, policy.material(place)))
        for place, time in enumerate(policy.times)
    ]
    if rates.count == "fractional" and rows:
        share = used_share(policy.times, life)
        cost, co2, waste = one_repair(rates, quantities, policy.material(len(rows)))
        rows.append(("share of the next repair", life, share * cost, share * co2, share * waste))
    others = [
        ("construction", 0.0, rates.construction_per_m2 * quantities.exposed),
        *(("barrier", time, rates.barrier_per_m2 * area) for time, area in quantities.coatings),
        ("demolition", life, rates.residual_per_m2 * quantities.exposed),
    ]
    rows += [(name, time, cost, 0.0, 0.0) for name, time, cost in others]
    rows = sorted((row for row in rows if row[1] >= now * (1 - 1e-12)), key=lambda row: row[1])
    numbers = np.array([row[1:] for row in rows]).reshape(-1, 4)
    times, entries = numbers[:, 0], numbers[:, 1:]
    rate = real_rate(rates.interest, rates.inflation)
    entries[:, 0] *= present_worth((times - now) / YEAR, rate)
    return tuple(row[0] for row in rows), times, entries


def life_cycle_impacts(case: Case, seed: int = 0, inputs: Inputs | None = None) -> LifeCycleImpacts:
    """The impacts of the schedule in `case`, which has an [impacts] table.

    Any rates among `inputs` take the place of their distributions.
    """
    assert case.impacts is not None
    quantities, policy = repair_quantities_of(case), policy_of(case)
    keys, values = _rate_samples(case, seed, inputs or {})
    samples = []
    for row in values.tolist():
        rates = with_values(case, dict(zip(keys, row, strict=True))).impacts
        assert rates is not None
        sized = quantities.scaled(_size(rates) / _size(case.impacts))
        works, times, entries = impacts_by_work(rates, sized, policy, case.life, present(case))
        samples.append(entries)
    mean, draws = np.mean(samples, axis=0), np.sum(samples, axis=1)
    spent = [place for place, work in enumerate(works) if mean[place].any() or "repair" in work]
    return LifeCycleImpacts(
        quantities, tuple(works[place] for place in spent), times[spent], mean[spent], draws
    )


def _size(rates: Impacts) -> float:
    return rates.length or rates.area or 1.0


def _rate_samples(case: Case, seed: int, inputs: Inputs) -> tuple[tuple[str, ...], Floats]:
    """A Latin hypercube in which a key draws the same shares in every case that is compared."""
    given = {key: np.asarray(inputs[key], float) for key in inputs if is_rate(key)}
    whole = Joint.of(case)
    joint = whole.only([key for key in whole.keys if is_rate(key) and key not in given])
    if not joint.keys and not given:
        return (), np.empty((1, 0))
    places = np.empty((RATE_SAMPLES, len(joint.keys)))
    for column, key in zip(places.T, joint.keys, strict=True):
        column[:] = np.random.default_rng([seed, zlib.crc32(key.encode())]).permutation(
            RATE_SAMPLES
        )
    rows = np.arange(RATE_SAMPLES)
    columns = (each[rows * len(each) // RATE_SAMPLES] for each in given.values())
    values = np.column_stack([joint.values((places + 0.5) / RATE_SAMPLES), *columns])
    return (*joint.keys, *given), values
