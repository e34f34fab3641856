"""All that `sample` gives, put together."""

from collections.abc import Sequence

from chlorfem.calibration.remaining_life import RemainingLife
from chlorfem.report.accuracy import resolution_part
from chlorfem.report.bundle import Bundle
from chlorfem.report.case_section import case_section, title_of
from chlorfem.report.doubts import judged_page
from chlorfem.report.formats import Arrays
from chlorfem.report.part import Part, joined
from chlorfem.report.provenance import RESOLVED
from chlorfem.report.sample.chaos import chaos_part
from chlorfem.report.sample.extras import extras_of
from chlorfem.report.sample.repairs import repairs_part
from chlorfem.report.sample.risk import risk_part
from chlorfem.report.sample.samples import samples_part
from chlorfem.report.update.part import next_repair_part, update_part
from chlorfem.uncertainty.study import Study

FILES = (
    "risk.csv",
    "repairs.csv",
    "samples.csv",
    "sobol.csv",
    "capacity.csv",
    "reliability.csv",
    "fatigue.csv",
)


def _apart(outlook: RemainingLife, study: Study) -> list[Part]:
    """Say so where the remaining life does not come from the samples of all that follows."""
    own, others = len(outlook.remaining) + outlook.failed, len(study.outputs)
    words = (
        f"Those figures rest on {own:,} samples, and the following on {others:,}, so they may "
        "differ by chance."
    )
    return [Part([words])] * (own != others)


def study_bundle(
    study: Study, seconds: float, warnings: Sequence[str] = (), outlook: RemainingLife | None = None
) -> Bundle:
    repairs = study.risk.repair_times[study.outputs.solved]
    parts = [
        *((update_part(outlook), *_apart(outlook, study)) if outlook else ()),
        *((next_repair_part(outlook, repairs),) if outlook else ()),
        risk_part(study),
        repairs_part(study),
        *(extra.report(study) for extra in extras_of(study.case)),
        chaos_part(study),
        resolution_part(study.resolution) if study.resolution else Part(),
        samples_part(study, seconds),
        Part(warnings=warnings, sections=[case_section(study.case)]),
    ]
    whole = joined(parts)
    page = judged_page(title_of(study.case), whole.answer, whole.warnings, whole.sections)
    arrays = Arrays(whole.coordinates, whole.variables)
    design = study.design
    options = f"{RESOLVED} -n {len(study.outputs)} --seed {design.seed} --method {design.method}"
    options += " --chaos" * bool(study.sensitivity)
    cases = {RESOLVED: study.case}
    return Bundle("sample", page, whole.summary, arrays, whole.files, cases, options)
