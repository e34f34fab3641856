"""The parts of the results of `sample`."""

from collections.abc import Sequence

from chlorfem.calibration.remaining_life import RemainingLife
from chlorfem.case.idle_keys.dependence import Command
from chlorfem.report.accuracy import resolution_part
from chlorfem.report.bundle import Bundle, bundle_of
from chlorfem.report.part import Part, joined
from chlorfem.report.sample.chaos import chaos_part
from chlorfem.report.sample.extras import extras_of
from chlorfem.report.sample.probability import probability_part
from chlorfem.report.sample.repairs import repairs_part
from chlorfem.report.sample.samples import samples_part
from chlorfem.report.update.parts import next_repair_part, update_part
from chlorfem.uncertainty.study import Study


def sample_bundle(
    study: Study, seconds: float, warnings: Sequence[str], remaining: RemainingLife | None
) -> Bundle:
    parts = [
        _updated(remaining, study) if remaining else None,
        probability_part(study),
        repairs_part(study),
        *(extra.report(study) for extra in extras_of(study.case)),
        chaos_part(study),
        resolution_part(study.resolution) if study.resolution else None,
        samples_part(study, seconds),
        Part(warnings=warnings),
    ]
    options = f"-n {len(study.outputs)} --seed {study.design.seed} --method {study.design.method}"
    options += " --chaos" * bool(study.sensitivity)
    reads_as: Command = "sample --chaos" if study.sensitivity else "sample"
    return bundle_of("sample", study.case, parts, reads_as=reads_as, options=options)


def _updated(remaining: RemainingLife, study: Study) -> Part:
    """What observations add. The remaining service life may rest on samples of its own."""
    own, others = len(remaining.remaining) + remaining.failed, len(study.outputs)
    words = (
        f"The results above are based on {own:,} samples, and those below on {others:,}, so they "
        "may differ because of sampling error."
    )
    coming = next_repair_part(remaining, study.probability.repair_times[study.outputs.solved])
    return joined([update_part(remaining), Part([words] * (own != others)), coming])
