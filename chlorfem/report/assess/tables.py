"""The tables of an assessment, as CSV."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from chlorfem.decision.assessment.convolution import Assessment
from chlorfem.decision.assessment.histories import Combination
from chlorfem.report.assess.arrays import QUANTILES
from chlorfem.report.folder import Writer
from chlorfem.report.formats import Arrays, write_csv

FILES = ("exposure.csv", "damage.csv", "combinations.csv", "exceedance.csv")


def combination_means(assessment: Assessment, found: list[Combination]) -> list[list[float]]:
    """The mean of each impact given each combination; NaN for one that has no probability."""
    weights = assessment.history_weights
    means = np.array([each.conditional.means for each in assessment.outcomes.values()])
    return [
        (means[:, each.histories] @ weights[each.histories] / (each.probability or np.nan)).tolist()
        for each in found
    ]


def assessment_files(assessment: Assessment, arrays: Arrays) -> dict[str, Writer]:
    tables = (_exposure, _damage, _combinations, _exceedance)
    files: dict[str, Writer] = {}
    for name, table in zip(FILES, tables, strict=True):
        columns, *rows = table(assessment, arrays)
        files[name] = partial(write_csv, columns=list(map(str, columns)), rows=rows)
    return files


def _named(assessment: Assessment, what: str) -> list[str]:
    return [f"{each.name} {what} ({each.unit})" for each in assessment.outcomes.values()]


def _exposure(assessment: Assessment, arrays: Arrays) -> Iterator[list[object]]:
    axis = arrays.coordinates["exposure"]
    first = f"{axis.meaning} ({axis.units})"
    yield [first, "probability", *_named(assessment, "mean"), *_named(assessment, "sd")]
    columns = (
        axis.values,
        arrays["exposure_probability"],
        *arrays["mean_given"],
        *arrays["sd_given"],
    )
    yield from np.column_stack(columns).tolist()


def _damage(assessment: Assessment, arrays: Arrays) -> Iterator[list[object]]:
    states, measures = (
        ("initiated", "corroding", "delaminated", "repaired"),
        ("chloride", "radius_loss"),
    )
    spreads = (
        f"{name} at {100 * share:g} % ({arrays.variables[name].units})"
        for name in measures
        for share in QUANTILES
    )
    yield ["years", *states, *spreads]
    columns = [arrays[name] for name in ("time", *states)]
    yield from np.column_stack([*columns, *(arrays[name].T for name in measures)]).tolist()


def _combinations(assessment: Assessment, arrays: Arrays) -> Iterator[list[object]]:
    found = assessment.combinations
    yield ["repairs (years)", "probability", "monte carlo", *_named(assessment, "mean")]
    means = combination_means(assessment, found)
    for words, each, own in zip(arrays["combination"].tolist(), found, means, strict=True):
        yield [words, each.probability, each.monte_carlo, *own]


def _exceedance(assessment: Assessment, arrays: Arrays) -> Iterator[list[object]]:
    yield ["impact", "unit", "level", "exceedance", "monte carlo"]
    for outcome in assessment.outcomes.values():
        counted = np.full(len(outcome.levels), np.nan)
        if outcome.monte_carlo:
            totals = np.sort(outcome.monte_carlo.totals)
            counted = 1 - totals.searchsorted(outcome.levels, "right") / len(totals)
        for row in np.column_stack([outcome.levels, outcome.curve, counted]).tolist():
            yield [outcome.name, outcome.unit, *row]
