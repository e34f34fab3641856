"""Running the example cases in tests."""

from pathlib import Path

import numpy as np
import pytest

from chlorfem import runtime
from chlorfem.case import load_case
from chlorfem.constants import YEAR
from chlorfem.life import simulate

EXAMPLES = Path(__file__).parents[2] / "examples"
needs_dolfinx = pytest.mark.skipif(not runtime.dolfinx_available(), reason="no DOLFINx")
ENGINES = ["compiled", pytest.param("dolfinx", marks=needs_dolfinx)]


def example(name, overrides=None):
    return load_case(EXAMPLES / f"{name}.toml", overrides)


def simulate_example(name, overrides=None, years=()):
    return simulate(example(name, overrides), snapshots=[year * YEAR for year in years])


def repair_years(record):
    return [time / YEAR for time in record.repair_times]


def snapshot_at(record, years):
    return next(each for each in record.snapshots if abs(each.time / YEAR - years) < 1e-9)


def profile(record, years, depths, field="free"):
    """A field of a slab at depths in m below the top."""
    values = getattr(snapshot_at(record, years).fields, field)
    return np.interp(depths, record.model.mesh.points[:, 0], values)


def plain_case(**changes):
    """Pure diffusion at a constant 1e-12 m²/s into a slab, for closed forms."""
    keys = {
        "format": 1,
        "life": "50 year",
        "section": {"shape": "slab", "thickness": "1 m", "cover": "50 mm", "material": "c"},
        "materials": {
            "c": {
                "cement": "400 kg/m^3",
                "density": "2500 kg/m^3",
                "chloride": {"diffusivity": "1e-12 m^2/s"},
                "moisture": {"law": "ambient", "water_content": 0.1},
            }
        },
        "exposure": {"temperature": "20 degC", "humidity": 1, "chloride": "10 kg/m^3 solution"},
        "corrosion": {"threshold": "2 kg/m^3 solution"},
    }
    return load_case(keys, {key.replace("__", "."): value for key, value in changes.items()})
