"""What a column holds, judged by its name and its legend."""

import re
from functools import lru_cache

from chlorfem.tables.glossary import has, spaced, words

# Each pattern is sought among the words of a name, with a space at either end.
_QUANTITIES = {
    "dew_point": r" (dew\w*|td|tdew|tdps|d2m|t2mdew|dwp[tfc]|dpt?|rosee?|ros|taupunkt\w*|tp) ",
    "humidity": r" (rh\d*m?|rhum\w*|relh\w*|hum|humid\w*|\w*feuchte?|\w*feuchtigkeit|hurs|rf"
    r"|(r ?h|hurs)(max|min)|r h|r hair|r f|upm|ure200\w+) "
    r"|^ (u|um|hr|h) (% |pct |moy\w* |air )|^ (u|um) $",
    "temperature": r" (temp|temp\d\w*|temp[cf]|tempe?r\w+|\w*temperatur\w*|\w*airtemp|tt|ta|tair"
    r"|air t[cf]|t2m?|tas|dry ?bulb|tdb|dbt|tmk|tavg|tmean|tmoy|tmp[cf]?|atmp|tre200\w+"
    r"|t(as|e?mp|2m)?(max|min)\w?|(max|min)t(e?mp)?|t[xn]k?|m[xn]2t) "
    r"|^ (mean |avg |average )?(max\w*|min\w*|high|low|mean|avg|average) (deg ?)?[cf] $"
    r"|^ (air |outdoor )?(t|tm) ",
}
_OTHER_THING = re.compile(
    r" (wet\w*|soil|ground|sea|sst|water|skin|apparent\w*|feels?\w*|chill|index|departure|road"
    r"|error|extr\w*|record|highest|lowest|range|count|rain\w*|precip\w*|pluie|niederschlag\w*|mm"
    r"|specific|absolute?|ratio|source|uncert\w*|flag|quality|qc|qn|code|indoor"
    r"|inside|sol|mer|eau|ressentie|mouille\w*|specifique|absolue|interieure?|qualite"
    r"|(erd)?boden\w*|wasser\w*|gefuhlte?|feuchttemperatur|innen\w*|spezifische|abs"
    r"|humidex|anomal\w*|potential|virtual|std|stdev|concrete|beton\w*|panel|battery|logger"
    r"|k?g kg|g m ?3|hpa) "
)
_HEIGHT = re.compile(r" (above|over|uber|dessus du|respect to) (the |dem )?\w+")
_EXTREMES = {
    "max": r"(t(as|e?mp|2m)?|r?h|hurs)?max(i\w*|t|te?mp|[cf])?|txk?|mx2t|high|hochst\w*|tre200.x",
    "min": r"(t(as|e?mp|2m)?|r?h|hurs)?min(i\w*|t|te?mp|[cf])?|tnk?|mn2t|low|tiefst\w*|tre200.n",
}
_UNITS = r"[cfk]|deg\w*|celsius|fahrenheit|kelvin|tenths|%|percent\w*|fraction"
_SURELY_AIR = re.compile(
    r" (air|ambient|dry|drybulb|2m|2 m|t2m|outdoor|outside|luft\w+|exterieure?) "
)
_TIMES = {
    "year": r"^ (year|yr|yyyy|yy|annee|an|aaaa|jahr) $",
    "month": r"^ (month|mo|mon|mois|monat) $",
    "day": r"^ (day|dy|jour|tag) $",
    "day_of_year": r"^ (doy|day of year) $",
    "hour": r"^ (hours?|hr|hh|h|hhmm|heure|stunde|uhrzeit) ",
    "minute": r"^ (minute|min|mn) $",
    "date": r" (date\w*|time|timestamp|\w*datum|zeit\w*|temps|horodat\w+|valid|dt|utc"
    r"|yyyymm\w*|aaaamm\w*) ",
    "station": r"^ (stations?( id| name| number)?|stn|stationsname|num poste|numer sta|site"
    r"|location( id)?|city|ville|ort) $",
}


@lru_cache(maxsize=4096)
def role(name: str, legend: str = "") -> str:
    """A key of the tables above, or "" for a column of no use. A legend goes before the name."""
    texts = [_HEIGHT.sub("", spaced(text)) for text in (legend, name)]
    # A code such as RH keeps its usual meaning only if its legend has the unit to suit.
    redefined = legend and len(name) < 4 and not has(legend, _UNITS)
    for text in texts[: 1 if redefined else 2]:
        for quantity, pattern in _QUANTITIES.items():
            if re.search(pattern, text):
                return "" if any(map(_OTHER_THING.search, texts)) else quantity
    return next((part for part, pattern in _TIMES.items() if re.search(pattern, texts[1])), "")


def extreme(text: str) -> str:
    """Whether a name is of a "max" or a "min", or else "". "10 min" is a length of time."""
    text = re.sub(r" \d+ min\b", "", spaced(text))
    found = [kind for kind, pattern in _EXTREMES.items() if has(text, pattern)]
    return found[0] if len(found) == 1 else ""


def is_short(name: str) -> bool:
    """Whether a name is a mere code, such as RH or TG, that a legend may give any meaning."""
    return all(len(word) < 7 for word in words(name))


def surely_air(name: str) -> bool:
    """Whether a name says that it is of the open air."""
    return _SURELY_AIR.search(spaced(name)) is not None
