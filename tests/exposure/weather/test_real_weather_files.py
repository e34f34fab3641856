"""Other people's files, where a folder of them lies beside the checkout."""

from pathlib import Path

import pytest
from weather_fixtures import DAY, FLOWING, read, surround

from chlorfem.errors import InputError

FOLDER = Path(__file__).parents[4] / "shared" / "data" / "weather"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="no folder of real files")


def find(pattern):
    return next(FOLDER.glob(pattern))


def means(surroundings):
    return surroundings.climate.temperature.mean(), surroundings.climate.humidity.mean()


def test_an_energyplus_year_has_its_known_means():
    assert means(read(find("*.epw"))) == pytest.approx((285.70, 0.6854), rel=1e-4)


@pytest.mark.parametrize(
    ("pattern", "columns"), [("produkt*", (3, 4)), ("open-meteo*", (1, 2))], ids=["dwd", "meteo"]
)
def test_hourly_exports_have_the_means_of_their_first_year(pattern, columns):
    import pandas as pd

    table = pd.read_csv(find(pattern), sep=";", nrows=8760)
    celsius, percent = (table.iloc[:, place].mean() for place in columns)
    surroundings = read(find(pattern), FLOWING)
    assert means(surroundings) == pytest.approx((celsius + 273.15, percent / 100))
    assert surroundings.climate.period == 365 * DAY
    assert not surroundings.warnings


@pytest.mark.parametrize(("pattern", "unit"), [("synop*", "K"), ("[0-9]*.csv", "degF")])
def test_short_exports_are_refused_unless_allowed(pattern, unit):
    with pytest.raises(InputError, match="less than a year"):
        read(find(pattern))
    assert f"taken as {unit}," in read(find(pattern), allow_short=True).warnings[0]


def test_a_daily_reanalysis_asks_for_a_place_and_warns():
    with pytest.raises(InputError, match=r"place.*Halifax"):
        read(find("daily*.nc"))
    surroundings = read(find("daily*.nc"), FLOWING, place="Halifax")
    assert means(surroundings) == pytest.approx((279.84, 0.808), rel=5e-4)
    assert "daily" in surroundings.warnings[0]


def test_a_climate_model_asks_for_a_humidity_and_a_point():
    with pytest.raises(InputError, match=r"humidity = 0\.8.*latitude"):
        read(find("tas*.nc"))
    weather = {"file": str(find("tas*.nc")), "latitude": 35, "longitude": 0}
    assert "25 years" in surround(weather=weather, humidity=0.8).notes[0]
