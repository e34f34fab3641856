"""The units of time that a header may name, in English, French or German."""

import re

from chlorfem.constants import DAY, HOUR, YEAR
from chlorfem.tables.glossary import words

_TIMES = (
    ("years?|yrs?|y|a|ans?|annees?|jahren?|jahr", YEAR),
    ("months?|mo|mois|monaten?|monat", YEAR / 12),
    ("weeks?|wks?|semaines?|wochen?", 7 * DAY),
    ("days?|d|jours?|j|tagen?|tag", DAY),
    ("hours?|hrs?|h|heures?|stunden?", HOUR),
    ("seconds?|s", 1.0),
)
UNITS = {"year": YEAR, "month": YEAR / 12, "week": 7 * DAY, "day": DAY}
ANY_TIME = "|".join(pattern for pattern, _ in _TIMES)


def time_units(name: str) -> list[float]:
    """The seconds in each unit of time that a name holds, from its last word to its first."""
    return [size for word in words(name)[::-1] for form, size in _TIMES if re.fullmatch(form, word)]


def time_unit(name: str) -> float | None:
    """The seconds in the unit of time that a name ends with or holds."""
    return next(iter(time_units(name)), None)
