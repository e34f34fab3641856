"""CF NetCDF, as reanalyses and climate models write it."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from chlorfem import limits
from chlorfem.case.weather import WeatherFile
from chlorfem.errors import InputError
from chlorfem.exposure.weather.headers import role
from chlorfem.exposure.weather.places import choose_place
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
NO_HUMIDITY = (
    "has no relative humidity or dew point that can be told. Give one under [exposure], as in "
    "humidity = 0.8, or name its column, or a humidity_file, under exposure.weather."
)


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
        raise InputError(f"is damaged, cut short or not CF NetCDF: {str(error)[:100]}") from None


def _read(
    data: "xr.Dataset", spec: WeatherFile, wanted: Sequence[Role], remarks: Remarks
) -> Readings:
    names = _variables(data, spec, wanted)
    no_humidity = "humidity" in wanted and not {"humidity", "dew_point"} & set(names)
    if not names:
        raise InputError(NO_HUMIDITY, "humidity_file")
    time = _time(data, next(iter(names.values())), spec)
    if time.size > limits.WEATHER_READINGS:
        raise InputError(f"has over {limits.WEATHER_READINGS:,} times. Keep fewer years.")
    try:
        series, place = choose_place(data, list(names.values()), str(time.dims[0]), spec, remarks)
    except InputError as error:
        if no_humidity:  # ask for both at once
            raise InputError(f"{NO_HUMIDITY} It also {error.problem}", "humidity") from None
        raise
    quantities = {
        quantity: Reading(name, values, str(data[name].attrs.get("units", "")))
        for (quantity, name), values in zip(names.items(), series, strict=True)
    }
    calendar = str(time.attrs.get("calendar", "standard")).lower()
    return Readings(
        _dates(time, calendar), quantities, 360 if calendar == "360_day" else 365, place
    )


def _variables(data: "xr.Dataset", spec: WeatherFile, wanted: Sequence[Role]) -> dict[Role, str]:
    names: dict[Role, str] = {}
    known = [str(name) for name in data.data_vars]
    for quantity in wanted:
        given = getattr(spec, quantity)
        if "humidity" in names or (quantity == "humidity" and spec.dew_point is not None):
            continue
        if given is not None and given not in known:
            raise InputError(f'has no variable "{given}". It has {listing(known)}.', quantity)
        found = [given] if given is not None else _candidates(data, known, quantity)
        if len(found) == 1:
            names[quantity] = found[0]
        elif found or quantity == "temperature":
            raise InputError(
                f"does not say which of {listing(found or known)} is the "
                f"{quantity.replace('_', ' ')}. Name it with this key.",
                quantity,
            )
    return names


def _candidates(data: "xr.Dataset", known: list[str], quantity: Role) -> list[str]:
    standard, usual = _USUAL[quantity]
    labels = {name: data[name].attrs for name in known if not name.endswith(("max", "min"))}
    return (
        [name for name in labels if name.lower() in usual]
        or [name for name, attrs in labels.items() if attrs.get("standard_name") == standard]
        or [name for name in labels if role(str(labels[name].get("long_name", name))) == quantity]
    )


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
