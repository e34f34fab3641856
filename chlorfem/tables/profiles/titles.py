"""What the rows of text above a table of profiles say."""

import re
from collections.abc import Sequence

from chlorfem.tables.columns import has
from chlorfem.tables.durations import time_unit
from chlorfem.tables.profiles import units
from chlorfem.tables.profiles.headers import CHLORIDE, INITIAL

_AMOUNT = re.compile(r"([:=)\]]?)\s*(<?)\s*(?<![\w^.,-])(\d+(?:[.,]\d+)?(?:e-?\d)?)(?![\d.,]*\d)")
_DEPTHS_IN = re.compile(r"(?:depths?|profondeurs?|tiefen?)(?: are| given)* (?:in|en) (\w+)", re.I)


def chloride_unit(titles: Sequence[str]) -> str:
    """The part of a title row that starts at a unit of chloride, as in "% by mass of cement".

    A row on the initial chloride comes last, since that may have a unit of its own.
    """
    for title in sorted(titles, key=lambda title: has(title, INITIAL)):
        about = has(title, f"{CHLORIDE}|units?|unite|einheit|results?|values?")
        if about and (start := re.search(r"%|ppm|percent|[mk]?g ?/|lb ?/", title, re.I)):
            return re.split(r"[;,(]", title[start.start() :])[0]
    return ""


def depth_unit(titles: Sequence[str]) -> str:
    """The unit of a title such as "Depths in cm", or else ""."""
    found = (units.depth_unit(word) for title in titles for word in _DEPTHS_IN.findall(title))
    return next(filter(None, found), "")


def age(titles: Sequence[str]) -> float | None:
    """The one time of exposure that the title rows state, as in "Exposure (days): 365"."""
    for subject in (r"expos\w*|immers\w*|\w*dauer|duree", "age|alter"):
        about = [each for each in titles if has(each, subject)]
        about = [each for each in about if not has(each, r"cur\w+|before|at|first|start|life")]
        ages = set()
        for title in about:
            last = re.search(r"[)\]][\s:=]*(\d+(?:[.,]\d+)?)\s*$", title)
            unit = time_unit(title)
            ages.add(units.age_in(title) or (last and unit and units.seconds_in(last[1], unit)))
        if stated := {each for each in ages if each}:
            return stated.pop() if len(stated) == 1 else None
    return None


def initial(titles: Sequence[str]) -> tuple[float | None, str]:
    """The chloride before exposure, and the row that gives it. A detection limit is halved."""
    for title in titles:
        if has(title, INITIAL) and has(title, f"{CHLORIDE}|c0|ci"):
            found = [match for match in _AMOUNT.finditer(title[:300].lower()) if _is_amount(match)]
            if len(found) == 1:
                return float(found[0][3].replace(",", ".")) / (2 if found[0][2] else 1), title
    return None, ""


def _is_amount(match: re.Match[str]) -> bool:
    """Whether a number can be chloride, and is not a depth, a year or the number of a note."""
    number, after = match[3], match.string[match.end() :].strip()
    if re.match(r"%|ppm|[mk]?g ?/|lb ?/|mol ?/", after):
        return True
    if re.match(r"[-–/]|(mm|cm|m|inch\w*|d|days?|years?)\b", after):
        return False
    return not number.isdigit() or number == "0" or (bool(match[1]) and len(number) < 4)
