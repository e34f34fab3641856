"""Capacity over many lives: its scatter, the reliability index, and maintenance."""

import warnings
from collections.abc import Iterator

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case.schema.reliability import Maintenance, Reliability, directions_of
from chlorfem.constants import YEAR
from chlorfem.report.estimates import banded
from chlorfem.report.formats import Variable, csv_of
from chlorfem.report.page import Block, Section, Table
from chlorfem.report.part import Part, joined
from chlorfem.report.structure import common
from chlorfem.report.structure.common import LIMITS, YEARS, Line, Panel, chart, knm
from chlorfem.report.text import listed, number, span
from chlorfem.structure import reliability
from chlorfem.structure.capacity import ULTIMATE
from chlorfem.uncertainty.confidence_intervals import Estimate, average
from chlorfem.uncertainty.study import Study

_TITLES = ("Cracking moment (kN m)", "Yield moment (kN m)", "Ultimate moment (kN m)", "Ductility")
_NORMAL_95 = 1.96


def capacity_part(study: Study) -> Part:
    case, outputs = study.case, study.outputs
    assert case.capacity is not None
    directions = directions_of(case.capacity, case.reliability)
    times, limits = outputs["capacity_times"][outputs.solved.argmax()], outputs["capacity"]
    parts = [_scatter_part(study, times, directions)]
    if demand := case.reliability:
        ultimate = limits[:, :, directions.index(demand.direction % 360), ULTIMATE].astype(float)
        parts.append(_index_part(study, demand, times, ultimate))
        if demand.maintenance:
            parts.append(_maintenance_part(study, demand, demand.maintenance, times, ultimate))
    return joined(parts)


def _scatter_part(study: Study, times: Floats, directions: tuple[float, ...]) -> Part:
    every = study.outputs["capacity"] / np.array([scale for _, _, scale, _ in LIMITS])
    with warnings.catch_warnings(action="ignore"):  # a state that no sample has gives NaN
        mean, sd = (each(every[study.outputs.solved], axis=0) for each in (np.nanmean, np.nanstd))
    names = list(map(common.direction_name, directions))
    panels = []
    for at, title in enumerate(_TITLES):
        ways = zip(names, mean[..., at].T, sd[..., at].T, strict=True)
        lines = [Line(name, times / YEAR, m, (m - s, m + s)) for name, m, s in ways]
        panels.append(Panel(YEARS, title, lines))
    caption = "Means, with a standard deviation each side, over the sections that reach each state."
    start, end = (
        f"{number(mean[t, 0, ULTIMATE], 4)} ± {number(sd[t, 0, ULTIMATE])}" for t in (0, -1)
    )
    axes = ("sample", "capacity_time", "direction")
    columns = {
        f"{name}_{kind}" + "_knm" * (units != "1"): values[..., at]
        for at, (name, units, _, _) in enumerate(LIMITS)
        for kind, values in (("mean", mean), ("sd", sd))
    }
    return Part(
        [f"The sagging capacity is {start} kN m at the start and {end} kN m at the end."],
        sections=[Section("Capacity", [chart(caption, *panels, columns=2)])],
        summary={
            name: {"start": values[0, 0, ULTIMATE], "end": values[-1, 0, ULTIMATE]}
            for name, values in (("moment_capacity_knm", mean), ("moment_capacity_sd_knm", sd))
        },
        coordinates=common.time_axis("capacity_time", times) | common.direction_axis(directions),
        variables={
            name: Variable(axes, every[..., at].astype(np.float32), units, meaning)
            for at, (name, units, _, meaning) in enumerate(LIMITS)
        },
        files={"capacity.csv": common.limits_csv(times, directions, columns)},
    )


