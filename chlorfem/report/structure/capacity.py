"""The capacity of the section in one life."""

from collections.abc import Iterator

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.constants import YEAR
from chlorfem.life.record import SimulationRecord
from chlorfem.report.formats import Variable
from chlorfem.report.page import Block, Section, Table
from chlorfem.report.part import Part
from chlorfem.report.structure import common
from chlorfem.report.structure.common import KNM, LIMITS, YEARS, Line, Panel, chart, knm
from chlorfem.report.text import number, percent, span
from chlorfem.structure.capacity import ULTIMATE, Capacities, capacities

_CURVES = 6  # times at which whole curves are drawn
_CURVE_POINTS = 48


def capacity_part(case: Case, life: SimulationRecord) -> Part:
    found = capacities(case, life)
    picks = np.unique(np.linspace(0, len(found.times) - 1, _CURVES).round().astype(int))
    sections = [found.sections[place] for place in picks]
    angles = np.radians(found.directions).tolist()
    curves = np.array([[each.curve(angle, _CURVE_POINTS) for angle in angles] for each in sections])
    domains = np.array([each.domain() for each in sections]) / KNM
    limits = {
        name: Variable(("capacity_time", "direction"), found.limits[..., at] / scale, units, words)
        for at, (name, units, scale, words) in enumerate(LIMITS)
    }
    columns = {name + "_knm" * (each.units != "1"): each.values for name, each in limits.items()}
    sagging = found.limits[:, 0, ULTIMATE] / KNM
    crushed = _crushed(case, found)
    return Part(
        list(_answer(case, found, crushed)),
        list(_warnings(case)),
        [Section("Capacity", list(_blocks(found, found.times[picks], curves, domains)))],
        {
            "moment_capacity_knm": {"start": sagging[0], "end": sagging[-1]},
            "axial_failure_years": None if crushed is None else crushed / YEAR,
        },
        common.time_axis("capacity_time", found.times)
        | common.time_axis("curve_time", found.times[picks])
        | common.direction_axis(found.directions),
        limits | _variables(found, curves, domains),
        {"capacity.csv": common.limits_csv(found.times, found.directions, columns)},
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
        yield f"{when}, the section cannot carry {load} alone, at its centroid."


def _warnings(case: Case) -> Iterator[str]:
    given = case.capacity
    assert given is not None
    if not (given.steel_damage or given.concrete_damage or case.corrosion.rate):
        yield (
            "Nothing wears the section, so its capacity stays as built. Give "
            "capacity.steel_damage, capacity.concrete_damage or corrosion.rate."
        )
    if given.steel_damage and case.corrosion.rate:
        yield "Capacity takes its steel loss from capacity.steel_damage, and not corrosion.rate."


def _blocks(found: Capacities, times: Floats, curves: Floats, domains: Floats) -> Iterator[Block]:
    years = found.times / YEAR
    names = [common.direction_name(each) for each in found.directions]
    labels = [f"year {number(time / YEAR)}" for time in times]
    limits = found.limits / [scale for _, _, scale, _ in LIMITS]
    titles = (
        "Cracking moment (kN m)",
        "Yield moment (kN m)",
        "Ultimate moment (kN m)",
        "Ductility",
    )
    panels = [
        Panel(YEARS, title, [Line(name, years, limits[:, d, at]) for d, name in enumerate(names)])
        for at, title in enumerate(titles)
    ]
    caption = "The section over time. A line is missing where the section fails before that state."
    yield chart(caption, *panels, columns=2)
    panels = [
        Panel(
            "Curvature (1/km)",
            "Moment (kN m)",
            [
                Line(label, 1e3 * each[0], each[1] / KNM)
                for label, each in zip(labels, way, strict=True)
            ],
            name,
        )
        for name, way in zip(names[:2], curves.swapaxes(0, 1), strict=False)
    ]
    yield chart("Moment against curvature, up to failure.", *panels)
    lines = [Line(label, my, mz) for label, (mz, my) in zip(labels, domains, strict=True)]
    axes = ("My, compressing the right (kN m)", "Mz, sagging (kN m)")
    caption = "The moments that the section can carry together, under its axial force."
    yield chart(caption, Panel(*axes, lines, from_zero=False))
    rows = [
        (name, number(years[at]), *(number(value, 4) for value in limits[at, place]))
        for place, name in enumerate(names)
        for at in (0, -1)
    ]
    yield Table(("Moment", "Year", *titles), rows, "At the start and at the end")


def _variables(found: Capacities, curves: Floats, domains: Floats) -> dict[str, Variable]:
    along, around = ("curve_time", "direction", "curve_point"), ("curve_time", "domain_point")
    times = ("capacity_time",)
    return {
        "steel_lost": Variable(times, found.steel_lost, "1", "Share of all steel that is lost"),
        "concrete_lost": Variable(times, found.concrete_lost, "1", "Share of the concrete lost"),
        "curve_curvature": Variable(along, curves[:, :, 0], "1/m", "Curvature, up to failure"),
        "curve_moment": Variable(along, curves[:, :, 1] / KNM, "kN m", "Moment at that curvature"),
        "domain_mz": Variable(around, domains[:, 0], "kN m", "Sagging moment at failure"),
        "domain_my": Variable(around, domains[:, 1], "kN m", "Moment compressing the right"),
    }
