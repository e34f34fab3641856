"""An assessment in sentences."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from chlorfem.case.assess_inputs import monte_carlo_samples, stages_of
from chlorfem.case.checks.decision_tree import SLACK
from chlorfem.constants import YEAR
from chlorfem.decision.assessment.convolution import HIGH, Assessment
from chlorfem.decision.assessment.simulations import samples_differ
from chlorfem.report.text import counted, number, percent, rounded, typeset

_DISAGREEMENT = 0.01  # a p-value
_FEW_SAMPLES = 30
_MOST_INTERPOLATED = 0.05  # of a variance
_STAGES = ("the exposure", "deterioration and repair", "the unit amounts")


def answer(assessment: Assessment, summary: Mapping[str, Any], reused: bool) -> Iterator[str]:
    outcomes, now = assessment.outcomes.values(), stages_of(assessment.case).present
    period = counted((assessment.case.life - now) / YEAR, "year")
    if now:
        period = f"the {period} from the present (year {number(now / YEAR, 4)})"
    for each in outcomes:
        unit = f" {typeset(each.unit)}".rstrip() + "s" * (each.unit in ("month", "day", "week"))
        error = f" (standard error {rounded(each.mean_error, 2)})" * (
            each.mean_error > 1e-9 * abs(each.mean)
        )
        yield (
            f"Mean {each.name} over {period}: {rounded(each.mean)}{unit}{error}, with a standard "
            f"deviation of {rounded(each.deviation)}. The probability of more than "
            f"{rounded(each.exceeded[HIGH])} is "
            f"{'at most ' * (not each.variances.impacts)}{percent(HIGH)}."
        )
    if now:
        yield from _spent(assessment, now)
    quantity, (values, masses) = assessment.exposure.quantity, assessment.exposure.atoms
    if np.ptp(values[masses > 0]) == 0:
        certain = typeset(quantity.show(values[masses.argmax()]))
        yield f"This assumes that {quantity.key} is {certain}, with no uncertainty."
    started, repaired = (
        percent(summary[f"probability_of_{each}"], 2) for each in ("initiation", "repair")
    )
    yield f"Corrosion starts in {started} of the samples, and {repaired} are repaired."
    first = next(iter(outcomes))
    if first.deviation:
        stage = int(np.argmax(first.variances))
        share = percent(first.variances[stage] / first.deviation**2, 2)
        yield f"Of the variance of {first.name}, {share} comes from {_STAGES[stage]}."
    tests = [each.monte_carlo for each in outcomes if each.monte_carlo]
    if tests and min(each.p_value for each in tests) >= _DISAGREEMENT:
        yield (
            f"A direct Monte Carlo simulation with {len(tests[0].totals):,} further samples "
            f"differs by at most {max(each.distance for each in tests):.3f} in probability, which "
            "sampling error can explain."
        )
    if reused:
        words = "The simulations are reused from an earlier assessment, so no transport was solved."
        if monte_carlo_samples(assessment.case) and not tests:
            words += " Its Monte Carlo check does not apply to this case, and is left out."
        yield words


def _spent(assessment: Assessment, now: float) -> Iterator[str]:
    yield (
        "Costs and other impacts are discounted to the present, and those from before the present "
        "are left out."
    )
    earlier = (assessment.simulated.grid["start"] < now - SLACK).any(axis=-1)
    if share := float(assessment.expected(earlier)):
        yield (
            f"The rules call for work before the present in {percent(share, 2)} of the samples. If "
            "no work was done, put the first inspection at the present."
        )


def warnings(assessment: Assessment) -> Iterator[str]:
    samples = stages_of(assessment.case).lives
    if samples < _FEW_SAMPLES and samples_differ(assessment.case):
        yield f"The samples ({samples} at each exposure value) are too few for reliable results."
    for each in assessment.outcomes.values():
        if each.monte_carlo and each.monte_carlo.p_value < _DISAGREEMENT:
            yield (
                f"Convolution and Monte Carlo differ on {each.name} by "
                f"{each.monte_carlo.distance:.2f} in probability, more than sampling error can "
                "explain. Run more exposure values, or more samples at each."
            )
        elif each.interpolated > _MOST_INTERPOLATED * each.deviation**2:
            yield (
                f"From one exposure value to the next, {each.name} changes so much that "
                f"{percent(each.interpolated / each.deviation**2, 2)} of its variance comes from "
                "interpolating between them. Run more exposure values."
            )
    missed = float(assessment.expected(assessment.simulated.grid["missed_steel"]))
    if missed:
        yield (
            f"In {percent(missed, 2)} of the samples, a patch leaves steel corroding. To stop it, "
            "the region of [repair] must include all of that steel, with concrete that is under "
            "the threshold."
        )
