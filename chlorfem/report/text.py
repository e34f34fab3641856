"""Numbers and names as they are shown to people."""

import math
import re
from collections.abc import Sequence

from chlorfem.constants import DAY, YEAR

# Control codes, changes of writing direction, and what UTF-8 or XML cannot hold.
_UNPRINTABLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: object) -> str:
    """`text` with a replacement mark for whatever would act on a terminal or break a file."""
    return _UNPRINTABLE.sub("\ufffd", str(text))


def one_line(text: object, longest: int = 60) -> str:
    """`text` cut down to fit a label."""
    line = " ".join(printable(text).split())
    return line if len(line) <= longest else line[: longest - 1] + "…"


def number(value: float | None, digits: int = 3) -> str:
    """`value` to some significant digits, with an exponent only if it is very small or large."""
    if value is None or not math.isfinite(value):
        return "–"
    if value == 0 or not 1e-3 <= abs(value) < 1e7:
        return f"{value + 0.0:.{digits}g}"  # adding zero takes the sign from -0.0
    text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded(value: float, digits: int = 3) -> str:
    """As `number`, but with zeros for the further digits of a large value: 95,200."""
    return number(float(f"{value:.{digits}g}"), digits)


def percent(share: float, digits: int = 3) -> str:
    return f"{number(round(100 * share, 3), digits)} %"


def counted(count: float, noun: str, digits: int = 3) -> str:
    """As in "1 repair" or "2.5 years"."""
    shown = number(count, digits)
    return f"{shown} {noun}" + "s" * (shown != "1")


def listed(items: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def typeset(unit: str) -> str:
    """A unit as a case file spells it, with raised powers."""
    return unit.replace("^3", "³").replace("^2", "²").replace("degC", "°C")


def with_unit(name: str, unit: str | None) -> str:
    """As in "Depth (mm)", or the name alone if there is no unit."""
    return f"{name} ({unit})" if unit else name


def span(seconds: float, digits: int = 3) -> str:
    """A time in years, or in days if it is short."""
    if 0 < seconds < YEAR / 10:
        return counted(seconds / DAY, "day", digits)
    return counted(seconds / YEAR, "year", digits)
