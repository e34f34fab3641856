"""Estimates from samples, with their confidence intervals: as text, summary keys and variables."""

from typing import Any

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import YEAR
from chlorfem.report.text import number
from chlorfem.report.variables import Variable
from chlorfem.uncertainty.confidence_intervals import Estimate

QUANTILES = {"p05": 0.05, "median": 0.5, "p95": 0.95}  # by their keys in a summary


def probability_text(share: Any) -> str:
    """A probability in per cent. It never rounds to none or to all."""
    digits = 3 if 0.1 <= share < 0.999 or share == 1 else 2 if share < 0.1 else 7
    return f"{number(100 * float(share), digits)} %"


def interval_text(estimate: Estimate) -> str:
    """The confidence interval of a probability."""
    lower = probability_text(round(float(estimate.lower), 9)).removesuffix(" %")
    return f"{lower} to {probability_text(estimate.upper)}"


def estimate_text(estimate: Estimate, after: str = "") -> str:
    """A probability, any words that come `after` it, and its confidence interval in brackets."""
    return (
        f"{probability_text(estimate.value)}{after} (95 % confidence interval "
        f"{interval_text(estimate)})"
    )


def index_text(index: Estimate) -> str:
    """A reliability index. An infinite one is given as the bound that the samples support."""
    if np.isposinf(index.value):
        return f"over {index.lower:.2f}" if np.isfinite(index.lower) else "unknown"
    if np.isneginf(index.value):
        return f"under {index.upper:.2f}" if np.isfinite(index.upper) else "unknown"
    return f"{index.value:.2f}"


def event_times(name: str, dimensions: str, times: Floats, event: str) -> Variable:
    """When an event happens in each sample, in years."""
    meaning = f"{event}; NaN if after the analysis period, or if the sample failed"
    return Variable(name, dimensions, times / YEAR, "year", meaning)


def estimate_keys(name: str, estimate: Estimate) -> dict[str, Any]:
    """Keys of the summary: an estimate, and its 95 % confidence interval as [lower, upper]."""
    value, *ends = estimate
    return {name: value, f"{name}_band": np.stack(ends, axis=-1)}


def estimate_variables(name: str, estimate: Estimate, meaning: str) -> list[Variable]:
    """An estimate over time, and the ends of its confidence interval."""
    value, lower, upper = estimate
    return [
        Variable(name, "time", value, "1", meaning),
        Variable(f"{name}_lower", "time", lower, "1", "Lower end of its 95 % confidence interval"),
        Variable(f"{name}_upper", "time", upper, "1", "Upper end of its 95 % confidence interval"),
    ]
