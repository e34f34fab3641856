"""Corrosion propagation in one simulation: cracking of the cover, and loss of steel."""

import numpy as np

from chlorfem.case import Case
from chlorfem.constants import YEAR
from chlorfem.life.record import Corroded, SimulationRecord
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.page import Section
from chlorfem.report.part import Part, joined
from chlorfem.report.text import number, one_line, percent, span
from chlorfem.report.variables import MM, Variable, in_years, rising_years, time_axis

_MOST_BARS = 6


def corrosion_part(case: Case, record: SimulationRecord) -> Part:
    assert record.corroded is not None
    cracking = _cracking_part(case, record.corroded.cracking) if case.corrosion.cracks else None
    loss = _loss_part(case, record, record.corroded) if case.corrosion.rate else None
    return joined([cracking, loss])


def _cracking_part(case: Case, time: float | None) -> Part:
    late = f"The cover does not crack within {span(case.life, 5)}."
    answer = late if time is None else f"The cover first cracks after {span(time)}."
    return Part([answer], summary={"cracking_years": in_years(time)})


def _loss_part(case: Case, record: SimulationRecord, corroded: Corroded) -> Part:
    mesh, years = record.model.mesh, corroded.times / YEAR
    radius, area = corroded.radius_loss * MM, corroded.area_loss
    sized = bool(np.isfinite(area).all())
    shown = np.argsort(-(area if sized else radius)[-1], kind="stable")[:_MOST_BARS]
    names, critical = mesh.probes.names, shown[0]
    share = f", and {percent(area[-1, critical])} of its area" * sized
    share += " in a pit" * bool(sized and corroded.pitting)
    answer = (
        f"By the end, corrosion has removed {number(radius[-1, critical])} mm from the radius of "
        f'"{one_line(names[critical])}"{share}.'
    )
    even, pitted = Panel(YEARS, "Uniform loss of radius (mm)"), Panel(YEARS, "Loss of area (%)")
    for bar in shown:
        even.line(names[bar], years, radius[:, bar])
        pitted.line(names[bar], years, 100 * area[:, bar])
    if cracks := case.corrosion.cracking:
        even.limit("first cracking", cracks * MM)
    panels = [even, pitted] if sized else [even]
    twins, both = [bar.twin for bar in mesh.monitoring_points], "corrosion_time bar"
    columns = {f"{name} (mm of radius)": radius[:, bar] for bar, name in enumerate(names)}
    meaning = "Share of the bar's area lost to corrosion"
    return Part(
        [answer] * bool(radius[-1, critical]),
        sections=[
            Section("Corrosion", [chart("Loss of steel in the most corroded bars.", *panels)])
        ],
        summary={"radius_loss_mm": radius[-1].max(), "area_loss": area[-1].max()},
        variables=[
            time_axis("corrosion_time", rising_years(corroded.times)),
            Variable("radius_loss", both, radius[:, twins], "mm", "Uniform loss of radius"),
            Variable("area_loss", both, area[:, twins], "1", meaning),
        ],
        tables={"corrosion.csv": {"time_years": years, **columns}},
    )
