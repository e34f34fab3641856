"""How far a simulation is from the same one with mesh and time steps twice as fine."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from chlorfem.constants import YEAR
from chlorfem.life.record import SimulationRecord
from chlorfem.report.page import Section, Table
from chlorfem.report.part import Part
from chlorfem.report.text import counted, number, percent, span
from chlorfem.report.variables import in_years
from chlorfem.transport.engine import THRESHOLD_RATIO

_WIDELY = 0.1


class Difference(NamedTuple):
    name: str
    value: float
    finer: float
    least_scale: float = 0.0

    @property
    def relative(self) -> float:
        scale = max(self.finer, self.least_scale) or self.value
        return abs(self.value - self.finer) / scale if scale else 0.0


@dataclass(frozen=True, eq=False)
class Verification:
    record: SimulationRecord
    finer: SimulationRecord
    tolerance: float
    further: tuple[Mapping[str, Any], Mapping[str, Any]]  # what optional tables add to each summary

    @property
    def _further_figures(self) -> list[Difference]:
        """Those of the optional tables, with NaN for an event that does not come."""
        return [
            Difference(name, _or_nan(value), _or_nan(finer), scale)
            for (name, value, scale), (_, finer, _) in zip(
                *map(_figures, self.further), strict=True
            )
        ]

    @property
    def differences(self) -> list[Difference]:
        """Times, against the finer ones, and peak chloride, against the threshold or more."""
        record, finer = self.record, self.finer
        found = []
        if record.initiation is not None and finer.initiation is not None:
            times = (record.initiation / YEAR, finer.initiation / YEAR)
            found.append(Difference("Corrosion initiation (years)", *times))
        pairs = zip(record.repair_times, finer.repair_times, strict=False)
        found += [
            Difference(f"Repair {place} (years)", time / YEAR, other / YEAR)
            for place, (time, other) in enumerate(pairs, 1)
        ]
        peaks = (float(each.readings[:, :, THRESHOLD_RATIO].max()) for each in (record, finer))
        found.append(Difference("Peak C/C_crit", next(peaks), next(peaks), 1))
        return found + [
            each for each in self._further_figures if not math.isnan(each.value + each.finer)
        ]

    @property
    def largest(self) -> float:
        return max(each.relative for each in self.differences)

    @property
    def warnings(self) -> list[str]:
        record, finer = self.record, self.finer
        findings, period = [], span(record.model.duration, 5)
        if (record.initiation is None) != (finer.initiation is None):
            starts = "does not start" if finer.initiation is None else "does start"
            findings.append(f"corrosion {starts} within {period}")
        if len(record.repairs) != len(finer.repairs):
            count = counted(len(finer.repairs), "repair")
            findings.append(f"the number of repairs differs: {count}, not {len(record.repairs)}")
        findings += [
            f'"{each.name}" is {"not" if math.isnan(each.finer) else "now"} within {period}'
            for each in self._further_figures
            if math.isnan(each.value) != math.isnan(each.finer)
        ]
        if self.largest > self.tolerance:
            differ = "differ widely," if self.largest > _WIDELY else "differ"
            findings.append(
                f"the results {differ} by up to {percent(self.largest, 2)}, more than the "
                f"{percent(self.tolerance)} allowed"
            )
        advice = f"Set refinement = {finer.model.refinement:g} or more, and verify again."
        return [f"Not verified: in a run twice as fine, {each}. {advice}" for each in findings]

    def part(self) -> Part:
        finer, warnings = self.finer, self.warnings
        verified = (
            f"Verified: a run twice as fine differs by at most {percent(self.largest, 2)}, within "
            f"the {percent(self.tolerance)} allowed. This checks the mesh and the time steps, but "
            "not the inputs."
        )
        rows = [
            (each.name, number(each.value, 5), number(each.finer, 5), percent(each.relative, 2))
            for each in self.differences
        ]
        table = Table(("Result", "This run", "Twice as fine", "Difference"), rows)
        section = Section("Comparison with a run twice as fine", [table], brief=True, appendix=True)
        summary = {
            "passed": not warnings,
            "difference": self.largest,
            "tolerance": self.tolerance,
            "refinement": finer.model.refinement,
            "initiation_years": in_years(finer.initiation),
            "repair_years": [time / YEAR for time in finer.repair_times],
        }
        return Part([] if warnings else [verified], warnings, [section], {"verify": summary})


def _figures(summary: Mapping[str, Any]) -> Iterator[tuple[str, float | None, float]]:
    """The name and value of each main figure, and the least size that it is measured against."""
    if "cracking_years" in summary:
        yield "First crack (years)", summary["cracking_years"], 0
    if "radius_loss_mm" in summary:
        yield "Loss of radius (mm)", summary["radius_loss_mm"], 1
    if moments := summary.get("moment_capacity_knm"):
        yield "Sagging capacity at the end (kN m)", moments["end"], moments["start"]
        yield "Axial failure (years)", summary["axial_failure_years"], 0
    for each in summary.get("fatigue", {}).get("lives", ()):
        name = f"Failure at {number(each['cycles_per_day'], 4)} cycles a day (years)"
        yield name, each["life_years"], 0


def _or_nan(value: float | None) -> float:
    return math.nan if value is None or math.isinf(value) else float(value)
