"""The parts of the results of `compare`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from chlorfem.case import Case
from chlorfem.decision.comparison import Comparison
from chlorfem.decision.life_cycle import CRITERIA
from chlorfem.decision.planning import Plan
from chlorfem.report.accuracy import resolution_part
from chlorfem.report.bundle import Bundle, bundle_of
from chlorfem.report.case_section import title_of
from chlorfem.report.compare.answer import answer, warnings
from chlorfem.report.compare.sections import sections
from chlorfem.report.part import Part
from chlorfem.report.plan.costs import IMPACT_KEYS, impact_variables
from chlorfem.report.plan.parts import options_of, plan_keys, request_keys
from chlorfem.report.variables import Variable, name_axis
from chlorfem.uncertainty.resolution import least_accurate

_RANKING = ("rank", "pareto", "utility", "regret", "q", "first_share")
_INDICES = {
    "rank": "Rank by VIKOR",
    "utility": "VIKOR's utility, S",
    "regret": "VIKOR's regret, R",
    "q": "VIKOR's index, Q",
}


def saved_names(cases: Iterable[Case]) -> dict[str, Case]:
    return {f"resolved-{place}.toml": case for place, case in enumerate(cases, 1)}


def compare_bundle(found: Comparison, seconds: float) -> Bundle:
    cases = saved_names(plan.case for plan in found.plans.values())
    rows = [
        {"name": name, "case": file} | plan_keys(plan) | _placing(found, name)
        for (name, plan), file in zip(found.plans.items(), cases, strict=True)
    ]
    name = found.names[found.vikor.order[0]] if found.names else next(iter(found.plans))
    plan = found.plans[name]
    accuracy = resolution_part(least_accurate(each.resolution for each in found.plans.values()))
    summary = request_keys(plan) | _choice(found)
    parts = [
        Part(answer(found), warnings(found), sections(found), summary),
        replace(accuracy, warnings=()),  # each plan has its own
        _alternatives_part(plan, rows),
        Part(summary={"solve_seconds": seconds}),
    ]
    titles = {title_of(case) for case in cases.values()}
    sampled = max(found.plans.values(), key=lambda each: each.check is not None)
    weights = ",".join(f"{weight:.12g}" for weight in found.weights)
    return bundle_of(
        "compare",
        plan.case,
        parts,
        reads_as="plan",
        options=f"{options_of(sampled)} --weights {weights}",
        cases=cases,
        title=titles.pop() if len(titles) == 1 else "Repair strategies compared",
        case_title=f'The case of "{name}" as understood',
    )


def _placing(found: Comparison, name: str) -> dict[str, Any]:
    if name not in found.names:
        return dict.fromkeys(_RANKING)
    place, ranking = found.names.index(name), found.vikor
    columns = ranking.ranks, found.front, ranking.utility, ranking.regret, ranking.index
    values = [None if each is None else each[place] for each in (*columns, found.first_shares)]
    return dict(zip(_RANKING, values, strict=True))


def _choice(found: Comparison) -> dict[str, Any]:
    ranking = found.vikor if found.names else None
    return {
        "weights": dict(zip(CRITERIA, found.weights, strict=True)),
        "ranking": [found.names[place] for place in ranking.order] if ranking else [],
        "compromise": [found.names[place] for place in ranking.compromise] if ranking else [],
        "acceptable_advantage": ranking and ranking.advantage,
        "acceptable_stability": ranking and ranking.stable,
        "weight_ranges": ranking and found.weight_ranges,
    }


def _alternatives_part(plan: Plan, rows: list[dict[str, Any]]) -> Part:
    keys = ("name", "feasible", *IMPACT_KEYS, *_RANKING, "peak_risk", "verdict")
    columns = {key: [row[key] for row in rows] for key in keys}
    schedules = [row["repair_years"] or [] for row in rows]
    years = np.full((len(rows), max(1, *map(len, schedules))), np.nan)
    for padded, schedule in zip(years, schedules, strict=True):
        padded[: len(schedule)] = schedule
    columns["repair_years"] = [" ".join(f"{at:g}" for at in each) for each in schedules]
    amounts = np.array([columns[key] for key in IMPACT_KEYS], float).T
    return Part(
        summary={"alternatives": rows},
        variables=[
            name_axis("alternative", columns["name"], "Name of the alternative"),
            *impact_variables(plan, "alternative", amounts),
            *(
                Variable(key, "alternative", np.array(columns[key], float), "1", meaning)
                for key, meaning in _INDICES.items()
            ),
            Variable("repair_time", "alternative repair", years, "year", "Time of each repair"),
        ],
        tables={"alternatives.csv": columns},
    )
