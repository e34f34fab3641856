"""All that `assess` gives, put together."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from chlorfem.case.assess_inputs import monte_carlo_samples, months_in, stages_of
from chlorfem.case.checks.decision_tree import SLACK
from chlorfem.constants import YEAR
from chlorfem.decision.assessment.convolution import HIGH, Assessment, Outcome
from chlorfem.decision.assessment.simulations import samples_differ
from chlorfem.report.accuracy import resolution_part
from chlorfem.report.assess.arrays import assessment_arrays
from chlorfem.report.assess.sections import stage_sections
from chlorfem.report.assess.tables import assessment_files
from chlorfem.report.bundle import Bundle
from chlorfem.report.case_section import case_section, title_of
from chlorfem.report.doubts import judged_page
from chlorfem.report.formats import Arrays
from chlorfem.report.provenance import RESOLVED
from chlorfem.report.text import counted, number, percent, rounded, typeset

_DISAGREEMENT = 0.01  # a p-value
_FEW_LIVES = 30
_MOST_INTERPOLATED = 0.05  # of a variance
_MOST_LISTED = 100  # combinations in the summary
_STAGES = ("the exposure", "deterioration and repair", "the amounts")


def assessment_bundle(
    assessment: Assessment, seconds: float, reused: bool, warnings: Sequence[str] = ()
) -> Bundle:
    case, arrays = assessment.case, assessment_arrays(assessment)
    checked = resolution_part(assessment.simulated.resolution)
    page = judged_page(
        title_of(case),
        [*_answer(assessment, arrays, reused), *checked.answer],
        [*warnings, *_warnings(assessment), *checked.warnings],
        [*stage_sections(assessment, arrays), case_section(case)],
    )
    summary = _summary(assessment, arrays) | {
        **checked.summary,
        "reused": reused,
        "solve_seconds": seconds,
    }
    files = assessment_files(assessment, arrays)
    return Bundle("assess", page, summary, arrays, files, {RESOLVED: case})


def _answer(assessment: Assessment, arrays: Arrays, reused: bool) -> Iterator[str]:
    outcomes, now = assessment.outcomes.values(), stages_of(assessment.case).present
    span = counted((assessment.case.life - now) / YEAR, "year")
    if now:
        span = f"the {span} from the present (year {number(now / YEAR, 4)})"
    for each in outcomes:
        unit = f" {typeset(each.unit)}".rstrip() + "s" * (each.unit in ("month", "day", "week"))
        error = f" (standard error {rounded(each.mean_error, 2)})" * (
            each.mean_error > 1e-9 * abs(each.mean)
        )
        yield (
            f"Mean {each.name} over {span}: {rounded(each.mean)}{unit}{error}, with a standard "
            f"deviation of {rounded(each.deviation)}. The chance of more than "
            f"{rounded(each.exceeded[HIGH])} is "
            f"{'at most ' * (not each.variances.impacts)}{percent(HIGH)}."
        )
    if now:
        yield from _spent(assessment, now)
    quantity, (values, masses) = assessment.exposure.quantity, assessment.exposure.atoms
    if np.ptp(values[masses > 0]) == 0:
        certain = typeset(quantity.show(values[masses.argmax()]))
        yield f"This takes {quantity.key} to be {certain} for certain."
    started, repaired = (percent(arrays[name][-1], 2) for name in ("initiated", "repaired"))
    yield f"Corrosion starts in {started} of lives, and {repaired} are repaired."
    first = next(iter(outcomes))
    if first.deviation:
        stage = int(np.argmax(first.variances))
        share = percent(first.variances[stage] / first.deviation**2, 2)
        yield f"Of the variance of {first.name}, {share} comes from {_STAGES[stage]}."
    tests = [each.monte_carlo for each in outcomes if each.monte_carlo]
    if tests and min(each.p_value for each in tests) >= _DISAGREEMENT:
        yield (
            f"A plain Monte Carlo of {len(tests[0].totals):,} further lives differs by at most "
            f"{max(each.distance for each in tests):.3f} in probability, which chance can explain."
        )
    if reused:
        yield "The lives are those of an earlier assessment, so no transport was solved." + (
            " Its Monte Carlo does not fit this case, and is left out."
            * bool(monte_carlo_samples(assessment.case) and not tests)
        )


def _spent(assessment: Assessment, now: float) -> Iterator[str]:
    yield "Impacts are discounted to the present, and what was spent before it is left out."
    earlier = (assessment.simulated.grid["start"] < now - SLACK).any(axis=-1)
    if share := float(assessment.expected(earlier)):
        yield (
            f"The rules order work before the present in {percent(share, 2)} of samples. If none "
            "was done, let the first inspection fall at the present."
        )


def _warnings(assessment: Assessment) -> Iterator[str]:
    lives = stages_of(assessment.case).lives
    if lives < _FEW_LIVES and samples_differ(assessment.case):
        yield f"With {lives} at each exposure value, the lives are too few for firm figures."
    for each in assessment.outcomes.values():
        if each.monte_carlo and each.monte_carlo.p_value < _DISAGREEMENT:
            yield (
                f"Convolution and Monte Carlo differ on {each.name} by "
                f"{each.monte_carlo.distance:.2f} in probability, more than chance explains. "
                "Run more exposure values, or more lives at each."
            )
        elif each.interpolated > _MOST_INTERPOLATED * each.deviation**2:
            yield (
                f"From one exposure value to the next, {each.name} changes so much that "
                f"{percent(each.interpolated / each.deviation**2, 2)} of its variance comes of "
                "mixing the two. Run more exposure values."
            )
    missed = float(assessment.expected(assessment.simulated.grid["missed_steel"]))
    if missed:
        yield (
            f"In {percent(missed, 2)} of lives a patch leaves steel corroding. To stop it, the "
            "region of [repair] must reach all of it, with concrete that is under the threshold."
        )


def _summary(assessment: Assessment, arrays: Arrays) -> dict[str, Any]:
    assess, outcomes, plain = (
        stages_of(assessment.case),
        assessment.outcomes,
        assessment.simulated.plain,
    )
    cost, downtime, names = outcomes.get("cost"), outcomes.get("downtime"), list(assess.actions)
    return {
        "cost_mean": cost and cost.mean,
        "downtime_mean_months": downtime and downtime.mean * months_in(downtime.unit),
        "impacts": {name: _impact(each) for name, each in outcomes.items()},
        "correlations": [
            {"impacts": [first, second], "value": assessment.correlations[row, column]}
            for (row, first), (column, second) in combinations(enumerate(outcomes), 2)
        ],
        "probability_of_initiation": arrays["initiated"][-1],
        "probability_of_repair": arrays["repaired"][-1],
        "combinations": [
            {
                "actions": [names[action] for action, _ in each.timing],
                "repair_years": [time / YEAR for _, time in each.timing],
                "probability": each.probability,
                "monte_carlo": each.monte_carlo,
            }
            for each in assessment.combinations[:_MOST_LISTED]
        ],
        "life_years": assessment.case.life / YEAR,
        "present_years": assess.present / YEAR,
        "lives": assessment.sample_weights.size,
        "monte_carlo_lives": len(plain["exposure"]) if plain else 0,
        "seed": assess.seed,
    }


def _impact(outcome: Outcome) -> dict[str, Any]:
    plain, total = outcome.monte_carlo, sum(outcome.variances) or np.nan
    return {
        "unit": outcome.unit,
        "mean": outcome.mean,
        "mean_error": outcome.mean_error,
        "sd": outcome.deviation,
        "exceeded": {f"{chance:g}": level for chance, level in outcome.exceeded.items()},
        "variance_shares": {
            stage: part / total for stage, part in outcome.variances._asdict().items()
        },
        "monte_carlo": plain
        and {
            "mean": plain.totals.mean(),
            "sd": plain.totals.std(),
            "ks_distance": plain.distance,
            "ks_p_value": plain.p_value,
        },
    }
