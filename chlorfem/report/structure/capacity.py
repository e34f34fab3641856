"""The capacity of the section in one simulation."""

from collections.abc import Iterator

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.constants import YEAR
from chlorfem.life.record import SimulationRecord
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.page import Block, Section, Table
from chlorfem.report.part import Part
from chlorfem.report.structure.common import (
    KNM,
    LIMITS,
    SCALES,
    capacity_axes,
    capacity_table,
    direction_name,
    knm,
)
from chlorfem.report.text import number, percent, span
from chlorfem.report.variables import Variable, in_years, rising_years, time_axis
from chlorfem.structure.capacity import ULTIMATE, Capacities, capacities

_CURVES = 6  # times at which whole curves are drawn
_CURVE_POINTS = 48


def capacity_part(case: Case, record: SimulationRecord) -> Part:
    found = capacities(case, record)
    picks = np.unique(np.linspace(0, len(found.times) - 1, _CURVES).round().astype(int))
    sections = [found.sections[place] for place in picks]
    angles = np.radians(found.directions).tolist()
    curves = np.array([[each.curve(angle, _CURVE_POINTS) for angle in angles] for each in sections])
    domains = np.array([each.domain() for each in sections]) / KNM
    limits = dict(zip(LIMITS, np.moveaxis(found.limits / SCALES, -1, 0), strict=True))
    sagging, crushed = found.limits[:, 0, ULTIMATE] / KNM, _crushed(case, found)
    along, around = "curve_time direction curve_point", "curve_time domain_point"
    times, moments = "capacity_time", curves[:, :, 1] / KNM
    return Part(
        answer=_answer(case, found, crushed),
        warnings=_warnings(case),
        sections=[Section("Capacity", _blocks(found, found.times[picks], curves, domains))],
        summary={
            "moment_capacity_knm": {"start": sagging[0], "end": sagging[-1]},
            "axial_failure_years": in_years(crushed),
        },
        variables=[
            *capacity_axes(found.times, found.directions),
            time_axis("curve_time", rising_years(found.times[picks])),
            *(
                Variable(state.name, "capacity_time direction", values, state.units, state.meaning)
                for state, values in limits.items()
            ),
            Variable("steel_lost", times, found.steel_lost, "1", "Share of all steel that is lost"),
            Variable("concrete_lost", times, found.concrete_lost, "1", "Share of concrete lost"),
            Variable("curve_curvature", along, curves[:, :, 0], "1/m", "Curvature, up to failure"),
            Variable("curve_moment", along, moments, "kN m", "Moment at that curvature"),
            Variable("domain_mz", around, domains[:, 0], "kN m", "Sagging moment at failure"),
            Variable("domain_my", around, domains[:, 1], "kN m", "Moment compressing the right"),
        ],
        tables={
            "capacity.csv": capacity_table(found.times, {s.column(): v for s, v in limits.items()})
        },
    )


def _crushed(case: Case, found: Capacities) -> float | None:
    """The first analysis at which the axial force leaves no room for bending one way."""
    assert case.capacity is not None
    (none,) = np.nonzero((found.limits[:, :2, ULTIMATE] == 0).any(axis=1))
    return float(found.times[none[0]]) if len(none) and case.capacity.axial_force else None


def _answer(case: Case, found: Capacities, crushed: float | None) -> Iterator[str]:
    assert case.capacity is not None
    force, (start, end) = case.capacity.axial_force, found.limits[[0, -1], 0, ULTIMATE]
    load = f"a {'tension' if force > 0 else 'compression'} of {number(abs(force) / KNM, 4)} kN"
    under = f"Under {load}, the" if force else "The"
    yield f"{under} sagging capacity is {knm(start)} at the start and {knm(end)} at the end."
    if found.steel_lost[-1] or found.concrete_lost[-1]:
        steel, concrete = percent(found.steel_lost[-1]), percent(found.concrete_lost[-1])
        yield f"By then the section has lost {steel} of its steel and {concrete} of its concrete."
    if crushed is not None:
        when = f"By {span(crushed)}" if crushed else "From the start"
        yield (
            f"{when}, the section cannot carry {load} at its centroid, even with no bending moment."
        )


def _warnings(case: Case) -> Iterator[str]:
    given = case.capacity
    assert given is not None
    if not (given.steel_damage or given.concrete_damage or case.corrosion.rate):
        yield (
            "The case has no deterioration of the section, so its capacity does not change. Give "
            "capacity.steel_damage, capacity.concrete_damage or corrosion.rate."
        )
    if given.steel_damage and case.corrosion.rate:
        yield (
            "Capacity takes its steel loss from capacity.steel_damage, and not from corrosion.rate."
        )


def _blocks(found: Capacities, times: Floats, curves: Floats, domains: Floats) -> Iterator[Block]:
    years = found.times / YEAR
    names = [direction_name(each) for each in found.directions]
    labels = [f"year {number(time / YEAR)}" for time in times]
    limits, titles = found.limits / SCALES, [each.title for each in LIMITS]
    panels = [Panel(YEARS, title) for title in titles]
    for at, panel in enumerate(panels):
        for place, name in enumerate(names):
            panel.line(name, years, limits[:, place, at])
    caption = (
        "The capacity of the section over time. A line is missing where the section fails before "
        "that state."
    )
    yield chart(caption, *panels)
    panels = [Panel("Curvature (1/km)", "Moment (kN m)", title=name) for name in names[:2]]
    for panel, way in zip(panels, curves.swapaxes(0, 1), strict=False):
        for label, (curvature, moment) in zip(labels, way, strict=True):
            panel.line(label, 1e3 * curvature, moment / KNM)
    yield chart("Moment–curvature curves, up to failure.", *panels)
    panel = Panel("My, compressing the right (kN m)", "Mz, sagging (kN m)", ylim=None)
    for label, (mz, my) in zip(labels, domains, strict=True):
        panel.line(label, my, mz)
    yield chart("Biaxial interaction diagram of the section, under its axial force.", panel)
    rows = [
        (name, number(years[at]), *(number(value, 4) for value in limits[at, place]))
        for place, name in enumerate(names)
        for at in (0, -1)
    ]
    yield Table(("Moment", "Year", *titles), rows, "At the start and at the end")
