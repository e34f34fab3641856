"""The report of one life."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from chlorfem.case import Case
from chlorfem.life.record import SimulationRecord
from chlorfem.report.accuracy import error_text
from chlorfem.report.case_section import case_section, title_of
from chlorfem.report.doubts import judged_page
from chlorfem.report.formats import Arrays
from chlorfem.report.mesh import solved_part
from chlorfem.report.page import Block, Page, Section, Table, Words, late_figure
from chlorfem.report.part import Part
from chlorfem.report.run.answer import NO_MARGIN, answer
from chlorfem.report.run.arrays import map_plane
from chlorfem.report.run.tables import bar_table, repair_table
from chlorfem.report.run.verification import Verification
from chlorfem.report.section import MM
from chlorfem.report.text import number, one_line

_MOST_PROFILES = 6


def life_page(
    case: Case, life: SimulationRecord, arrays: Arrays, check: Verification | None, more: Part
) -> Page:
    sections = [
        Section("Chloride at the steel", list(_at_steel(life, arrays))),
        *more.sections,
        Section("Profiles", list(_profiles(life, arrays))),
        Section("Section maps", list(_maps(life, arrays))),
        case_section(case),
        _numerical_checks(life, more),
    ]
    if check:
        sections.append(Section("Against a run twice as fine", [check.table], brief=True))
    return judged_page(
        title_of(case),
        (*answer(case, life), *more.answer, NO_MARGIN, *(check.sentences if check else ())),
        (*life.warnings, *more.warnings, *(check.warnings if check else ())),
        [section for section in sections if section.blocks],
    )


def _at_steel(life: SimulationRecord, arrays: Arrays) -> Iterator[Block]:
    mesh = life.model.mesh
    caption = "Chloride at each bar, or watched place at the cover depth, against the threshold."
    if len(mesh.monitoring_points) > len(mesh.probes.names):
        caption += " Those that symmetry makes equal share a line."
    yield late_figure("run.draw_bars", caption, life, arrays)
    if life.repairs:
        yield repair_table(life)
    yield bar_table(life)


def _profiles(life: SimulationRecord, arrays: Arrays) -> Iterator[Block]:
    events = arrays["profile_event"]
    repairs = _repair_moments(events)
    as_built = np.flatnonzero(events[: repairs[0] if repairs else None] == "time")
    years = np.array([*as_built, *repairs[:1], len(events) - 1])
    picks = np.linspace(0, len(years) - 1, min(len(years), _MOST_PROFILES)).round().astype(int)
    bar = one_line(arrays.attributes["profile_bar"])
    line = f'along a line from the surface (at a corner, the diagonal) through "{bar}"'
    chloride = ["profile_chloride"]
    caption = f"Chloride {line}" + ", up to the first repair and at the end" * bool(repairs) + "."
    yield late_figure("run.draw_profiles", caption, life, arrays, years[picks], chloride)
    if repairs and life.model.mesh.dimension == 1:
        caption = f"Chloride before and after {_which(repairs)}."
        yield late_figure("run.draw_profiles", caption, life, arrays, repairs, chloride)
    if life.model.moisture_moves:
        caption = "Pore humidity and temperature on the same line, at the same instants."
        names = ["profile_humidity", "profile_temperature"]
        yield late_figure(
            "run.draw_profiles", caption, life, arrays, years[picks], names, height=3.0
        )


def _maps(life: SimulationRecord, arrays: Arrays) -> Iterator[Block]:
    if life.model.mesh.dimension == 1:
        return
    events = arrays["field_event"]
    moments = _repair_moments(events)
    when = f"before and after {_which(moments)}" if moments else "as it builds up"
    if not moments:
        (started,) = np.nonzero(events == "initiation")
        moments = [int(started[0]) if len(started) else (len(events) - 1) // 2, len(events) - 1]
    plane, where = "xy", "the section"
    if life.model.mesh.dimension == 3:
        axis, level = map_plane(life)
        plane = "xyz".replace("xyz"[axis], "")
        where = f"a cut through the worst steel at {'xyz'[axis]} = {number(level, 4)} mm, in a box"
    width, height = (np.ptp(arrays[name]) for name in plane)
    columns = 1 if width > 2.5 * height else 2
    row = min(6.2 / columns * height / width, 4.0) + 0.45
    caption = (
        f"Chloride {when}, on {where} of {number(width, 4)} × {number(height, 4)} mm. "
        "The orange line is the threshold, and dots or crosses mark the steel."
    )
    tall = max(row * len(moments) / columns + 0.5, 2.8)
    yield late_figure("run.draw_maps", caption, life, arrays, moments, columns, height=tall)


def _repair_moments(events: Any) -> list[int]:
    """Both sides of the first and of the last repair."""
    sides = [place for place, event in enumerate(events) if "repair" in event]
    return sorted({*sides[:2], *sides[-2:]})


def _which(moments: list[int]) -> str:
    return "the first and the last repair" if len(moments) > 2 else "the repair"


def _numerical_checks(life: SimulationRecord, more: Part) -> Section:
    mesh = life.model.mesh
    lowest = min(float(each.fields.free.min()) for each in life.snapshots)
    rows = [
        ("Engine", life.engine),
        ("Estimated numerical error", error_text(more.summary.get("error_estimate"))),
        ("Refinement", f"{life.model.refinement:g}"),
        ("Mesh", solved_part(mesh).replace(" of it ", " of the section ")),
        ("Least cover", f"{number(mesh.cover * MM)} mm"),
        ("Time steps", f"{life.steps:,}"),
        ("Chloride unaccounted for, relative", f"{life.balance_error:.1e}"),
        ("Lowest free chloride in any field kept", f"{number(lowest)} kg/m³"),
    ]
    meaning = Words(
        "The error is that of the mesh and the time steps, in the times of events. If there is no "
        "event, it is the error in the highest chloride at the steel. It leaves out the inputs."
    )
    return Section("Numerical checks", [Table(("Check", "Result"), rows), meaning])
