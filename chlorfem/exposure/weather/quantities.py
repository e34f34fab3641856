"""Readings in SI units, with NaN for missing-value codes."""

import re
from collections.abc import Sequence

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.constants import ZERO_CELSIUS
from chlorfem.errors import InputError
from chlorfem.exposure.weather.readings import Reading, Remarks
from chlorfem.tables import words

# Scale and offset to °C.
_SCALES = {
    "degC": (1.0, 0.0),
    "degF": (5 / 9, -160 / 9),
    "K": (1.0, -ZERO_CELSIUS),
    "0.1 degC": (0.1, 0.0),
}
_SPELLINGS = {
    "0.1 degC": r" (0 1|1 10|tenths?( of)?) (deg\w* )?(c|degc|celsius) ",
    "degC": r" (c|degc|degreesc|celsius|celcius|centigrade|te?mpc|air tc|dwpc) ",
    "degF": r" (f|degf|degreesf|fahrenheit|te?mpf|air tf|dwpf) ",
    "K": r" (k|degk|kelvins?) ",
}
_COLDEST, _HOTTEST = -90.0, 60.0  # °C: beyond any air measured
_FAR = 15.0  # K
_MOST_HUMID = 1.1  # sensors and models both overshoot saturation
_STRAYS = 0.02  # the share of impossible values that may be faults, and not a wrong unit


def temperature_unit(reading: Reading, given: str | None, remarks: Remarks) -> str:
    """The unit that the case gives, that the file states, or that alone fits the values."""
    if unit := given or stated_unit(reading):
        return unit
    values = _uncoded(reading.values)
    values = values[np.isfinite(values) & ~np.isin(values, (99, 99.9, 99.99))]
    if not values.size:
        raise InputError(f'"{reading.name}" holds no temperatures.', "temperature")
    low, middle, high = np.percentile(values, (0.5, 50, 99.5))
    if low > 190 and high < 335:
        unit = "K"
    elif high <= 45 and middle <= 32:
        unit = "degC"
    elif 60 <= high <= 130 and middle >= 20:
        unit = "degF"
    else:
        raise InputError(
            f'"{reading.name}" has no unit, and values from {low:g} to {high:g} do not settle it. '
            'Set temperature_unit to "degC", "degF", "K" or "0.1 degC".',
            "temperature_unit",
        )
    remarks.warnings.append(
        f'"{reading.name}" has no unit and was taken as {unit}, since its values run from '
        f"{low:.4g} to {high:.4g}. Set exposure.weather.temperature_unit to confirm or change that."
    )
    return unit


def stated_unit(reading: Reading) -> str | None:
    text = f" {' '.join(words(reading.unit))} "
    return next((unit for unit, pattern in _SPELLINGS.items() if re.search(pattern, text)), None)


def kelvin(reading: Reading, unit: str) -> Floats:
    scale, offset = _SCALES[unit]
    celsius = _uncoded(reading.values) * scale + offset
    possible = (celsius >= _COLDEST) & (celsius <= _HOTTEST)
    coded = np.isnan(celsius) | np.isin(reading.values, (0, 99, 99.9, 99.99))
    if not possible.any() or np.mean(~possible & ~coded) > _STRAYS:
        raise InputError(
            f'"{reading.name}" holds {_example(reading, ~possible & ~coded)}, which is no air '
            f"temperature in {unit}. Set temperature_unit, or list a code as missing.",
            "temperature_unit",
        )
    return _without_loners(np.where(possible, celsius + ZERO_CELSIUS, np.nan))


def _without_loners(temperatures: Floats) -> Floats:
    """Without a lowest or highest value far from all others: a code such as -88.8 or -40."""
    distinct = np.unique(temperatures[np.isfinite(temperatures)])
    if len(distinct) < 20:
        return temperatures
    alone = distinct[[0, -1]][np.diff(distinct)[[0, -1]] > _FAR]
    return np.where(np.isin(temperatures, alone), np.nan, temperatures)


def fraction(reading: Reading, remarks: Remarks) -> Floats:
    """Relative humidity from percentages or fractions, which no climate lets one confuse."""
    values = _uncoded(reading.values)
    known = values[values > 0]
    as_fraction = known.size > 0 and np.median(known) <= _MOST_HUMID
    humidity = values if as_fraction else values / 100
    possible = (humidity > _MOST_HUMID / 100) & (humidity <= _MOST_HUMID)
    wrong = (humidity > 0) & ~possible  # as fractions are among percentages, or the reverse
    if not possible.any() or wrong.mean() > _STRAYS or np.median(humidity[possible]) < 0.12:
        raise InputError(
            f'"{reading.name}" holds {_example(reading, wrong)}, which is no relative humidity '
            "of outdoor air. Name the right column, write it all in percent, or list a code for "
            "no reading as missing.",
            "humidity",
        )
    if as_fraction:
        remarks.notes.append(f'"{reading.name}" was taken as a fraction of 1.')
    return np.where(possible, np.minimum(humidity, 1), np.nan)


def humidity_from_dew_point(temperature: Floats, dew_point: Floats) -> Floats:
    """The ratio of the vapour pressures over water, by the Magnus formula."""
    air, dew = temperature - ZERO_CELSIUS, dew_point - ZERO_CELSIUS
    if np.mean(dew > air + 2) > _STRAYS:
        raise InputError(
            "has dew points above the air temperature. Check the columns and their units.",
            "dew_point",
        )
    return np.clip(np.exp(17.62 * (dew / (243.12 + dew) - air / (243.12 + air))), 0.01, 1)


def without(reading: Reading, codes: Sequence[float]) -> Reading:
    """The reading with the user's codes for a missing value taken out."""
    values = np.where(np.isin(reading.values, codes), np.nan, reading.values)
    return Reading(reading.name, values, reading.unit)


def _uncoded(values: Floats) -> Floats:
    """Without -99, -999, 999.9, 32767 and their like."""
    coded = (np.abs(values) >= 999) | np.isin(values, (-99, -99.9, -99.99, -888, -777))
    return np.where(coded, np.nan, values)


def _example(reading: Reading, wrong: np.ndarray) -> str:
    values = reading.values[wrong if wrong.any() else np.isfinite(reading.values)]
    return f"{values[0]:g}" if values.size else "no number"
