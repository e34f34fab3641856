"""When corrosion starts and when repairs are made, in words and in the summary."""

from collections.abc import Iterator
from itertools import pairwise

from chlorfem.case import Case
from chlorfem.case.checks.observations import present
from chlorfem.constants import YEAR
from chlorfem.life.record import SimulationRecord
from chlorfem.report.part import Part
from chlorfem.report.run.state import critical_bar
from chlorfem.report.text import counted, listed, number, one_line, percent, span, typeset
from chlorfem.report.variables import in_years
from chlorfem.transport.engine import THRESHOLD_RATIO

NO_MARGIN = (
    "This is one simulation at the mean values, with no safety margin. Use `sample` for the "
    "probability of corrosion initiation."
)
_THRESHOLD = "chloride threshold (critical chloride content)"
_MOST_LISTED = 8
_AT_THRESHOLD = 1e-3  # C/C_crit is this close to one where a script stops at corrosion initiation


def answer_part(case: Case, record: SimulationRecord) -> Part:
    """The record may end before the analysis period of the case does."""
    end = record.model.duration
    headline, detail = _initiation(record)
    if end < case.life:
        headline += f" The simulation has covered only {span(end, 5)} of {span(case.life, 5)}."
    return Part(
        [headline, detail, *_repairs(case, record), _end(case, record)],
        record.warnings,
        summary={
            "life_years": end / YEAR,
            "initiation_years": in_years(record.initiation),
            "initiation_bar": record.initiation_bar,
            "repair_years": [time / YEAR for time in record.repair_times],
            "repair_effective": [repair.effective for repair in record.repairs],
        },
    )


def _initiation(record: SimulationRecord) -> Iterator[str]:
    model, where = record.model, f'"{one_line(critical_bar(record).name)}"'
    threshold = typeset(str(model.threshold))
    if record.initiation is None:
        peak = record.readings[:, :, THRESHOLD_RATIO].max()
        yield f"Corrosion does not start within {span(model.duration, 5)}."
        yield f"Chloride at the steel peaks at {percent(peak)} of the {_THRESHOLD} of {threshold}."
    elif record.initiation == 0:
        yield "Corrosion starts immediately."
        yield f"Chloride at {where} is over the {_THRESHOLD} of {threshold} from the start."
    else:
        yield f"Corrosion starts after {span(record.initiation)}."
        yield f"That is when chloride first reaches the {_THRESHOLD} of {threshold}, at {where}."


def _repairs(case: Case, record: SimulationRecord) -> Iterator[str]:
    if case.repair is None:
        yield "The case has no repairs."
        return
    repairs, period = record.repairs, span(record.model.duration, 5)
    corrective = isinstance(case.repair.when, str) and not any(each.manual for each in repairs)
    if not repairs:
        if record.model.duration < case.life:
            yield "No repair has been made so far."
        else:
            yield (
                "No repair is needed." if corrective else f"No repair is scheduled within {period}."
            )
        return
    count, when = counted(len(repairs), "repair"), _when(record.repair_times)
    failed = [str(place) for place, each in enumerate(repairs, 1) if not each.effective]
    needs = corrective and not failed and record.model.duration == case.life
    yield f"In {period} the member {'needs' if needs else 'has'} {count}, {when}."
    if corrective and record.initiation is not None and record.initiation < present(case):
        yield (
            "A repair that was due earlier is delayed until the last observation, at "
            f"{span(present(case))}."
        )
    late = sum(each.level_before >= 1 + _AT_THRESHOLD * each.manual for each in repairs)
    if late and not corrective:
        every = "the repair" if late == 1 else "each repair"
        which = every if late == len(repairs) else f"{late} of them"
        yield f"Chloride at the steel is already over the threshold before {which}."
    if failed:
        which = f"Repair {failed[0]} is" if len(failed) == 1 else f"{len(failed)} repairs are"
        stop = ", and no more repairs are made" if corrective else ""
        yield f"{which} not effective: chloride at the steel stays over the threshold{stop}."


def _when(times: tuple[float, ...]) -> str:
    if len(times) == 1:
        return f"after {span(times[0])}" if times[0] else "at the start"
    years = [number(time / YEAR) for time in times]
    if len(times) <= _MOST_LISTED:
        return f"after {listed(years)} years"
    gaps = [(later - earlier) / YEAR for earlier, later in pairwise(times)]
    apart = " to ".join(dict.fromkeys((number(min(gaps)), number(max(gaps)))))
    return f"from year {years[0]} to year {years[-1]}, {apart} years apart"


def _end(case: Case, record: SimulationRecord) -> str:
    ratio, end = record.readings[-1, :, THRESHOLD_RATIO].max(), record.model.duration
    when = f"After {span(end, 5)}" if end < case.life else "At the end of the analysis period"
    return f"{when}, chloride at the steel is {percent(ratio)} of the threshold."
