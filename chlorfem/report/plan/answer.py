"""A plan in sentences."""

import math
from collections.abc import Iterator
from statistics import NormalDist

from chlorfem.case.checks.observations import past_repairs, present
from chlorfem.constants import YEAR
from chlorfem.decision.planning import Plan, years_of
from chlorfem.report.accuracy import resolution_part
from chlorfem.report.case_section import case_warnings
from chlorfem.report.doubts import too_many
from chlorfem.report.estimates import estimate_text, probability_text
from chlorfem.report.text import counted, listed, number, rounded

_MOST_LISTED = 12
_FEW = 20  # samples over the threshold at the limit
_NEAR_THE_END = 0.03  # of the analysis period


def years(time: float) -> str:
    return number(years_of(time), 4)


def schedule_text(plan: Plan) -> str:
    if not plan.feasible:
        return "no plan"
    times = [years(time) for time in plan.schedule.times]
    if len(times) > _MOST_LISTED:
        times[_MOST_LISTED - 2 : -1] = ["…"]
    return ", ".join(times) or "none needed"


def goal(plan: Plan) -> str:
    if plan.check is None:
        return "chloride at the steel under the threshold"
    limit = plan.request.limit
    index = 0.0 - NormalDist().inv_cdf(limit)
    return (
        f"the probability of corrosion at or below {probability_text(limit)} (reliability index "
        f"{index:.2f})"
    )


def extent(plan: Plan) -> str:
    assert plan.impacts
    return f"{number(plan.impacts.quantities.exposed, 4)} m² of exposed surface"


def answer(plan: Plan) -> list[str]:
    return [*_schedule(plan), *_check(plan), *_impacts(plan), *_cover(plan), *_replaced(plan)]


def written_schedule(plan: Plan) -> str:
    """The repairs to come that the case asked for, if they are not those of the plan."""
    repair = plan.replaced
    if repair is None:
        return ""
    if repair.every:
        return f"a repair every {counted(repair.every / YEAR, 'year', 4)}"
    if isinstance(repair.when, str):
        return f"repairs at {repair.when}"
    times = [years(time) for time in (repair.when or ())[len(past_repairs(plan.case)) :]]
    if not times or times == [years(time) for time in plan.schedule.times]:
        return ""
    if len(times) > _MOST_LISTED:
        return f"{len(times)} repairs"
    return f"{counted(len(times), 'repair')} at {listed(times)} years"


def _replaced(plan: Plan) -> Iterator[str]:
    if written := written_schedule(plan):
        yield f"The schedule in the case ({written}) was replaced by this search."


def _schedule(plan: Plan) -> Iterator[str]:
    schedule, period = plan.schedule, counted(plan.case.life / YEAR, "year")
    if plan.starts_over_limit:
        when = "the last observation" if plan.schedule.unrepaired else "time zero"
        yield f"The limit is already exceeded at {when}."
    if not plan.feasible:
        yield from _no_plan(plan)
    elif not schedule.times:
        yield f"No repair is needed to keep {goal(plan)} for {period}."
    else:
        count, times = counted(len(schedule.times), "repair"), schedule_text(plan).split(", ")
        yield f"Repair at {listed(times)} years: {count} to keep {goal(plan)} for {period}."
    if schedule.kind == "even":
        yield (
            "Repairs made as late as possible do not work, because they leave too much chloride in "
            "the concrete. These repairs are earlier, at equal intervals. With a deeper repair, "
            "fewer would be needed."
        )


def _when_passed(plan: Plan) -> str:
    """When the limit is passed, from the same samples as the figure."""
    if (estimate := plan.passing) is None:
        return f"after {counted(round((plan.schedule.lost or 0.0) / YEAR, 2), 'year')}"
    period = number(plan.case.life / YEAR, 5)
    value, lower, upper = (
        number(round(time / YEAR, 2)) if math.isfinite(time) else f"over {period}"
        for time in map(float, estimate)
    )
    if math.isinf(estimate.lower):
        return (
            f"in the samples of the search, but not within {period} years in the independent "
            "samples of the check"
        )
    return f"after {value} years (95 % confidence interval {lower} to {upper})"


