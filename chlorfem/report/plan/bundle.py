"""All that `plan` gives, put together."""

from statistics import NormalDist
from typing import Any

import numpy as np

from chlorfem.constants import YEAR
from chlorfem.decision.life_cycle import LifeCycleImpacts
from chlorfem.decision.planning import Plan, years_of
from chlorfem.report.accuracy import resolution_part
from chlorfem.report.bundle import Bundle
from chlorfem.report.case_section import case_section, title_of
from chlorfem.report.doubts import judged_page
from chlorfem.report.estimates import band_variables, banded
from chlorfem.report.formats import Arrays, Variable, csv_of, names_array
from chlorfem.report.part import Part
from chlorfem.report.plan import sections
from chlorfem.report.plan.answer import answer, warnings, written_schedule
from chlorfem.report.provenance import RESOLVED
from chlorfem.report.text import printable
from chlorfem.report.update.part import planned_part

FILES = ("risk.csv", "impacts.csv")
IMPACT_KEYS = ("cost", "co2_kg", "waste_m3")


def plan_bundle(plan: Plan, seconds: float) -> Bundle:
    seen = (
        planned_part(plan.outlook, plan.schedule.times * plan.feasible) if plan.outlook else Part()
    )
    parts = (
        sections.schedule_section(plan),
        sections.impacts_section(plan),
        *seen.sections,
        sections.method_section(plan, seconds),
        case_section(plan.case),
    )
    said = [*answer(plan), *seen.answer, *resolution_part(plan.resolution).answer]
    page = judged_page(title_of(plan.case), said, [*warnings(plan)], [*filter(None, parts)])
    cover = plan.cover and plan.cover.cover
    figures = (
        request_figures(plan)
        | plan_figures(plan)
        | dict(seen.summary)
        | {"least_cover_mm": cover and round(1000 * cover), "solve_seconds": seconds}
    )
    time, curves = _curves(plan)
    works, entries = _entries(plan)
    files = {
        "risk.csv": csv_of({"years": time.values} | {k: v.values for k, v in curves.items()}),
        "impacts.csv": csv_of(
            {"work": works["work"].values, "years": works["work_time"].values}
            | dict(zip(IMPACT_KEYS, (each.values for each in entries.values()), strict=True))
        ),
    }
    arrays = Arrays(
        {"time": time, **works, **seen.coordinates}, {**curves, **entries, **seen.variables}
    )
    cases, options = {RESOLVED: plan.case}, f"{RESOLVED} {options_of(plan)}"
    return Bundle("plan", page, figures, arrays, {**files, **seen.files}, cases, options)


def options_of(plan: Plan) -> str:
    """Those of the command line that find the same plan again."""
    request = plan.request
    options = f"--risk {request.limit!r} --seed {request.seed}"
    if plan.check:
        options += f" -n {len(plan.check.outputs)} --method {request.method}"
    return options + " --whole-years" * request.whole_years


def request_figures(plan: Plan) -> dict[str, Any]:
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


def plan_figures(plan: Plan) -> dict[str, Any]:
    """The keys that `plan` has once, and `compare` for each alternative."""
    first, account, check = plan.schedule.unrepaired, plan.account, plan.check
    figures: dict[str, Any] = {
        "feasible": plan.feasible,
        "repair_years": [*map(years_of, plan.schedule.times)] if plan.feasible else None,
        "unrepaired_years": None if first is None else first / YEAR,
        "limit_passed_years": None,
        "limit_passed_years_band": None,
        "schedule_replaced": bool(written_schedule(plan)),
        "samples": len(check.outputs) if check else 0,
        "failed": len(check.outputs.failures) if check else 0,
        "verdict": plan.verdict,
        "peak_risk": None,
        "peak_risk_band": None,
        "area_m2": account and account.job.exposed,
        **resolution_part(plan.resolution).summary,
    }
    if plan.passing and not plan.feasible:
        passed, *ends = (float(time) / YEAR if np.isfinite(time) else None for time in plan.passing)
        figures |= {"limit_passed_years": passed, "limit_passed_years_band": ends}
        if not plan.schedule.times:
            figures["unrepaired_years"] = passed
    if plan.peak:
        figures |= banded("peak_risk", plan.peak[1])
    for place, key in enumerate(IMPACT_KEYS):
        figures[key] = account and account.totals[place]
        figures[f"{key}_range"] = account and _range(account, place)
    return figures


def _range(account: LifeCycleImpacts, place: int) -> Any:
    return np.quantile(account.draws[:, place], [0.05, 0.95]) if len(account.draws) > 1 else None


def impact_units(plan: Plan) -> dict[str, tuple[str, str]]:
    """The name of each criterion's array, with its unit and meaning."""
    assert plan.case.impacts
    return {
        "cost": (printable(plan.case.impacts.currency), "Cost at present value"),
        "co2": ("kg", "CO2 equivalent"),
        "waste": ("m^3", "Waste"),
    }


def _curves(plan: Plan) -> tuple[Variable, dict[str, Variable]]:
    if plan.check:
        times, meaning = plan.check.risk.times, "Probability of chloride over the threshold"
        curves = band_variables("risk", "time", plan.check.risk.over, meaning)
    else:
        assert plan.levels
        times, levels = plan.levels
        curves = {"level": Variable(("time",), levels, "1", "Chloride over the threshold")}
    # The instant after a repair is labelled a millionth of a year on, for a unique index.
    years = times / YEAR + 1e-6 * (np.diff(times, prepend=-1) == 0)
    return Variable(("time",), years, "year", "Time from first exposure"), curves


def _entries(plan: Plan) -> tuple[dict[str, Variable], dict[str, Variable]]:
    account = plan.account
    names, times = (account.works, account.times) if account else ((), np.empty(0))
    amounts = account.entries if account else np.empty((0, len(IMPACT_KEYS)))
    works = {
        "work": Variable(("entry",), names_array(names), None, "What is paid for"),
        "work_time": Variable(("entry",), times / YEAR, "year", "When it is done"),
    }
    return works, {
        name: Variable(("entry",), amounts[:, place], *about)
        for place, (name, about) in enumerate(impact_units(plan).items())
    }
