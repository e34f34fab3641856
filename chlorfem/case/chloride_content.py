"""Chloride amounts written with their basis, such as "0.4 % cement"."""

import re
from typing import Annotated

from pydantic import PlainValidator

from chlorfem.case.quantities import QuantityText
from chlorfem.case.units import AmbiguousUnit, at_bounds, conversion, split_quantity
from chlorfem.constants import CHLORIDE_MOLAR_MASS
from chlorfem.errors import InputError
from chlorfem.laws.basis import Amount, Basis

_WORDS = re.compile(
    r"(?P<unit>.*?)\s*(?:of\s+)?(?P<of>solution|concrete|cement)?(?:\s*\b(?P<free>free))?",
    re.DOTALL,
)
_PER_LITRE = re.compile(r".*/\s*(?:[mdc]?[lL]|lit(?:re|er))|m?M")
_HELP = (
    'Write "kg/m^3 solution", "g/L" or "mol/L" for free chloride in the pore water, or '
    '"kg/m^3 concrete", "% concrete" or "% cement" for total chloride; add " free" to those '
    "three for free chloride."
)
# More than any brine or concrete holds: a larger value has the wrong unit.
MOST = {"solution": 400.0, "volume": 400.0, "concrete": 0.2, "cement": 1.0}


def parse_basis(words: str) -> tuple[float, Basis]:
    """The basis that `words` name, and the factor that takes a number in their unit to SI."""
    match = _WORDS.fullmatch(words.strip())
    assert match is not None  # every part of the pattern is optional
    unit, of, free = match["unit"], match["of"], bool(match["free"])
    if of is None and _PER_LITRE.fullmatch(unit):
        of = "solution"
    unclear = InputError(f'"{words}" is not a chloride unit with its basis. {_HELP}')
    if of is None or not unit:
        raise unclear
    try:
        by_mass, by_volume, molar = (conversion(unit, si) for si in ("", "kg/m^3", "mol/m^3"))
    except AmbiguousUnit:
        raise
    except InputError:
        raise unclear from None
    if by_mass and of != "solution":
        return by_mass[0], Basis("cement" if of == "cement" else "concrete", free)
    scale = by_volume[0] if by_volume else molar[0] * CHLORIDE_MOLAR_MASS if molar else None
    if scale is None or of == "cement":
        raise unclear
    scale = float(f"{scale:.15g}")  # so that g/L and kg/m^3 give equal amounts
    return scale, Basis("solution", True) if of == "solution" else Basis("volume", free)


def parse_amount(given: object) -> Amount:
    """A chloride amount in SI units, with its basis."""
    if isinstance(given, Amount):
        return given
    number, words = split_quantity(given) if isinstance(given, str) else (0.0, "")
    if not words:
        raise InputError(f"needs a number with a unit and a basis, in quotes. {_HELP}")
    try:
        scale, basis = parse_basis(words)
    except InputError as error:
        if not isinstance(given, QuantityText):
            raise
        hint = 'To give a quantity a basis, write ChlorideContent(quantity, "cement").'
        raise InputError(f"{error.problem} {hint}") from None
    if number < 0:
        raise InputError(f"is {given}, but cannot be negative.")
    value = at_bounds(number * scale, 0, MOST[basis.per])
    if value > MOST[basis.per]:
        raise InputError(f"is {given}, more than any brine or concrete holds. Check the unit.")
    return Amount(value, basis)


Chloride = Annotated[Amount, PlainValidator(parse_amount)]
