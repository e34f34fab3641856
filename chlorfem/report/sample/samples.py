"""The samples themselves: how they were drawn, their inputs and outputs, and those that failed."""

from collections.abc import Iterator

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.case.numeric_keys import WEATHER_SEED, Quantity, find_quantity
from chlorfem.constants import YEAR
from chlorfem.report.doubts import too_many
from chlorfem.report.estimates import QUANTILES, event_times
from chlorfem.report.figures.chart import YEARS, Panel, chart
from chlorfem.report.figures.style import COLOURS
from chlorfem.report.page import Block, Figure, Section, Table, Words
from chlorfem.report.part import Part
from chlorfem.report.text import counted, listed, number, with_unit
from chlorfem.report.variables import Columns, Coordinate, Variable, axis, name_axis, names_array
from chlorfem.uncertainty.design import COPIES
from chlorfem.uncertainty.study import Study

_DESIGNS = {
    "sobol": f"{COPIES} randomly shifted Sobol sequences",
    "lhs": f"{COPIES} independent Latin hypercubes",
    "monte-carlo": "independent draws",
    "antithetic": "antithetic pairs",
}
_FEW_SAMPLES = 100  # five of them lie under the 5 % quantile
_MOST_FAILURES = 20
_MOST_INPUTS = 12


def samples_part(study: Study, seconds: float) -> Part:
    design, outputs = study.design, study.outputs
    quantities = [find_quantity(study.case, key) for key in design.keys]
    inputs = design.values[: len(outputs)].copy()
    for column, quantity in zip(inputs.T, quantities, strict=True):
        column[:] = quantity.shown(column)
    resumed = f", {outputs.resumed:,} of them saved by an earlier run" * bool(outputs.resumed)
    solved = counted(int(outputs.solved.sum()), "sample", 9)
    return Part(
        answer=[f"These results are based on {solved} with seed {design.seed}{resumed}."],
        warnings=_warnings(study),
        sections=[Section("The samples", _blocks(study, quantities))],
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
        variables=_variables(study, quantities, inputs),
        tables={"samples.csv": _columns(study, quantities, inputs)},
    )


def _warnings(study: Study) -> Iterator[str]:
    failures, count = study.outputs.failures, len(study.outputs)
    if (solved := count - len(failures)) < _FEW_SAMPLES:
        yield (
            f"The samples ({solved} solved) are too few for reliable results, especially for the 5 "
            f"and 95 % quantiles. Give -n {_FEW_SAMPLES} or, better, -n {10 * _FEW_SAMPLES}."
        )
    if failures:
        yield (
            f"{len(failures):,} of {count:,} samples failed{too_many(len(failures), count)}. The "
            "estimates leave them out, which may cause a bias. The confidence intervals of the "
            "probabilities allow for any outcome of the failed samples. Their inputs are in "
            f"samples.csv. The first failure: {next(iter(failures.values())).reason}"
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
    yield _ratio_figure(study.measure.ratio_times / YEAR, outputs["level"][outputs.solved])
    rows = []
    for index, failure in list(outputs.failures.items())[:_MOST_FAILURES]:
        values = list(zip(quantities, design.values[index], strict=True))[:_MOST_INPUTS]
        inputs = ", ".join(f"{each.key} = {each.show(value)}" for each, value in values)
        rows.append((str(index), failure.reason, inputs))
    caption = f"Failed samples: {len(rows)} of {number(len(outputs.failures), 9)}"
    yield Table(("Sample", "Reason", "Inputs"), rows, caption)


def _ratio_figure(years: Floats, ratios: Floats) -> Figure:
    low, middle, high = np.quantile(ratios, list(QUANTILES.values()), axis=0)
    panel = Panel(YEARS, "C/C_crit", xlim=(0, 1.02 * years[-1]), ylim=(0, None))
    panel.points("median", years, middle)
    panel.add("vlines", "5 to 95 % range", years, low, high, color=COLOURS[0], lw=1.2)
    panel.limit("chloride threshold", 1)
    caption = (
        "Chloride at the steel divided by the threshold (C/C_crit), at selected times and just "
        "before repairs."
    )
    return chart(caption, panel, height=3.0)


def _variables(study: Study, quantities: list[Quantity], inputs: Floats) -> Iterator[Variable]:
    outputs, repairs = study.outputs, study.probability.repair_times
    units = names_array(each.label or "1" for each in quantities)
    years, ratio = study.measure.ratio_times / YEAR, "C/C_crit at the critical bar"
    yield axis("sample", np.arange(len(outputs)), None, "Number of the sample")
    yield name_axis("key", study.design.keys, "Uncertain key")
    yield Coordinate("key_units", "key", units, None, "Units of `inputs`")
    yield axis("level_time", years, "year", "Time, before any repair at that time")
    yield Variable("inputs", "sample key", inputs, None, "Value of each key, in key_units")
    yield Variable("failed", "sample", ~outputs.solved, None, "1 if it failed")
    yield event_times("initiation", "sample", outputs["initiation"], "Corrosion initiation")
    yield Variable("level", "sample level_time", outputs["level"], "1", ratio)
    if count := repairs.shape[1]:
        before = outputs["level_before"][:, :count]
        yield event_times("repair_time", "sample repair", repairs, "Time of a repair")
        yield Variable("level_before_repair", "sample repair", before, "1", ratio)


def _columns(study: Study, quantities: list[Quantity], inputs: Floats) -> Columns:
    outputs, failures = study.outputs, study.outputs.failures
    return {
        "sample": "sample",
        **{
            with_unit(each.key, each.label): column.astype(np.int64) if each.whole else column
            for each, column in zip(quantities, inputs.T, strict=True)
        },
        "initiation_years": "initiation",
        "censored": np.where(outputs.solved, np.isnan(outputs["initiation"]), np.nan),
        "repairs": np.where(outputs.solved, np.isfinite(outputs["repairs"]).sum(axis=1), np.nan),
        "failure": [failures[n].reason if n in failures else "" for n in range(len(outputs))],
    }
