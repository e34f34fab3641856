"""Options for a file of cores: the unit of its chloride, its ages, and the points to skip."""

import re

from chlorfem import limits
from chlorfem.case.chloride_content import MOST, parse_basis
from chlorfem.case.units import Unit, conversion
from chlorfem.constants import HOUR, YEAR
from chlorfem.errors import InputError

AGE = Unit("s", "365 day", HOUR, limits.LIFE_YEARS * YEAR)
ASK_UNIT = 'Give it as in "% concrete", "% cement" or "kg/m^3 concrete".'
_DEPTH = Unit("m", "5 mm", 0, 1)
_BASES = re.compile(r"\s*\b(concrete|cement|solution|free)\b")


def parse_skip(given: object) -> int | float:
    """A number of points as an int, or a depth in m as a float."""
    if re.fullmatch(r"\d{1,6}", str(given).strip()):
        return int(str(given))
    try:
        return float(_DEPTH.parse(given))
    except InputError:
        raise InputError('needs a number of points, or a depth such as "5 mm".') from None


def settled_unit(stated: str, given: str | None, highest: float) -> str | None:
    """The unit with its basis, from what a file has `stated` and the user has `given`.

    It is None if neither says. `highest` is the largest value measured.
    """
    try:
        unit = given or stated
        scale, basis = parse_basis(unit)
    except InputError as error:
        if given:
            raise InputError(error.problem, "unit") from None
        return None
    if given and stated:
        own, words = _BASES.sub("", stated), set(_BASES.findall(stated))
        sizes = conversion(own, _BASES.sub("", given).removesuffix(" of")) if own else (1.0, 0.0)
        if not sizes or abs(sizes[0] - 1) > 1e-9 or words - set(_BASES.findall(basis.label)):
            raise InputError(
                f'is "{given}", but the file says "{stated}". Make them agree.', "unit"
            )
    if highest * scale > MOST[basis.per]:
        raise InputError(f"the values reach {highest:g} {unit}, more than concrete holds.", "unit")
    return unit
