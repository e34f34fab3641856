"""What a laboratory's column holds, judged by its name."""

import re
from collections.abc import Sequence
from functools import lru_cache

from chlorfem.tables.durations import time_unit
from chlorfem.tables.glossary import has, words
from chlorfem.tables.profiles.units import LENGTHS, age_in, depth_unit, scale_of

_DEPTH = r"\w*depths?|prof|profondeurs?|\w*tiefe\w*"
_DISTANCE = r"dist|distance|abstand|midpoint"
_LAYER = r"layer|increment|slice|couche|tranche|schicht|position"  # which may only be numbered
_VAGUE_DEPTH = rf"x|z|d|interval|range|{_LAYER}"
CHLORIDE = r"\w*chlor\w*|cl|ct"
_CONTENT = r"c|conc|concentration|content|teneur|\w*gehalt|konzentration|value|result"
_CORE = (
    r"cores?|samples?|specimen|profiles?|profil|carotte|echantillon|\w*kern|probe|location"
    r"|site|zone|member|element|mix|series|hole|place|face|id|name|nom|label|ref|no|nr|number"
)
_OTHER = (
    r"sd|std|stdev|error|uncertainty|incertitude|lod|loq|limit|cover|enrobage|ph|titr\w*|ml"
    r"|temp\w*|thickness|diameter|fit|fitted|predicted|residual|notes?|comments?|remarks?"
    r"|threshold|critical"
)
# What else is measured on a core, unless the name also says chloride.
_BESIDES = re.compile(
    r"\b(carbonat\w*|karbonat\w*|rebar|reinforcement|moisture|humidi\w*|\w*feuchte|sul(f|ph)at\w*"
    r"|so[34]|ag ?no3|m l|density|porosity|curing|cured|(90|95|99) % ci|ci (90|95|99)"
    r"|age (at|when|before) (first |start of )?expos\w*)\b|^((cement|binder) content|zementgehalt)"
)
_OTHER_LENGTH = r"\d.*|width|height|length|elevation|level|size|crack|slump|breite|largeur"
INITIAL = r"initial\w*|background|baseline|c0|ci|anfangs\w*|eigen\w*|grund\w*"
START, END = "from|top|upper|start|min|de|debut|von|oben", "to|bottom|lower|end|max|a|fin|bis|unten"
MIDDLE = r"mid\w*|cent(er|re)|mean|average|avg|moyenne?|milieu|mittel\w*|mittler\w*"
SUMMARY = r"mean|average|moyenne|mittel\w*|total|sum|summe"


def roles(names: Sequence[str]) -> list[str]:
    """The role of each column. Where none is called a depth, a length beside chloride is one."""
    found = [role(name) for name in names]
    called = any(
        own == "depth" and not re.fullmatch(_LAYER, name.strip(), re.I)
        for own, name in zip(found, names, strict=True)
    )
    if called or not {"chloride", "content"} & set(found):
        return found
    lengths = [
        depth_unit(name) not in (None, "m") and not has(name, _OTHER_LENGTH) for name in names
    ]
    return [own or "depth" * length for own, length in zip(found, lengths, strict=True)]


@lru_cache(maxsize=4096)
def role(name: str) -> str:
    """One of depth, chloride, content, initial, age, date, core, unit and other, or "" if none."""
    said = words(name)
    besides = _BESIDES.search(" ".join(said)) or re.search(r"(?<!\d)(?<!\d )°C", name)
    if has(name, _OTHER) or (besides and not has(name, CHLORIDE)):
        return "other"
    if (
        re.fullmatch(r"units?|unite|einheit|basis", "".join(said[-1:]))
        and len(said) < 3
        and "(" not in name
    ):
        return "unit"
    if has(name, INITIAL):
        return "initial"
    amount = has(name, CHLORIDE) or bool(scale_of(name))
    if has(name, f"{_DEPTH}|{_DISTANCE}") and not scale_of(name):
        return "depth"
    if amount:
        return "chloride"
    if has(name, r"dates?|\w*datum"):
        return "date"
    timed = has(name, r"age|alter|expos\w*|duration|duree|\w*dauer|time|temps|zeit|t")
    if age_in(name) is None and (
        timed or (len(said) == 1 and len(said[0]) > 2 and time_unit(name))
    ):
        return "age"
    lengths = "|".join(LENGTHS.values())
    bare = [word for word in said if not re.fullmatch(f"{lengths}|in", word)]
    if len(bare) < len(said) and not bare:
        return "depth"
    alone = len(bare) == 1 and said not in (["a"], ["d"])  # which may be the names of cores
    if alone and re.fullmatch(f"{_VAGUE_DEPTH}|{START}|{END}|mid", bare[0]):
        return "depth"
    if said and all(re.fullmatch(_CORE, word) for word in said):
        return "core"
    return "content" if has(name, _CONTENT) else "other" if has(name, "g|mass|weight") else ""


def names_a_depth(name: str) -> bool:
    """As "Depth" does, and "Layer" or "Distance" only may."""
    return has(name, _DEPTH)


def names_a_core(name: str) -> bool:
    """As "Core B" does, or a name that stands under an empty cell."""
    return has(name, r"(core|carotte|\w*kern)\d*") or name.lstrip().startswith("(")
