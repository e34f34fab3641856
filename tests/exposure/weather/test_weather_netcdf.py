import numpy as np
import pytest
import xarray as xr
from weather_fixtures import DAY, HOUR, YEAR, assert_is_truth, read, surround, truth

from chlorfem.errors import InputError

HOURS = np.arange(0, 8760, 6)


def time(values, units="hours since 2021-01-01", calendar="standard"):
    return ("time", values, {"units": units, "calendar": calendar})


def test_the_nearest_cell_of_a_packed_grid_is_taken(tmp_path):
    celsius, percent = truth(HOURS)
    kelvin = np.full((len(HOURS), 2, 3), 260.0)
    kelvin[:, 1, 2] = celsius + 273.15
    dims = ("time", "latitude", "longitude")
    data = xr.Dataset(
        {
            "t2m": (dims, kelvin, {"units": "K"}),
            "hurs": (dims, percent[:, None, None] + 0 * kelvin, {"units": "%"}),
        },
        {"time": time(HOURS), "latitude": [49, 48.5], "longitude": [354.5, 355, 355.5]},
    )
    packing = {"dtype": "int16", "scale_factor": 0.05, "add_offset": 270, "_FillValue": -32767}
    path = tmp_path / "grid.nc"
    data.to_netcdf(path, engine="scipy", encoding={"t2m": packing})
    with pytest.raises(InputError, match=r"weather\.latitude.*holds a grid"):
        read(path)
    with pytest.raises(InputError, match="km away"):
        read(path, latitude=48.4, longitude=4.5)
    assert_is_truth(read(path, latitude=48.4, longitude=-4.5), step=6)
    path.write_bytes(path.read_bytes()[:30_000])
    with pytest.raises(InputError, match="incomplete"):
        read(path, latitude=48.4, longitude=-4.5)


def test_stations_are_chosen_by_name_and_humidity_may_have_its_own_file(tmp_path):
    coordinates = {"time": time(HOURS, calendar="noleap"), "site": ["Gaspé", "Sète"]}
    for name, values, unit in zip(("tas", "hurs"), truth(HOURS), ("degC", "%"), strict=True):
        both = (("site", "time"), [values / 2, values], {"units": unit})
        xr.Dataset({name: both}, coordinates).to_netcdf(tmp_path / f"{name}.nc", engine="h5netcdf")
    keys = {"humidity_file": str(tmp_path / "hurs.nc")}
    with pytest.raises(InputError, match=r'weather\.place.*"Gaspé", "Sète"'):
        read(tmp_path / "tas.nc", **keys)
    assert_is_truth(read(tmp_path / "tas.nc", place="sete", **keys), step=6)


def model_output(path, days, kelvin):
    stamps = time(days, "days since 2005-12-01", "360_day")
    data = xr.Dataset({"tas": ("time", kelvin, {"units": "K"})}, {"time": stamps})
    data.to_netcdf(path, engine="scipy")
    return surround(weather=str(path), humidity=0.8).climate


def test_monthly_model_output_starts_at_its_first_january(tmp_path):
    climate = model_output(tmp_path / "a.nc", 15 + 30 * np.arange(30), 270.0 + np.arange(30))
    middles = (np.arange(25) + 0.5) * YEAR / 12
    assert climate.air(middles)[0].tolist() == [*range(271, 294), 270, 271]


def test_a_year_of_360_days_is_stretched_to_keep_its_seasons(tmp_path):
    days = np.arange(30, 390)
    climate = model_output(tmp_path / "a.nc", days + 0.5, 270 + (days - 29) / 10)
    assert climate.period == pytest.approx(8760 * HOUR)
    assert climate.air(np.array([182.5 * DAY]))[0] == pytest.approx(288)
