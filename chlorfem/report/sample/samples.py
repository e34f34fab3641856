"""The samples themselves: how they were drawn, their inputs and outputs, and those that failed."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chlorfem.case.numeric_keys import WEATHER_SEED, Quantity, find_quantity
from chlorfem.constants import YEAR
from chlorfem.report.doubts import too_many
from chlorfem.report.formats import Variable, csv_of, names_array
from chlorfem.report.page import Block, Section, Table, Words, late_figure
from chlorfem.report.part import Part
from chlorfem.report.text import listed, number
from chlorfem.uncertainty.design import COPIES
from chlorfem.uncertainty.study import Study

_DESIGNS = {
    "sobol": f"{COPIES} randomly shifted Sobol sequences",
    "lhs": f"{COPIES} independent Latin hypercubes",
    "monte-carlo": "independent draws",
    "antithetic": "antithetic pairs",
}
_FEW_LIVES = 100  # five of them lie under the 5 % quantile
_MOST_FAILURES = 20
_MOST_INPUTS = 12


def samples_part(study: Study, seconds: float) -> Part:
    design, outputs = study.design, study.outputs
    quantities = [find_quantity(study.case, key) for key in design.keys]
    inputs = design.values[: len(outputs)].copy()
    for column, quantity in zip(inputs.T, quantities, strict=True):
        column[:] = quantity.shown(column)
    resumed = f", {outputs.resumed:,} of them saved by an earlier run" * bool(outputs.resumed)
    lives = f"{outputs.solved.sum():,} {'life' if outputs.solved.sum() == 1 else 'lives'}"
    return Part(
        answer=[f"This rests on {lives} with seed {design.seed}{resumed}."],
        warnings=list(_warnings(study)),
        sections=[Section("The samples", list(_blocks(study, quantities)))],
        summary={
            "life_years": study.case.life / YEAR,
            "samples": len(outputs),
            "failed": len(outputs.failures),
            "resumed": outputs.resumed,
            "seed": design.seed,
            "method": design.method,
            "engine": study.engine,
            "solve_seconds": seconds,
        },
        coordinates=_coordinates(study, quantities),
        variables=_variables(study, inputs),
        files={"samples.csv": lambda path: csv_of(_columns(study, quantities, inputs))(path)},
    )


def _warnings(study: Study) -> Iterator[str]:
    failures, count = study.outputs.failures, len(study.outputs)
    if (solved := count - len(failures)) < _FEW_LIVES:
        yield (
            f"With {solved} solved, the lives are too few for firm figures, above all for the 5 "
            f"and 95 % quantiles. Give -n {_FEW_LIVES} or, better, ten times that."
        )
    if failures:
        yield (
            f"{len(failures):,} of {count:,} samples failed{too_many(len(failures), count)}. The "
            "estimates leave them out, which may bias them; the bands of the probabilities hold "
            "whichever way they would have gone. samples.csv has their inputs. The first: "
            f"{next(iter(failures.values())).reason}"
        )


def _blocks(study: Study, quantities: list[Quantity]) -> Iterator[Block]:
    design, outputs = study.design, study.outputs
    others = quantities[len(design.joint.keys) :]
    yield Words(
        f"{len(outputs):,} samples from {_DESIGNS[design.method]}, with seed {design.seed}, "
        f"on the {study.engine} engine."
        + " Each has its own random weather."
        * any(each.key == WEATHER_SEED for each in others)
    )
    if given := [each.key for each in others if not each.whole]:
        source = "the posterior, whose draws" if study.case.observations else "a table, whose rows"
        yield Words(f"{listed(given)} came from {source} count as independent.")
    caption = "Chloride at the steel over the threshold, at round times and just before repairs."
    level = outputs["level"][outputs.solved]
    yield late_figure(
        "sample.draw_levels", caption, study.measure.ratio_times / YEAR, level, height=3.0
    )
    rows = []
    for index, failure in list(outputs.failures.items())[:_MOST_FAILURES]:
        values = list(zip(quantities, design.values[index], strict=True))[:_MOST_INPUTS]
        inputs = ", ".join(f"{each.key} = {each.show(value)}" for each, value in values)
        rows.append((str(index), failure.reason, inputs))
    if rows:
        caption = f"Failed samples: {len(rows)} of {number(len(outputs.failures), 9)}"
        yield Table(("Sample", "Why", "Inputs"), rows, caption)


def _coordinates(study: Study, quantities: list[Quantity]) -> dict[str, Variable]:
    units = names_array(each.label or "1" for each in quantities)
    return {
        "sample": Variable(
            ("sample",), np.arange(len(study.outputs)), None, "Number of the sample"
        ),
        "key": Variable(("key",), names_array(study.design.keys), None, "Uncertain key"),
        "key_units": Variable(("key",), units, None, "Units of `inputs`"),
        "level_time": Variable(
            ("level_time",),
            study.measure.ratio_times / YEAR,
            "year",
            "Time, before any repair then",
        ),
    }


def _variables(study: Study, inputs: NDArray[Any]) -> dict[str, Variable]:
    outputs, repairs = study.outputs, study.risk.repair_times
    late = "; NaN if after the end of life, or if the sample failed"
    level = "Chloride at the worst bar over the threshold"
    variables = {
        "inputs": Variable(("sample", "key"), inputs, None, "Value of each key, in key_units"),
        "failed": Variable(("sample",), (~outputs.solved).astype(np.int8), None, "1 if it failed"),
        "initiation": Variable(
            ("sample",), outputs["initiation"] / YEAR, "year", f"First initiation{late}"
        ),
        "level": Variable(("sample", "level_time"), outputs["level"], "1", level),
    }
    if count := repairs.shape[1]:
        before, axes = outputs["level_before"][:, :count], ("sample", "repair")
        variables["repair_time"] = Variable(axes, repairs / YEAR, "year", f"Time of a repair{late}")
        variables["level_before_repair"] = Variable(axes, before, "1", level)
    return variables


def _columns(
    study: Study, quantities: list[Quantity], inputs: NDArray[Any]
) -> dict[str, NDArray[Any]]:
    outputs = study.outputs
    columns: dict[str, NDArray[Any]] = {"sample": np.arange(len(outputs))}
    for quantity, column in zip(quantities, inputs.T, strict=True):
        name = f"{quantity.key} ({quantity.label})" if quantity.label else quantity.key
        columns[name] = column.astype(np.int64) if quantity.whole else column
    reasons = np.full(len(outputs), "", object)
    for index, failure in outputs.failures.items():
        reasons[index] = failure.reason
    return columns | {
        "initiation_years": outputs["initiation"] / YEAR,
        "censored": np.where(outputs.solved, np.isnan(outputs["initiation"]), np.nan),
        "repairs": np.where(outputs.solved, np.isfinite(outputs["repairs"]).sum(axis=1), np.nan),
        "failure": reasons,
    }
