"""What a script did in a `Simulation`, and how far it went."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from chlorfem.case import Case
from chlorfem.case.idle_keys import command_warnings, key_warnings
from chlorfem.constants import YEAR
from chlorfem.life.member import SAME_TIME
from chlorfem.life.record import SimulationRecord
from chlorfem.report.page import Block, Section, Table, Words
from chlorfem.report.part import Part
from chlorfem.report.text import listed, number, one_line, span


def so_far(case: Case, record: SimulationRecord) -> tuple[Case, SimulationRecord]:
    """Both, with an analysis period that ends where the record does."""
    end = float(record.times[-1])
    if end > case.life - SAME_TIME:
        return case, record
    model = replace(record.model, duration=end)
    return case.model_copy(update={"life": end}), replace(record, model=model)


@dataclass(frozen=True, eq=False)
class Script:
    cases: Sequence[Case]  # at first exposure, and after each action that changed it
    record: SimulationRecord  # of the run whose results are given

    @cached_property
    def variants(self) -> list[Case]:
        """Cases in which a key has an effect if it had one in the script."""
        if not any(each.manual for each in self.record.repairs):
            return list(self.cases)
        return [*self.cases, *map(_with_repairs_to_come, self.cases)]

    def warnings(self) -> tuple[str, ...]:
        """Those of the record, without any on a key that the script gave an effect."""
        if len(self.variants) == 1:
            return self.record.warnings
        first = key_warnings(self.cases[0])
        found = [command_warnings(each, "run") for each in self.variants]
        unused = [text for each in found for text in each if " no effect" in text]
        of_keys = [
            text
            for each in found
            for text in each
            if text not in unused or all(text in others for others in found)
        ]
        rest = (text for text in self.record.warnings if text not in first)
        return tuple(dict.fromkeys((*of_keys, *rest)))

    def part(self) -> Part | None:
        """Nothing, if `run` gives the same."""
        case, done = self.cases[0], self._done()
        if not done and so_far(case, self.record)[0] is case:
            return None
        answer = []
        if changes := [span(time) for time, _ in self.record.exposure_changes]:
            when = f"after {listed(changes)}" if len(changes) < 5 else f"{len(changes)} times"
            answer.append(f"The script changed the exposure {when}.")
        if self.record.model.refinement != case.refinement:
            answer.append(
                f"These results come from a repeat at refinement {self.record.model.refinement:g}, "
                f"and so differ from values that the script read at {case.refinement:g}."
            )
        note = Words("The saved case does not hold these actions, so only the script repeats them.")
        rows = [(number(each["time_years"], 4), _in_words(each)) for each in done]
        blocks: list[Block] = [Table(("Year", "Action"), rows), note] if done else []
        return Part(
            answer,
            sections=[Section("Actions of the script", blocks)],
            summary={"script": {"analysis_period_years": case.life / YEAR, "actions": done}},
        )

    def _done(self) -> list[dict[str, Any]]:
        record = self.record
        done = [
            {"time_years": each.time / YEAR, "repair": each.material}
            for each in record.repairs
            if each.manual
        ]
        done += [
            {"time_years": t / YEAR, "expose": dict(new)} for t, new in record.exposure_changes
        ]
        return sorted(done, key=lambda each: each["time_years"])


def _with_repairs_to_come(case: Case) -> Case:
    assert case.repair is not None
    repair = case.repair.model_copy(update={"when": "initiation", "every": None})
    return case.model_copy(update={"repair": repair})


def _in_words(action: dict[str, Any]) -> str:
    if "repair" in action:
        return f'Repair with "{one_line(action["repair"])}"'
    return "; ".join(
        f"{key} removed" if value is None else f"{key} = {value}"
        for key, value in action["expose"].items()
    )
