"""What a weather table says of its columns, in any place and script, and what it leaves open."""

from datetime import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from weather_fixtures import rows, write

from chlorfem.case.schema.exposure.weather import WeatherFile
from chlorfem.errors import InputError
from chlorfem.exposure.weather import load_weather
from chlorfem.exposure.weather.readings import Reading, Remarks
from chlorfem.exposure.weather.units import temperature_unit

JUNE = rows(datetime(2021, 6, 1), days=2)
CELSIUS, PERCENT = np.mean([row[1:] for row in JUNE], axis=0)
HIGHS = [7.0, 7.9, 10.5, 14.0, 17.5, 20.1, 21.0, 20.1, 17.5, 14.0, 10.5, 7.9]
LOWS = [1.0, 1.7, 3.5, 6.0, 8.5, 10.3, 11.0, 10.3, 8.5, 6.0, 3.5, 1.7]


def load(path, humid=True, **keys):
    keys = {"file": str(path), "allow_short": True} | keys
    return load_weather(WeatherFile.model_validate(keys), humid)


def means(weather):
    return weather.climate.temperature.mean() - 273.15, 100 * weather.climate.humidity.mean()


def line(form):
    def of(t, c, h):
        f = c * 1.8 + 32
        return form.format(
            t=t, c=c, h=h, f=f, tenths=round(10 * c), rain=t.hour % 5 * 3, hour=t.hour
        )

    return of


LEGENDS = {
    "rain called RH": (
        "T  = air temperature (in 0.1 degrees Celsius)\nRH = rain in the hour (in 0.1 mm)\n"
        "U  = relative humidity (percent)\n\n# STN,YYYYMMDD,   HH,    T,   RH,    U\n",
        "  310,{t:%Y%m%d},{hour:5},{tenths:5},{rain:5},{h:5}",
    ),
    "sunshine called RH": ("RH = sunshine (minutes)\ntime,T (°C),RH,U", "{t},{c},45,{h}"),
    "a divisor": ("Temperatures must be divided by 10\ntime,T (°C),RH", "{t},{tenths},{h}"),
    "rain with no legend": ("time,T (°C),RH,U", "{t},{c},{rain},{h}"),
    "dutch comments": (
        "# YYYYMMDD = datum (YYYY=jaar,MM=maand,DD=dag);\n"
        "# T        : Temperatuur (in 0.1 graden Celsius) op 1.50 m hoogte;\n"
        "# T10N     : Minimumtemperatuur (in 0.1 graden Celsius) op 10 cm hoogte;\n"
        "# RH       : Uursom van de neerslag (in 0.1 mm) (-1 voor <0.05 mm);\n"
        "# U        : Relatieve vochtigheid (in procenten);\n# STN,YYYYMMDD,HH,T,T10N,RH,U\n#",
        "260,{t:%Y%m%d},{hour},{tenths},5,50,{h}",
    ),
    "codes alone": (
        "01-19 DATE : time\n21-25 AA : temperature in 0.1 &#176;C\n27-31 BB : humidity in 1 %\n"
        "33-33 Q_AA : quality code for AA\nDATE,AA,BB,Q_AA",
        "{t},{tenths},{h},0",
    ),
    "wide gaps": (
        "X1     Temperature 2 m above ground (F)\nX2     Relative humidity (%)\ntime,X1,X2",
        "{t},{f:.2f},{h}",
    ),
    "on one line": ("Units: T in 1/10 °C, U in %\ntime;T;U", "{t};{tenths};{h}"),
    "a sentence": ("All temperatures are in degrees Fahrenheit.\ntime,temp,rh", "{t},{f:.2f},{h}"),
    "tenths in words": (
        "Temperatures in tenths of a degree Celsius, rain in mm\ntime,temp,rh",
        "{t},{tenths},{h}",
    ),
    "a table of units": (
        "Source,Temperature Units,Zone\nmodel,f,0\ntime,Temp,RH",
        "{t},{f:.2f},{h}",
    ),
    "times ten": ("time,temp (°C x 10),rh", "{t},{tenths},{h}"),
    "a row of units": ("time,temp,rh\n,0.1 °C,%", "{t},{tenths},{h}"),
    "the sensor's resolution": (
        "Temperature resolution 0.1 °C\ntime,temp (°C),rh",
        "{t},{c},{h}",
    ),
    "rain in tenths": ("Temperature in °C, rain in 0.1 mm\ntime,temp,rh", "{t},{c},{h}"),
}


