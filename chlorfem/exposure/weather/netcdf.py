"""CF NetCDF, as reanalyses and climate models write it."""

import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case.schema.exposure.weather import WeatherFile
from chlorfem.errors import InputError
from chlorfem.exposure.weather import cf, column_choice, units
from chlorfem.exposure.weather.column_choice import NO_HUMIDITY
from chlorfem.exposure.weather.headers import extreme, role
from chlorfem.exposure.weather.locations import choose_location
from chlorfem.exposure.weather.readings import Reading, Readings, Remarks, Role
from chlorfem.tables import Dates
from chlorfem.tables.columns import listing

if TYPE_CHECKING:
    import xarray as xr

_ENGINES = {b"\x89HDF": "h5netcdf", b"CDF\x01": "scipy", b"CDF\x02": "scipy", b"CDF\x05": ""}
_USUAL = {
    "temperature": ("air_temperature", ("tas", "t2m", "2t")),
    "humidity": ("relative_humidity", ("hurs", "r2", "2r")),
    "dew_point": ("dew_point_temperature", ("tdps", "d2m", "2d")),
}


def netcdf_engine(path: Path) -> str | None:
    """The xarray engine that reads a file, or None if it is not NetCDF."""
    with path.open("rb") as file:
        engine = _ENGINES.get(file.read(4))
    if engine == "":
        raise InputError("is in the CDF-5 format. Convert it with `nccopy -k nc4`.")
    return engine


def read_netcdf(
    path: Path, engine: str, spec: WeatherFile, wanted: Sequence[Role], remarks: Remarks
) -> Readings:
    import xarray as xr

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the attributes of variables that go unused
            with xr.open_dataset(path, engine=engine, decode_times=False) as data:
                return _read(data, spec, wanted, remarks)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, IndexError, TypeError, OverflowError) as error:
        raise InputError(f"is damaged, incomplete or not CF NetCDF: {str(error)[:100]}") from None


def _read(
    data: "xr.Dataset", spec: WeatherFile, wanted: Sequence[Role], remarks: Remarks
) -> Readings:
    known = [str(name) for name in data.data_vars]
    chosen = column_choice.choose(
        spec, wanted, known, partial(_candidates, data, known), partial(_index, known)
    )
    names = [known[at] for indices in chosen.values() for at in indices]
    no_humidity = "humidity" in wanted and not {"humidity", "dew_point"} & set(chosen)
    if not names:
        raise InputError(NO_HUMIDITY, "humidity_file")
    time = _time(data, names[0], spec)
    if time.size > limits.WEATHER_READINGS:
        raise InputError(f"has over {limits.WEATHER_READINGS:,} times. Keep fewer years.")
    try:
        series, place = choose_location(data, names, str(time.dims[0]), spec, remarks)
    except InputError as error:
        if no_humidity:  # ask for both at once
            raise InputError(f"{NO_HUMIDITY} It also {error.problem}", "humidity") from None
        raise
    quantities, values = {}, dict(zip(names, series, strict=True))
    for quantity, indices in chosen.items():
        readings = [
            _reading(data[known[at]], values[known[at]], quantity, remarks) for at in indices
        ]
        quantities[quantity] = column_choice.merged(readings, quantity, spec, remarks)
        if len(indices) == 1 and (methods := cf.statistics(data[known[indices[0]]])):
            remarks.warnings.append(
                f'"{known[indices[0]]}" is a {" and ".join(sorted(methods))} by its cell_methods, '
                "but is used as the mean."
            )
    calendar = str(time.attrs.get("calendar", "standard")).lower()
    instants = all(cf.is_instant(data[name]) for name in names)
    dates = _dates(time if instants else cf.middles(data, time, remarks), calendar)
    return Readings(dates, quantities, 360 if calendar == "360_day" else 365, place)


def _index(known: list[str], given: str | int, key: str) -> int:
    if given not in known:
        raise InputError(f'has no variable "{given}". It has {listing(known)}.', key)
    return known.index(str(given))


def _candidates(
    data: "xr.Dataset", known: list[str], quantity: Role
) -> list[column_choice.Candidate]:
    """A usual name is the surest sign, then a standard name, then a description."""
    standard, usual = _USUAL[quantity]
    found = []
    for at, name in enumerate(known):
        attrs = data[name].attrs
        own, said = str(attrs.get("standard_name", "unknown")).strip(), attrs.get("long_name", name)
        # A surface_temperature is that of the ground or the sea.
        of_air = own in ("unknown", "") or (role(own) == quantity and "surface_t" not in own)
        described = of_air and role(f"{said} {attrs.get('units', '')}") == quantity
        rank = (name.lower() in usual, own == standard, described)
        kinds = {extreme(method) or "other" for method in cf.statistics(data[name])}
        kinds |= {extreme(f"{name} {said}"), name[-3:] * name.endswith(("max", "min"))} - {""}
        if any(rank) and len(kinds) < 2 and "other" not in kinds:
            found.append(column_choice.Candidate(at, "".join(kinds), rank))
    return found


def _reading(variable: "xr.DataArray", values: Floats, quantity: Role, remarks: Remarks) -> Reading:
    low, high = cf.valid_range(variable)
    outside = (values < low) | (values > high)
    if outside.any():
        problem = (
            f'{outside.sum()} values of "{variable.name}" lie outside its valid range, '
            f"{low:.5g} to {high:.5g}"
        )
        if outside.sum() == np.isfinite(values).sum():
            raise InputError(f"all {problem}. Correct that attribute, or remove it.")
        remarks.warnings.append(f"{problem}, and count as missing.")
    unit = units.stated([str(variable.attrs.get("units", ""))], [], quantity)
    return Reading(str(variable.name), np.where(outside, np.nan, values), unit)


def _time(data: "xr.Dataset", variable: str, spec: WeatherFile) -> "xr.DataArray":
    found = [
        str(name)
        for name, array in data.variables.items()
        if " since " in str(array.attrs.get("units", ""))
        and array.ndim == 1
        and array.dims[0] in data[variable].dims
        and spec.time in (None, name)
    ]
    if not found:
        raise InputError(
            f'has no time along "{variable}" with units such as "days since 1990-01-01".', "time"
        )
    return data[next((name for name in found if name in data.dims), found[0])]


def _dates(time: "xr.DataArray", calendar: str) -> Dates:
    import cftime

    counts, (unit, _, origin) = time.to_numpy(), time.attrs["units"].partition(" since ")
    if unit.strip().lower() in ("month", "months"):  # of unequal length, so cftime refuses them
        start = cftime.num2date(0, f"days since {origin}", calendar)
        year, month = np.divmod(
            12 * start.year + start.month - 1 + np.floor(counts).astype(int), 12
        )
        return Dates(year, month + 1, np.full(len(year), 15), np.zeros(len(year)))
    moments = cftime.num2date(counts, time.attrs["units"], calendar)
    year, month, day, seconds = np.array(
        [(m.year, m.month, m.day, 3600 * m.hour + 60 * m.minute + m.second) for m in moments]
    ).T
    return Dates(year, month, day, seconds.astype(float))
