from datetime import datetime

import numpy as np
import pytest
from weather_fixtures import HOUR, assert_is_truth, read, rows, surround, write

from chlorfem.errors import InputError
from chlorfem.exposure.weather import load_weather
from chlorfem.exposure.weather.bundled import sample_path

HOURS = np.arange(1.0, 8761) * HOUR
HEAD = (
    "LOCATION,Besançon,-,FRA,made up,0,47.2,6.0,1.0,300\nDESIGN CONDITIONS,0\n"
    "TYPICAL/EXTREME PERIODS,0\nGROUND TEMPERATURES,0\nHOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\n"
    "COMMENTS 1,none\nCOMMENTS 2,none\nDATA PERIODS,1,1,Data,Sunday,1/1,12/31"
)


def epw(path, year=2021, days=365, change=lambda number, line: line, mixed=True):
    data = rows(datetime(year, 1, 1), days + 1)
    numbered = [(i, data[i][0], data[i + 1][1:]) for i in range(24 * days)]
    if days == 366:  # the last hours of 28 and 29 February both end at "1 March"
        numbered[1415] = (*numbered[1415][:2], data[1440][1:])

    def line(number, time, values):
        own = year - 3 * (time.month % 5) * mixed
        text = f"{own},{time.month},{time.day},{time.hour + 1},60,?9,{values[0]},0,{values[1]}"
        return change(number, text + ",0" * 26)

    return write(path, HEAD, line, numbered, "cp1252", "\r\n")


@pytest.mark.parametrize("name", ["sample:miami", "sample:sand-point"])
def test_samples_and_their_files_match_pvlib(name):
    import pvlib

    path = str(sample_path(name))
    if path.endswith(".tm2"):
        table = pvlib.iotools.read_tmy2(path)[0]
        celsius, percent = table["DryBulb"] / 10, table["RHum"]
    else:
        table = pvlib.iotools.read_tmy3(path)[0]
        celsius, percent = table["temp_air"], table["relative_humidity"]
    for source in (name, path):
        surroundings = surround(weather=source)
        assert surroundings.climate.period == 8760 * HOUR
        assert not surroundings.warnings
        for times in (HOURS, HOURS + 3 * 8760 * HOUR):
            np.testing.assert_allclose(
                surroundings.climate.air(times), [celsius + 273.15, percent / 100]
            )


def test_epw_matches_pvlib(tmp_path):
    import pvlib

    path = epw(tmp_path / "a.epw")
    with path.open(encoding="cp1252") as file:
        table = pvlib.iotools.read_epw(file)[0]
    expected = [table["temp_air"] + 273.15, table["relative_humidity"] / 100]
    np.testing.assert_allclose(read(path).climate.air(HOURS), expected)


def test_epw_of_a_leap_year_loses_29_february(tmp_path):
    assert_is_truth(read(epw(tmp_path / "a.epw", 2020, 366, mixed=False)), step=1)


def test_epw_saved_by_a_french_spreadsheet_is_the_same(tmp_path):
    path = epw(tmp_path / "a.csv")
    text = path.read_text("cp1252").replace(",", ";").replace(".", ",").replace("\n", ";;;\n")
    path.write_text(text, "utf-16")
    assert_is_truth(read(path), step=1)


def test_epw_missing_codes_are_filled_and_reported(tmp_path):
    def blank(number, line):
        cells = line.split(",")
        return ",".join([*cells[:6], "99.9", "99.9", "999", *cells[9:]]) if number == 99 else line

    surroundings = read(epw(tmp_path / "a.epw", change=blank))
    assert_is_truth(surroundings, step=1, tolerance=0.6)
    assert sum("1 of 8760 values" in warning for warning in surroundings.warnings) == 2


@pytest.mark.parametrize("kept", [230, 5000, 400_000])
def test_a_file_cut_short_is_refused(tmp_path, kept):
    for whole in (epw(tmp_path / "a.epw"), sample_path("sample:miami")):
        cut = tmp_path / f"cut{whole.suffix}"
        cut.write_bytes(whole.read_bytes()[:kept])
        with pytest.raises(InputError, match=r"incomplete|fewer than two"):
            read(cut)


def test_tmy2_trimmed_by_an_editor_is_the_same(tmp_path):
    lines = sample_path("sample:miami").read_text().splitlines()
    path = tmp_path / "a.txt"
    path.write_bytes("\r".join(line.strip() for line in lines).encode("utf-8-sig"))
    expected = surround(weather="sample:miami").climate.air(HOURS)
    np.testing.assert_allclose(read(path).climate.air(HOURS), expected)


def test_a_path_may_be_given_as_a_string(tmp_path):
    path = sample_path("sample:miami")
    assert load_weather(str(path)) is load_weather(path)
    with pytest.raises(InputError, match=r"missing\.epw"):
        load_weather(str(tmp_path / "missing.epw"))
