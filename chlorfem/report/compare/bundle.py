"""All that `compare` gives, put together."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from chlorfem.case import Case
from chlorfem.decision.comparison import Comparison
from chlorfem.decision.life_cycle import CRITERIA
from chlorfem.report.accuracy import resolution_part
from chlorfem.report.bundle import Bundle
from chlorfem.report.case_section import case_section, title_of
from chlorfem.report.compare.answer import answer, warnings
from chlorfem.report.compare.sections import sections
from chlorfem.report.doubts import judged_page
from chlorfem.report.formats import Arrays, Variable, names_array, write_csv
from chlorfem.report.plan.bundle import (
    IMPACT_KEYS,
    impact_units,
    options_of,
    plan_figures,
    request_figures,
)
from chlorfem.uncertainty.resolution import least_accurate

FILES = ("alternatives.csv",)
_RANKING = ("rank", "pareto", "utility", "regret", "q", "first_share")
_INDICES = {
    "rank": "Rank by VIKOR",
    "utility": "VIKOR's S",
    "regret": "VIKOR's R",
    "q": "VIKOR's Q",
}


def saved_names(cases: Iterable[Case]) -> dict[str, Case]:
    return {f"resolved-{place}.toml": case for place, case in enumerate(cases, 1)}


def comparison_bundle(found: Comparison, seconds: float) -> Bundle:
    cases = saved_names(plan.case for plan in found.plans.values())
    rows = [
        {"name": name, "case": file} | plan_figures(plan) | _placing(found, name)
        for (name, plan), file in zip(found.plans.items(), cases, strict=True)
    ]
    name = found.names[found.vikor.order[0]] if found.names else next(iter(found.plans))
    plan = found.plans[name]
    understood = replace(case_section(plan.case), title=f'The case of "{name}" as understood')
    titles = {title_of(case) for case in cases.values()}
    title = titles.pop() if len(titles) == 1 else "Repair strategies compared"
    worst = resolution_part(least_accurate(each.resolution for each in found.plans.values()))
    said = [*answer(found), *worst.answer]
    page = judged_page(title, said, [*warnings(found)], [*sections(found), understood])
    figures = request_figures(plan) | _choice(found) | {**worst.summary, "alternatives": rows}
    columns = ("name", "feasible", *IMPACT_KEYS, *_RANKING, "peak_risk", "verdict")
    lines = [
        [*(row[key] for key in columns), " ".join(f"{at:g}" for at in row["repair_years"] or ())]
        for row in rows
    ]
    table = partial(write_csv, columns=(*columns, "repair_years"), rows=lines)
    figures["solve_seconds"] = seconds
    sampled = max(found.plans.values(), key=lambda each: each.check is not None)
    weights = ",".join(f"{weight:.12g}" for weight in found.weights)
    options = f"{' '.join(cases)} {options_of(sampled)} --weights {weights}"
    arrays = _arrays(found, rows)
    return Bundle("compare", page, figures, arrays, {FILES[0]: table}, cases, options)


def _placing(found: Comparison, name: str) -> dict[str, Any]:
    if name not in found.names:
        return dict.fromkeys(_RANKING)
    place, ranking = found.names.index(name), found.vikor
    columns = ranking.ranks, found.front, ranking.utility, ranking.regret, ranking.index
    values = [None if each is None else each[place] for each in (*columns, found.chances)]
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


def _arrays(found: Comparison, rows: list[dict[str, Any]]) -> Arrays:
    def column(key: str, units: str, meaning: str) -> Variable:
        return Variable(("alternative",), np.array([r[key] for r in rows], float), units, meaning)

    schedules = [row["repair_years"] or [] for row in rows]
    years = np.full((len(rows), max(1, *map(len, schedules))), np.nan)
    for padded, schedule in zip(years, schedules, strict=True):
        padded[: len(schedule)] = schedule
    units = impact_units(next(iter(found.plans.values())))
    variables = {
        **{name: column(key, *units[name]) for name, key in zip(units, IMPACT_KEYS, strict=True)},
        **{key: column(key, "1", meaning) for key, meaning in _INDICES.items()},
        "repair_time": Variable(("alternative", "repair"), years, "year", "Time of each repair"),
    }
    names = Variable(("alternative",), names_array(found.plans), None, "Name of the alternative")
    return Arrays({"alternative": names}, variables)
