"""NetCDF files by the CF conventions."""

import numpy as np
import pytest
import xarray as xr

from chlorfem.case.schema.exposure.weather import WeatherFile
from chlorfem.errors import InputError
from chlorfem.exposure.weather import load_weather

DAYS = np.arange(365) + 0.5
KELVIN = 283.15 - 8 * np.cos(2 * np.pi * DAYS / 365)
SINCE = {"units": "days since 2001-01-01", "calendar": "noleap"}
AIR = {"units": "K", "standard_name": "air_temperature"}
EDGES = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31.0])


def load(folder, variables, keys=None, time=("time", DAYS, SINCE)):
    xr.Dataset(variables, {"time": time}).to_netcdf(folder / "w.nc", engine="h5netcdf")
    return load_weather(
        WeatherFile.model_validate({"file": str(folder / "w.nc"), **(keys or {})}), False
    )


def shifted(by, methods):
    return "time", KELVIN + by, AIR | {"cell_methods": methods}


@pytest.mark.parametrize(
    "methods",
    [
        "time: maximum",
        "area: mean time: minimum (interval: 1 hour)",
        "time: maximum within days time: mean over days",
        "area: time: standard_deviation",
    ],
)
@pytest.mark.parametrize("name", ["mx2t", "tas"])
def test_the_mean_is_taken_and_not_what_stands_beside_it(tmp_path, name, methods):
    mean = ("time", KELVIN, {"units": "K", "long_name": "2 m temperature"})
    weather = load(tmp_path, {name: shifted(5, methods), "T2": mean})
    assert weather.climate.temperature.mean() == pytest.approx(283.15)


def test_a_maximum_needs_a_minimum_or_the_users_word(tmp_path):
    high, low = shifted(5, "time: maximum"), shifted(-5, "time: minimum")
    assert load(tmp_path, {"a": high, "b": low}).climate.temperature == pytest.approx(KELVIN)
    with pytest.raises(InputError, match=r"weather\.temperature.*mean air temperature"):
        load(tmp_path, {"tas": high})
    assert "is a maximum" in load(tmp_path, {"tas": high}, {"temperature": "tas"}).warnings[0]


@pytest.mark.parametrize("name", ["temp", "surface_temperature"])
def test_the_temperature_of_the_ground_is_not_that_of_the_air(tmp_path, name):
    with pytest.raises(InputError, match="mean air temperature"):
        load(tmp_path, {name: ("time", KELVIN, AIR | {"standard_name": "surface_temperature"})})


@pytest.mark.parametrize(
    "stamps", [EDGES[1:], EDGES[:-1], EDGES[:-1] + 15], ids=["end", "start", "middle"]
)
def test_a_monthly_mean_belongs_to_the_month_of_its_bounds(tmp_path, stamps):
    kelvin = 263.15 + 2 * np.arange(12)
    variables = {"tas": ("time", kelvin, AIR), "b": (("time", "nb"), np.c_[EDGES[:-1], EDGES[1:]])}
    time = ("time", stamps, SINCE | {"bounds": "b"})
    assert load(tmp_path, variables, time=time).climate.temperature == pytest.approx(kelvin)
    assert "bounds" in load(tmp_path, {"tas": variables["tas"]}, time=time).warnings[0]


def test_a_daily_mean_belongs_to_the_day_of_its_bounds(tmp_path):
    variables = {"tas": ("time", KELVIN, AIR), "b": (("time", "nb"), np.c_[DAYS - 0.5, DAYS + 0.5])}
    weather = load(tmp_path, variables, time=("time", DAYS + 0.5, SINCE | {"bounds": "b"}))
    assert weather.climate.temperature == pytest.approx(KELVIN)


@pytest.mark.parametrize(
    ("packed", "valid"),
    [
        (False, {"valid_range": [270.0, 295.0]}),
        (False, {"valid_max": 295.0}),
        (True, {"valid_range": np.int16([-1000, 1500])}),
        (True, {"valid_min": np.int16(-1000), "valid_max": np.int16(1500)}),
        (True, {"valid_range": np.float32([270, 295])}),
    ],
)
def test_values_outside_the_valid_range_are_gaps(tmp_path, packed, valid):
    values, attrs = np.where((DAYS > 180) & (DAYS < 183), 300, KELVIN), AIR | valid
    if packed:
        values = np.round((values - 280) * 100).astype("int16")
        attrs |= {"scale_factor": 0.01, "add_offset": 280.0}
    weather = load(tmp_path, {"tas": ("time", values, attrs)})
    assert weather.climate.temperature == pytest.approx(KELVIN, abs=0.05)
    assert '3 values of "tas" lie outside' in weather.warnings[0]


@pytest.mark.parametrize(
    ("north", "east"), [("degrees_north", "degrees_east"), ("degreeN", "degree_E")]
)
@pytest.mark.parametrize("rotated", [False, True])
def test_coordinates_are_known_by_their_units(tmp_path, north, east, rotated):
    kelvin = np.full((2, 2, 365), 270.0)
    kelvin[0, 1] = KELVIN
    variables = {
        "edges": (("Y", "nb"), [[47.5, 48.5], [48.5, 49.5]], {"units": north}),
        "tas": (("Y", "X", "time"), kelvin, AIR),
        "Y": ("Y", [48.0, 49], {"units": north}),
        "X": ("X", [-5.0, -4], {"units": east}),
    }
    if rotated:
        variables |= {
            "Y": ("Y", [1.0, 2], {"units": north, "standard_name": "grid_latitude"}),
            "X": ("X", [1.0, 2], {"units": "degrees", "standard_name": "grid_longitude"}),
            "p": (("Y", "X"), [[48.0, 48], [49, 49]], {"units": north}),
            "q": (("Y", "X"), [[-5.0, -4], [-5, -4]], {"units": east}),
        }
    weather = load(tmp_path, variables, {"latitude": 48.4, "longitude": -4.4})
    assert weather.climate.temperature == pytest.approx(KELVIN)
