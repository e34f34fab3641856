"""Estimates from samples, with their bands: as text, as keys of a summary and as arrays."""

from typing import Any

import numpy as np

from chlorfem.report.formats import Variable
from chlorfem.report.text import number
from chlorfem.uncertainty.confidence_intervals import Estimate


def chance(share: Any) -> str:
    """A probability in per cent. It never rounds to none or to all."""
    digits = 3 if 0.1 <= share < 0.999 or share == 1 else 2 if share < 0.1 else 7
    return f"{number(100 * float(share), digits)} %"


def chance_band(band: Estimate) -> str:
    return f"{chance(round(float(band.lower), 9)).removesuffix(' %')} to {chance(band.upper)}"


def index_text(index: Estimate) -> str:
    """A reliability index. An infinite one is given as the bound that the samples support."""
    if np.isposinf(index.value):
        return f"over {index.lower:.2f}" if np.isfinite(index.lower) else "unknown"
    if np.isneginf(index.value):
        return f"under {index.upper:.2f}" if np.isfinite(index.upper) else "unknown"
    return f"{index.value:.2f}"


def banded(name: str, band: Estimate) -> dict[str, Any]:
    """Keys of the summary: an estimate, and its 95 % band as [lower, upper]."""
    return {name: band.value, f"{name}_band": np.stack([band.lower, band.upper], axis=-1)}


def band_variables(name: str, dimension: str, band: Estimate, meaning: str) -> dict[str, Variable]:
    return {
        name: Variable((dimension,), band.value, "1", meaning),
        f"{name}_lower": Variable((dimension,), band.lower, "1", "Lower end of its 95 % band"),
        f"{name}_upper": Variable((dimension,), band.upper, "1", "Upper end of its 95 % band"),
    }
