"""What the names of a laboratory's columns and its title rows say, in English, French or German."""

import re
import unicodedata
from collections.abc import Sequence

from chlorfem.constants import DAY, HOUR, YEAR
from chlorfem.tables.columns import words

DEPTH_UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}

_LENGTHS = {"mm": "mm|millimet.*", "cm": "cm|[cz]entimet.*", "in": "inch.*", "m": "m|met(er|re)s?"}
_TIMES = (
    ("years?|yrs?|y|a|ans?|annees?|jahren?|jahr", YEAR),
    ("months?|mo|mois|monaten?|monat", YEAR / 12),
    ("weeks?|wks?|semaines?|wochen?", 7 * DAY),
    ("days?|d|jours?|j|tagen?|tag", DAY),
    ("hours?|hrs?|h|heures?|stunden?", HOUR),
    ("seconds?|s", 1.0),
)
_ANY_TIME = "|".join(pattern for pattern, _ in _TIMES)
_AGE = re.compile(rf"(?<![^\W_])(?<![.,])(\d+(?:[.,]\d+)?)([\s_-]*)({_ANY_TIME})(?![^\W_])")
_SCALES = (
    ("ppm", r"ppm|mg ?kg|[uμ]g g"),
    ("g/kg", r"g kg|mg g"),
    ("kg/m^3", r"kg (per )?m ?3"),
    ("lb/yd^3", r"lbs? (per )?(yd ?3|cy)|pcy"),
    ("g/L", r"g l"),
    ("mol/L", r"mol l"),
    ("%", r"%|pct|perc|percent\w*|prozent|pourcent\w*|g 100 ?g"),
)
_DEPTH = r"\w*depths?|prof|profondeurs?|\w*tiefe\w*|dist|distance|abstand|midpoint"
_VAGUE_DEPTH = r"x|z|d|layer|interval|range|increment|slice|couche|tranche|schicht|position"
_CHLORIDE = r"\w*chlor\w*|cl|ct"
_CONTENT = r"c|conc|concentration|content|teneur|\w*gehalt|konzentration|value|result"
_CORE = (
    r"cores?|samples?|specimen|profiles?|profil|carotte|echantillon|\w*kern|probe|location"
    r"|site|zone|member|element|mix|series|hole|place|face|id|name|nom|label|ref|no|nr|number"
)
_OTHER = (
    r"sd|std|stdev|error|uncertainty|incertitude|lod|loq|limit|cover|enrobage|ph|titr\w*|ml"
    r"|temp\w*|thickness|diameter|fit|fitted|predicted|residual|notes?|comments?|remarks?"
)
INITIAL = r"initial\w*|background|baseline|c0|ci|anfangs\w*|eigen\w*|grund\w*"
START, END = "from|top|start|min|de|debut|von", "to|bottom|end|max|a|fin|bis"


def has(name: str, pattern: str) -> bool:
    """Whether one of the words of a name fits `pattern`."""
    return any(re.fullmatch(pattern, word) for word in words(name))


def role(name: str) -> str:
    """One of depth, chloride, content, initial, age, date, core, unit and other, or "" if none."""
    said = words(name)
    if has(name, _OTHER):
        return "other"
    if has(name, INITIAL):
        return "initial"
    amount = has(name, _CHLORIDE) or bool(_scale(name))
    if has(name, _DEPTH) and not _scale(name):
        return "depth"
    if amount:
        return "chloride"
    if said in (["unit"], ["units"], ["unite"], ["einheit"], ["basis"]):
        return "unit"
    if has(name, r"dates?|\w*datum"):
        return "date"
    timed = has(name, r"age|alter|expos\w*|duration|duree|\w*dauer|time|temps|zeit|t")
    if age_in(name) is None and (
        timed or (len(said) == 1 and len(said[0]) > 2 and time_unit(name))
    ):
        return "age"
    lengths = "|".join(_LENGTHS.values())
    bare = [word for word in said if not re.fullmatch(f"{lengths}|in", word)]
    if len(bare) < len(said) and not bare:
        return "depth"
    alone = len(bare) == 1 and said not in (["a"], ["d"])  # which may be the names of cores
    if alone and re.fullmatch(f"{_VAGUE_DEPTH}|{START}|{END}|mid", bare[0]):
        return "depth"
    if said and all(re.fullmatch(_CORE, word) for word in said):
        return "core"
    return "content" if has(name, _CONTENT) else "other" if has(name, "g|mass|weight") else ""


