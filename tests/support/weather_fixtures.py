"""A made-up year of weather, and cases to put it in."""

from datetime import datetime, timedelta

import numpy as np

from chlorfem.case import load_case
from chlorfem.exposure import build_surroundings

HOUR, DAY, YEAR = 3600.0, 86400.0, 365.25 * 86400
AMBIENT = {"law": "ambient", "water_content": 0.13}
FLOWING = {
    "law": "bazant-najjar",
    "diffusivity": "3e-10 m^2/s",
    "isotherm": {"law": "bsb", "water_cement": 0.5, "paste": "1000 kg/m^3"},
}
MILD = {"temperature": "15 degC", "humidity": 0.7}


def slab(moisture=AMBIENT, overrides=None, **exposure):
    material = {
        "cement": "400 kg/m^3",
        "density": "2400 kg/m^3",
        "chloride": {"diffusivity": "1e-11 m^2/s"},
        "moisture": moisture,
    }
    if moisture is FLOWING:
        material["heat"] = {"conductivity": "2.5 W/(m K)", "specific_heat": "1000 J/(kg K)"}
    keys = {
        "format": 1,
        "life": "50 year",
        "section": {"shape": "slab", "thickness": "400 mm", "cover": "50 mm", "material": "opc"},
        "materials": {"opc": material},
        "exposure": {"chloride": "6 g/L"} | exposure,
        "corrosion": {"threshold": "2 g/L"},
    }
    return load_case(keys, overrides)


def surround(moisture=AMBIENT, overrides=None, **exposure):
    return build_surroundings(slab(moisture, overrides, **exposure), ("top", "bottom"))


def read(path, moisture=AMBIENT, **keys):
    return surround(moisture, weather={"file": str(path), **keys})


def truth(hours):
    """°C and percent, to a tenth, at hours since 1 January of a year of 365 days."""
    hours = np.asarray(hours) % 8760
    season, day = np.cos(2 * np.pi * hours / 8760), np.sin(2 * np.pi * hours / 24)
    return np.round(12 - 11 * season + 5 * day, 1), np.round(72 + 8 * season - 15 * day, 1)


def rows(start=datetime(2021, 1, 1), days=365, step=1):
    """(time, °C, percent) of that weather. A leap day gets values that must not be used."""
    times = [start + timedelta(hours=hour) for hour in range(0, 24 * days, step)]
    leap = np.array([(t.month, t.day) == (2, 29) for t in times])
    hours = [
        (t.replace(year=2021) - datetime(2021, 1, 1)).total_seconds() // 3600 if not odd else 0
        for t, odd in zip(times, leap, strict=True)
    ]
    celsius, percent = truth(hours)
    return list(zip(times, np.where(leap, 40, celsius).tolist(), percent.tolist(), strict=True))


def write(path, header, line, data=None, encoding="utf-8", end="\n"):
    lines = [header, *(line(*row) for row in data or rows(step=3)), ""]
    path.write_bytes(end.join(lines).encode(encoding))
    return path


def clean(path, data=None):
    header = "time,temperature (°C),humidity (%)"
    return write(path, header, lambda t, c, h: f"{t:%Y-%m-%d %H:%M},{c},{h}", data)


def assert_is_truth(surroundings, step=3, tolerance=1e-6):
    hours = np.arange(0, 2 * 8760, step)
    kelvin, humidity = surroundings.climate.air(hours * HOUR)
    celsius, percent = truth(hours)
    np.testing.assert_allclose(kelvin - 273.15, celsius, atol=tolerance, rtol=0)
    np.testing.assert_allclose(100 * humidity, percent, atol=tolerance, rtol=0)
