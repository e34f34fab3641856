"""What the CF conventions say of a variable's values: their kind, their range and their periods."""

import re
from typing import TYPE_CHECKING

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.errors import InputError
from chlorfem.exposure.weather.readings import Remarks

if TYPE_CHECKING:
    import xarray as xr

# The cell methods of CF that give neither a mean nor a single reading.
_METHODS = re.compile(
    r":\s*(max\w*|min\w*|sum\w*|range|mode|variance|standard_dev\w*|root_mean\w*|mean_(?:abs|of)\w*)"
    r"\b(?!\s*:)"
)


def _cell_methods(variable: "xr.DataArray") -> str:
    return re.sub(r"\([^)]*\)", "", str(variable.attrs.get("cell_methods", "")).lower())


def is_instant(variable: "xr.DataArray") -> bool:
    return re.search(r"time: *point", _cell_methods(variable)) is not None


def statistics(variable: "xr.DataArray") -> set[str]:
    """Of "time: maximum within days time: mean over days", only the maximum."""
    return set(_METHODS.findall(_cell_methods(variable)))


def valid_range(variable: "xr.DataArray") -> Floats:
    """CF gives it in packed values. Where it is of floats beside packed integers, it is not."""
    attrs, packing = variable.attrs, variable.encoding
    given = attrs.get("valid_range", [attrs.get("valid_min"), attrs.get("valid_max")])
    ends = np.array(given.replace(",", " ").split() if isinstance(given, str) else given, float)
    ends = np.where(np.isnan(ends), [-np.inf, np.inf], ends)
    floats = any(np.asarray(end).dtype.kind == "f" for end in given)
    whole = np.dtype(packing.get("dtype", float)).kind in "iu"
    if floats and whole:
        return ends
    ends += np.array([-0.5, 0.5]) * whole  # so that rounding does not cut off the ends
    return np.sort(ends * packing.get("scale_factor", 1) + packing.get("add_offset", 0))


def middles(data: "xr.Dataset", time: "xr.DataArray", remarks: Remarks) -> "xr.DataArray":
    """The middle of each period, since a mean may be stamped at its start or its end."""
    name = time.attrs.get("bounds")
    if name is None:
        return time
    if name not in data.variables or sorted(data[name].shape) != sorted((time.size, 2)):
        remarks.warnings.append(
            f'its time bounds, "{name}", are missing. If its means are dated at the end of their '
            "periods, they are used one period too late."
        )
        return time
    bounds = data[name].transpose(time.dims[0], ...)
    found = time.copy(data=bounds.to_numpy().astype(float).mean(axis=1))
    if not np.isfinite(found).all():
        raise InputError(f'has empty time bounds in "{name}". Correct them, or remove them.')
    own = str(bounds.attrs.get("units", ""))
    return found.assign_attrs(units=own) if " since " in own else found
