"""Capacity over many samples: its distribution, the reliability index, and maintenance."""

import warnings
from collections.abc import Iterator

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case.schema.reliability import Maintenance, Reliability, directions_of
from chlorfem.constants import YEAR
from chlorfem.report.estimates import estimate_keys
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.page import Section, Table
from chlorfem.report.part import Part, joined
from chlorfem.report.structure.common import (
    LIMITS,
    SCALES,
    capacity_axes,
    capacity_table,
    direction_name,
    knm,
)
from chlorfem.report.text import listed, number, span
from chlorfem.report.variables import Columns, Variable, in_years
from chlorfem.structure import reliability
from chlorfem.structure.capacity import ULTIMATE
from chlorfem.uncertainty.confidence_intervals import Estimate, average
from chlorfem.uncertainty.study import Study

_NORMAL_95 = 1.96


def reliability_part(study: Study) -> Part:
    case, outputs = study.case, study.outputs
    assert case.capacity is not None
    directions = directions_of(case.capacity, case.reliability)
    times, limits = outputs["capacity_times"][outputs.solved.argmax()], outputs["capacity"]
    parts = [_capacity_part(study, times, directions)]
    if demand := case.reliability:
        ultimate = limits[:, :, directions.index(demand.direction % 360), ULTIMATE].astype(float)
        parts.append(_index_part(study, demand, times, ultimate))
        if demand.maintenance:
            parts.append(_maintenance_part(study, demand, demand.maintenance, times, ultimate))
    return joined(parts)


def _capacity_part(study: Study, times: Floats, directions: tuple[float, ...]) -> Part:
    every = study.outputs["capacity"] / SCALES
    with warnings.catch_warnings(action="ignore"):  # a state that no sample has gives NaN
        mean, sd = (each(every[study.outputs.solved], axis=0) for each in (np.nanmean, np.nanstd))
    names = list(map(direction_name, directions))
    panels, variables = [], capacity_axes(times, directions)
    columns: dict[str, Floats] = {}
    for at, state in enumerate(LIMITS):
        panels.append(Panel(YEARS, state.title))
        for name, m, s in zip(names, mean[..., at].T, sd[..., at].T, strict=True):
            panels[-1].shaded_line(name, times / YEAR, (m, m - s, m + s))
        values, dimensions = every[..., at].astype(np.float32), "sample capacity_time direction"
        variables.append(Variable(state.name, dimensions, values, state.units, state.meaning))
        columns |= {state.column("_mean"): mean[..., at], state.column("_sd"): sd[..., at]}
    caption = "The mean ± one standard deviation, over the samples that reach each state."
    start, end = (
        f"{number(mean[t, 0, ULTIMATE], 4)} ± {number(sd[t, 0, ULTIMATE])}" for t in (0, -1)
    )
    return Part(
        [f"The sagging capacity is {start} kN m at the start and {end} kN m at the end."],
        sections=[Section("Capacity", [chart(caption, *panels)])],
        summary={
            name: {"start": values[0, 0, ULTIMATE], "end": values[-1, 0, ULTIMATE]}
            for name, values in (("moment_capacity_knm", mean), ("moment_capacity_sd_knm", sd))
        },
        variables=variables,
        tables={"capacity.csv": capacity_table(times, columns)},
    )


def _index_part(study: Study, demand: Reliability, times: Floats, ultimate: Floats) -> Part:
    solved, years = study.outputs.solved, times / YEAR
    index, error = reliability.index_of(ultimate[solved], demand)
    estimate = Estimate(index, index - _NORMAL_95 * error, index + _NORMAL_95 * error)
    failure = average(
        reliability.failure_probability(ultimate, demand), solved, study.design.grouping
    )
    service_life = reliability.service_life(times, index, demand.target)
    left, right = Panel(YEARS, "Reliability index"), Panel(YEARS, "Probability of failure")
    left.shaded_line("this member", years, estimate)
    left.limit("target", demand.target)
    right.line("this member", years, failure.value)
    caption = (
        "The reliability index from means and standard deviations, with its 95 % confidence "
        "interval, and the probability of failure."
    )
    meaning = "Probability that demand exceeds capacity"
    columns: Columns = {
        "time_years": years,
        "index": "capacity_index",
        "failure_probability": "failure_probability",
    }
    return Part(
        _index_answer(demand, index, service_life),
        sections=[Section("Reliability", [chart(caption, left, right)])],
        summary={
            "reliability": {
                **estimate_keys("index_start", estimate.at(0)),
                **estimate_keys("index_end", estimate.at(-1)),
                "failure_probability_end": failure.value[-1],
                "service_life_years": in_years(service_life),
            }
        },
        variables=[
            Variable("capacity_index", "capacity_time", index, "1", "Reliability index"),
            Variable("failure_probability", "capacity_time", failure.value, "1", meaning),
        ],
        tables={"reliability.csv": columns},
    )


def _index_answer(demand: Reliability, index: Floats, service_life: float | None) -> Iterator[str]:
    yield (
        f"Against a demand of {knm(demand.demand)}, {direction_name(demand.direction % 360)}"
        f", the reliability index goes from {index[0]:.2f} to {index[-1]:.2f}."
    )
    if service_life is None:
        yield f"It stays above the target reliability index of {demand.target:g}."
    else:
        when = f"after {span(service_life)}" if service_life else "from the start"
        yield f"It is below the target reliability index of {demand.target:g} {when}."


def _maintenance_part(
    study: Study, demand: Reliability, plan: Maintenance, times: Floats, ultimate: Floats
) -> Part:
    outputs = study.outputs
    own = index = reliability.index_of(ultimate[outputs.solved], demand)[0]
    own_times = times
    if study.case.repair:
        own_times = outputs["unrepaired_times"][outputs.solved.argmax()]
        own = reliability.index_of(outputs["unrepaired"][outputs.solved], demand)[0]
    found = reliability.strategies(own_times, own, demand.target, plan)
    enough = [each for each in found if each.index.min() >= demand.target]
    answer = "No maintenance strategy keeps the reliability index above its target."
    if own.min() >= demand.target:
        answer = "The member needs no maintenance to stay above its target reliability index."
    elif enough:
        best = min(enough, key=lambda each: each.spent[-1])
        answer = (
            f"The cheapest maintenance that keeps it above the target is {best.name}, at "
            f"{number(best.spent[-1])} times the price of one preventive action."
        )
    indices, costs = Panel(YEARS, "Reliability index"), Panel(YEARS, "Cost, in preventive actions")
    for each in found:
        indices.line(each.name, each.times / YEAR, each.index)
        costs.line(each.name, each.times / YEAR, each.spent)
    indices.line("none", own_times / YEAR, own)
    if study.case.repair:
        indices.line("the case's repairs", times / YEAR, index)
    indices.limit("target", demand.target)
    caption = (
        "The reliability index with each maintenance strategy, whose actions raise it in steps, "
        "and the discounted cost."
    )
    entries = {
        each.name: {
            "cost": each.spent[-1],
            "lowest_index": each.index.min(),
            "essential_years": np.divide(each.essential, YEAR),
            "preventive_years": np.divide(each.preventive, YEAR),
        }
        for each in found
    }
    service_life = reliability.service_life(own_times, own, demand.target)
    entries["none"] = {"lowest_index": own.min(), "service_life_years": in_years(service_life)}
    sections = [Section("Maintenance", [chart(caption, indices, costs), _strategy_table(found)])]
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
    columns = (
        "Strategy",
        "Essential actions (years)",
        "Preventive actions",
        "Lowest index",
        "Cost",
    )
    return Table(columns, rows, "Each strategy")