@pytest.mark.parametrize("name", LEGENDS)
def test_a_preamble_says_what_each_column_holds_and_in_which_unit(tmp_path, name):
    header, form = LEGENDS[name]
    weather = load(write(tmp_path / "w.txt", header, line(form), JUNE))
    assert means(weather) == pytest.approx((CELSIUS, PERCENT))
    assert "no unit" not in " ".join(weather.warnings)


def test_a_legend_may_follow_the_table(tmp_path):
    path = write(tmp_path / "w.csv", "time,T,RH", line("{t},{f:.2f},{h}"), JUNE)
    path.write_text(
        path.read_text() + "\nT: air temperature (degree Fahrenheit)\n(c) the station\n"
    )
    assert means(load(path)) == pytest.approx((CELSIUS, PERCENT))


@pytest.mark.parametrize(
    ("header", "form", "unit"),
    [
        ("Temperatures in °C\nTemperatures after 2010 in °F\ntime,T,RH", "{t},{c},{h}", "degC"),
        ("T = temperature in tenths of a degree\ntime,T,RH", "{t},{tenths},{h}", "0.1 degC"),
        ("T = temperature (0.1 °C)\ntime,T,RH", "{t},{c},{h}", "degC"),
        ("time,T,RH", "{t},{c},{h}", "degC"),
        ("Temperature at Site F\ntime,T,RH", "{t},{c},{h}", "degC"),
        ("Water temperature in °F\ntime,T,RH", "{t},{c},{h}", "degC"),
    ],
)
def test_a_unit_that_is_open_is_a_question(tmp_path, header, form, unit):
    path = write(tmp_path / "w.csv", header, line(form), JUNE)
    with pytest.raises(InputError) as error:
        load(path)
    assert error.value.key == "exposure.weather.temperature_unit"
    assert means(load(path, temperature_unit=unit))[0] == pytest.approx(CELSIUS)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.floats(-5, 28),
    st.floats(0, 1),
    st.sampled_from(["degC", "degF", "K", "0.1 degC"]),
    st.integers(0, 364),
    st.sampled_from([2, 30, 365]),
    st.booleans(),
)
def test_a_unit_is_never_guessed_wrong(mean, seasons, unit, start, days, whole):
    hours = 24 * start + np.arange(0, 24 * days, 3)
    swing = np.interp(seasons, [0, 1], [max(1, 14 - mean), min(20, 36 - mean)])
    air = mean - swing * np.cos(2 * np.pi * hours / 8760) + 4 * np.sin(2 * np.pi * hours / 24)
    values = {"degC": air, "degF": air * 1.8 + 32, "K": air + 273.15, "0.1 degC": air * 10}[unit]
    reading = Reading("temp", values.round(0 if whole or "0.1" in unit else 1))
    try:
        assert temperature_unit(reading, hours % 8760 // 730 + 1, Remarks()) == unit
    except InputError as error:
        assert error.key == "temperature_unit"
        assert not (days == 365 and unit == "degC" and not whole and mean + swing < 30)


@pytest.mark.parametrize("name", ["T2m", "temp"])
def test_the_range_that_is_quoted_is_that_of_the_file(tmp_path, name):
    data = [(t, {6: 21.0, 18: 3.0}.get(at, 12.5), h) for at, (t, _, h) in enumerate(JUNE)]
    path = write(tmp_path / "w.csv", f"time,{name},RH", line("{t},{c},{h}"), data)
    if name == "T2m":  # a metric name, so not in °F
        assert "from 3.0 to 21.0" in load(path).warnings[0]
    else:
        with pytest.raises(InputError, match=r"from 3\.0 to 21\.0 could be in degC or degF"):
            load(path)


@pytest.mark.parametrize(
    ("header", "encodings"),
    [
        ("年月日時,湿度(％),気温(℃)", ["cp932", "euc_jp", "utf-8"]),
        ("日期,相对湿度(%),温度(℃)", ["gb18030"]),
        ("觀測時間,相對溼度(%),氣溫(℃)", ["big5"]),
        ("일시,습도(%),기온(°C)", ["cp949"]),
        ("Дата,Влажность (%),Температура (°C)", ["cp1251", "koi8_r", "cp866"]),
        ("Date,Humidité,Température (°C)", ["cp1252", "cp850", "mac_roman"]),
        ("time,RH,T (°C)", ["cp1252", "cp850", "mac_roman", "cp932"]),
    ],
)
def test_legacy_encodings_give_the_names_as_written(tmp_path, header, encodings):
    for encoding in encodings:
        weather = load(
            write(tmp_path / f"{encoding}.csv", header, line("{t},{h},{c}"), JUNE, encoding)
        )
        assert means(weather) == pytest.approx((CELSIUS, PERCENT))
        assert header.split(",")[2] in weather.notes[0]


def test_a_stray_byte_does_not_change_the_encoding(tmp_path):
    path = write(tmp_path / "w.csv", "日時,湿度(％),気温(℃)", line("{t},{h},{c}"), JUNE)
    path.write_bytes(b"\xe9\n" + path.read_bytes())
    assert means(load(path)) == pytest.approx((CELSIUS, PERCENT))


def test_unknown_words_in_another_script_are_shown_and_can_be_named(tmp_path):
    header = "Ημερομηνία,Θερμοκρασία αέρα,Σχετική υγρασία"
    path = write(tmp_path / "w.csv", header, line("{t},{c},{h}"), JUNE, "cp1253")
    with pytest.raises(InputError, match=r"Θερμοκρασία.*read as cp1253.*encoding"):
        load(path)
    keys = {"temperature": "Θερμοκρασία αέρα", "humidity": 3, "temperature_unit": "degC"}
    assert means(load(path, **keys)) == pytest.approx((CELSIUS, PERCENT))


def test_a_japanese_export_is_read_past_its_pressure_and_its_flags(tmp_path):
    header = (
        "ダウンロードした時刻：2024/01/01 00:00:00\n\n,試験,試験,試験,試験,試験,試験\n"
        "年月日,平均海面気圧(hPa),最高気温(℃),平均湿度(％),平均湿度(％),平均気温(℃),平均気温(℃)\n"
        ",,,,品質情報,,品質情報"
    )
    days = [f"2021/6/{n + 1},1017.0,30,{70 + n % 5 * 2},8,{20.0 + n % 4},8" for n in range(20)]
    (tmp_path / "w.csv").write_text("\n".join([header, *days, ""]), "cp932")
    assert means(load(tmp_path / "w.csv")) == pytest.approx((21.5, 74.0))


def monthly(folder, header, form):
    table = [form.format(n + 1, HIGHS[n], LOWS[n], datetime(2021, n + 1, 1)) for n in range(12)]
    (folder / "w.txt").write_text("\n".join([header, *table, ""]), "utf-8")
    return folder / "w.txt"


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("yyyy  month  tmax_degC  tmin_degC  rain_mm", "2021  {:2}  {:5}  {:5}  51.0"),
        (
            "Estimates are marked with a * after the value.\n"
            "   yyyy  mm   tmax    tmin      af    rain\n"
            "              degC    degC    days      mm",
            "   2021  {:2} {:6}* {:6}     ---    85.0  Provisional",
        ),
        ("Month,Average high (°C),Average low (°C)", "{3:%B},{1},{2}"),
        ("Date,Mean Max Temp (°C),Mean Min Temp (°C),Extr Max Temp (°C)", "{3:%Y-%m},{1},{2},39"),
        ("Mois;TN;TX", "{0};{2};{1}"),
    ],
)
def test_monthly_maxima_and_minima_give_their_midpoint(tmp_path, header, form):
    weather = load(monthly(tmp_path, header, form), humid=False)
    assert weather.climate.temperature - 273.15 == pytest.approx(np.mean([HIGHS, LOWS], axis=0))
    assert means(weather)[0] == pytest.approx(10.0)
    assert "midway" in weather.warnings[0]


