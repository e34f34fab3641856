"""The simulations of an assessment as arrays, and back again for an update."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from chlorfem.case import Case
from chlorfem.case.assess_inputs import condition_of, stages_of
from chlorfem.constants import YEAR
from chlorfem.decision.assessment.reuse import check_reuse, encode, identity_of
from chlorfem.decision.assessment.simulations import WORKS, Records, Simulations
from chlorfem.errors import InputError
from chlorfem.life.error_control import Accuracy
from chlorfem.report.variables import Variable
from chlorfem.uncertainty.resolution import Resolution

if TYPE_CHECKING:
    import xarray

IDENTITY = "lives_depend_on"  # an attribute of results.nc
RESOLUTION = "resolution"  # another

_MEANINGS = {
    "action": "Action of each work, by its index in `action`",
    "start": "Time of each work",
    "end": "End of the service life of each work",
    "initiation": "Time of the first corrosion initiation",
    "chloride": "Chloride at the critical bar",
    "radius_loss": "Largest loss of radius",
    "corroding": "Whether any bar corrodes",
    "delaminated": "Whether any cover is delaminated",
    "missed_steel": "Whether a patch left steel corroding",
    "exposure": "Exposure condition",
}


def _units(case: Case) -> dict[str, tuple[str, float, float]]:
    """For each record that has a unit: its name, and the scale and offset from SI."""
    basis, condition = case.corrosion.threshold.basis, condition_of(case)
    return {name: ("year", 1 / YEAR, 0.0) for name in ("start", "end", "initiation")} | {
        "chloride": (basis.label, basis.to_label, 0.0),
        "radius_loss": ("um", 1e6, 0.0),
        "exposure": (
            condition.label or "1",
            condition.shown(1.0, difference=True),
            condition.shown(0.0),
        ),
    }


def saved_variables(case: Case, simulated: Simulations) -> dict[str, Variable]:
    variables, units = {}, _units(case)
    groups = (
        ("life", ("exposure", "life"), simulated.grid),
        ("draw", ("draw",), simulated.plain or {}),
    )
    for prefix, dimensions, records in groups:
        for name, values in records.items():
            further = ("work",) if name in WORKS else ("time",) * (values.ndim > len(dimensions))
            unit, scale, offset = units.get(name, (None, 1.0, 0.0))
            if name in WORKS and not values.shape[-1]:  # NetCDF has no empty dimension
                values = np.full((*values.shape[:-1], 1), np.nan)
            if unit:
                values = np.where(np.isfinite(values), values * scale + offset, np.nan)
            elif name == "action":
                values = np.nan_to_num(values + 1).astype(np.int16)
            else:
                values = values.astype(np.int8)
            key, every = f"{prefix}_{name}", " ".join((*dimensions, *further))
            variables[key] = Variable(key, every, values, unit, _MEANINGS[name])
    return variables


def simulations_from(data: "xarray.Dataset", case: Case) -> Simulations:
    """The saved simulations, if they are those of `case`, with the Monte Carlo if that is too."""
    try:
        whole = check_reuse(case, json.loads(data.attrs[IDENTITY]))
        grid = _records(data, case, "life", [name for name in _MEANINGS if name != "exposure"])
        drawn = (*WORKS, "initiation", "exposure")
        plain = _records(data, case, "draw", drawn) if whole and "draw" in data.sizes else None
        if not np.nan_to_num(grid["action"], nan=-1).max() < len(stages_of(case).actions):
            raise KeyError("action")
        return Simulations(data["time"].values * YEAR, grid, plain, _resolution(data))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        problem = (
            "holds no simulations that can be used. Give a folder that `chlorfem assess` wrote."
        )
        raise InputError(problem, "--reuse") from None


def saved_attributes(case: Case, simulated: Simulations) -> dict[str, str]:
    resolution = simulated.resolution and asdict(simulated.resolution)
    return {IDENTITY: encode(identity_of(case)), RESOLUTION: json.dumps(resolution)}


def _resolution(data: "xarray.Dataset") -> Resolution | None:
    saved = json.loads(data.attrs.get(RESOLUTION, "null"))
    if saved is None:
        return None
    accuracy = Accuracy(**saved["accuracy"] | {"grazing": ()})
    return Resolution(accuracy, str(saved["engine"]), int(saved["extremes"]))


def _records(data: "xarray.Dataset", case: Case, prefix: str, names: Any) -> Records:
    records: dict[str, NDArray[Any]] = {}
    units = _units(case)
    for name in names:
        values = data[f"{prefix}_{name}"].values
        if name in units:
            values = (values - units[name][2]) / units[name][1]
        elif name == "action":
            values = np.where(values > 0, values - 1.0, np.nan)
        else:
            values = values.astype(bool)
        records[name] = (
            np.where(np.isnan(values), np.inf, values) if name == "initiation" else values
        )
    return records