def _index_part(study: Study, demand: Reliability, times: Floats, ultimate: Floats) -> Part:
    solved, years = study.outputs.solved, times / YEAR
    index, error = reliability.index_of(ultimate[solved], demand)
    band = Estimate(index, index - _NORMAL_95 * error, index + _NORMAL_95 * error)
    chance = average(reliability.failure_chance(ultimate, demand), solved, study.design.grouping)
    life = reliability.service_life(times, index, demand.target)
    line = Line("this member", years, index, (band.lower, band.upper))
    level = ("target", demand.target)
    caption = "The index from means and deviations, with its 95 % band, and the chance of failure."
    figure = chart(
        caption,
        Panel(YEARS, "Reliability index", [line], level=level),
        Panel(YEARS, "Probability of failure", [Line(line.name, years, chance.value)]),
    )
    columns = {"time_years": years, "index": index, "failure_probability": chance.value}
    return Part(
        list(_index_answer(demand, index, life)),
        sections=[Section("Reliability", [figure])],
        summary={
            "reliability": {
                **banded("index_start", band.at(0)),
                **banded("index_end", band.at(-1)),
                "failure_probability_end": chance.value[-1],
                "service_life_years": None if life is None else life / YEAR,
            }
        },
        variables={
            "capacity_index": Variable(("capacity_time",), index, "1", "Reliability index"),
            "failure_probability": Variable(
                ("capacity_time",), chance.value, "1", "Probability that demand is over capacity"
            ),
        },
        files={"reliability.csv": csv_of(columns)},
    )


def _index_answer(demand: Reliability, index: Floats, life: float | None) -> Iterator[str]:
    yield (
        f"Against a demand of {knm(demand.demand)}, {common.direction_name(demand.direction % 360)}"
        f", the reliability index goes from {index[0]:.2f} to {index[-1]:.2f}."
    )
    if life is None:
        yield f"It stays over the target of {demand.target:g}."
    else:
        when = f"after {span(life)}" if life else "from the start"
        yield f"It is under the target of {demand.target:g} {when}."


def _maintenance_part(
    study: Study, demand: Reliability, plan: Maintenance, times: Floats, ultimate: Floats
) -> Part:
    outputs = study.outputs
    own = index = reliability.index_of(ultimate[outputs.solved], demand)[0]
    own_times, repaired = times, []
    if study.case.repair:
        own_times = outputs["unrepaired_times"][outputs.solved.argmax()]
        own = reliability.index_of(outputs["unrepaired"][outputs.solved], demand)[0]
        repaired = [Line("the case's repairs", times / YEAR, index)]
    found = reliability.strategies(own_times, own, demand.target, plan)
    enough = [each for each in found if each.index.min() >= demand.target]
    answer = "No strategy of maintenance keeps the index over its target."
    if own.min() >= demand.target:
        answer = "The member needs no maintenance to stay over its target."
    elif enough:
        best = min(enough, key=lambda each: each.spent[-1])
        answer = (
            f"The cheapest maintenance that keeps it over the target is {best.name}, at "
            f"{number(best.spent[-1])} times the price of one preventive action."
        )
    indices = [Line(each.name, each.times / YEAR, each.index) for each in found]
    indices += [Line("none", own_times / YEAR, own), *repaired]
    costs = [Line(each.name, each.times / YEAR, each.spent) for each in found]
    blocks: list[Block] = [
        chart(
            "Maintenance as steps added to the index, and its discounted cost.",
            Panel(YEARS, "Reliability index", indices, level=("target", demand.target)),
            Panel(YEARS, "Cost, in preventive actions", costs),
        ),
        _strategy_table(found),
    ]
    entries = {
        each.name: {
            "cost": each.spent[-1],
            "lowest_index": each.index.min(),
            "essential_years": np.divide(each.essential, YEAR),
            "preventive_years": np.divide(each.preventive, YEAR),
        }
        for each in found
    }
    life = reliability.service_life(own_times, own, demand.target)
    entries["none"] = {"lowest_index": own.min(), "service_life_years": life and life / YEAR}
    sections = [Section("Maintenance", blocks)]
    return Part([answer], sections=sections, summary={"maintenance": entries})


def _strategy_table(found: list[reliability.Strategy]) -> Table:
    rows = [
        (
            each.name,
            listed([number(time / YEAR) for time in each.essential]) or "none",
            str(len(each.preventive)),
            f"{each.index.min():.2f}",
            number(each.spent[-1]),
        )
        for each in found
    ]
    columns = ("Strategy", "Essential actions (years)", "Preventive ones", "Lowest index", "Cost")
    return Table(columns, rows, "Each strategy")
