"""Choosing one location among the weather stations or grid cells of a NetCDF file."""

import re
from typing import TYPE_CHECKING

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case.schema.exposure.weather import WeatherFile
from chlorfem.errors import InputError
from chlorfem.exposure.weather.readings import Remarks
from chlorfem.tables import words
from chlorfem.tables.columns import listing

if TYPE_CHECKING:
    import xarray as xr

_EARTH_RADIUS = 6371.0  # km
_FARTHEST = 300.0  # km: about the cell of a coarse climate model
_NEAR = 50.0


def choose_location(
    data: "xr.Dataset", names: list[str], time: str, spec: WeatherFile, remarks: Remarks
) -> tuple[list[Floats], str]:
    """The series of each named variable at the location that the case asks for, and its name."""
    chosen: dict[str, int] = {}
    labels = []
    sizes = {str(dim): size for name in names for dim, size in data[name].sizes.items()}
    north, east = (_coordinate(data, name, set(sizes), time) for name in ("latitude", "longitude"))
    if spec.latitude is not None and spec.longitude is not None:
        if north is None or east is None:
            raise InputError("has no latitudes and longitudes. Remove these keys.", "latitude")
        chosen, label = _nearest(north, east, spec.latitude, spec.longitude, remarks)
        labels.append(label)
    chosen |= {dim: 0 for dim, size in sizes.items() if size == 1 and dim != time}
    # ERA5 keeps final and provisional readings apart along "expver", each empty where the other is.
    others = [dim for dim in sizes if dim not in (time, "expver", *chosen)]
    if len(others) == 1 and spec.place is not None:
        chosen[others[0]], label = _by_name(data, others[0], spec.place)
        labels.append(label)
    elif others:
        raise _ask(data, others, north, east)
    series = []
    for name in names:
        array = data[name].isel(chosen, missing_dims="ignore")
        array = array.mean("expver") if "expver" in array.dims else array
        series.append(array.to_numpy().astype(float))
    if not np.isfinite(series[0]).any():
        raise InputError("has no readings at that location, which may be at sea. Try one nearby.")
    return series, ", ".join(labels)


def _coordinate(data: "xr.Dataset", name: str, dims: set[str], time: str) -> "xr.DataArray | None":
    """Known by its units, as CF has it, or else by its name. Those of a rotated grid are not."""
    unit = rf"degrees?[_ ]?({'north|n' if name == 'latitude' else 'east|e'})"
    ranks = {}
    for key, array in data.variables.items():
        standard = str(array.attrs.get("standard_name", name))
        if set(array.dims) <= dims and not standard.startswith(("grid_", "projection_")):
            ranks[key] = (
                bool(re.fullmatch(unit, str(array.attrs.get("units", "")).strip(), re.I)),
                array.attrs.get("standard_name") == name,
                str(key).lower() in (name, name[:3]),
            )
    best = max(
        ranks, key=lambda key: (any(ranks[key]), data[key].ndim > 0, ranks[key]), default=None
    )
    if best is None or not any(ranks[best]):
        return None
    return data[best].isel({time: 0}, missing_dims="ignore")


def _nearest(
    north: "xr.DataArray", east: "xr.DataArray", latitude: float, longitude: float, remarks: Remarks
) -> tuple[dict[str, int], str]:
    import xarray as xr

    if np.prod([*{**north.sizes, **east.sizes}.values()], dtype=float) > limits.TABLE_CELLS:
        raise InputError(f"has over {limits.TABLE_CELLS:,} locations. Keep only the region needed.")
    north, east = xr.broadcast(north, east)
    lat, lon = np.radians(north.to_numpy().astype(float)), np.radians(east.to_numpy().astype(float))
    own = np.radians(latitude)
    cosine = np.sin(lat) * np.sin(own)
    cosine += np.cos(lat) * np.cos(own) * np.cos(lon - np.radians(longitude))
    at = np.unravel_index(np.nanargmax(cosine), np.shape(cosine))
    distance = _EARTH_RADIUS * np.arccos(min(np.asarray(cosine)[at], 1.0))
    label = f"latitude {north.to_numpy()[at]:.5g}, longitude {east.to_numpy()[at]:.5g}"
    if distance > _FARTHEST:
        raise InputError(
            f"has nothing near that point: its nearest is {distance:.0f} km away, at {label}. "
            "South and west are negative.",
            "latitude",
        )
    if distance > _NEAR:
        remarks.warnings.append(f"its nearest point, at {label}, is {distance:.0f} km away.")
    return {str(dim): int(index) for dim, index in zip(north.dims, at, strict=True)}, label


def _labels(data: "xr.Dataset", dim: str) -> list[str]:
    """The text that names each entry along a dimension, or else its coordinate."""
    texts = [v for v in data.variables.values() if v.dims == (dim,) and v.dtype.kind in "OSU"]
    values = (texts[0] if texts else data[dim]).to_numpy()
    return [
        (v.decode(errors="replace") if isinstance(v, bytes) else str(v)).strip() for v in values
    ]


def _by_name(data: "xr.Dataset", dim: str, place: str | int) -> tuple[int, str]:
    labels = _labels(data, dim)
    found = [i for i, label in enumerate(labels) if label.removesuffix(".0") == str(place)]
    plain = words(str(place))
    found = found or [i for i, label in enumerate(labels) if plain and words(label) == plain]
    if len(found) != 1:
        raise InputError(f'has no single {dim} "{place}". It has {listing(labels)}.', "place")
    return found[0], labels[found[0]]


def _ask(
    data: "xr.Dataset", dims: list[str], north: "xr.DataArray | None", east: "xr.DataArray | None"
) -> InputError:
    if north is not None and east is not None:
        spread = set(north.dims + east.dims) & set(dims)
        if spread and (len(dims) > 1 or north.dims != east.dims):
            return InputError(
                f"holds a grid, at latitudes {north.min().item():g} to {north.max().item():g} and "
                f"longitudes {east.min().item():g} to {east.max().item():g}. Choose a point "
                "with latitude and longitude under exposure.weather.",
                "latitude",
            )
    if len(dims) > 1:
        return InputError(f"varies along {listing(dims)}. Save one series from it.")
    labels = _labels(data, dims[0])
    return InputError(
        f"holds a series for each {dims[0]}: {listing(labels)}. "
        f'Choose one, as in place = "{labels[0]}".',
        "place",
    )
