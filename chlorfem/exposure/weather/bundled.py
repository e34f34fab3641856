"""The two coastal typical years that pvlib ships, read without the cost of importing it."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from chlorfem.constants import HOUR, ZERO_CELSIUS
from chlorfem.errors import InputError
from chlorfem.exposure.climate import RecordedClimate
from chlorfem.exposure.weather.typical_years import TMY2_HUMIDITY, TMY2_TEMPERATURE

_FILES = {"sample:miami": "12839.tm2", "sample:sand-point": "703165TY.csv"}


def sample_path(name: str) -> Path:
    spec = find_spec("pvlib")
    path = Path(spec.origin).parent / "data" / _FILES[name] if spec and spec.origin else None
    if path is None or not path.is_file():
        raise InputError(f"{name} comes with pvlib. Install pvlib again.", "exposure.weather")
    return path


@cache
def read_sample(name: str) -> RecordedClimate:
    lines = sample_path(name).read_text("ascii").splitlines()
    if _FILES[name].endswith(".tm2"):
        celsius = np.array([int(line[1:][TMY2_TEMPERATURE]) for line in lines[1:]]) / 10
        percent = np.array([int(line[1:][TMY2_HUMIDITY]) for line in lines[1:]])
    else:
        columns = [lines[1].split(",").index(head) for head in ("Dry-bulb (C)", "RHum (%)")]
        celsius, percent = np.loadtxt(lines[2:], delimiter=",", usecols=columns, unpack=True)
    return RecordedClimate(celsius + ZERO_CELSIUS, percent / 100, HOUR)
