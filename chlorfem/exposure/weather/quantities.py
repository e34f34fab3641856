"""Readings in SI units, with NaN for missing-value codes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import ZERO_CELSIUS
from chlorfem.errors import InputError
from chlorfem.exposure.weather.readings import Reading, Remarks
from chlorfem.exposure.weather.units import COLDEST, HOTTEST, STRAYS, TENTHS, celsius, uncoded

_FAR = 15.0  # K
_MOST_HUMID = 1.1  # sensors and models both overshoot saturation


def kelvin(reading: Reading, unit: str) -> Floats:
    values = celsius(reading.values, unit)
    possible = (values >= COLDEST) & (values <= HOTTEST)
    coded = np.isnan(values) | np.isin(reading.values, (0, 99, 99.9, 99.99, 999))
    if not possible.any() or np.mean(~possible & ~coded) > STRAYS:
        raise InputError(
            f'"{reading.name}" holds {_example(reading, ~possible & ~coded)}, which is not a '
            f"possible air temperature in {unit}. Set temperature_unit, or list the code for a "
            "missing value in the key missing.",
            "temperature_unit",
        )
    return _without_outliers(np.where(possible, values + ZERO_CELSIUS, np.nan))


def _without_outliers(temperatures: Floats) -> Floats:
    """Without a lowest or highest value far from all others: a code such as -88.8 or -40."""
    distinct = np.unique(temperatures[np.isfinite(temperatures)])
    if len(distinct) < 20:
        return temperatures
    alone = distinct[[0, -1]][np.diff(distinct)[[0, -1]] > _FAR]
    return np.where(np.isin(temperatures, alone), np.nan, temperatures)


def fraction(reading: Reading, remarks: Remarks) -> Floats:
    """Relative humidity from percentages or fractions, which no climate lets one confuse."""
    values = uncoded(reading.values / (10 if reading.unit.startswith(TENTHS) else 1))
    known = values[values > 0]
    as_fraction = known.size > 0 and np.median(known) <= _MOST_HUMID
    humidity = values if as_fraction else values / 100
    possible = (humidity > _MOST_HUMID / 100) & (humidity <= _MOST_HUMID)
    wrong = (humidity > 0) & ~possible  # as fractions are among percentages, or the reverse
    if not possible.any() or wrong.mean() > STRAYS or np.median(humidity[possible]) < 0.12:
        raise InputError(
            f'"{reading.name}" holds {_example(reading, wrong)}, which is not a possible relative '
            "humidity of outdoor air. Name the right column, write it all in percent, or list the "
            "code for a missing value in the key missing.",
            "humidity",
        )
    if as_fraction:
        remarks.notes.append(f'"{reading.name}" was taken as a fraction of 1.')
    return np.where(possible, np.minimum(humidity, 1), np.nan)


def is_humidity(values: Floats) -> bool:
    """Whether the values could be those of outdoor air, as those of rain could not."""
    known = uncoded(values)
    middle = np.median(known[known >= 0]) if (known >= 0).any() else 0.0
    return bool(middle >= 12 or (0.12 <= middle <= _MOST_HUMID and (known % 1 > 0).any()))


def humidity_from_dew_point(temperature: Floats, dew_point: Floats) -> Floats:
    """The ratio of the vapour pressures over water, by the Magnus formula."""
    air, dew = temperature - ZERO_CELSIUS, dew_point - ZERO_CELSIUS
    if np.mean(dew > air + 2) > STRAYS:
        raise InputError(
            "has dew points above the air temperature. Check the columns and their units.",
            "dew_point",
        )
    return np.clip(np.exp(17.62 * (dew / (243.12 + dew) - air / (243.12 + air))), 0.01, 1)


def without(reading: Reading, codes: Sequence[float]) -> Reading:
    """The reading with the user's codes for a missing value taken out."""
    values = np.where(np.isin(reading.values, codes), np.nan, reading.values)
    return replace(reading, values=values)


def _example(reading: Reading, wrong: np.ndarray) -> str:
    values = reading.values[wrong if wrong.any() else np.isfinite(reading.values)]
    return f"{values[0]:g}" if values.size else "no number"
