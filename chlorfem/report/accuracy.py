"""The numerical error of an answer, in words and as keys of the summary."""

import math
from collections.abc import Iterator

from chlorfem.life.error_control import Accuracy
from chlorfem.report.part import Part, joined
from chlorfem.report.text import counted, number, percent, span
from chlorfem.uncertainty.resolution import Resolution

_FAR = 0.1  # an error over this, and over the tolerance, leaves no answer to trust


def accuracy_part(accuracy: Accuracy, where: str = "") -> Part:
    """`where` says at which samples the error was measured, if there are many."""
    summary = {
        "error_estimate": accuracy.error,
        "tolerance": accuracy.tolerance,
        "refinement": accuracy.refinement,
    }
    answer = []
    if accuracy.error is not None and accuracy.met:
        answer.append(
            f"The estimated numerical error{where} is {error_text(accuracy.error)}, within the "
            f"tolerance of {percent(accuracy.tolerance)}."
        )
    return Part(answer, [*_missed(accuracy, where), *_near_peaks(accuracy)], summary=summary)


def resolution_part(resolution: Resolution | None) -> Part:
    """For a command that solves many samples."""
    if resolution is None:
        return Part(summary=dict.fromkeys(("error_estimate", "tolerance", "refinement", "engine")))
    extremes = counted(resolution.extremes, "extreme sample")
    where = f", at the mean and at {extremes}," if resolution.extremes else ""
    engine = Part(summary={"engine": resolution.engine})
    return joined([accuracy_part(resolution.accuracy, where), engine])


def error_text(error: float | None) -> str:
    if error is None:
        return "not measured"
    return percent(error, 2) if error >= 1e-5 else "under 0.001 %"


def _missed(accuracy: Accuracy, where: str) -> Iterator[str]:
    if accuracy.error is None:
        yield (
            "The numerical error could not be measured: no coarser run could be made (as with your "
            "own mesh), and no finer run fits within the limits of error control. Try `run "
            "--verify`."
        )
    elif not accuracy.met:
        excess = (
            "far beyond the tolerance of" if accuracy.error > _FAR else "more than the tolerance of"
        )
        yield (
            f"The estimated numerical error{where} is {error_text(accuracy.error)}, {excess} "
            f"{percent(accuracy.tolerance)}. {_cause(accuracy)}"
        )


def _cause(accuracy: Accuracy) -> str:
    if accuracy.chosen_coarse:
        return "The case asks for a refinement under 1. Remove that key."
    finer = f"set refinement = {math.ceil(2 * accuracy.refinement)}"
    if accuracy.as_stepped:
        return (
            f"These are the results of the simulation as it was stepped. For finer ones, {finer}."
        )
    return (
        f"A limit on the problem size stopped error control at refinement {accuracy.refinement:g}. "
        f"For a longer and finer run, {finer}."
    )


def _near_peaks(accuracy: Accuracy) -> Iterator[str]:
    if not accuracy.grazing:
        return
    peak, others = accuracy.grazing[0], len(accuracy.grazing) - 1
    effect = (
        "With slightly more chloride, corrosion would start then."
        if peak.ratio < 1
        else "With slightly less chloride, corrosion would start later, or not at all."
    )
    more = f" The same holds for {others} later peak{'s' * (others > 1)}." if others else ""
    yield (
        "A peak of chloride at the steel is very close to the chloride threshold: after "
        f"{span(peak.time)} it reaches {number(100 * peak.ratio, 4)} % of the critical chloride "
        f"content. {effect}{more}"
    )