def test_a_mean_goes_before_extremes_and_a_lone_maximum_is_no_mean(tmp_path):
    path = monthly(tmp_path, "month,Tmax (C),Tmin (C),Tmean (C),RHmax,RHmin", "{},{},{},9,90,60")
    assert means(load(path)) == pytest.approx((9, 75))
    path = monthly(tmp_path, "month,Tmax (C),night (C)", "{},{},{}")
    with pytest.raises(InputError, match="a maximum and a minimum"):
        load(path, humid=False)
    assert means(load(path, False, temperature=["Tmax", "night"]))[0] == pytest.approx(10)


def test_a_missing_minimum_is_a_gap_and_not_half_a_reading(tmp_path):
    path = monthly(tmp_path, "month,Tmax (C),Tmin (C)", "{},{},{}")
    path.write_text(path.read_text().replace("4,14.0,6.0", "4,14.0,-99.9"))
    assert load(path, humid=False).climate.temperature[3] - 273.15 == pytest.approx(10)


def test_formulas_with_no_saved_value_are_not_passed_over(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["time", "temp (C)", "humidity", "dew point (C)"])
    for time, celsius, _ in JUNE:
        book.active.append([time, celsius, "=50+1", 5])
    book.save(tmp_path / "w.xlsx")
    with pytest.raises(InputError, match='no saved value under "humidity": C2, C3'):
        load(tmp_path / "w.xlsx")
