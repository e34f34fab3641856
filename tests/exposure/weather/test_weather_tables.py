from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from weather_fixtures import (
    DAY,
    FLOWING,
    HOUR,
    assert_is_truth,
    clean,
    read,
    rows,
    surround,
    truth,
    write,
)

from chlorfem import limits
from chlorfem.errors import InputError


def comma(number):
    return str(number).replace(".", ",")


SPELLINGS = {
    "french": (
        "Relevés de température et d'humidité\n\nDate;Heure;Humidité (%);Température (°C)",
        lambda t, c, h: f"{t:%d/%m/%Y};{t:%Hh%M};{comma(h)};{comma(c)}",
        "cp1252",
    ),
    "french short names": ("Date;T;HR", lambda t, c, h: f"{t:%d/%m/%y %H:%M};{c};{h}", "utf-8"),
    "german": (
        "Datum\tUhrzeit\tLufttemperatur\tBodentemperatur\trel. Feuchte\n\t\t°C\t°C\t%",
        lambda t, c, h: f"{t:%d.%m.%Y}\t{t:%H:%M}\t{comma(c)}\t3\t{comma(h)}",
        "utf-16",
    ),
    "padded and packed": (
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor",
        lambda t, c, h: f"   7;{t:%Y%m%d%H};  3;{c:6};{h:6};eor",
        "ascii",
    ),
    "american": (
        "Date Time,Dry Bulb (F),Wet Bulb (F),RH",
        lambda t, c, h: f"{t:%m/%d/%Y %I:%M %p},{c * 1.8 + 32:.2f},0,{h}%",
        "utf-8-sig",
    ),
    "kelvin and fractions": (
        "date;t;td;u;",
        lambda t, c, h: f"{t:%Y%m%d%H%M%S};{c + 273.15:.2f};mq;{h / 100:.3f};",
        "ascii",
    ),
    "time in parts": (
        "YEAR MO DY HR T2M RH2M",
        lambda t, c, h: f" {t.year}  {t.month:2} {t.day:2} {t.hour:2} {c:6} {h}",
        "ascii",
    ),
    "under metadata": (
        "latitude,longitude,timezone\n48.4,-4.5,GMT\n\ntime,temperature_2m (°C),humidity",
        lambda t, c, h: f"{t:%Y-%m-%dT%H:%M}Z,{c},{h}",
        "utf-8",
    ),
    "day of the year": (
        "YEAR,DOY,HR,T2M,RH2M",
        lambda t, c, h: f"{t:%Y,%j,%H},{c},{h}",
        "ascii",
    ),
    "aligned": (
        "Date Time         Air temp   Rel humidity",
        lambda t, c, h: f"{t:%Y-%m-%d %H:%M}  {c:5}  {h}",
        "ascii",
    ),
    "a buoy": (
        "#YY  MM DD hh mm WDIR ATMP WTMP RH\n#yr  mo dy hr mn degT degC degC %",
        lambda t, c, h: f"{t:%Y %m %d %H %M} 120 {c} 9.0 {h}",
        "ascii",
    ),
    "beside other humidities": (
        "time,temp (C),Humidity (g/kg),Humidex,Humidity",
        lambda t, c, h: f"{t},{c},18,30,{h}",
        "ascii",
    ),
    "bare hours": ("date,time,temp,rh", lambda t, c, h: f"{t:%Y-%m-%d,%H%M},{c},{h}", "ascii"),
    "hours of the year": (
        "hour,temp,rh",
        lambda t, c, h: f"{(t - datetime(2021, 1, 1)) // timedelta(hours=1)},{c},{h}",
        "ascii",
    ),
    "tenths": (
        "YYYYMMDD,HH,T (0.1 °C),U",
        lambda t, c, h: f"{t:%Y%m%d},{t.hour},{c * 10:.0f},{h}",
        "utf-8",
    ),
    "summer time": (
        "time,temp_c,rh",
        lambda t, c, h: (
            f"{t + timedelta(hours=1)}+02:00,{c},{h}" if 3 < t.month < 11 else f"{t}+01:00,{c},{h}"
        ),
        "ascii",
    ),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_weather(tmp_path, name):
    header, line, encoding = SPELLINGS[name]
    assert_is_truth(read(write(tmp_path / "w.csv", header, line, encoding=encoding)))


def test_a_workbook_is_read_from_the_sheet_that_has_weather(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this station"])
    sheet = book.create_sheet("2021")
    sheet.append([None, "Day", "Time", "Temperature °C", "Humidity %"])
    for time, celsius, percent in rows(step=6):
        sheet.append([None, time.date(), time.time(), celsius, percent / 100])
    book.save(tmp_path / "w.xlsx")
    assert_is_truth(read(tmp_path / "w.xlsx"), step=6)
    book.copy_worksheet(sheet)
    book.save(tmp_path / "w.xlsx")
    with pytest.raises(InputError, match=r'weather\.sheet.*"2021", "2021 Copy"'):
        read(tmp_path / "w.xlsx")
    assert_is_truth(read(tmp_path / "w.xlsx", sheet=2021), step=6)


@pytest.mark.parametrize(("start", "days"), [("2019-09-26", 550), ("2019-07-01T12", 800)])
def test_a_record_from_mid_year_stays_in_season_and_repeats_whole_years(tmp_path, start, days):
    data = rows(datetime.fromisoformat(start), days, step=3)
    surroundings = read(clean(tmp_path / "w.csv", data[::-1]))
    assert_is_truth(surroundings)
    assert surroundings.climate.period == days // 365 * 365 * DAY


def test_readings_off_the_hour_are_not_smoothed(tmp_path):
    data = [(t - timedelta(minutes=8), c, h) for t, c, h in rows()]
    assert_is_truth(read(clean(tmp_path / "w.csv", data)), step=1)


def test_dew_point_gives_the_tabulated_humidity(tmp_path):
    path = write(tmp_path / "w.csv", "time,temp (C),dew point", lambda t, c, h: f"{t},20,10")
    humidity = read(path).climate.air(np.array([DAY]))[1]
    assert humidity == pytest.approx(1228.2 / 2339.3, abs=1e-3)  # steam tables, Pa


def test_a_long_gap_keeps_its_daily_cycle_and_is_reported(tmp_path):
    data = [(t, c, -999 if t.month == 1 and 10 <= t.day < 15 else h) for t, c, h in rows(step=3)]
    surroundings = read(clean(tmp_path / "w.csv", data))
    assert_is_truth(surroundings, tolerance=0.3)
    assert "40 of 2920 values of humidity" in surroundings.warnings[0]
    assert "5 days from 2021-01-10" in surroundings.warnings[0]


@pytest.mark.parametrize("code", [-88.8, -40, 55.5])
def test_an_unknown_code_far_from_all_readings_is_a_gap(tmp_path, code):
    data = [(t, code if (t.month, t.day) == (1, 5) else c, h) for t, c, h in rows(step=3)]
    surroundings = read(clean(tmp_path / "w.csv", data))
    assert_is_truth(surroundings, tolerance=0.3)
    assert "8 of 2920 values of temperature" in surroundings.warnings[0]


def test_a_temperature_that_sticks_is_warned_of(tmp_path):
    data = [(t, 0 if t.month == 7 else c, h) for t, c, h in rows(step=3)]
    assert "31 days from 2021-07-01" in read(clean(tmp_path / "w.csv", data)).warnings[0]


def test_fractions_among_percentages_are_refused(tmp_path):
    data = [(t, c, h / 100 if t.month > 8 else h) for t, c, h in rows(step=3)]
    with pytest.raises(InputError, match="all in percent"):
        read(clean(tmp_path / "w.csv", data))


@pytest.mark.parametrize("second", ["time,temp (F),wind,rh", "time,wind,temp (C),rh"])
def test_joined_files_must_have_the_same_header(tmp_path, second):
    def joined(header):
        def line(t, c, h):
            return f"{header}\n" * (t == datetime(2021, 11, 1)) + f"{t},{c},3,{h}"

        return write(tmp_path / "w.csv", "time,temp (C),wind,rh", line)

    assert_is_truth(read(joined("time,temp (C),wind,rh")))
    with pytest.raises(InputError, match=r"second header.*line 2434"):
        read(joined(second))


def test_years_logged_at_different_minutes_are_not_folded_into_one(tmp_path):
    data = [(t + timedelta(minutes=20 * (t.year - 2021)), c, h) for t, c, h in rows(days=730)]
    assert read(clean(tmp_path / "w.csv", data)).climate.period == 730 * DAY


def test_a_gap_of_months_must_be_allowed(tmp_path):
    path = clean(tmp_path / "w.csv", [row for row in rows(step=3) if row[0].month not in (6, 7)])
    with pytest.raises(InputError, match=r"longest_gap.*61 days"):
        read(path)
    assert "61 days" in read(path, longest_gap="70 day").warnings[0]


def test_a_short_record_must_be_allowed(tmp_path):
    path = clean(tmp_path / "w.csv", rows(days=300, step=3))
    with pytest.raises(InputError, match=r"allow_short.*300 days"):
        read(path)
    surroundings = surround(weather=str(path), overrides={"exposure.weather.allow_short": True})
    assert surroundings.climate.period == 300 * DAY
    assert "only 300 days" in surroundings.warnings[0]


DOUBTS = {
    "temperature": ("time,T1 temp (C),T2 temp (C),rh", lambda t, c, h: f"{t},0,{c},{h}", 3),
    "humidity": ("time,temp (C),vlhkost", lambda t, c, h: f"{t},{c},{h}", "vlhkost"),
    "temperature_unit": ("time,temp,rh", lambda t, c, h: f"{t},{c * 10:.0f},{h}", "0.1 degC"),
    "place": (
        "station,time,temp (C),rh",
        lambda t, c, h: f"07,{t},{c},{h}\n08,{t},{c + 5},{h}",
        7,
    ),
    "time": (
        "date,godzina,temp (C),rh",
        lambda t, c, h: f"{t.date()},{t.hour},{c},{h}",
        ["date", "godzina"],
    ),
}


@pytest.mark.parametrize("key", DOUBTS)
def test_an_ambiguity_names_the_key_that_settles_it(tmp_path, key):
    header, line, answer = DOUBTS[key]
    path = write(tmp_path / "w.csv", header, line)
    with pytest.raises(InputError) as raised:
        read(path)
    assert raised.value.key == f"exposure.weather.{key}"
    assert_is_truth(read(path, **{key: answer}))


def test_a_unit_that_was_inferred_is_reported_and_a_wrong_one_refused(tmp_path):
    path = write(tmp_path / "w.csv", "time,temp,rh", lambda t, c, h: f"{t},{c * 1.8 + 32},{h}")
    assert "taken as degF" in read(path).warnings[0]
    assert not read(path, temperature_unit="degF").warnings
    with pytest.raises(InputError, match="not a possible air temperature in degC"):
        read(path, temperature_unit="degC")


def test_monthly_rows_equal_monthly_means_in_the_case(tmp_path):
    data = [(datetime(2021, month, 1), 5.0 + month, 90.0 - month) for month in range(1, 13)]
    header, line = "date,temp (C),rh", lambda t, c, h: f"{t:%d/%m/%Y},{c},{h}"
    path = write(tmp_path / "w.csv", header, line, data)
    with pytest.raises(InputError, match="day_first"):
        read(path)
    listed = surround(
        temperature={"monthly": [row[1] for row in data], "unit": "degC"},
        humidity={"monthly": [row[2] for row in data], "unit": "%"},
    )
    times = np.linspace(0, 900 * DAY, 500)
    np.testing.assert_allclose(
        read(path, day_first=True).climate.air(times), listed.climate.air(times)
    )


@pytest.mark.parametrize(("step", "warned"), [(3, False), (6, True), (24, True)])
def test_coarse_readings_are_warned_of_only_where_water_moves(tmp_path, step, warned):
    path = clean(tmp_path / "w.csv", rows(step=step))
    assert any("overestimate" in warning for warning in read(path, FLOWING).warnings) == warned
    assert not read(path).warnings


def test_the_case_gives_the_humidity_that_a_file_lacks(tmp_path):
    path = write(tmp_path / "w.csv", "time,temp (C)", lambda t, c, h: f"{t},{c}")
    climate = surround(weather=str(path), overrides={"exposure.humidity": 0.8}).climate
    kelvin, humidity = climate.air(np.array([300 * HOUR]))
    assert (kelvin[0] - 273.15, humidity[0]) == pytest.approx((truth(300)[0], 0.8))
    assert climate.period == 365 * DAY


def test_a_file_is_read_once_until_it_changes(tmp_path):
    path = clean(tmp_path / "w.csv")
    first = read(path).climate
    assert read(path).climate is first
    clean(path, [(t, 3.0, h) for t, _, h in rows(step=3)])
    assert read(path).climate.temperature_range(DAY) == (276.15, 276.15)


def test_a_file_over_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "WEATHER_BYTES", 1000)
    with pytest.raises(InputError, match="over the limit"):
        read(clean(tmp_path / "w.csv"))


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\n\n",
        b"time,temp,rh\n",
        b"1,2,3\n4,5,6\n",
        b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR",
        b"PK\x03\x04 no",
        b"\x89HDF no",
        b"CDF\x01\x00\x00",
        b"time,temp,rh\na,b,c\nd,1,2\n",
    ],
)
def test_what_is_no_weather_gets_a_message_with_the_file(tmp_path, content):
    (tmp_path / "w.csv").write_bytes(content)
    with pytest.raises(InputError, match=r"exposure\.weather.*w\.csv"):
        read(tmp_path / "w.csv")
