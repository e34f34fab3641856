"""The units of depth, time and chloride that a laboratory writes, in English, French or German."""

import re

from chlorfem.constants import DAY
from chlorfem.tables.durations import ANY_TIME, time_unit
from chlorfem.tables.glossary import english, has, words

DEPTH_UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}
LENGTHS = {"mm": "mm|millimet.*", "cm": "cm|[cz]entimet.*", "in": "inch.*", "m": "m|met(er|re)s?"}

_AGE = re.compile(rf"(?<![^\W_])(?<![.,])(\d+(?:[.,]\d+)?)[\s_-]*({ANY_TIME})(?![^\W_])")
# The first half of a range or of a fraction, which leaves the time unknown.
_BEGUN = re.compile(r"(?<![\w.-])\d+(?:[-–/]|\s+(?:to|bis|à)\s+)\d+(?:[.,]\d+)?\s*[^\W\d]")
_SCALES = (
    ("ppm", r"ppm|mg ?kg|[uμ]g g"),
    ("g/kg", r"g kg|mg g"),
    ("kg/m^3", r"kg (per )?m ?3"),
    ("lb/yd^3", r"lbs? (per )?(yd ?3|cy)|pcy"),
    ("g/L", r"g l"),
    ("mol/L", r"mol l"),
    ("%", r"%|pct|perc|percent\w*|prozent|pourcent\w*|g 100 ?g"),
)
_BASES = {
    "cement": r"cem|cement\w*|binder|ciment|liant|zem|zement\w*|bindemittel\w*|bwoc",
    "concrete": r"concrete|beton\w*",
    "solution": r"solution|poren\w*",
}
_FREE = re.compile(r"\b(free|libres?|freie?\w?|water sol\w*|wasserlosl\w*|solubles? dans l eau)\b")


def depth_unit(name: str) -> str | None:
    found = next((unit for unit, pattern in LENGTHS.items() if has(name, pattern)), None)
    return found or ("in" if words(name)[-1:] == ["in"] or name.strip() == '"' else None)


def length_of(name: str) -> float | None:
    """The metres in the unit of length that a name holds."""
    return DEPTH_UNITS.get(depth_unit(name) or "")


def is_unit(text: str) -> bool:
    """Whether the text after a number is a unit of depth or chloride, unlike that in "5 % NaCl"."""
    if not (rest := " ".join(words(text))):
        return False
    for form in (*(form for _, form in _SCALES), *LENGTHS.values(), "in", *_BASES.values()):
        rest = re.sub(rf"(?<!\S)({form})(?!\S)", "#", rest)
    return "#" in rest and not re.sub(r"#|\b(by|of|mass|weight|wt|w|cl|du|de)\b| ", "", rest)


def seconds_in(number: str, unit: float) -> float:
    """A count of some unit of time. Of days or less, both 3,650 and 3.650 are thousands."""
    if unit <= DAY and re.fullmatch(r"[1-9]\d?[.,]\d{3}", number):
        return float(re.sub("[.,]", "", number)) * unit
    return float(number.replace(",", ".")) * unit


def age_in(text: str) -> float | None:
    """The seconds of a time of exposure such as "10 years" in a name. "Core 1a" has none."""
    if _BEGUN.search(text[:200]) or has(text, r"cured|curing|design|life"):
        return None
    plain = english(text[:200]).encode("ascii", "ignore").decode()
    found = [
        seconds_in(number, time_unit(unit) or 0)
        for number, unit in _AGE.findall(plain)
        if len(unit) > 1 or unit == "y" or (unit in "adj" and seconds_in(number, 1) > 27)
    ]
    return found[0] if len(found) == 1 else None


def scale_of(name: str) -> str:
    """The unit of chloride in a name, without its basis."""
    text = " ".join(words(name.replace("µg", "ug")))
    return next((unit for unit, form in _SCALES if re.search(rf"(^| )({form})( |$)", text)), "")


def _basis(name: str) -> str:
    found = [basis for basis, form in _BASES.items() if has(name, form)]
    if not found and re.search(r"(of|by|%) (dry )?sample", " ".join(words(name))):
        return "concrete"
    return found[0] if len(found) == 1 else ""


def chloride_unit(*names: str) -> str:
    """The unit and the basis, each from the first of `names` that gives it."""
    scale = next(filter(None, map(scale_of, names)), "")
    basis = next(filter(None, map(_basis, names)), "")
    if scale in ("g/L", "mol/L"):
        return f"{scale} solution"
    free = basis != "solution" and any(_FREE.search(" ".join(words(name))) for name in names)
    return " ".join(filter(None, (scale, basis, "free" * free)))


def at_odds(first: str, second: str) -> bool:
    """Whether two names state different units of chloride, or different bases."""
    return any(len({part(first), part(second)} - {""}) > 1 for part in (scale_of, _basis))