def names_a_core(name: str) -> bool:
    """As "Core B" does, or a name that stands under an empty cell."""
    return has(name, r"(core|carotte|\w*kern)\d*") or name.lstrip().startswith("(")


def score(row: Sequence[str]) -> int:
    """How like the header of a table of profiles a row is."""
    roles = {role(cell) for cell in row[:200]}
    several = sum(bool(cell.strip()) for cell in row) > 1
    return several * (2 * ("depth" in roles) + bool(roles & {"chloride", "content"}))


def depth_unit(name: str) -> str | None:
    found = next((unit for unit, pattern in _LENGTHS.items() if has(name, pattern)), None)
    return found or ("in" if words(name)[-1:] == ["in"] or name.strip() == '"' else None)


def time_unit(name: str) -> float | None:
    """The seconds in the unit of time that a name ends with or holds."""
    sizes = (
        size for word in words(name)[::-1] for form, size in _TIMES if re.fullmatch(form, word)
    )
    return next(sizes, None)


def age_in(text: str) -> float | None:
    """The seconds of a time such as "10 years" in a name. "Core 1a" has none."""
    plain = unicodedata.normalize("NFKD", text[:200].lower()).encode("ascii", "ignore").decode()
    found = [
        match
        for match in _AGE.finditer(plain)
        if len(match[3]) > 1 or match[3] == "y" or (match[3] in "adj" and float_of(match[1]) > 27)
    ]
    return float_of(found[0][1]) * (time_unit(found[0][3]) or 0) if len(found) == 1 else None


def float_of(number: str) -> float:
    """A number that may have a decimal comma, or a comma after its thousands."""
    grouped = re.fullmatch(r"[1-9]\d?,\d{3}", number)
    return float(number.replace(",", "" if grouped else "."))


def _scale(name: str) -> str:
    text = " ".join(words(name.replace("µg", "ug")))
    return next((unit for unit, form in _SCALES if re.search(rf"(^| )({form})( |$)", text)), "")


def chloride_unit(*names: str) -> str:
    """The unit and the basis, each from the first of `names` that gives it."""
    scale = next(filter(None, map(_scale, names)), "")
    basis = next(filter(None, map(_basis, names)), "")
    if scale in ("g/L", "mol/L"):
        return f"{scale} solution"
    free = any(has(name, r"free|libres?|freie?\w?") for name in names)
    return " ".join(filter(None, (scale, basis, "free" * (free and basis not in ("", "solution")))))


def _basis(name: str) -> str:
    forms = {
        "cement": r"cem|cement\w*|binder|ciment|liant|zem|zement\w*|bindemittel\w*|bwoc",
        "concrete": r"concrete|beton\w*",
        "solution": r"solution|poren\w*",
    }
    found = [basis for basis, form in forms.items() if has(name, form)]
    if not found and re.search(r"(of|by|%) (dry )?sample", " ".join(words(name))):
        return "concrete"
    return found[0] if len(found) == 1 else ""


def unit_in_titles(titles: Sequence[str]) -> str:
    """The part of a title row that starts at a unit of chloride, as in "% by mass of cement"."""
    for title in titles:
        about = has(title, f"{_CHLORIDE}|units?|unite|einheit|results?|values?")
        if about and (start := re.search(r"%|ppm|percent|[mk]?g ?/|lb ?/", title, re.I)):
            return re.split(r"[;,(]", title[start.start() :])[0]
    return ""


def age_in_titles(titles: Sequence[str]) -> float | None:
    """The one time of exposure that the title rows state, as in "Exposure (days): 365"."""
    for subject in (r"expos\w*|immers\w*|\w*dauer|duree", "age|alter"):
        about = [each for each in titles if has(each, subject) and not has(each, r"cur\w+|before")]
        about = [each for each in about if not re.search(r"\b(at|first|start)\b", each, re.I)]
        ages = set()
        for title in about:
            last = re.search(r"[)\]][\s:=]*(\d+(?:[.,]\d+)?)\s*$", title)
            unit = time_unit(title)
            ages.add(age_in(title) or (last and unit and float_of(last[1]) * unit) or None)
        if ages := ages - {None}:
            return ages.pop() if len(ages) == 1 else None
    return None


def initial_in_titles(titles: Sequence[str]) -> float | None:
    for title in titles:
        numbers = re.findall(r"(?<![\w^.,])\d+(?:[.,]\d+)?(?!\w)", title)
        if has(title, INITIAL) and has(title, f"{_CHLORIDE}|c0|ci") and len(numbers) == 1:
            return float(numbers[0].replace(",", "."))
    return None
