"""A comparison in sentences."""

from collections.abc import Iterator

import numpy as np

from chlorfem.case.idle_keys import unplaced_warning
from chlorfem.decision.comparison import Comparison
from chlorfem.report.estimates import probability_text
from chlorfem.report.plan import answer as of_plan
from chlorfem.report.text import listed, number, rounded

NAMES = ("cost", "CO2", "waste")
_MOST_NAMED = 4
_UNRESOLVED = 0.02  # a spread of a criterion that the inputs cannot resolve


def label(found: Comparison, place: int) -> str:
    """A name in a legend. Its rank comes first, since a long name is cut."""
    return f"{found.vikor.ranks[place]}. {found.names[place]}"


def _quoted(found: Comparison, places: object) -> str:
    return listed([f'"{found.names[place]}"' for place in np.ravel(np.asarray(places))])


def answer(found: Comparison) -> Iterator[str]:
    written = {name: of_plan.written_schedule(plan) for name, plan in found.plans.items()}
    headline, *rest = _ranking(found)
    if any(written.values()):
        headline += " Each schedule was planned again, so the one in the case was replaced"
        if len(kinds := set(written.values())) == 1:
            headline += f" ({kinds.pop()})."
        else:
            had = [f'{each} in "{name}"' for name, each in written.items() if each]
            headline += f": {listed(had[:_MOST_NAMED] + ['others'] * (len(had) > _MOST_NAMED))}."
    yield from (headline, *rest)


def _ranking(found: Comparison) -> Iterator[str]:
    goal = of_plan.goal(next(iter(found.plans.values())))
    if not found.names:
        yield f"No alternative has a plan that keeps {goal}."
        return
    ranking = found.vikor
    first, tied = int(ranking.order[0]), np.flatnonzero(ranking.ranks == 1)
    plan = found.plans[found.names[first]]
    if len(found.names) == 1:
        yield f"Only {_quoted(found, first)} has a plan that keeps {goal}."
    elif len(tied) > 1:
        yield f"{_quoted(found, tied)} tie for first place among plans that keep {goal}."
    else:
        yield f"{_quoted(found, first)} ranks first of {len(found.names)} plans that keep {goal}."
    cost, co2, waste = map(rounded, found.matrix[first])
    assert plan.case.impacts
    repairs = f"repairs at {listed(of_plan.schedule_text(plan).split(', '))} years"
    yield (
        f"{_quoted(found, first)} needs {repairs if plan.schedule.times else 'no repair'}. For "
        f"{of_plan.extent(plan)} it costs {cost} {plan.case.impacts.currency}, with {co2} kg of "
        f"CO2 and {waste} m³ of waste."
    )
    yield from of_plan.default_prices(plan)
    if len(found.names) > 1:
        second = int(ranking.order[1])
        cost, co2, waste = map(rounded, found.matrix[second])
        money = f"{cost} {plan.case.impacts.currency}"
        yield (
            f"Next is {_quoted(found, second)}, at {money}, {co2} kg of CO2 and {waste} m³ of "
            "waste."
        )
        yield from _robustness(found, first)


def _robustness(found: Comparison, first: int) -> Iterator[str]:
    ranking = found.vikor
    if len(ranking.compromise) == 1 and len(found.names) == 2:
        yield (
            "With only two plans, VIKOR accepts even the smallest advantage, so compare those "
            "numbers directly."
        )
    elif len(ranking.compromise) == 1:
        yield (
            "It meets both of VIKOR's conditions: an acceptable advantage, and the best utility or "
            "regret."
        )
    else:
        fault = "has neither the best utility nor the least regret"
        yield (
            f"It {fault if ranking.advantage else 'has no acceptable advantage'}, so VIKOR's "
            f"compromise set is {_quoted(found, ranking.compromise)}."
        )
    low, high = found.weight_ranges["cost"]
    yield (
        f"It stays first for weights of cost from {low:.3g} to {high:.3g}; the weight used is "
        f"{found.weights[0]:.3g}."
    )
    yield f"On the Pareto front: {_quoted(found, np.flatnonzero(found.front))}."
    if found.first_shares is not None:
        share = probability_text(found.first_shares[first])
        yield (
            f"With the uncertain unit rates, {_quoted(found, first)} ranks first with a "
            f"probability of {share}."
        )


def warnings(found: Comparison) -> Iterator[str]:
    for name, plan in found.plans.items():
        if not plan.feasible:
            yield f'"{name}" is not ranked. ' + " ".join(of_plan.answer(plan))
    if len(found.names) > 1:
        yield from _of_matrix(found)
    owners: dict[str, list[str]] = {}
    # A case lists the concretes of all its alternatives.
    used = {each for plan in found.plans.values() for each in plan.case.used_materials}
    spared = {unplaced_warning(each) for each in used}
    for name, plan in found.plans.items():
        for warning in of_plan.warnings(plan):
            if warning not in spared:
                owners.setdefault(warning, []).append(f'"{name}"')
    for warning, names in owners.items():
        yield warning if len(names) == len(found.plans) else f"{listed(names)}: {warning}"


def _of_matrix(found: Comparison) -> Iterator[str]:
    for name, column, weight in zip(NAMES, found.matrix.T, found.weights, strict=True):
        if weight and 1e-9 * column.max() < np.ptp(column) < _UNRESOLVED * column.max():
            spread = probability_text(np.ptp(column) / column.max())
            yield (
                f"The alternatives differ by only {spread} in {name}, but VIKOR gives even a small "
                "difference its full weight."
            )
    cases = [found.plans[name].case for name in found.names]
    built = [
        (case.section, case.materials[case.section.material], case.corrosion) for case in cases
    ]
    priced = any("construction" in impacts.works for impacts in found.impacts.values())
    if not priced and any(each != built[0] for each in built):
        yield (
            "The members differ as built, but the cost of construction is not counted. Give "
            "impacts.construction_per_m2; the CO2 of construction is left out in any case."
        )
    areas = [impacts.quantities.exposed for impacts in found.impacts.values()]
    if max(areas) > 1.001 * min(areas):
        yield f"The exposed areas differ, from {number(min(areas))} to {number(max(areas))} m²."
    if len({found.plans[name].check is None for name in found.names}) > 1:
        yield (
            "Only some alternatives are uncertain, so they are not planned to the same probability "
            "limit."
        )
