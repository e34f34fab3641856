"""The parts of the results of `plan`."""

from statistics import NormalDist
from typing import Any

import numpy as np

from chlorfem.constants import YEAR
from chlorfem.decision.planning import Plan, years_of
from chlorfem.report.accuracy import resolution_part
from chlorfem.report.bundle import Bundle, bundle_of
from chlorfem.report.estimates import estimate_keys
from chlorfem.report.page import Section, Table
from chlorfem.report.part import Part
from chlorfem.report.plan.answer import answer, warnings, written_schedule
from chlorfem.report.plan.costs import cost_keys, costs_part
from chlorfem.report.plan.schedule import schedule_part
from chlorfem.report.text import counted, number
from chlorfem.report.update.parts import planned_part
from chlorfem.report.variables import in_years


def plan_bundle(plan: Plan, seconds: float) -> Bundle:
    cover = plan.cover and plan.cover.cover
    summary = request_keys(plan) | plan_keys(plan)
    parts = [
        Part(answer(plan), warnings(plan), summary=summary),
        schedule_part(plan),
        costs_part(plan),
        planned_part(plan.remaining_life, plan.schedule.times * plan.feasible)
        if plan.remaining_life
        else None,
        Part(
            resolution_part(plan.resolution).answer,
            sections=[_method(plan, seconds)],
            summary={"least_cover_mm": cover and round(1000 * cover), "solve_seconds": seconds},
        ),
    ]
    return bundle_of("plan", plan.case, parts, reads_as="plan", options=options_of(plan))


def options_of(plan: Plan) -> str:
    """Those of the command line that find the same plan again."""
    request = plan.request
    options = f"--risk {request.limit!r} --seed {request.seed}"
    if plan.check:
        options += f" -n {len(plan.check.outputs)} --method {request.method}"
    return options + " --whole-years" * request.whole_years


def request_keys(plan: Plan) -> dict[str, Any]:
    request = plan.request
    assert plan.case.impacts
    return {
        "life_years": plan.case.life / YEAR,
        "risk_limit": request.limit,
        "index_limit": 0.0 - NormalDist().inv_cdf(request.limit),
        "whole_years": request.whole_years,
        "seed": request.seed,
        "method": plan.check.design.method if plan.check else None,
        "currency": plan.case.impacts.currency,
    }


def plan_keys(plan: Plan) -> dict[str, Any]:
    """The keys that `plan` has once, and `compare` for each alternative."""
    first, impacts, check = plan.schedule.unrepaired, plan.impacts, plan.check
    keys: dict[str, Any] = {
        "feasible": plan.feasible,
        "repair_years": [*map(years_of, plan.schedule.times)] if plan.feasible else None,
        "unrepaired_years": in_years(first),
        "limit_passed_years": None,
        "limit_passed_years_band": None,
        "schedule_replaced": bool(written_schedule(plan)),
        "samples": len(check.outputs) if check else 0,
        "failed": len(check.outputs.failures) if check else 0,
        "verdict": plan.verdict,
        "peak_risk": None,
        "peak_risk_band": None,
        "area_m2": impacts and impacts.quantities.exposed,
        **resolution_part(plan.resolution).summary,
    }
    if plan.passing and not plan.feasible:
        passed, *ends = (float(time) / YEAR if np.isfinite(time) else None for time in plan.passing)
        keys |= {"limit_passed_years": passed, "limit_passed_years_band": ends}
        if not plan.schedule.times:
            keys["unrepaired_years"] = passed
    if plan.peak:
        keys |= estimate_keys("peak_risk", plan.peak[1])
    return keys | cost_keys(plan)


def _method(plan: Plan, seconds: float) -> Section:
    request, check = plan.request, plan.check
    samples = "one simulation at the mean values"
    if check:
        samples = f"{counted(len(check.outputs), 'sample')}, by {check.design.method}"
    checked = "as many independent samples, each over the whole analysis period"
    rows = [
        ("Search", samples),
        ("Check", checked if check else "none"),
        ("Seed", str(request.seed)),
        ("Times", "whole years" if request.whole_years else "rounded down to 0.01 year or finer"),
        ("Computing time (s)", number(seconds)),
    ]
    return Section("How the plan was found", [Table(("Item", "Value"), rows)])
