"""The unit of a reading: the one that its file states, or the only one that fits its values."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.constants import ZERO_CELSIUS
from chlorfem.errors import InputError
from chlorfem.exposure.weather.headers import role
from chlorfem.exposure.weather.readings import Reading, Remarks, Role
from chlorfem.tables.glossary import has, spaced, words

COLDEST, HOTTEST = -90.0, 60.0  # °C: beyond any air measured
STRAYS = 0.02  # the share of impossible values that may be faults, and not a wrong unit
TENTHS = "0.1"

# Scale and offset to °C.
_SCALES = {"degC": (1.0, 0.0), "degF": (5 / 9, -160 / 9), "K": (1.0, -ZERO_CELSIUS)}
_SPELLINGS = {
    "degC": r"c|degc|degreesc|celsius|celcius|centigrade|te?mpc|tc|dwpc",
    "degF": r"f|degf|degreesf|fahrenheit|te?mpf|tf|dwpf",
    "K": r"k|degk|kelvins?",
}
_DEGREE = r"(deg\w*|grad|celsius|fahrenheit|kelvins?|[cfk]|%|percent\w*|procent\w*)"
_A_TENTH = r"(0 1|1 10|10ths?|tenths?|zehntel|dixiemes?|tienden?|deci|x ?10)"
_IN_TENTHS = re.compile(
    rf" {_A_TENTH}( of| an?| de| van)* ?{_DEGREE} | deci ?(deg|celsius|kelvin)"
    r"|(^|temp\w*|values) (are )?(in )?tenths $"
    r"| (divided?|multiplied|scaled) by 10 (?!\d)| (scale factor|multiply by|multiplied by) 0 1 "
    rf"| {_DEGREE} (x ?|times |in )?(10|0 1|tenths) (?!m |cm |min|meter|metre|\d|of )"
)
_OF_THE_SENSOR = r"accura\w*|resolution|precision|uncert\w*|rounded|nearest|genauigkeit"
# In a sentence, a letter is a unit only after a sign that it is one, unlike that of "Site F".
_BARE_LETTER = re.compile(r"(\b(?:in|units?|temp\w*|deg\w*)\W+|[°º(\[]\s*|^\W*)?\b[CFK]\b", re.I)
# Names whose unit their publisher fixes, Germany's DWD and NASA POWER, and names that are metric.
_IN_CELSIUS = r"TT_TU|T[MXN]K|T2M(DEW|_MAX|_MIN)?"
_METRIC = r"t2m|tas"
_WARMEST_MONTH = (2.0, 40.0)  # °C: from the high Arctic to the hottest desert
_CODES = (-99, -99.9, -99.99, -888, -777)


def stated(own: Sequence[str], general: Sequence[str], quantity: Role, legend: str = "") -> str:
    """The unit in the first of a column's `own` texts to give one, its legend, or `general` lines.

    It is a key of `temperature_unit`, or "0.1" for tenths of a unit that is not named, or "".
    Several that the file states are joined by "or".
    """
    if quantity == "humidity":
        return TENTHS * any(map(_in_tenths, (*own, legend)))
    general = [text for text in general if _is_of_the_air(text)]
    scale = f"{TENTHS} " * any(map(_in_tenths, (*own, legend, *general)))
    sentences = (" ; ".join(general), legend)
    sure = [_BARE_LETTER.sub(lambda at: at[0] * (at[1] is not None), text) for text in sentences]
    for text in (*own, *sure[::-1]):
        parts = re.sub(r"(?<=\d)(?=[CFK]\b)", " ", text).split(" ; ")
        if found := [u for u, form in _SPELLINGS.items() if any(has(each, form) for each in parts)]:
            return " or ".join(scale + unit for unit in found)
    return scale.strip() or "degC" * any(re.fullmatch(_IN_CELSIUS, text) for text in own)


def _is_of_the_air(text: str) -> bool:
    """Whether a line is about units, or about a temperature that is not that of soil or water."""
    pairs = (" ".join(pair) for pair in pairwise(["", *words(text)]))
    kinds = {role(pair) for pair in pairs if re.search(r"(\btemps?|temperatur\w*)$", pair)}
    about = any(kinds) if kinds else has(text, r"units?|unites?|einheit\w*")
    return bool(about) and not has(text, _OF_THE_SENSOR)


def _in_tenths(text: str) -> bool:
    return bool(_IN_TENTHS.search(spaced(text))) and not has(text, _OF_THE_SENSOR)


def _written(reading: Reading) -> Floats:
    values = uncoded(np.concatenate(reading.sources or [reading.values]), (99.9, 99.99))
    return values[np.isfinite(values)]


def _is_whole(reading: Reading) -> bool:
    return not (_written(reading) % 1).any()


def own_unit(reading: Reading) -> str | None:
    """The unit of temperature that the file gives a reading, if it gives a whole one."""
    unit = reading.unit
    if " or " in unit or unit == TENTHS or (unit.startswith(TENTHS) and not _is_whole(reading)):
        doubt = {TENTHS: "tenths of a degree, but does not say of which scale"}.get(unit, unit)
        decimals = ", yet its values have decimals" * (doubt == unit and " or " not in unit)
        raise InputError(
            f'gives "{reading.name}" in {doubt}{decimals}. Set temperature_unit to "degC", "degF", '
            '"K" or their tenths, as in "0.1 degC".',
            "temperature_unit",
        )
    return unit or None


def temperature_unit(reading: Reading, months: Ints, remarks: Remarks) -> str:
    """The unit that the file states, or that alone fits the values. Tenths are never assumed."""
    if unit := own_unit(reading):
        return unit
    values = uncoded(reading.values, (99, 99.9, 99.99))
    values, months = values[np.isfinite(values)], months[np.isfinite(values)]
    if not values.size:
        raise InputError(f'"{reading.name}" holds no temperatures.', "temperature")
    possible = [each for each in _SCALES if each != "degF" or not has(reading.name, _METRIC)]
    possible += [f"{TENTHS} degC"] * _is_whole(reading)
    fitting = [each for each in possible if _fits(values, months, each)]
    shown = " to ".join(str(round(float(end(_written(reading))), 4)) for end in (np.min, np.max))
    if len(fitting) != 1 or fitting[0].startswith(TENTHS):
        fit = f"could be in {' or '.join(fitting)}" if fitting else "do not show which it is"
        raise InputError(
            f'"{reading.name}" has no unit, and values from {shown} {fit}. '
            'Set temperature_unit to "degC", "degF", "K" or "0.1 degC".',
            "temperature_unit",
        )
    remarks.warnings.append(
        f'"{reading.name}" has no unit and was taken as {fitting[0]}, the only one that fits its '
        f"values, from {shown}. Set exposure.weather.temperature_unit to confirm or change that."
    )
    return fitting[0]


def _fits(values: Floats, months: Ints, unit: str) -> bool:
    """Whether some place where people build has such weather. A whole year must have a thaw."""
    air = celsius(values, unit)
    low, high = np.nanpercentile(air, (100 * STRAYS / 4, 100 - 100 * STRAYS / 4))
    usual = (air >= low) & (air <= high) | (len(air) < 400)
    means = [np.nanmean(air[usual & (months == month)]) for month in np.unique(months[usual])]
    whole_year = len(means) == 12
    # Whole degrees, read as tenths, give weather that hardly changes.
    if unit.startswith(TENTHS) and (high < 13 if whole_year else len(air) > 500 and high - low < 6):
        return False
    least, most = _WARMEST_MONTH
    most += 5 * (len(air) < 28 * len(means) and not whole_year)  # a few hot days
    return bool(low > -65 and high < 55 and (least if whole_year else -50) < max(means) < most)


def celsius(values: Floats, unit: str) -> Floats:
    scale, offset = _SCALES[unit.split()[-1]]
    if unit.startswith(TENTHS):
        return uncoded(np.where(np.isin(values, _CODES), np.nan, values) / 10) * scale + offset
    return uncoded(values) * scale + offset


def uncoded(values: Floats, more: Sequence[float] = ()) -> Floats:
    """Without -99, -999, 999.9, 32767 and their like."""
    return np.where((np.abs(values) >= 999) | np.isin(values, (*_CODES, *more)), np.nan, values)
