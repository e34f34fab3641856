"""What a column holds, judged by its name in English, French or German."""

import re
from functools import lru_cache

from chlorfem.tables import words

# Each pattern is sought among the words of a name, with a space at either end.
_QUANTITIES = {
    "dew_point": r" (dew\w*|td|tdew|tdps|d2m|t2mdew|dwp[tfc]|dpt?|rosee?|ros|taupunkt\w*|tp) ",
    "humidity": r" (rh\d*m?|rhum\w*|relh\w*|hum|humid\w*|\w*feuchte?|\w*feuchtigkeit|hurs|rf"
    r"|r h|r hair|r f|upm|ure200\w+) |^ (u|um|hr|h) (% |pct |moy\w* |air )|^ (u|um) $",
    "temperature": r" (temp|temp\d\w*|temp[cf]|tempe?r\w+|\w*temperatur\w*|\w*airtemp|tt|ta|tair"
    r"|air t[cf]|t2m?|tas|dry ?bulb|tdb|dbt|tmk|tavg|tmean|tmoy|tmp[cf]?|atmp|tre200\w+) "
    r"|^ (air |outdoor )?(t|tm) ",
}
_OTHER_THING = re.compile(
    r" (wet\w*|soil|ground|sea|sst|water|skin|apparent\w*|feels?\w*|chill|index|departure|road"
    r"|(max|min)(i\w*)?|specific|absolute?|ratio|source|uncert\w*|flag|quality|qc|qn|code|indoor"
    r"|inside|sol|mer|eau|ressentie|mouille\w*|specifique|absolue|interieure?|qualite"
    r"|(erd)?boden\w*|wasser\w*|gefuhlte?|feuchttemperatur|innen\w*|spezifische|abs"
    r"|humidex|anomal\w*|potential|virtual|std|stdev|concrete|beton\w*|panel|battery|logger"
    r"|k?g kg|g m ?3|hpa) "
)
_SURELY_AIR = re.compile(r" (air|dry|drybulb|2m|2 m|t2m|outdoor|outside|luft\w+|exterieure?) ")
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
def role(name: str) -> str:
    """A key of the tables above, or "" for a column of no use."""
    text = _spaced(name)
    for quantity, pattern in _QUANTITIES.items():
        if re.search(pattern, text):
            return "" if _OTHER_THING.search(text) else quantity
    return next((part for part, pattern in _TIMES.items() if re.search(pattern, text)), "")


def surely_air(name: str) -> bool:
    """Whether a name says that it is of the open air."""
    return _SURELY_AIR.search(_spaced(name)) is not None


def _spaced(name: str) -> str:
    return f" {' '.join(words(name))} "