def _no_plan(plan: Plan) -> Iterator[str]:
    when = _when_passed(plan)
    if plan.case.repair is None:
        yield f"No plan can keep {goal(plan)}: the case has no [repair] table."
        yield (
            f"Without repairs, the limit is exceeded {when}. To plan repairs, add [repair] with a "
            'line such as behind_cover = "10 mm".'
        )
        return
    yield f"No plan was found that keeps {goal(plan)}."
    yield (
        f"With repairs made as late as possible, the limit is exceeded {when}. Repairs at equal "
        f"intervals also fail, down to an interval of {counted(plan.shortest / YEAR, 'year')}. "
        "Repair deeper or wider, use denser concrete, or raise the probability limit."
    )


def _check(plan: Plan) -> Iterator[str]:
    if plan.check is None or plan.peak is None or not plan.feasible:
        return
    time, estimate = plan.peak
    verdicts = {
        "met": "That is within the limit.",
        "at the limit": (
            "The confidence interval includes the limit. For a safety margin, plan with a lower "
            "probability limit."
        ),
        "exceeded": "That is over the limit.",
    }
    yield (
        f"In a check on {len(plan.check.outputs):,} independent samples, the probability of "
        f"corrosion peaks at {estimate_text(estimate)}, at {years(time)} years. "
        f"{verdicts[plan.verdict or '']}"
    )


def _impacts(plan: Plan) -> Iterator[str]:
    if plan.impacts is None or plan.case.impacts is None or not plan.impacts.works:
        return
    cost, co2, waste = map(rounded, plan.impacts.totals)
    mean = " on average" * (len(plan.impacts.draws) > 1)
    since = " from the last observation" * bool(present(plan.case))
    yield (
        f"For {extent(plan)} this costs {cost} {plan.case.impacts.currency} at present value"
        f"{since}{mean}, with {co2} kg of CO2 and {waste} m³ of waste."
    )
    yield from default_prices(plan)


def default_prices(plan: Plan) -> Iterator[str]:
    if "impacts.cost_per_m2" in plan.case.origin.presets:
        yield "The prices are defaults, from one French port in 2012. Give your own in [impacts]."


def _cover(plan: Plan) -> Iterator[str]:
    if plan.cover is None:
        return
    mean = "mean " * (plan.check is not None)
    if plan.cover.cover is None:
        deepest = number(1000 * plan.cover.deepest)
        yield f"No {mean}cover that fits the section, up to {deepest} mm, would avoid repairs."
    else:
        yield (
            f"The minimum {mean}cover that needs no repair is {number(1000 * plan.cover.cover)} mm."
        )


def warnings(plan: Plan) -> Iterator[str]:
    case, times = plan.case, plan.schedule.times
    if plan.check is None:
        yield (
            "No input that affects corrosion is uncertain, so the probability limit has no effect. "
            "Each repair is made when the simulation at the mean values reaches the threshold, and "
            "about half of real members would reach it sooner. Add an [uncertain] table."
        )
    else:
        yield from _of_samples(plan)
    whole = case.impacts and case.impacts.count == "whole"
    if whole and plan.feasible and times and times[-1] > (1 - _NEAR_THE_END) * case.life:
        yield (
            f"The last repair is {counted((case.life - times[-1]) / YEAR, 'year', 2)} before the "
            "end of the analysis period. With a small change of the inputs it might not be needed, "
            "which would save its whole cost."
        )
    if plan.impacts and plan.impacts.quantities.coatings and "barrier" not in plan.impacts.works:
        yield "No cost is counted for the barrier. Give impacts.barrier_per_m2."
    yield from plan.remaining_life.warnings() if plan.remaining_life else ()
    yield from resolution_part(plan.resolution).warnings
    yield from case_warnings(case, "plan", plan.request.inputs or ())


def _of_samples(plan: Plan) -> Iterator[str]:
    assert plan.check is not None
    outputs, limit = plan.check.outputs, plan.request.limit
    if plan.feasible and plan.verdict == "exceeded":
        yield "The plan fails its check on independent samples. Plan again with a larger -n."
    if limit * len(outputs) < _FEW:
        yield (
            f"Only {counted(int(limit * len(outputs)), 'sample')} may corrode at this limit, so "
            f"the repair times are only approximate. Give -n {round(5 * _FEW / limit)} or more."
        )
    if outputs.failures:
        yield (
            f"{len(outputs.failures):,} of the samples of the check could not be "
            f"solved{too_many(len(outputs.failures), len(outputs))}. The search left out such "
            "samples, and the confidence interval allows for any outcome of them. The first "
            f"failure: {outputs.failures[min(outputs.failures)].reason}"
        )
