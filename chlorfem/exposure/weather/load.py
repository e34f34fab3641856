"""From the `weather` key to a climate, reading each file once."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from chlorfem import limits
from chlorfem.arrays import Floats
from chlorfem.case.schema.exposure.weather import LONGEST_GAP, SAMPLES, WeatherFile
from chlorfem.constants import DAY, HOUR, YEAR, ZERO_CELSIUS
from chlorfem.errors import InputError
from chlorfem.exposure.climate import MonthlyClimate, RecordedClimate
from chlorfem.exposure.files import Stamp, naming, stamp
from chlorfem.exposure.weather import quantities, typical_years, units
from chlorfem.exposure.weather.bundled import read_sample
from chlorfem.exposure.weather.column_choice import NO_HUMIDITY
from chlorfem.exposure.weather.gaps import fill, show_length, warn_if_stuck
from chlorfem.exposure.weather.netcdf import netcdf_engine, read_netcdf
from chlorfem.exposure.weather.readings import COMMON_YEAR, Readings, Remarks, Role, Weather
from chlorfem.exposure.weather.station import header_score, read_table
from chlorfem.exposure.weather.whole_years import (
    Series,
    Steps,
    choose_steps,
    make_series,
    show_date,
    timeline,
)
from chlorfem.tables import Grid, read_grids
from chlorfem.tables.columns import listing, the_only
from chlorfem.tables.grid import reporting

_KEY = "exposure.weather"
_MOISTURE: tuple[Role, ...] = ("humidity", "dew_point")


def load_weather(source: str | Path | WeatherFile, with_humidity: bool = True) -> Weather:
    """Read a weather record as whole years that start on 1 January and repeat.

    Args:
        source: The name of a built-in record (`"sample:miami"` or `"sample:sand-point"`), the
            path of a file, or the `weather` table of a case.
        with_humidity: If false, no humidity is read from a file, and the climate's humidity is NaN.
    """
    if isinstance(source, str) and source in SAMPLES:
        return _sample(source)
    if isinstance(source, str | Path):
        source = _plain(Path(source))
    stamps = tuple(stamp(path, _KEY) for path in (source.file, source.humidity_file) if path)
    return _load(source, with_humidity, stamps)


@lru_cache
def _plain(path: Path) -> WeatherFile:
    return WeatherFile.model_construct(file=path, longest_gap=LONGEST_GAP)


@lru_cache
def _sample(name: str) -> Weather:
    climate = read_sample(name)
    means = _means(climate.temperature, climate.humidity)
    return Weather(
        climate, COMMON_YEAR, HOUR, (), (f"{name}: a typical year of hourly values; {means}.",)
    )


@lru_cache(maxsize=8)
def _load(spec: WeatherFile, with_humidity: bool, _: tuple[Stamp, ...]) -> Weather:
    remarks = Remarks()
    together = with_humidity and spec.humidity_file is None
    with naming(spec.file, _KEY):
        main = _read(spec.file, spec, ("temperature", *_MOISTURE[: 2 * together]), remarks)
        times = timeline(main, remarks)
        reading = quantities.without(main.quantities["temperature"], spec.missing)
        unit = spec.temperature_unit or units.temperature_unit(reading, main.dates.month, remarks)
        kelvin = quantities.kelvin(reading, unit)
        series = [make_series("temperature", times, kelvin, remarks)]
        warn_if_stuck(series[0], main.days_in_year, remarks)
        span = np.array([np.nanmin(times), np.nanmax(times)])
    if with_humidity:
        with naming(spec.humidity_file or spec.file, _KEY):
            moist = main
            if spec.humidity_file:
                moist = _read(spec.humidity_file, spec, _MOISTURE, remarks)
                if moist.days_in_year != main.days_in_year:
                    raise InputError(
                        "uses a different calendar from the temperature file.", "humidity_file"
                    )
                times = timeline(moist, remarks)
                kelvin = np.interp(times, series[0].times, series[0].values)
                span = np.clip(span, np.nanmin(times), np.nanmax(times))
            humidity = _humidity(moist, kelvin, unit, spec, remarks)
            series.append(make_series("humidity", times, humidity, remarks))
    with naming(spec.file, _KEY):
        span = _trimmed(span, series, spec.longest_gap)
        steps = choose_steps(series, span, main.days_in_year, spec.allow_short)
        filled = [
            fill(each, steps, main.days_in_year, spec.longest_gap, remarks) for each in series
        ]
    filled.append(np.full(steps.count, np.nan))
    _describe(main, steps, _means(filled[0], filled[1]), remarks)
    return _weather(spec.file.name, steps, filled, max(each.spacing for each in series), remarks)


def _trimmed(span: Floats, series: list[Series], longest_gap: float) -> Floats:
    """The span without empty rows at its ends, where they are too many to fill."""
    valid = np.array([max(s.times[0] for s in series), min(s.times[-1] for s in series)])
    return np.where((valid - span) * (1, -1) > longest_gap, valid, span)


def _read(path: Path, spec: WeatherFile, wanted: Sequence[Role], remarks: Remarks) -> Readings:
    if engine := netcdf_engine(path):
        return read_netcdf(path, engine, spec, wanted, remarks)
    if spec.latitude is not None:
        raise InputError("is not NetCDF, so it has no grid. Remove this key.", "latitude")
    grid = _sheet(read_grids(path, limits.WEATHER_BYTES, spec.sheet, spec.encoding), spec)
    if typical_years.is_epw(grid):
        return typical_years.read_epw(grid)
    if typical_years.is_tmy2(grid):
        return typical_years.read_tmy2(grid)
    if grid.encoding:
        remarks.notes.append(f"its text was read as {grid.encoding}.")
    with reporting([grid], remarks.warnings):
        return read_table(grid, spec, wanted, remarks)


def _sheet(grids: list[Grid], spec: WeatherFile) -> Grid:
    likely = [
        grid
        for grid in grids
        if len(grid.rows) > 12
        and (
            typical_years.is_epw(grid) or any(header_score(row, spec) > 1 for row in grid.rows[:50])
        )
    ] or grids
    return the_only(likely, [grid.sheet for grid in likely], "sheets", "sheet")


def _humidity(
    readings: Readings, kelvin: Floats, unit: str, spec: WeatherFile, remarks: Remarks
) -> Floats:
    found = {role: quantities.without(r, spec.missing) for role, r in readings.quantities.items()}
    if "humidity" in found:
        return quantities.fraction(found["humidity"], remarks)
    if "dew_point" not in found:
        raise InputError(NO_HUMIDITY, "humidity")
    dew = found["dew_point"]
    remarks.notes.append(f'humidity comes from the dew point, "{dew.name}".')
    dew_unit = spec.temperature_unit or units.own_unit(dew) or unit
    return quantities.humidity_from_dew_point(kelvin, quantities.kelvin(dew, dew_unit))


def _means(temperature: Floats, humidity: Floats) -> str:
    means = f"mean {temperature.mean() - ZERO_CELSIUS:.2f} °C"
    return means if np.isnan(humidity[0]) else f"{means} and {100 * humidity.mean():.1f} % humidity"


def _describe(readings: Readings, steps: Steps, means: str, remarks: Remarks) -> None:
    years = steps.count // steps.per_year
    length = f"{years} year" + "s" * (years > 1) if years else show_length(steps.count * steps.step)
    every = "month" if steps.monthly else show_length(steps.step).removeprefix("1 ")
    start = show_date(steps.first - (steps.step >= DAY) * steps.step, readings.days_in_year)
    if steps.monthly:  # a twelfth of a year may begin on a month's last day
        middle = show_date(steps.first - steps.step / 2, readings.days_in_year)
        start = middle[:-2] + "01" if "-" in middle else f"1 {middle.split()[1]}"
    names = listing(reading.name for reading in readings.quantities.values())
    place = f" at {readings.place}" if readings.place else ""
    remarks.notes.insert(0, f"{length} of {names}{place} from {start}, every {every}; {means}.")
    if not years:
        remarks.warnings.append(
            f"only {length} of weather are repeated for the whole analysis period, so seasons are "
            "missing."
        )
    elif steps.left_over >= DAY:
        remarks.notes.append(
            f"the last {show_length(steps.left_over)} are left out, so that whole years repeat."
        )


def _weather(
    name: str, steps: Steps, filled: list[Floats], spacing: float, remarks: Remarks
) -> Weather:
    warnings, notes = (
        tuple(f"{name}: {remark}" for remark in dict.fromkeys(kind))
        for kind in (remarks.warnings, remarks.notes)
    )
    if steps.monthly:
        return Weather(MonthlyClimate(filled[0], filled[1]), YEAR, spacing, warnings, notes)
    climate = RecordedClimate(filled[0], filled[1], COMMON_YEAR / steps.per_year)
    return Weather(climate, COMMON_YEAR, spacing, warnings, notes)
