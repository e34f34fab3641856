"""The parts of the results of `assess`."""

from collections.abc import Sequence

from chlorfem.case.assess_inputs import stages_of
from chlorfem.constants import YEAR
from chlorfem.decision.assessment.convolution import Assessment
from chlorfem.report.accuracy import resolution_part
from chlorfem.report.assess import answer
from chlorfem.report.assess.deterioration import deterioration_part
from chlorfem.report.assess.exposure import deaggregation_part, exposure_part
from chlorfem.report.assess.impacts import impacts_part
from chlorfem.report.assess.repairs import repairs_part
from chlorfem.report.assess.saved import saved_attributes, saved_variables
from chlorfem.report.bundle import Bundle, bundle_of
from chlorfem.report.part import Part


def assess_bundle(
    assessment: Assessment, seconds: float, reused: bool, warnings: Sequence[str]
) -> Bundle:
    case, simulated, stages = assessment.case, assessment.simulated, stages_of(assessment.case)
    saved = saved_variables(case, simulated)
    deterioration = deterioration_part(assessment, saved)
    parts = [
        impacts_part(assessment),
        exposure_part(assessment, saved.get("draw_exposure")),
        deterioration,
        repairs_part(assessment),
        deaggregation_part(assessment),
        Part(
            answer=answer.answer(assessment, deterioration.summary, reused),
            warnings=[*warnings, *answer.warnings(assessment)],
            summary={
                "life_years": case.life / YEAR,
                "present_years": stages.present / YEAR,
                "lives": assessment.sample_weights.size,
                "monte_carlo_lives": len(simulated.plain["exposure"]) if simulated.plain else 0,
                "seed": stages.seed,
            },
            variables=saved.values(),
            attributes=saved_attributes(case, simulated),
        ),
        resolution_part(simulated.resolution),
        Part(summary={"reused": reused, "solve_seconds": seconds}),
    ]
    return bundle_of("assess", case, parts, reads_as="assess")
